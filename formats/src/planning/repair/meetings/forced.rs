//! Keeps, of the changes that a search has made, only those that something forces.

use convene_heuristics::MeetingId;
use convene_heuristics::meetings::{Candidates, Problem, Schedule};
use rustc_hash::FxHashMap;

use super::{Damage, Role, conflicts};

/// The longest chain of meetings, each making room for the last, that is followed. Each link takes
/// a run of the checker, and real chains have a handful.
const LONGEST_CHAIN: usize = 200;

/// The kept schedule with those changes of `found` that have a cause: a meeting that needs a time,
/// a `restless` one that has moved, and whatever must make way for one of those.
///
/// A kept meeting is cancelled only for a more important one, and never because of a mark. It gives
/// `None` if the changes are too entangled to tell apart.
pub(super) fn changes(
    problem: &Problem,
    damage: &Damage,
    restless: &[bool],
    found: &Schedule,
) -> Option<Schedule> {
    let candidates = Candidates::new(problem);
    let is_cause = |&meeting: &MeetingId| {
        let may_change = damage.kept[meeting.index()].is_none() || restless[meeting.index()];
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

/// Makes the changes of `causes`, and then of each meeting that is in their way. It also tells
/// which cause each change goes back to.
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
