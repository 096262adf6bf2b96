//! Keeps every other meeting out of the time of the plenary ones.
//!
//! A plenary meeting is pinned, so this needs no rule in the search: its slots are taken out of the
//! other meetings' windows. That is done for each planning, and not when the files are read, so
//! that it follows what the desk adds and cancels.

use convene_heuristics::{MeetingId, Problem, SlotId, SlotSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Planning;
use crate::Event;
use crate::results::wording::Words;

/// Narrows the windows of the event's meetings. Of two plenary meetings that overlap, the later
/// entry is narrowed like any other meeting, and so is left out.
pub(super) fn keep_clear(event: &mut Event) {
    let Problem::Meetings(problem) = &mut event.problem else {
        return;
    };
    let (mut time, mut holders) = (SlotSet::default(), FxHashSet::default());
    let entries = (0..).map(MeetingId).zip(&event.entries);
    for (meeting, _) in entries.filter(|it| it.1.is_plenary) {
        let began = problem.frozen(meeting).map(|at| at.slot);
        let start = began.or(problem.meetings[meeting.index()].slot);
        let taken = start.and_then(|start| problem.taken(meeting, start));
        if let Some(taken) = taken.filter(|it| !time.overlaps(it)) {
            time = time.union(&SlotSet::from_runs([taken]));
            holders.insert(meeting);
        }
    }
    if time.is_empty() {
        return;
    }
    let rest = time.complement(problem.slots.len());
    // Many meetings share a window, and go on sharing its memory.
    let mut narrowed = FxHashMap::default();
    let meetings = (0..).map(MeetingId).zip(&mut problem.meetings);
    for (_, other) in meetings.filter(|it| !holders.contains(&it.0)) {
        let window = other.within.take().unwrap_or_else(|| rest.clone());
        let window = narrowed
            .entry(window)
            .or_insert_with_key(|it: &SlotSet| it.intersection(&rest));
        other.within = Some(window.clone());
    }
    event.plenary_time = time;
}

impl Planning {
    /// Fails if `meeting` is plenary and would leave its time, for `slot` or for any other. The
    /// desk makes room for one meeting among a few, and cannot clear a time of all of them.
    pub(super) fn refuse_to_move_plenary(
        &self,
        meeting: MeetingId,
        slot: Option<SlotId>,
    ) -> Result<(), String> {
        match self.problem() {
            Problem::Meetings(problem)
                if self.event.entry(meeting).is_plenary
                    && problem.meetings[meeting.index()].slot != slot =>
            {
                Err(format!(
                    "{} is plenary, so the desk can change only its place. For another time, \
                     change its `slot` in the files, and undo any move of it at the desk",
                    Words(&self.event).meeting(meeting)
                ))
            }
            _ => Ok(()),
        }
    }
}
