//! The event's `notice`: the least time between now and the start of a meeting that a repair moves
//! or adds.

use convene_heuristics::{MeetingId, Problem, Schedule, SlotId};
use jiff::Timestamp;
use rustc_hash::FxHashSet;

use super::Planning;
use crate::Event;
use crate::results::wording::{Words, list};

impl Event {
    /// The first slot in which a repair at `now` may start a meeting that it moves or adds.
    pub fn first_open(&self, now: Timestamp) -> SlotId {
        let then = now.checked_add(self.notice.unwrap_or_default());
        let timeline = &self.timeline;
        timeline.first_from(timeline.on_event_clock(then.unwrap_or(now)))
    }
}

impl Planning {
    /// A fault for each meeting or seat that `schedule` moves or adds with too little notice.
    pub(super) fn notice_faults(&self, schedule: &Schedule) -> Vec<String> {
        let event = &self.event;
        let is_soon = |now: SlotId, slot| (now..self.first_open).contains(&slot);
        let fault = |what: &str, slot| {
            let time = event.timeline.label(slot);
            format!("{time} is too soon for the event's `notice`, but is new for {what}")
        };
        match (self.problem(), schedule) {
            (Problem::Meetings(problem), Schedule::Meetings(schedule)) => {
                let sudden = problem.meetings.iter().zip(schedule).zip(0..);
                let sudden = sudden.filter_map(|((meeting, at), index)| {
                    let slot = at
                        .map(|at| at.slot)
                        .filter(|&it| is_soon(problem.now, it))?;
                    let was = meeting.published.and_then(|it| it.slot);
                    (was != Some(slot))
                        .then(|| fault(&Words(event).meeting(MeetingId(index)), slot))
                });
                sudden.collect()
            }
            (Problem::Groups(problem), Schedule::Groups(schedule)) => {
                let due = problem
                    .published
                    .iter()
                    .filter(|it| is_soon(problem.now, it.slot));
                let told: FxHashSet<_> = due
                    .flat_map(|it| it.people.iter().map(|&person| (it.slot, person)))
                    .collect();
                let soon = schedule.iter().filter(|it| is_soon(problem.now, it.slot));
                let sudden = soon.filter_map(|group| {
                    let mut people = group.people.clone();
                    people.retain(|&person| !told.contains(&(group.slot, person)));
                    let names = list(self.people(&people).iter());
                    (!people.is_empty()).then(|| fault(&names, group.slot))
                });
                sudden.collect()
            }
            _ => Vec::new(),
        }
    }
}
