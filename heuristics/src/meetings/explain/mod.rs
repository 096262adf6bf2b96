//! Says what keeps each unplaced meeting out of a schedule.

mod obstacle;
mod people;
mod picks;
mod places;
mod starts;

pub use obstacle::{Obstacle, Unplaced};

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Candidates, Problem, Schedule};
use crate::lists::Lists;
use crate::{MeetingId, PlaceId, SlotSet, Span};
use places::Vacancies;
use starts::Starts;

/// The most meetings or places that an obstacle names.
const NAMED: usize = 8;

/// What is in the way of each meeting that a legal `schedule` leaves unplaced.
pub fn explain(problem: &Problem, schedule: &Schedule) -> Vec<Unplaced> {
    let ids = (0..problem.meetings.len()).map(MeetingId::new);
    let mut unplaced = ids
        .filter(|id| schedule.get(id.index()) == Some(&None))
        .peekable();
    if unplaced.peek().is_none() {
        return Vec::new();
    }
    let diary = Diary::new(problem, schedule);
    let mut vacancies = Vacancies::new(&diary);
    let mut too_long = FxHashMap::<Span, SlotSet>::default();
    let explain = |meeting: MeetingId| {
        let duration = problem.meetings[meeting.index()].duration;
        let mut starts = Starts::new(&problem.slots, duration);
        if let Some(obstacle) = vacancies.none_suits(meeting) {
            starts.rule_out(&starts.left().clone(), |_| obstacle);
        }
        let wanted = &problem.meetings[meeting.index()];
        wanted
            .parties()
            .for_each(|it| people::quota(&diary, it, &mut starts));
        let too_long = too_long
            .entry(duration)
            .or_insert_with(|| starts.too_long());
        diary.own_rules(meeting, too_long, &mut starts);
        wanted
            .parties()
            .for_each(|it| people::availability(problem, it, &mut starts));
        diary.order(meeting, &mut starts);
        wanted
            .people
            .iter()
            .for_each(|&it| people::agenda(&diary, meeting, it, &mut starts));
        let vacancies = vacancies.rule_out(meeting, &mut starts);
        people::travel(&diary, meeting, &vacancies, &mut starts);
        picks::rule_out(&diary, meeting, &vacancies, &mut starts);
        Unplaced {
            meeting,
            obstacles: starts.into_obstacles(),
        }
    };
    unplaced.map(explain).collect()
}

/// A placed meeting.
#[derive(Clone)]
struct Entry {
    meeting: MeetingId,
    slots: Range<u32>,
    place: Option<PlaceId>,
}

/// The placed meetings, with an index by person in order of time.
struct Diary<'a> {
    problem: &'a Problem,
    entries: Vec<Option<Entry>>,
    agendas: Lists<usize>,
    /// The meetings that are held for each team.
    teams: Lists<usize>,
    /// The meetings that must come after each one.
    followers: Lists<usize>,
}

impl<'a> Diary<'a> {
    fn new(problem: &'a Problem, schedule: &Schedule) -> Self {
        let entry = |meeting: MeetingId| {
            let at = (*schedule.get(meeting.index())?)?;
            Some(Entry {
                meeting,
                slots: problem.taken(meeting, at.slot)?,
                place: at
                    .place
                    .filter(|place| place.index() < problem.places.len()),
            })
        };
        let entries: Vec<_> = (0..problem.meetings.len())
            .map(MeetingId::new)
            .map(entry)
            .collect();
        let placed = (problem.meetings.iter().enumerate()).filter(|it| entries[it.0].is_some());
        let (candidates, mut seats) = (Candidates::new(problem), Vec::new());
        for (index, meeting) in placed.clone() {
            let picked = candidates.picked(schedule, MeetingId::new(index));
            seats.extend(
                meeting
                    .people
                    .iter()
                    .chain(&picked)
                    .map(|it| (it.index(), index)),
            );
        }
        let teams = (placed.clone())
            .flat_map(|(index, it)| it.teams().map(move |team| (team.index(), index)));
        let links =
            placed.flat_map(|(index, it)| it.after.iter().map(move |first| (first.index(), index)));
        let start = |&index: &usize| entries[index].as_ref().map(|entry| entry.slots.start);
        Self {
            problem,
            agendas: Lists::new(problem.people.len(), seats.into_iter()).sorted_by_key(start),
            teams: Lists::new(problem.people.len(), teams),
            followers: Lists::new(entries.len(), links),
            entries,
        }
    }

    fn entries(&self, meetings: &[usize]) -> impl Iterator<Item = &Entry> + Clone {
        meetings.iter().flat_map(|&index| &self.entries[index])
    }

    fn own_rules(&self, meeting: MeetingId, too_long: &SlotSet, starts: &mut Starts) {
        let (wanted, count) = (
            &self.problem.meetings[meeting.index()],
            self.problem.slots.len(),
        );
        if let Some(slot) = wanted.slot {
            let others = SlotSet::from_iter([slot]).complement(count);
            starts.rule_out(&others, |_| Obstacle::PinnedSlot { slot });
        }
        if let Some(within) = &wanted.within {
            starts.keep_clear_of(&within.complement(count), |_| Obstacle::Within {
                slots: within.clone(),
            });
        }
        starts.rule_out(too_long, |slots| Obstacle::TooLong { slots });
        let past = SlotSet::from_runs(Some(0..self.problem.now.0));
        starts.rule_out(&past, |slots| Obstacle::Past { slots });
    }

    fn order(&self, meeting: MeetingId, starts: &mut Starts) {
        let after = &self.problem.meetings[meeting.index()].after;
        let earlier = after.iter().flat_map(|it| &self.entries[it.index()]);
        if let Some(&Entry {
            meeting, ref slots, ..
        }) = earlier.max_by_key(|it| it.slots.end)
        {
            let too_soon = SlotSet::from_runs(Some(0..slots.end));
            starts.rule_out(&too_soon, |slots| Obstacle::After { meeting, slots });
        }
        let later = self.entries(self.followers.of(meeting.index()));
        if let Some(&Entry {
            meeting, ref slots, ..
        }) = later.min_by_key(|it| it.slots.start)
        {
            let too_late = SlotSet::from_runs(Some(slots.start..self.problem.slots.len() as u32));
            starts.keep_clear_of(&too_late, |slots| Obstacle::Before { meeting, slots });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meetings::{Booths, Meeting, Person, Place, Placement, check};
    use crate::{PersonId, SlotId, Slots, testing};

    /// A legal schedule in which `meeting` is added at `slot`, if there is one.
    fn add(problem: &Problem, to: &Schedule, meeting: usize, slot: SlotId) -> Option<Schedule> {
        let places = (0..problem.places.len()).map(|index| Some(PlaceId::new(index)));
        let picks = testing::picks(problem, to, MeetingId::new(meeting));
        let mut ways = places
            .chain([None])
            .flat_map(|place| picks.iter().map(move |it| (place, it)));
        ways.find_map(|(place, picked)| {
            let mut schedule = picked.clone();
            schedule[meeting] = Some(Placement { slot, place });
            check(problem, &schedule)
                .faults
                .is_empty()
                .then_some(schedule)
        })
    }

    #[test]
    fn a_meeting_is_said_to_fit_exactly_where_the_checker_first_takes_it() {
        for seed in 0..3000 {
            let problem = testing::meetings_of(seed, 8, 7);
            let mut schedule = (0..8).map(|it| problem.frozen(MeetingId(it))).collect();
            for meeting in (0..8).filter(|it| it % 4 != seed as usize % 4) {
                let slot = SlotId((seed as u32 / 4 + 3 * meeting as u32) % 7);
                schedule = add(&problem, &schedule, meeting, slot).unwrap_or(schedule);
            }
            for Unplaced { meeting, obstacles } in explain(&problem, &schedule) {
                if Booths::new(&problem).matter_to(meeting) {
                    continue;
                }
                let takes =
                    |&slot: &SlotId| add(&problem, &schedule, meeting.index(), slot).is_some();
                let said = match obstacles.last().unwrap() {
                    Obstacle::Fits { slot } => Some(*slot),
                    _ => None,
                };
                assert_eq!(
                    said,
                    problem.slots.ids().find(takes),
                    "seed {seed}: {obstacles:?}"
                );
            }
        }
    }

    #[test]
    fn obstacles_name_the_people_and_places_in_the_way() {
        let (ana, table) = (PersonId(0), PlaceId(0));
        let slot = |index| SlotSet::from_iter([SlotId(index)]);
        let mut problem = Problem {
            slots: Slots::uniform(1, 3).unwrap(),
            people: vec![Person::default()],
            places: vec![Place::default()],
            meetings: [vec![ana], vec![], vec![ana]].map(Meeting::new).into(),
            ..Problem::default()
        };
        problem.people[0].unavailable = slot(2);
        let at = |slot| {
            Some(Placement {
                slot: SlotId(slot),
                place: Some(table),
            })
        };
        let expected = [
            Obstacle::NotFree {
                person: ana,
                slots: slot(2),
            },
            Obstacle::InMeetings {
                person: ana,
                meetings: vec![MeetingId(0)],
                count: 1,
                slots: slot(0),
            },
            Obstacle::PlacesTaken {
                places: vec![table],
                count: 1,
                slots: slot(1),
            },
        ];
        assert_eq!(
            explain(&problem, &vec![at(0), at(1), None])[0].obstacles,
            expected
        );
    }
}
