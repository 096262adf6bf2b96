//! How a schedule records which candidates are picked.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Meeting, Pick, Placement, Problem, Schedule};
use crate::{MeetingId, PersonId, SlotId};

/// Reads and writes the picked attendees in a problem's schedules.
///
/// After the entries of its meetings, a schedule has one entry for each candidate of each [`Pick`],
/// in order. The entry is `Some` if the candidate is picked, and the placement in it means nothing.
/// Missing entries count as `None`. The entries of an unplaced or a frozen meeting are ignored.
#[derive(Clone, Debug)]
pub struct Candidates<'a> {
    problem: &'a Problem,
    /// The index of each meeting's first entry, followed by the end of the last. It is empty if no
    /// meeting picks anyone.
    starts: Vec<usize>,
}

impl<'a> Candidates<'a> {
    /// The entry of a candidate who is picked.
    #[doc(hidden)]
    pub const PICKED: Option<Placement> = Some(Placement {
        slot: SlotId(0),
        place: None,
    });

    /// Numbers the candidates of `problem`.
    pub fn new(problem: &'a Problem) -> Self {
        let mut starts = Vec::new();
        if problem.meetings.iter().any(|it| !it.choose.is_empty()) {
            let mut end = problem.meetings.len();
            starts.push(end);
            for meeting in &problem.meetings {
                end += meeting.choose.iter().map(|it| it.from.len()).sum::<usize>();
                starts.push(end);
            }
        }
        Self { problem, starts }
    }

    /// How many entries a schedule has, meetings and candidates together.
    pub fn schedule_len(&self) -> usize {
        *self.starts.last().unwrap_or(&self.problem.meetings.len())
    }

    /// The indices in a schedule of a meeting's candidates.
    #[doc(hidden)]
    pub fn entries(&self, meeting: MeetingId) -> Range<usize> {
        match self.starts.get(meeting.index()..) {
            Some(&[start, end, ..]) => start..end,
            _ => 0..0,
        }
    }

    /// The people whom `schedule` picks for a meeting.
    pub fn picked(&self, schedule: &Schedule, meeting: MeetingId) -> Vec<PersonId> {
        let wanted = &self.problem.meetings[meeting.index()];
        if self.problem.frozen(meeting).is_some() {
            return wanted.published_picks.to_vec();
        }
        let entries = wanted.candidates().zip(self.entries(meeting));
        (entries.filter_map(|(person, entry)| schedule.get(entry)?.and(Some(person)))).collect()
    }

    /// Whether two schedules agree on a meeting's time, place and picks.
    #[doc(hidden)]
    pub fn agree(&self, meeting: MeetingId, one: &Schedule, other: &Schedule) -> bool {
        let at = one[meeting.index()];
        let is_same = |entry| {
            one.get(entry).is_some_and(Option::is_some)
                == other.get(entry).is_some_and(Option::is_some)
        };
        at == other[meeting.index()] && (at.is_none() || self.entries(meeting).all(is_same))
    }

    /// Gives a meeting the time, place and picks that it has in another schedule.
    #[doc(hidden)]
    pub fn copy(&self, meeting: MeetingId, from: &Schedule, to: &mut Schedule) {
        to[meeting.index()] = from[meeting.index()];
        self.pick(to, meeting, &self.picked(from, meeting));
    }

    /// Picks as many of `people` for a meeting as its picks can take, and nobody else.
    pub fn pick(&self, schedule: &mut Schedule, meeting: MeetingId, people: &[PersonId]) {
        let choose = &self.problem.meetings[meeting.index()].choose;
        if choose.is_empty() {
            return;
        }
        schedule.resize(self.schedule_len(), None);
        let (assigned, mut entries) = (
            assign(choose, |it| people.contains(&it)),
            self.entries(meeting),
        );
        for (position, pick) in choose.iter().enumerate() {
            for (person, entry) in pick.from.iter().zip(&mut entries) {
                schedule[entry] = Self::PICKED.filter(|_| assigned.get(person) == Some(&position));
            }
        }
    }
}

impl Problem {
    /// The published schedule, less any slots and candidates that the event no longer has.
    #[doc(hidden)]
    pub fn published_schedule(&self) -> Schedule {
        let candidates = Candidates::new(self);
        let mut schedule = self.meetings.iter().map(Meeting::home).collect();
        for (id, meeting) in (0..).map(MeetingId).zip(&self.meetings) {
            candidates.pick(&mut schedule, id, &meeting.published_picks);
        }
        schedule
    }
}

/// Fills as many seats of `choose` as possible with people who `may` be picked. Returns the index
/// of each one's pick. Picks may share candidates, so this is a bipartite matching.
pub(crate) fn assign(
    choose: &[Pick],
    may: impl Fn(PersonId) -> bool,
) -> FxHashMap<PersonId, usize> {
    let mut assigned = FxHashMap::default();
    extend(choose, &may, &mut assigned);
    assigned
}

/// Fills every seat of `choose`, using as many of the `preferred` as possible. Returns each person
/// with the index of their pick, in order of picks, or `None` if there are too few candidates.
pub(crate) fn fill(choose: &[Pick], preferred: &[PersonId]) -> Option<Vec<(PersonId, usize)>> {
    let mut assigned = assign(choose, |it| preferred.contains(&it));
    extend(choose, &|_| true, &mut assigned);
    let mut seats: Vec<_> = assigned.into_iter().collect();
    seats.sort_unstable_by_key(|&(person, pick)| (pick, person));
    (seats.len() == choose.iter().map(|it| it.count as usize).sum()).then_some(seats)
}

fn extend(
    choose: &[Pick],
    may: &impl Fn(PersonId) -> bool,
    assigned: &mut FxHashMap<PersonId, usize>,
) {
    for (position, pick) in choose.iter().enumerate() {
        let vacant = pick.count as usize - assigned.values().filter(|&&it| it == position).count();
        let free = pick
            .from
            .iter()
            .filter(|it| !assigned.contains_key(*it) && may(**it));
        let free: Vec<_> = free.take(vacant).collect();
        assigned.extend(free.iter().map(|&&person| (person, position)));
        for _ in free.len()..vacant {
            if !augment(
                choose,
                position,
                may,
                assigned,
                &mut vec![false; choose.len()],
            ) {
                break;
            }
        }
    }
}

/// Finds one more person for a pick along an augmenting path: it may take someone from another
/// pick, if that pick can replace them.
fn augment(
    choose: &[Pick],
    pick: usize,
    may: &impl Fn(PersonId) -> bool,
    assigned: &mut FxHashMap<PersonId, usize>,
    visited: &mut [bool],
) -> bool {
    visited[pick] = true;
    choose[pick].from.iter().any(|&person| {
        let can_come = match assigned.get(&person) {
            None => may(person),
            Some(&other) => !visited[other] && augment(choose, other, may, assigned, visited),
        };
        if can_come {
            assigned.insert(person, pick);
        }
        can_come
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn someone_who_is_the_only_candidate_of_one_pick_is_not_spent_on_another() {
        let [ana, ben, cy] = [0, 1, 2].map(PersonId);
        let mut meeting = Meeting::new(Vec::new());
        meeting.choose = [Pick::new(1, [ana, ben, cy]), Pick::new(1, [ana])].into();
        let problem = Problem {
            meetings: vec![meeting],
            ..Problem::default()
        };
        let (candidates, mut schedule) = (Candidates::new(&problem), vec![None]);
        candidates.pick(&mut schedule, MeetingId(0), &[ana, cy]);
        assert_eq!(candidates.picked(&schedule, MeetingId(0)), [cy, ana]);
    }
}
