//! The obstacles that a meeting's attendees put in its way.

use std::ops::Range;

use super::places::Vacancy;
use super::{Diary, Entry, NAMED, Obstacle, Starts};
use crate::meetings::Problem;
use crate::{MeetingId, PersonId, SlotId, SlotSet};

pub(super) fn quota(diary: &Diary, person: PersonId, starts: &mut Starts) {
    let count = diary.agendas.of(person.index()).len() + diary.teams.of(person.index()).len();
    let most = diary.problem.people[person.index()].max_meetings;
    if let Some(limit) = most.filter(|&most| count >= most as usize) {
        starts.rule_out(&starts.left().clone(), |_| Obstacle::MaxMeetings {
            person,
            limit,
        });
    }
}

pub(super) fn availability(problem: &Problem, person: PersonId, starts: &mut Starts) {
    let own = &problem.people[person.index()];
    let blocked = own.unavailable.union(&own.busy);
    starts.keep_clear_of(&blocked, |slots| Obstacle::NotFree { person, slots });
}

pub(super) fn agenda(diary: &Diary, meeting: MeetingId, person: PersonId, starts: &mut Starts) {
    if starts.left().is_empty() {
        return;
    }
    let (slots, own) = (&diary.problem.slots, &diary.problem.people[person.index()]);
    let agenda = diary.entries(diary.agendas.of(person.index()));
    let taken = SlotSet::from_runs(agenda.clone().map(|entry| entry.slots.clone()));
    starts.keep_clear_of(&taken, |starts| {
        let reach = SlotSet::from_runs(
            starts
                .iter()
                .filter_map(|it| diary.problem.taken(meeting, it)),
        );
        let in_the_way = agenda.clone().filter(|entry| reach.overlaps(&entry.slots));
        let mut meetings: Vec<_> = in_the_way
            .clone()
            .map(|entry| entry.meeting)
            .take(NAMED)
            .collect();
        meetings.sort_unstable();
        Obstacle::InMeetings {
            person,
            meetings,
            count: in_the_way.count(),
            slots: starts,
        }
    });
    if let Some(gap) = own.gap {
        let near = agenda
            .map(|it| slots.before(SlotId(it.slots.start), gap).0..slots.after(it.slots.end, gap));
        starts.keep_clear_of(&SlotSet::from_runs(near), |slots| Obstacle::Gap {
            person,
            slots,
        });
    }
    if let Some(limit) = own.max_per_day {
        starts.rule_out_if(
            |new| on_day_of(diary, person, &new).count() >= limit as usize,
            |slots| Obstacle::MaxPerDay {
                person,
                limit,
                slots,
            },
        );
    }
    if let Some(limit) = own.max_in_a_row {
        let row = |Range { mut start, mut end }| {
            while slots.follows_on(SlotId(start)) && taken.contains(SlotId(start - 1)) {
                start -= 1;
            }
            while taken.contains(SlotId(end)) && slots.follows_on(SlotId(end)) {
                end += 1;
            }
            end - start
        };
        starts.rule_out_if(
            |new| row(new) > limit,
            |slots| Obstacle::MaxInARow {
                person,
                limit,
                slots,
            },
        );
    }
}

/// Rules out each start at which every location with a vacancy is too far for some attendee. It
/// names the attendee who rules out the last such location.
pub(super) fn travel(
    diary: &Diary,
    meeting: MeetingId,
    vacancies: &[Vacancy],
    starts: &mut Starts,
) {
    if diary.problem.travel.is_empty() {
        return;
    }
    let people = &diary.problem.meetings[meeting.index()].people;
    let mut blockers = Vec::new();
    for start in starts.left().iter() {
        let Some(new) = diary.problem.taken(meeting, start) else {
            continue;
        };
        let first_late = |at: &Vacancy| people.iter().position(|&it| is_late(diary, it, &new, at));
        let open = vacancies.iter().filter(|it| it.starts.contains(start));
        let last = open
            .map(first_late)
            .try_fold(0, |last, late| Some(late?.max(last)));
        blockers.extend(last.map(|attendee| (attendee, start)));
    }
    blockers.sort_unstable();
    for same in blockers.chunk_by(|a, b| a.0 == b.0) {
        let (person, late) = (people[same[0].0], same.iter().map(|it| it.1).collect());
        starts.rule_out(&late, |slots| Obstacle::Travel { person, slots });
    }
}

/// Whether a person has too little time to travel to or from a meeting in the `new` slots.
pub(super) fn is_late(diary: &Diary, person: PersonId, new: &Range<u32>, at: &Vacancy) -> bool {
    let problem = diary.problem;
    let too_far = |other: &Entry| {
        let (here, there) = (at.location?, problem.location(other.meeting, other.place)?);
        let (takes, leaves, arrives) = if other.slots.start < new.start {
            (
                problem.travel.between(there, here)?,
                other.slots.end,
                new.start,
            )
        } else {
            (
                problem.travel.between(here, there)?,
                new.end,
                other.slots.start,
            )
        };
        Some(arrives < problem.slots.after(leaves, takes))
    };
    on_day_of(diary, person, new).any(|other| too_far(other) == Some(true))
}

/// A person's meetings on the day of `slots`.
fn on_day_of<'a>(
    diary: &'a Diary,
    person: PersonId,
    slots: &Range<u32>,
) -> impl Iterator<Item = &'a Entry> + use<'a> {
    let all = &diary.problem.slots;
    let (day, agenda) = (
        all.of_day(all[SlotId(slots.start)].day),
        diary.agendas.of(person.index()),
    );
    let before = |slot| {
        agenda.partition_point(|&it| {
            diary.entries[it]
                .as_ref()
                .is_some_and(|it| it.slots.start < slot)
        })
    };
    agenda[before(day.start)..before(day.end)]
        .iter()
        .flat_map(|&index| &diary.entries[index])
}
