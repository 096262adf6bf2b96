//! The best schedule of a small event, found by giving every schedule to the checker.
//!
//! Removing a meeting or a group from a legal schedule leaves it legal, so an illegal partial
//! schedule need not be extended.

use crate::groups::{self, Group};
use crate::meetings::{self, Candidates, Placement};
use crate::{MeetingId, PersonId, PlaceId, Problem, Schedule, Score};

/// A schedule that no other beats.
#[derive(Clone, Debug)]
pub struct Optimum {
    /// The schedule.
    pub schedule: Schedule,
    /// Its rank.
    pub score: Score,
}

impl Optimum {
    /// The least cost of a complete schedule, or `None` if there is none.
    pub fn complete_cost(&self) -> Option<u64> {
        self.score.is_complete().then_some(self.score.cost)
    }
}

/// Tries every schedule.
///
/// # Panics
/// If the checker rejects the schedule that has nothing but the frozen past.
pub fn optimum(problem: &Problem) -> Optimum {
    let mut best = None;
    match problem {
        Problem::Meetings(problem) => {
            let ids = (0..problem.meetings.len()).map(MeetingId::new);
            let past = ids.map(|meeting| problem.frozen(meeting)).collect();
            place_from(problem, 0, &past, &mut best);
        }
        Problem::Groups(problem) => {
            let mut past = problem.published.clone();
            for (index, group) in past.iter_mut().enumerate() {
                group.continues = Some(index as u32);
            }
            past.retain(|group| group.slot < problem.now);
            add_from(problem, &legal_groups(problem, &past), &mut past, &mut best);
        }
    }
    best.expect("the past alone is legal")
}

fn keep(best: &mut Option<Optimum>, score: Score, schedule: impl FnOnce() -> Schedule) {
    if best.as_ref().is_none_or(|best| score < best.score) {
        let schedule = schedule();
        *best = Some(Optimum { schedule, score });
    }
}

fn places(count: usize) -> impl Iterator<Item = Option<PlaceId>> + Clone {
    (0..count.max(1)).map(move |index| (count > 0).then(|| PlaceId::new(index)))
}

fn place_from(
    problem: &meetings::Problem,
    first: usize,
    schedule: &meetings::Schedule,
    best: &mut Option<Optimum>,
) {
    let verdict = meetings::check(problem, schedule);
    if !verdict.faults.is_empty() {
        return;
    }
    keep(best, verdict.score, || Schedule::Meetings(schedule.clone()));
    let priority = |index: usize| {
        let meeting = &problem.meetings[index];
        u64::from(meeting.priority) * u64::from(!meeting.is_request())
    };
    for next in first..problem.meetings.len() {
        let left_out: u64 = (0..next)
            .filter(|&it| schedule[it].is_none())
            .map(priority)
            .sum();
        if schedule[next].is_some() || best.as_ref().is_some_and(|it| left_out > it.score.unplaced)
        {
            continue;
        }
        let meeting = MeetingId::new(next);
        let count = problem.places.len() * usize::from(problem.takes_place(meeting));
        for mut schedule in picks(problem, schedule, meeting) {
            for slot in problem.slots.ids() {
                for place in places(count) {
                    schedule[next] = Some(Placement { slot, place });
                    place_from(problem, next + 1, &schedule, best);
                }
            }
        }
    }
}

/// Every variant of `schedule` that picks the right total number of candidates for a meeting.
pub(crate) fn picks(
    problem: &meetings::Problem,
    schedule: &meetings::Schedule,
    meeting: MeetingId,
) -> Vec<meetings::Schedule> {
    let candidates = Candidates::new(problem);
    let entries = candidates.entries(meeting);
    let count: u32 = problem.meetings[meeting.index()]
        .choose
        .iter()
        .map(|it| it.count)
        .sum();
    let with = |set: u32| {
        let mut schedule = schedule.clone();
        schedule.resize(candidates.schedule_len(), None);
        for (bit, entry) in entries.clone().enumerate() {
            schedule[entry] = Candidates::PICKED.filter(|_| set >> bit & 1 == 1);
        }
        schedule
    };
    (0..1_u32 << entries.len())
        .filter(|set| set.count_ones() == count)
        .map(with)
        .collect()
}

/// Every group that could be added to `past`.
fn legal_groups(problem: &groups::Problem, past: &[Group]) -> Vec<Group> {
    let mut groups = Vec::new();
    let count = problem.people.len();
    for slot in problem.slots.ids() {
        for members in 1..1_u32 << count {
            let people = (0..count).filter(|index| members >> index & 1 == 1);
            for place in places(problem.places.len()) {
                let mut group =
                    Group::new(slot, place, people.clone().map(PersonId::new).collect());
                for continues in (0..problem.published.len() as u32).map(Some).chain([None]) {
                    group.continues = continues;
                    let schedule = past.iter().chain([&group]).cloned().collect();
                    if groups::check(problem, &schedule).faults.is_empty() {
                        groups.push(group.clone());
                    }
                }
            }
        }
    }
    groups
}

fn add_from(
    problem: &groups::Problem,
    candidates: &[Group],
    schedule: &mut groups::Schedule,
    best: &mut Option<Optimum>,
) {
    let verdict = groups::check(problem, schedule);
    if !verdict.faults.is_empty() {
        return;
    }
    keep(best, verdict.score, || Schedule::Groups(schedule.clone()));
    for (index, next) in candidates.iter().enumerate() {
        // The checker would reject these, only more slowly.
        let clashes = |group: &Group| {
            group.slot == next.slot && group.people.iter().any(|it| next.people.contains(it))
        };
        if !schedule.iter().any(clashes) {
            schedule.push(next.clone());
            add_from(problem, &candidates[index + 1..], schedule, best);
            schedule.pop();
        }
    }
}
