//! Plans an event against the schedule that its attendees already have, and converts between the
//! solver's schedules and [`Report`]s.

mod audit;
mod cancellations;
mod classes;
mod clock;
pub(crate) mod desk;
mod earlier;
mod identity;
mod make_ups;
mod matching;
mod notice;
mod parallel;
mod plenaries;
mod programme;
mod read_back;
mod renaming;
mod repair;
mod reporting;
mod requests;
#[cfg(test)]
mod wording_tests;

use std::sync::{Arc, OnceLock};

use convene_heuristics::meetings::Published;
use convene_heuristics::{Problem, Schedule, SlotId};
use jiff::Timestamp;

use crate::{Event, Report};
use clock::Clock;
use desk::EditLog;
use earlier::Earlier;
use matching::Strictness;
pub use repair::{Impact, Repair};
pub use reporting::{Findings, Illegal};

/// One planning of an event: the problem to search, and what its results are compared with.
///
/// Every [`Report`] that it makes has passed the checker.
#[derive(Clone, Debug)]
pub struct Planning {
    event: Event,
    earlier: Option<Earlier>,
    /// The first slot in which a meeting may be moved or added, given the event's notice.
    first_open: SlotId,
    is_afresh: bool,
    desk: EditLog,
    /// An upper bound on the value of the granted requests. It takes a minimum-cost flow, so it is
    /// computed at most once, when a report first needs it.
    most_value: OnceLock<u64>,
}

impl Planning {
    /// Plans `event` so that every change from the `earlier` schedule has a cost, and so that
    /// whatever began before `now` stays as it was.
    pub fn new(event: Event, earlier: Option<Arc<Report>>, now: Option<Timestamp>) -> Self {
        Self::with_edits(event, EditLog::default(), earlier, now)
    }

    fn with_edits(
        mut event: Event,
        mut desk: EditLog,
        earlier: Option<Arc<Report>>,
        now: Option<Timestamp>,
    ) -> Self {
        let first_open = match (now, &earlier) {
            (Some(now), Some(_)) => event.first_open(now),
            _ => SlotId(0),
        };
        let now = now.map(|now| event.timeline.on_event_clock(now));
        if let Some(now) = now {
            let first = event.timeline.first_from(now);
            match &mut event.problem {
                Problem::Meetings(problem) => problem.now = first,
                Problem::Groups(problem) => problem.now = first,
            }
        }
        let earlier = earlier.map(|report| Earlier::align(report, &mut event, now));
        desk.impose(&mut event, earlier.as_deref());
        let mut earlier = earlier.map(|report| Earlier::impose(report, &mut event, now));
        plenaries::keep_clear(&mut event);
        desk.impose_seats(&mut event);
        desk.mark_missed(earlier.as_mut().map_or(&mut [], |it| &mut it.past));
        Self {
            event,
            earlier,
            first_open,
            is_afresh: false,
            most_value: OnceLock::new(),
            desk,
        }
    }

    /// Turns a repair into a replan: moving costs nothing, and meetings on the waiting list compete
    /// like any other. The past and the notice still apply, and `changes` are still listed.
    #[must_use]
    pub fn afresh(mut self) -> Self {
        self.is_afresh = true;
        match &mut self.event.problem {
            Problem::Meetings(problem) => {
                (problem.weights.moved, problem.weights.moved_place) = (0, 0);
                let now = problem.now.max(self.first_open);
                let published = problem.meetings.iter_mut().flat_map(|it| &mut it.published);
                // The meetings lose their spots but stay published, so that a new request still
                // cannot displace them.
                for published in published.filter(|it| it.slot.is_some_and(|slot| slot >= now)) {
                    *published = Published {
                        slot: None,
                        place: None,
                    };
                }
            }
            Problem::Groups(problem) => (problem.moved, problem.moved_place) = (0, 0),
        }
        self
    }

    /// The event as it is planned. It lacks any meeting that began in a slot which is now gone.
    pub fn event(&self) -> &Event {
        &self.event
    }

    /// The whole problem. If there is an earlier schedule, search [`Repair::problem`] instead.
    pub fn problem(&self) -> &Problem {
        &self.event.problem
    }

    /// `report` as a schedule of the current event, without the parts that no longer exist.
    /// Meetings that have begun stay as they were published. The schedule may break rules.
    pub fn schedule_of(&self, report: &Report) -> Schedule {
        self.matched(report, Strictness::Lenient).schedule
    }

    /// Turns an older report into a result of the current event, for example for a rollback.
    ///
    /// # Errors
    ///
    /// If it breaks a rule, or uses a slot or a place that is gone.
    pub fn adopt(&self, report: &Report) -> Result<Report, Illegal> {
        let matched = self.matched(report, Strictness::Lenient);
        if !matched.faults.is_empty() {
            return Err(Illegal {
                faults: matched.faults,
            });
        }
        let findings = Findings {
            search: report.search,
            ..Findings::default()
        };
        self.report(&matched.schedule, &findings)
    }
}
