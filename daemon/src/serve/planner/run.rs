//! Follows one search, and decides when its best schedule is worth turning into a draft.

use std::time::{Duration, Instant};

use convene_formats::Report;
use convene_heuristics::{Effort, Outcome, Score};

use crate::serve::search::Search;

/// A repair's first schedules are poor: one may simply leave the affected meetings out. So the
/// first draft waits until a complete schedule has been the best for this long, or for
/// [`HEAD_START`] at most.
const STEADY: Duration = Duration::from_millis(10);
const HEAD_START: Duration = Duration::from_millis(250);

/// Making a draft of a large schedule is slow. The search runs this many times as long as the last
/// draft took before the next is made.
const SEARCH_SHARE: u32 = 10;

/// A search, and how much of its progress has been taken.
pub(super) struct Run {
    pub(super) search: Search,
    /// The score and the bound of the draft, and whether a proof of infeasibility came with it.
    drafted: Option<(Option<Score>, u64, bool)>,
    next_draft: Instant,
    pub(super) counted: Vec<Effort>,
}

/// A new result of a search.
pub(super) enum Update {
    Better(Report),
    Ended(Report, Outcome),
}

impl Run {
    pub(super) fn new(search: Search) -> Self {
        Self {
            search,
            drafted: None,
            next_draft: Instant::now(),
            counted: Vec::new(),
        }
    }

    /// Waits for the first schedule that is worth showing.
    pub(super) fn first_update(&mut self) -> Result<Update, String> {
        if let Some(placeholder) = self.search.placeholder() {
            return placeholder.map(Update::Better);
        }
        let mut first_seen = None;
        loop {
            if let Some(outcome) = self.search.end(Duration::from_millis(2)) {
                return self.ended(outcome?);
            }
            let Some(best) = self.search.control.best() else {
                continue;
            };
            let elapsed = self.search.control.progress().elapsed;
            let is_steady = best.score.is_complete() && elapsed >= best.found_after + STEADY;
            let waited = first_seen.get_or_insert_with(Instant::now).elapsed();
            if (is_steady || waited >= HEAD_START)
                && let Some(update) = self.update(true)?
            {
                return Ok(update);
            }
        }
    }

    /// The search's new result, if it has one. Drafts are rate-limited, unless the call
    /// `is_urgent`.
    pub(super) fn update(&mut self, is_urgent: bool) -> Result<Option<Update>, String> {
        if let Some(outcome) = self.search.end(Duration::ZERO) {
            return self.ended(outcome?).map(Some);
        }
        let (control, began) = (&self.search.control, Instant::now());
        let progress = control.progress();
        let standing = Some((
            progress.best,
            progress.bound,
            control.infeasible().is_some(),
        ));
        if standing == self.drafted || (began < self.next_draft && !is_urgent) {
            return Ok(None);
        }
        let report = self.search.interim().transpose()?;
        self.drafted = standing;
        self.next_draft = Instant::now() + began.elapsed() * SEARCH_SHARE;
        Ok(report.map(Update::Better))
    }

    fn ended(&self, outcome: Outcome) -> Result<Update, String> {
        Ok(Update::Ended(self.search.result(&outcome)?, outcome))
    }
}
