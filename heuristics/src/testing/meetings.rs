//! Random meetings events.

use super::sampler::Sampler;
use crate::meetings::{Course, Meeting, Person, PersonalWeights, Pick, Place, Problem, Published};
use crate::{
    CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId, SlotId, SlotSet, Slots, Span,
};

/// An event with any mix of rules, small enough for exhaustion.
pub fn meetings(seed: u64) -> Problem {
    let sampler = &mut Sampler::new(!seed);
    meetings_of(seed, sampler.range(2..=5), sampler.range(4..=7))
}

/// An event with any mix of rules, and these counts of meetings and slots.
pub fn meetings_of(seed: u64, meetings: u32, slots: u32) -> Problem {
    let sampler = &mut Sampler::new(seed);
    let people = sampler.range(2..=2 + meetings / 2) as usize;
    let mut problem = Problem {
        slots: sampler.slots(slots, false),
        people: vec![Person::default(); people],
        places: vec![Place::default(); sampler.range(0..=2 + meetings / 5) as usize],
        ..Problem::default()
    };
    for _ in 0..meetings {
        let heads = [0, 1, 1, 2, 2, 2, 2, 3][sampler.index(8)];
        problem
            .meetings
            .push(Meeting::new(sampler.people(people, heads)));
    }
    brokerage_rules(sampler, &mut problem);
    personal_rules(sampler, &mut problem);
    durations_and_travel(sampler, &mut problem);
    place_rules(sampler, &mut problem);
    courses(sampler, &mut problem);
    if sampler.one_in(3) {
        publish(sampler, &mut problem);
    }
    if !sampler.one_in(3) {
        requests(sampler, &mut problem);
        attendance(sampler, &mut problem);
        spacing(sampler, &mut problem);
        lists_of_places(sampler, &mut problem);
    }
    problem
}

/// Like [`meetings`], but the last two or three meetings are identical.
pub fn with_twins(seed: u64) -> Problem {
    let mut problem = meetings(seed);
    let meetings = &mut problem.meetings;
    let mut twin = meetings[meetings.len() - 1].clone();
    (twin.after, twin.slot, twin.published) = (Vec::new(), None, None);
    twin.published_picks = Box::default();
    let first = meetings.len().saturating_sub(2 + seed as usize % 2);
    meetings[first..].fill(twin);
    problem
}

/// Pair meetings of one slot at equal tables on one day, small enough for exhaustion.
pub fn brokerage(seed: u64) -> Problem {
    let sampler = &mut Sampler::new(seed);
    let people = sampler.range(3..=6) as usize;
    let mut problem = Problem {
        slots: Slots::uniform(1, sampler.range(4..=6)).expect("a day holds that many"),
        people: vec![Person::default(); people],
        places: vec![Place::default(); sampler.range(1..=2) as usize],
        meetings: (0..sampler.range(3..=5))
            .map(|_| Meeting::new(sampler.people(people, 2)))
            .collect(),
        ..Problem::default()
    };
    brokerage_rules(sampler, &mut problem);
    problem
}

/// More requests than there is time for, with quotas.
pub fn requests_with_quotas(seed: u64) -> Problem {
    let (mut problem, sampler) = (brokerage(seed), &mut Sampler::new(!seed));
    problem.slots = Slots::uniform(1, sampler.range(2..=3)).expect("a day holds that many");
    for meeting in &mut problem.meetings {
        (meeting.slot, meeting.within) = (None, None);
        meeting.value = (!sampler.one_in(6)).then(|| sampler.range(1..=4));
    }
    for person in &mut problem.people {
        person.unavailable = sampler.set(&problem.slots, u32::from(seed.is_multiple_of(2)));
    }
    requests(sampler, &mut problem);
    problem
}

fn requests(sampler: &mut Sampler, problem: &mut Problem) {
    sampler.rule(&mut problem.meetings, |sampler, it| {
        it.value = Some(sampler.range(1..=4));
    });
    sampler.rule(&mut problem.people, |sampler, it| {
        it.max_meetings = Some(sampler.range(0..=3));
    });
    sampler.rule(&mut problem.people, |sampler, it| {
        it.min_meetings = sampler.range(1..=3);
    });
    if sampler.one_in(2) {
        problem.weights.declined = sampler.range(0..=3);
    }
}

/// Adds picks, teams and optional attendees. The team is an extra person, who copies the rules of a
/// random other one.
fn attendance(sampler: &mut Sampler, problem: &mut Problem) {
    let people = problem.people.len();
    let others = |sampler: &mut Sampler, meeting: &Meeting, count| {
        let mut others = sampler.people(people, people as u32);
        others.retain(|it| !meeting.people.contains(it));
        others.truncate(count);
        others
    };
    sampler.rule(&mut problem.meetings, |sampler, it| {
        it.people.truncate(sampler.index(2));
        let picks = [1, 1, 1, 2][sampler.index(4)];
        let pick = |position| {
            let count = 1 + u32::from(sampler.one_in(5));
            let mut pick = Pick::new(count, others(sampler, it, 4 - picks));
            pick.team = (position == 0 && sampler.one_in(2)).then_some(PersonId::new(people));
            pick
        };
        it.choose = (0..picks).map(pick).collect();
        if it.published.is_some() {
            it.published_picks = others(sampler, it, picks).into();
        }
    });
    sampler.rule(&mut problem.meetings, |sampler, it| {
        let mut optional = others(sampler, it, 2);
        optional.retain(|person| {
            !it.published_picks.contains(person) && it.candidates().all(|it| it != *person)
        });
        it.optional = optional.into();
    });
    if problem
        .meetings
        .iter()
        .any(|it| it.teams().next().is_some())
    {
        problem
            .people
            .push(problem.people[sampler.index(people)].clone());
    }
}

fn spacing(sampler: &mut Sampler, problem: &mut Problem) {
    let (slots, meetings) = (&problem.slots, &mut problem.meetings);
    sampler.rule(&mut problem.people, |sampler, it| {
        it.gap = Some(span(sampler));
    });
    sampler.rule(&mut problem.places, |sampler, it| {
        it.setup = Some(span(sampler));
    });
    sampler.rule(meetings, |sampler, it| {
        it.setup = sampler.one_in(2).then(|| span(sampler));
    });
    sampler.rule(meetings, |sampler, it| {
        it.prefers = Some(sampler.set(slots, 2));
        it.not_preferred = (it.people.len() > 1).then_some(7);
    });
    sampler.rule(meetings, |sampler, it| it.avoids = sampler.set(slots, 1));
}

fn lists_of_places(sampler: &mut Sampler, problem: &mut Problem) {
    let (count, meetings) = (problem.places.len(), &mut problem.meetings);
    if count == 0 {
        return;
    }
    let any_type = |sampler: &mut Sampler| [PlaceTypeId(sampler.range(0..=1))].into();
    sampler.rule(&mut problem.places, |sampler, it| {
        it.other_types = any_type(sampler);
    });
    sampler.rule(&mut problem.places, |sampler, it| {
        it.reserved = sampler.one_in(2);
    });
    sampler.rule(meetings, |sampler, it| {
        if it.place_type.is_some() {
            it.other_place_types = any_type(sampler);
        }
        if it.place.is_some() {
            it.other_places = [PlaceId::new(sampler.index(count))].into();
        }
    });
    sampler.rule(meetings, |sampler, it| it.needs_place = sampler.one_in(2));
}

fn brokerage_rules(sampler: &mut Sampler, problem: &mut Problem) {
    let (slots, meetings) = (&problem.slots, &mut problem.meetings);
    sampler.rule(&mut problem.people, |sampler, it| {
        it.unavailable = sampler.set(slots, 1);
    });
    sampler.rule(meetings, |sampler, it| {
        it.within = Some(sampler.set(slots, 3));
    });
    sampler.rule(meetings, |sampler, it| {
        it.slot = sampler
            .one_in(2)
            .then(|| SlotId::new(sampler.index(slots.len())));
    });
    sampler.rule(meetings, |sampler, it| it.priority = sampler.range(1..=3));
    if sampler.one_in(3) {
        for (index, meeting) in meetings.iter_mut().enumerate().skip(1) {
            if sampler.one_in(2) {
                meeting.after.push(MeetingId::new(sampler.index(index)));
            }
        }
    }
    problem.fairness = sampler.one_in(3).then(|| sampler.range(0..=2) / 2);
}

fn personal_rules(sampler: &mut Sampler, problem: &mut Problem) {
    let (slots, people) = (&problem.slots, &mut problem.people);
    sampler.rule(people, |sampler, it| it.busy = sampler.set(slots, 1));
    sampler.rule(people, |sampler, it| {
        it.prefers = Some(sampler.set(slots, 2));
    });
    sampler.rule(people, |sampler, it| it.avoids = sampler.set(slots, 1));
    sampler.rule(people, |sampler, it| {
        it.days_off = SlotSet::from_runs([slots.of_day(sampler.range(0..=slots.days() - 1))]);
    });
    sampler.rule(people, |sampler, it| {
        it.max_in_a_row = Some(sampler.range(1..=3));
    });
    sampler.rule(people, |sampler, it| {
        it.max_per_day = Some(sampler.range(1..=3));
    });
    let weights: [fn(&mut PersonalWeights) -> &mut u32; 11] = [
        |it| &mut it.idle_period,
        |it| &mut it.idle_slot,
        |it| &mut it.not_preferred,
        |it| &mut it.avoided,
        |it| &mut it.day_off,
        |it| &mut it.isolated,
        |it| &mut it.place_change,
        |it| &mut it.shortfall,
        |it| &mut it.clash,
        |it| &mut it.uneven_load,
        |it| &mut it.extra_day,
    ];
    for weight in weights {
        sampler.rule(people, |sampler, it| {
            *weight(&mut it.weights) = sampler.range(0..=4);
        });
    }
}

fn span(sampler: &mut Sampler) -> Span {
    if sampler.one_in(2) {
        Span::Slots(sampler.range(1..=2))
    } else {
        Span::Minutes(sampler.range(1..=4) * 10)
    }
}

fn durations_and_travel(sampler: &mut Sampler, problem: &mut Problem) {
    sampler.rule(&mut problem.meetings, |sampler, it| {
        it.duration = span(sampler);
    });
    if !sampler.one_in(3) {
        return;
    }
    for (from, to) in (0..9).map(|pair| (LocationId(pair / 3), LocationId(pair % 3))) {
        if sampler.one_in(if from == to { 8 } else { 2 }) {
            problem.travel.insert(from, to, span(sampler));
        }
    }
    for place in &mut problem.places {
        place.location = (!sampler.one_in(6)).then(|| LocationId(sampler.range(0..=2)));
    }
    for meeting in &mut problem.meetings {
        if problem.places.is_empty() {
            meeting.location = (!sampler.one_in(6)).then(|| LocationId(sampler.range(0..=2)));
        } else if sampler.one_in(2) {
            meeting.location = problem.places[sampler.index(problem.places.len())].location;
        }
    }
}

fn place_rules(sampler: &mut Sampler, problem: &mut Problem) {
    let (slots, places) = (&problem.slots, &mut problem.places);
    if places.is_empty() {
        return;
    }
    sampler.rule(places, |sampler, it| it.unavailable = sampler.set(slots, 1));
    sampler.rule(places, |sampler, it| {
        it.capacity = Some(sampler.range(0..=4));
    });
    sampler.rule(places, |sampler, it| {
        it.place_type = Some(PlaceTypeId(sampler.range(0..=1)));
    });
    let any = |sampler: &mut Sampler| PlaceId::new(sampler.index(places.len()));
    let meetings = &mut problem.meetings;
    sampler.rule(meetings, |sampler, it| {
        it.place_type = places[any(sampler).index()].place_type;
    });
    sampler.rule(meetings, |sampler, it| it.size = sampler.range(0..=5));
    sampler.rule(meetings, |sampler, it| {
        it.place = sampler.one_in(2).then(|| any(sampler));
    });
    sampler.rule(&mut problem.people, |sampler, it| {
        it.booth = sampler.one_in(2).then(|| any(sampler));
    });
    problem.weights.overflow = sampler.one_in(2).then(|| sampler.range(0..=2));
}

fn courses(sampler: &mut Sampler, problem: &mut Problem) {
    if !sampler.one_in(3) {
        return;
    }
    let count = 1 + problem.meetings.len() / 4;
    problem.courses.extend((0..count).map(|_| Course {
        min_days: sampler.range(0..=3),
    }));
    for meeting in &mut problem.meetings {
        meeting.course = (!sampler.one_in(4)).then(|| CourseId::new(sampler.index(count)));
    }
    problem.weights.min_days = sampler.range(0..=5);
    problem.weights.course_places = sampler.range(0..=2);
}

/// Publishes a random schedule. It may break rules, as it can after an edit.
fn publish(sampler: &mut Sampler, problem: &mut Problem) {
    let (slots, places) = (problem.slots.len(), problem.places.len());
    for meeting in &mut problem.meetings {
        meeting.published = (!sampler.one_in(4)).then(|| Published {
            slot: (!sampler.one_in(8)).then(|| SlotId::new(sampler.index(slots))),
            place: (places > 0 && !sampler.one_in(8)).then(|| PlaceId::new(sampler.index(places))),
        });
    }
    if sampler.one_in(2) {
        problem.weights.moved = sampler.range(0..=5);
        problem.weights.moved_place = sampler.range(0..=3);
    }
    if sampler.one_in(2) {
        problem.now = SlotId::new(1 + sampler.index(slots.div_ceil(2)));
    }
}
