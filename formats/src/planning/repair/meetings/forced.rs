//! Reduces the changes that a search has made to those that are forced.

use convene_heuristics::MeetingId;
use convene_heuristics::meetings::{Candidates, Problem, Schedule};
use rustc_hash::FxHashMap;

use super::{Damage, Role, conflicts};

/// The longest chain of displacements that is followed. Each step takes a run of the checker, and
/// real chains have only a few steps.
const LONGEST_CHAIN: usize = 200;

/// The kept schedule with only those changes of `found` that are forced. A change is forced if its
/// meeting needs a time or is `costlier` than when published, or if it makes way for another forced
/// change.
///
/// A kept meeting is cancelled only for a more important one, and never because of a mark. Returns
/// `None` if the forced changes cannot be separated from the others.
pub(super) fn changes(
    problem: &Problem,
    damage: &Damage,
    costlier: &[bool],
    found: &Schedule,
) -> Option<Schedule> {
    let candidates = Candidates::new(problem);
    let is_cause = |&meeting: &MeetingId| {
        let may_change = damage.kept[meeting.index()].is_none() || costlier[meeting.index()];
        found[meeting.index()].is_some()
            && may_change
            && !candidates.agree(meeting, &damage.kept, found)
    };
    let mut causes: Vec<_> = (0..problem.meetings.len())
        .map(MeetingId::new)
        .filter(is_cause)
        .collect();
    let priority = |meeting: MeetingId| u64::from(problem.meetings[meeting.index()].priority);
    loop {
        let (schedule, cause_of) = follow(problem, &damage.kept, found, &causes)?;
        let mut losses: FxHashMap<MeetingId, u64> = FxHashMap::default();
        for (&meeting, &cause) in cause_of.iter().filter(|it| found[it.0.index()].is_none()) {
            *losses.entry(cause).or_default() += priority(meeting);
        }
        let count = causes.len();
        causes.retain(|&cause| {
            let may_cancel = matches!(damage.roles[cause.index()], Role::New | Role::Displaced);
            losses
                .get(&cause)
                .is_none_or(|&loss| may_cancel && priority(cause) > loss)
        });
        if causes.len() == count {
            return Some(schedule);
        }
    }
}

/// Applies the changes that `found` makes to `causes`, and then to each meeting that they conflict
/// with, until the schedule is legal. Also returns the cause of each changed meeting.
fn follow(
    problem: &Problem,
    kept: &Schedule,
    found: &Schedule,
    causes: &[MeetingId],
) -> Option<(Schedule, FxHashMap<MeetingId, MeetingId>)> {
    let (candidates, mut schedule) = (Candidates::new(problem), kept.clone());
    let mut cause_of: FxHashMap<_, _> = causes.iter().map(|&it| (it, it)).collect();
    for &cause in causes {
        candidates.copy(cause, found, &mut schedule);
    }
    for _ in 0..LONGEST_CHAIN {
        // The search's own schedule is known to be legal.
        let conflicts = if schedule == *found {
            Vec::new()
        } else {
            conflicts::of(problem, &schedule)
        };
        if conflicts.is_empty() {
            return Some((schedule, cause_of));
        }
        for culprits in conflicts {
            let cause = *culprits.iter().find_map(|it| cause_of.get(it))?;
            for meeting in culprits {
                if !candidates.agree(meeting, &schedule, found) {
                    candidates.copy(meeting, found, &mut schedule);
                    cause_of.insert(meeting, cause);
                }
            }
        }
    }
    None
}
