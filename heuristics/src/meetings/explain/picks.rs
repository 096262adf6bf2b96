//! The starts at which too few of a meeting's candidates could attend.

use rustc_hash::FxHashMap;

use super::places::Vacancy;
use super::{Diary, Obstacle, Starts, people};
use crate::meetings::assign;
use crate::{MeetingId, SlotId};

/// Rules out those starts. It ignores the candidates' booths, so it may leave a start that is in
/// fact impossible.
pub(super) fn rule_out(
    diary: &Diary,
    meeting: MeetingId,
    vacancies: &[Vacancy],
    starts: &mut Starts,
) {
    let wanted = &diary.problem.meetings[meeting.index()];
    if wanted.choose.is_empty() || starts.left().is_empty() {
        return;
    }
    let free_time = |person| {
        let mut own = starts.fork();
        people::quota(diary, person, &mut own);
        people::availability(diary.problem, person, &mut own);
        people::agenda(diary, meeting, person, &mut own);
        (person, own.left().clone())
    };
    let free: FxHashMap<_, _> = wanted.candidates().map(free_time).collect();
    let seats: usize = wanted.choose.iter().map(|it| it.count as usize).sum();
    starts.rule_out_if(
        |new| {
            let start = SlotId(new.start);
            !vacancies
                .iter()
                .filter(|it| it.starts.contains(start))
                .any(|vacancy| {
                    let is_in_time = |person| !people::is_late(diary, person, &new, vacancy);
                    wanted.people.iter().all(|&it| is_in_time(it))
                        && assign(&wanted.choose, |it| {
                            free[&it].contains(start) && is_in_time(it)
                        })
                        .len()
                            == seats
                })
        },
        |slots| Obstacle::NobodyToPick { slots },
    );
}
