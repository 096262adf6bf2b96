//! Running the search, and turning what it finds into drafts.

use std::sync::Arc;
use std::time::{Duration, Instant};

use convene_formats::{Planning, Report, Status};
use convene_heuristics::{Effort, Outcome, Schedule, Score, bounds};
use tracing::{debug, error, info};

use super::Planner;
use crate::serve::policy::{Difference, Phase};
use crate::serve::search::{Limits, Search};
use crate::serve::snapshot::Point;
use crate::serve::{Draft, Hold};

/// A repair's first schedules are steps on the way, such as the damaged meetings merely taken out.
/// The first draft waits until a complete one has stood this long, or for [`HEAD_START`] at most.
const STEADY: Duration = Duration::from_millis(30);
const HEAD_START: Duration = Duration::from_millis(250);

/// Checking and naming a large schedule is work, so the search gets this many times as long
/// before the next one is taken.
const SEARCH_SHARE: u32 = 10;

const HISTORY_POINTS: usize = 1000;

/// A search, and how much of its progress has been taken.
pub(super) struct Run {
    search: Search,
    /// The score and the bound of the draft, and whether a proof of infeasibility came with it.
    drafted: Option<(Option<Score>, u64, bool)>,
    next_draft: Instant,
    counted: Vec<Effort>,
}

/// What a search has to show.
enum News {
    Better(Report),
    Ended(Report, Outcome),
}

impl Run {
    fn first_news(&mut self) -> Result<News, String> {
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
                && let Some(news) = self.news()?
            {
                return Ok(news);
            }
        }
    }

    fn news(&mut self) -> Result<Option<News>, String> {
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
        if standing == self.drafted || began < self.next_draft {
            return Ok(None);
        }
        let report = self.search.interim().transpose()?;
        self.drafted = standing;
        self.next_draft = Instant::now() + began.elapsed() * SEARCH_SHARE;
        Ok(report.map(News::Better))
    }

    fn ended(&self, outcome: Outcome) -> Result<News, String> {
        Ok(News::Ended(self.search.result(&outcome)?, outcome))
    }
}

impl Planner {
    /// Searches from `start`, and waits for the first draft. After an edit that begins a new
    /// revision, and readers get both together.
    pub(super) fn search_from(&mut self, start: Option<&Report>, edited_at: Option<Instant>) {
        self.stop_search();
        let Some(planning) = self.planning() else {
            return;
        };
        let start = start.and_then(|start| self.warm_start(&planning, start));
        let mut limits = Limits::of(planning.event());
        if self.is_closed() {
            limits.patience = Duration::ZERO;
        }
        let handle = self.handle.clone();
        let on_end = move || handle.tell(Self::tick);
        let first = (self.engine.start(planning, start, limits, on_end)).and_then(|search| {
            let run = self.run.insert(Run {
                search,
                drafted: None,
                next_draft: Instant::now(),
                counted: Vec::new(),
            });
            run.first_news()
        });
        match first {
            Ok(news) => {
                if let Some(edited_at) = edited_at {
                    self.view.revision += 1;
                    let seconds = edited_at.elapsed().as_secs_f64();
                    self.handle.counters.repair_seconds.observe(seconds);
                }
                self.view.waiting = None;
                self.view.fault = None;
                self.take(news);
            }
            Err(fault) => self.fail(fault),
        }
    }

    /// Takes what the search has found since it was last asked.
    pub(super) fn follow_search(&mut self) {
        self.count_efforts();
        match self.run.as_mut().map(Run::news) {
            Some(Ok(Some(news))) => self.take(news),
            Some(Err(fault)) => self.fail(fault),
            Some(Ok(None)) | None => {}
        }
    }

    pub(super) fn stop_search(&mut self) {
        self.count_efforts();
        self.run = None;
        self.handle.counters.set_temperatures(&[]);
    }

    /// Makes a known schedule the draft without a search. If it is no longer legal, this searches
    /// from it instead, and gives `false`. `bound` must hold for the event as it is now.
    pub(super) fn take_up(&mut self, known: &Report, bound: u64) -> bool {
        self.stop_search();
        let Some(planning) = self.planning() else {
            return false;
        };
        let Ok(mut report) = planning.adopt(known) else {
            self.search_from(Some(known), None);
            return false;
        };
        report.bound = bound.max(bounds::counting(planning.problem()).bound);
        if report.is_complete() && report.bound == report.cost {
            report.status = Status::Optimal;
        } else if !report.is_complete() && known.status == Status::Infeasible {
            report.status = Status::Infeasible;
            report.why.clone_from(&known.why);
        }
        self.set_draft(planning, report);
        true
    }

    /// The problem as it stands now: the files, the marks, what is published and what has begun.
    pub(super) fn planning(&mut self) -> Option<Arc<Planning>> {
        let event = self.view.marked_event().ok()?;
        let now = self.clock.now();
        self.phase = Phase::of(&event.timeline, now);
        let planning = self.view.planning(event, now);
        Some(Arc::new(match self.hold {
            Some(Hold::Replan) => planning.afresh(),
            _ => planning,
        }))
    }

    /// The schedule to start from, or `None` where the published one is the better start.
    fn warm_start(&self, planning: &Planning, draft: &Report) -> Option<Schedule> {
        if let Some(published) = &self.view.published {
            let difference = Difference::between(Some(&published.report), draft);
            // An edit that is undone should take its repair with it.
            let serves_again = || {
                let again = planning.adopt(&published.report);
                self.hold != Some(Hold::Replan) && again.is_ok_and(|report| report.is_complete())
            };
            let is_same = matches!(difference, Difference::None);
            if is_same || difference.is_mass_cancellation() || serves_again() {
                return None;
            }
        }
        Some(planning.schedule_of(draft))
    }

    fn take(&mut self, news: News) {
        let Some(planning) = self.run.as_ref().map(|run| run.search.planning.clone()) else {
            return;
        };
        match news {
            News::Better(report) => {
                self.set_draft(planning, report);
                self.show();
            }
            News::Ended(report, outcome) => {
                let id = &self.handle.id;
                for note in &outcome.notes {
                    debug!(event = %id, "{note}");
                }
                let (status, cost, bound) = (report.status.key(), report.cost, report.bound);
                info!(event = %id, status, cost, bound, unplaced = report.unplaced.len(), "settled");
                // The checker has passed the draft, so it goes on its way all the same.
                self.view.contradiction = (!outcome.faults.is_empty())
                    .then(|| format!("internal error: {}", outcome.faults.join("; ")));
                if let Some(contradiction) = &self.view.contradiction {
                    error!(event = %id, "{contradiction}");
                    self.handle.counters.faults.inc();
                }
                self.stop_search();
                self.set_draft(planning, report);
                self.settle();
            }
        }
    }

    fn set_draft(&mut self, planning: Arc<Planning>, report: Report) {
        let history = Arc::make_mut(&mut self.view.history);
        if history.len() == HISTORY_POINTS {
            history.pop_front();
        }
        history.push_back(Point {
            at: self.clock.now(),
            revision: self.view.revision,
            cost: report.cost,
            bound: report.bound,
            unplaced: report.unplaced.len(),
        });
        self.view.draft = Some(Arc::new(Draft::new(planning, report)));
    }

    fn count_efforts(&mut self) {
        if let Some(run) = &mut self.run {
            let progress = run.search.control.progress();
            let counters = &self.handle.counters;
            counters.count_efforts(&run.counted, &progress.efforts);
            counters.set_temperatures(&progress.temperatures);
            run.counted = progress.efforts;
        }
    }
}
