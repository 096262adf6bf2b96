//! Running the search, and turning what it finds into drafts.

use std::sync::Arc;
use std::time::{Duration, Instant};

use convene_formats::{Planning, Repair, Report};
use convene_heuristics::Outcome;
use tracing::{debug, error, info};

use super::Planner;
use super::run::{Run, Update};
use crate::serve::Draft;
use crate::serve::draft::{Point, adopted};
use crate::serve::policy::{Decision, TimeState};
use crate::serve::search::{Limits, Purpose, refused};

/// A repair that may be published automatically is published this long after its cause, even if the
/// search has not settled. That leaves time to take in one more edit and write the version within 5
/// s.
const REPAIR_TIME: Duration = Duration::from_millis(3500);

/// A repair's search gets at least this long, even if loading a large event has used up most of
/// [`REPAIR_TIME`].
const LEAST_REPAIR_TIME: Duration = Duration::from_millis(1500);

const HISTORY_POINTS: usize = 1000;

/// Why a new draft is made.
#[derive(Clone, Copy)]
pub(super) enum Occasion {
    /// The inputs changed at this time. This begins a new revision.
    Edit(Instant),
    /// The organiser asked for it. This also begins a new revision.
    Request,
    /// The event is the same, but time has passed or the daemon has restarted.
    Upkeep,
}

impl Planner {
    /// Starts a search from `start`, or else from the published schedule, and waits for its first
    /// draft. Readers therefore see a new revision and its draft together.
    pub(super) fn search_from(&mut self, start: Option<&Report>, occasion: Occasion) {
        self.stop_search();
        let Some(planning) = self.planning() else {
            return;
        };
        let mut limits = Limits::of(planning.event());
        if self.is_closed() {
            limits.patience = Duration::ZERO;
        }
        let began = Instant::now();
        let repair = Arc::new(Repair::new(planning.clone()));
        match repair.without_search().map_err(|why| refused(&why)) {
            Ok(Some(report)) => {
                self.begin(occasion);
                self.conclude(planning, report);
            }
            Ok(None) => match self.start_run(repair, start, limits) {
                Ok(update) => {
                    self.begin(occasion);
                    let cause = if let Occasion::Edit(at) = occasion {
                        at
                    } else {
                        began
                    };
                    let due = (cause + REPAIR_TIME).max(Instant::now() + LEAST_REPAIR_TIME);
                    self.due = (self.purpose() == Purpose::Repair).then(|| self.due.unwrap_or(due));
                    self.take(update);
                }
                Err(fault) => self.fail(fault),
            },
            Err(fault) => self.fail(fault),
        }
    }

    fn purpose(&self) -> Purpose {
        if self.view.published.is_some() && !self.is_replanning && !self.view.is_other_event {
            Purpose::Repair
        } else {
            Purpose::Plan
        }
    }

    fn start_run(
        &mut self,
        repair: Arc<Repair>,
        start: Option<&Report>,
        limits: Limits,
    ) -> Result<Update, String> {
        let (start, handle) = (start.map(|it| repair.start_from(it)), self.handle.clone());
        let on_end = move || handle.tell(Self::tick);
        let search = self
            .engine
            .start(repair, start, self.purpose(), limits, on_end)?;
        self.run.insert(Run::new(search)).first_update()
    }

    /// Prepares for the first draft of an occasion: raises the revision and clears earlier errors.
    pub(super) fn begin(&mut self, occasion: Occasion) {
        if let Occasion::Edit(at) = occasion {
            let seconds = at.elapsed().as_secs_f64();
            self.handle.counters.repair_seconds.observe(seconds);
        }
        if !matches!(occasion, Occasion::Upkeep) {
            self.raise_revision();
        }
        self.view.waiting = None;
        self.view.fault = None;
        self.view.contradiction = None;
    }

    /// Takes the search's latest result, and publishes a repair whose time is up.
    pub(super) fn follow_search(&mut self) {
        self.count_efforts();
        let is_due = self.due.is_some_and(|due| Instant::now() >= due);
        match self.run.as_mut().map(|run| run.update(is_due)) {
            Some(Ok(Some(update))) => self.take(update),
            Some(Err(fault)) => self.fail(fault),
            Some(Ok(None)) | None => {}
        }
        let (Some(run), Some(draft)) = (&self.run, self.view.draft.clone()) else {
            return;
        };
        if is_due && self.case(&draft).decide() == Decision::Publish {
            self.stop_search();
            self.settle();
        } else if is_due {
            // This draft would not be published automatically, so the search may go on.
            self.due = Some(Instant::now() + REPAIR_TIME);
        } else if let Some(limits) = run.search.should_give_way() {
            let repair = run.search.repair.clone();
            self.stop_search();
            match self.start_run(repair, Some(&draft.report), limits) {
                Ok(update) => self.take(update),
                Err(fault) => self.fail(fault),
            }
        }
    }

    pub(super) fn stop_search(&mut self) {
        self.count_efforts();
        self.run = None;
        self.handle.counters.set_temperatures(&[]);
    }

    /// Makes a known schedule the draft without a search. If it is no longer legal, this starts a
    /// search from it and returns `false`. `bound` must be valid for the current event.
    pub(super) fn adopt(&mut self, known: &Report, bound: u64) -> bool {
        self.stop_search();
        let Some(planning) = self.planning() else {
            return false;
        };
        // Once the event is under way, unpublished changes may no longer give enough notice.
        let is_timely = |it: &Report| it.changes.is_empty() || self.time_state == TimeState::EARLY;
        let Some(report) = adopted(&planning, known, bound).ok().filter(is_timely) else {
            self.search_from(Some(known), Occasion::Upkeep);
            return false;
        };
        self.set_draft(planning, report);
        true
    }

    /// The current problem, from the files, marks and edits, the published version and the time.
    pub(super) fn planning(&mut self) -> Option<Arc<Planning>> {
        let desk = self.view.desk().ok()?;
        let now = self.clock.now();
        self.time_state = TimeState::of(&desk.event, self.view.published.as_deref(), now);
        let planning = self.view.planning(desk, now);
        Some(Arc::new(if self.is_replanning {
            planning.afresh()
        } else {
            planning
        }))
    }

    fn take(&mut self, update: Update) {
        let Some(planning) = self
            .run
            .as_ref()
            .map(|run| run.search.repair.planning().clone())
        else {
            return;
        };
        match update {
            Update::Better(report) => {
                self.set_draft(planning, report);
                self.show();
            }
            Update::Ended(report, outcome) => {
                self.log_remarks(&outcome);
                self.stop_search();
                self.conclude(planning, report);
            }
        }
    }

    fn log_remarks(&mut self, outcome: &Outcome) {
        let id = &self.handle.id;
        for note in &outcome.notes {
            debug!(event = %id, "{note}");
        }
        // The checker has passed the draft, so a fault of the search is reported but does not stop
        // it.
        if !outcome.faults.is_empty() {
            let contradiction = format!("internal error: {}", outcome.faults.join("; "));
            error!(event = %id, "{contradiction}");
            self.handle.counters.faults.inc();
            self.view.contradiction = Some(contradiction);
        }
    }

    /// Makes `report` the settled draft.
    pub(super) fn conclude(&mut self, planning: Arc<Planning>, report: Report) {
        let (status, cost, bound) = (report.status.key(), report.cost, report.bound);
        let unplaced = report.unplaced.len();
        info!(event = %self.handle.id, status, cost, bound, unplaced, "settled");
        self.set_draft(planning, report);
        self.settle();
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
