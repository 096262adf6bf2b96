//! Random meetings events.

use super::dice::Dice;
use crate::meetings::{Course, Meeting, Person, PersonalWeights, Place, Problem, Published};
use crate::{CourseId, LocationId, MeetingId, PlaceId, PlaceTypeId, SlotId, SlotSet, Slots, Span};

/// An event with any mix of rules, small enough for exhaustion.
pub fn meetings(seed: u64) -> Problem {
    let dice = &mut Dice::new(!seed);
    meetings_of(seed, dice.roll(2..=5), dice.roll(4..=7))
}

/// An event with any mix of rules, and these counts of meetings and slots.
pub fn meetings_of(seed: u64, meetings: u32, slots: u32) -> Problem {
    let dice = &mut Dice::new(seed);
    let people = dice.roll(2..=2 + meetings / 2) as usize;
    let mut problem = Problem {
        slots: dice.slots(slots, false),
        people: vec![Person::default(); people],
        places: vec![Place::default(); dice.roll(0..=2 + meetings / 5) as usize],
        ..Problem::default()
    };
    for _ in 0..meetings {
        let heads = [0, 1, 1, 2, 2, 2, 2, 3][dice.index(8)];
        problem
            .meetings
            .push(Meeting::new(dice.people(people, heads)));
    }
    brokerage_rules(dice, &mut problem);
    personal_rules(dice, &mut problem);
    durations_and_travel(dice, &mut problem);
    place_rules(dice, &mut problem);
    courses(dice, &mut problem);
    if dice.one_in(3) {
        publish(dice, &mut problem);
    }
    problem
}

/// Pair meetings of one slot at equal tables on one day, small enough for exhaustion.
pub fn brokerage(seed: u64) -> Problem {
    let dice = &mut Dice::new(seed);
    let people = dice.roll(3..=6) as usize;
    let mut problem = Problem {
        slots: Slots::uniform(1, dice.roll(4..=6)).expect("a day holds that many"),
        people: vec![Person::default(); people],
        places: vec![Place::default(); dice.roll(1..=2) as usize],
        meetings: (0..dice.roll(3..=5))
            .map(|_| Meeting::new(dice.people(people, 2)))
            .collect(),
        ..Problem::default()
    };
    brokerage_rules(dice, &mut problem);
    problem
}

fn brokerage_rules(dice: &mut Dice, problem: &mut Problem) {
    let (slots, meetings) = (&problem.slots, &mut problem.meetings);
    dice.rule(&mut problem.people, |dice, it| {
        it.unavailable = dice.set(slots, 1);
    });
    dice.rule(meetings, |dice, it| it.within = Some(dice.set(slots, 3)));
    dice.rule(meetings, |dice, it| {
        it.slot = dice.one_in(2).then(|| SlotId::new(dice.index(slots.len())));
    });
    dice.rule(meetings, |dice, it| it.priority = dice.roll(1..=3));
    if dice.one_in(3) {
        for (index, meeting) in meetings.iter_mut().enumerate().skip(1) {
            if dice.one_in(2) {
                meeting.after.push(MeetingId::new(dice.index(index)));
            }
        }
    }
    problem.fairness = dice.one_in(3).then(|| dice.roll(0..=2) / 2);
}

fn personal_rules(dice: &mut Dice, problem: &mut Problem) {
    let (slots, people) = (&problem.slots, &mut problem.people);
    dice.rule(people, |dice, it| it.busy = dice.set(slots, 1));
    dice.rule(people, |dice, it| it.prefers = Some(dice.set(slots, 2)));
    dice.rule(people, |dice, it| it.avoids = dice.set(slots, 1));
    dice.rule(people, |dice, it| {
        it.days_off = SlotSet::from_runs([slots.of_day(dice.roll(0..=slots.days() - 1))]);
    });
    dice.rule(people, |dice, it| it.max_in_a_row = Some(dice.roll(1..=3)));
    dice.rule(people, |dice, it| it.max_per_day = Some(dice.roll(1..=3)));
    let weights: [fn(&mut PersonalWeights) -> &mut u32; 7] = [
        |it| &mut it.idle_period,
        |it| &mut it.idle_slot,
        |it| &mut it.not_preferred,
        |it| &mut it.avoided,
        |it| &mut it.day_off,
        |it| &mut it.isolated,
        |it| &mut it.place_change,
    ];
    for weight in weights {
        dice.rule(people, |dice, it| {
            *weight(&mut it.weights) = dice.roll(0..=4);
        });
    }
}

fn durations_and_travel(dice: &mut Dice, problem: &mut Problem) {
    let span = |dice: &mut Dice| {
        if dice.one_in(2) {
            Span::Slots(dice.roll(1..=2))
        } else {
            Span::Minutes(dice.roll(1..=4) * 10)
        }
    };
    dice.rule(&mut problem.meetings, |dice, it| it.duration = span(dice));
    if !dice.one_in(3) {
        return;
    }
    for (from, to) in (0..9).map(|pair| (LocationId(pair / 3), LocationId(pair % 3))) {
        if dice.one_in(if from == to { 8 } else { 2 }) {
            problem.travel.insert(from, to, span(dice));
        }
    }
    for place in &mut problem.places {
        place.location = (!dice.one_in(6)).then(|| LocationId(dice.roll(0..=2)));
    }
    for meeting in &mut problem.meetings {
        if problem.places.is_empty() {
            meeting.location = (!dice.one_in(6)).then(|| LocationId(dice.roll(0..=2)));
        } else if dice.one_in(2) {
            meeting.location = problem.places[dice.index(problem.places.len())].location;
        }
    }
}

fn place_rules(dice: &mut Dice, problem: &mut Problem) {
    let (slots, places) = (&problem.slots, &mut problem.places);
    if places.is_empty() {
        return;
    }
    dice.rule(places, |dice, it| it.unavailable = dice.set(slots, 1));
    dice.rule(places, |dice, it| it.capacity = Some(dice.roll(0..=4)));
    dice.rule(places, |dice, it| {
        it.place_type = Some(PlaceTypeId(dice.roll(0..=1)));
    });
    let any = |dice: &mut Dice| PlaceId::new(dice.index(places.len()));
    let meetings = &mut problem.meetings;
    dice.rule(meetings, |dice, it| {
        it.place_type = places[any(dice).index()].place_type;
    });
    dice.rule(meetings, |dice, it| it.size = dice.roll(0..=5));
    dice.rule(meetings, |dice, it| {
        it.place = dice.one_in(2).then(|| any(dice));
    });
    dice.rule(&mut problem.people, |dice, it| {
        it.booth = dice.one_in(2).then(|| any(dice));
    });
    problem.weights.overflow = dice.one_in(2).then(|| dice.roll(0..=2));
}

fn courses(dice: &mut Dice, problem: &mut Problem) {
    if !dice.one_in(3) {
        return;
    }
    let count = 1 + problem.meetings.len() / 4;
    problem.courses.extend((0..count).map(|_| Course {
        min_days: dice.roll(0..=3),
    }));
    for meeting in &mut problem.meetings {
        meeting.course = (!dice.one_in(4)).then(|| CourseId::new(dice.index(count)));
    }
    problem.weights.min_days = dice.roll(0..=5);
    problem.weights.course_places = dice.roll(0..=2);
}

/// What was published is random, so it breaks rules, as it may after an edit.
fn publish(dice: &mut Dice, problem: &mut Problem) {
    let (slots, places) = (problem.slots.len(), problem.places.len());
    for meeting in &mut problem.meetings {
        meeting.published = (!dice.one_in(4)).then(|| Published {
            slot: (!dice.one_in(8)).then(|| SlotId::new(dice.index(slots))),
            place: (places > 0 && !dice.one_in(8)).then(|| PlaceId::new(dice.index(places))),
        });
    }
    if dice.one_in(2) {
        problem.weights.moved = dice.roll(0..=5);
        problem.weights.moved_place = dice.roll(0..=3);
    }
    if dice.one_in(2) {
        problem.now = SlotId::new(1 + dice.index(slots.div_ceil(2)));
    }
}
