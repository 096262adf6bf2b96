//! Random groups events.

use super::dice::Dice;
use crate::groups::{Group, Objective, Person, Place, Problem};
use crate::{PlaceId, SlotId};

/// An event with any mix of rules, small enough for exhaustion.
pub fn groups(seed: u64) -> Problem {
    let (people, slots) = [(3, 3), (4, 2), (4, 3), (5, 2), (6, 1)][Dice::new(!seed).index(5)];
    let mut problem = groups_of(seed, people, slots);
    if people * slots > 9 {
        // Groups of one would multiply the schedules.
        problem.min_size = problem.min_size.max(2);
    }
    problem
}

/// An event with any mix of rules, and these counts of people and slots.
pub fn groups_of(seed: u64, people: u32, slots: u32) -> Problem {
    let dice = &mut Dice::new(seed);
    let min_size = [1, 2, 2, 3][dice.index(4)];
    let max_size = (min_size + dice.roll(0..=2)).max(2);
    let mut problem = Problem::new(dice.slots(slots, true), min_size, max_size);
    if dice.one_in(3) {
        problem.objective = Objective::Attendance;
    }
    problem.people = vec![Person::default(); people as usize];
    if dice.one_in(2) {
        problem.places = vec![Place::default(); dice.roll(1..=2.max(people / 3)) as usize];
    }
    let slots = &problem.slots;
    dice.rule(&mut problem.people, |dice, it| {
        it.unavailable = dice.set(slots, 2);
    });
    dice.rule(&mut problem.people, |dice, it| {
        it.if_need_be = dice.set(slots, 2);
    });
    dice.rule(&mut problem.places, |dice, it| {
        it.unavailable = dice.set(slots, 2);
    });
    dice.rule(&mut problem.places, |dice, it| {
        it.capacity = Some(dice.roll(1..=max_size));
    });
    if dice.one_in(2) {
        for person in &mut problem.people {
            person.max_per_day = [1, 2, 2, 3][dice.index(4)];
        }
    }
    for sets in [&mut problem.apart, &mut problem.together, &mut problem.met] {
        if dice.one_in(3) {
            for _ in 0..dice.roll(1..=2.max(people / 5)) {
                let size = [2, 2, 3][dice.index(3)];
                sets.push(dice.people(people as usize, size));
            }
        }
    }
    if dice.one_in(3) {
        publish(dice, &mut problem);
    }
    problem
}

/// Nobody has two seats in a slot. Other rules may be broken, as they may after an edit.
fn publish(dice: &mut Dice, problem: &mut Problem) {
    let (people, places) = (problem.people.len(), problem.places.len());
    for slot in problem.slots.ids() {
        let seated = dice.roll(0..=people as u32);
        let size = dice.roll(2..=problem.max_size + 1) as usize;
        for members in dice.people(people, seated).chunks(size) {
            let place = (places > 0 && !dice.one_in(8)).then(|| PlaceId::new(dice.index(places)));
            problem
                .published
                .push(Group::new(slot, place, members.to_vec()));
        }
    }
    if dice.one_in(2) {
        problem.moved = dice.roll(0..=2);
        problem.moved_place = dice.roll(0..=3);
    }
    problem.now = SlotId(u32::from(dice.one_in(2)));
}
