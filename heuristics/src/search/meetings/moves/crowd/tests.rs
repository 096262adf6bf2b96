use proptest::prelude::*;

use super::*;
use crate::engine::tests::seeded;
use crate::engine::{Neighbourhood, Round};
use crate::meetings::{Course, Meeting, Person, Place, Problem};
use crate::search::meetings::tests::constructed;
use crate::search::meetings::{Phase, Rng};
use crate::{CourseId, PersonId, Slots};

/// Courses of one lecture in rooms that all differ, for people of three kinds who are sometimes away.
fn timetable(rng: &mut Rng, people: usize) -> Problem {
    let mut problem = Problem {
        slots: Slots::uniform(3, 1 + rng.below(6) as u32).unwrap(),
        ..Problem::default()
    };
    problem.weights.course_places = 1;
    problem.places.resize_with(8, Place::default);
    for index in 0..people {
        let mut person = Person::default();
        (person.weights.idle_period, person.weights.isolated) = (0, [2, 3, 2][index % 3]);
        person.weights.extra_day = u32::from(index % 7 == 0);
        if rng.percent(10) {
            person.unavailable = [SlotId::new(rng.below(problem.slots.len()))]
                .into_iter()
                .collect();
        }
        problem.people.push(person);
    }
    for index in 0..20 {
        let mut attendees: Vec<_> = (0..=rng.below(people / 8))
            .map(|_| PersonId::new(rng.below(people)))
            .collect();
        attendees.sort_unstable();
        attendees.dedup();
        let mut meeting = Meeting::new(attendees);
        meeting.course = Some(CourseId::new(index));
        problem.meetings.push(meeting);
        problem.courses.push(Course::default());
    }
    problem
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_estimate_of_a_chain_that_keeps_its_rooms_is_its_price(seed: u64, people in 8..200_usize) {
        let rng = &mut Rng::new(seed, 0);
        constructed::<u64>(&timetable(rng, people), seed, |mut space| {
            let layout = space.state.layout;
            assert!(!layout.crowds.is_empty());
            space.next_phase = Phase::PlaceAll;
            space.begin(Round::default(), None, rng);
            let scratch = &mut Scratch { most: MOST_BRANCHES, ..Scratch::new(layout) };
            for _ in 0..200 {
                let meeting = rng.pick(&layout.movable).unwrap();
                let (from, to) = (space.state.spots[meeting], SlotId::new(rng.below(layout.problem.slots.len())));
                if !from.is_placed() || from.start == to {
                    continue;
                }
                let swap = Swap { meeting, slots: [from.start, to], carries_rooms: true };
                let estimate = Selector::new(&space.state, &space.rules, rng).estimate(swap, scratch);
                let built = space.builder(rng).build(Proposal::Swap(swap));
                let price = built.and_then(|()| space.price_in_full());
                assert_eq!(estimate.ok(), price);
                if price.is_some() {
                    space.accept();
                }
            }
        });
    }
}
