//! Random groups events.

use super::sampler::Sampler;
use crate::groups::{Group, Objective, Person, Place, Problem};
use crate::{PlaceId, SlotId};

/// An event with any mix of rules, small enough for exhaustion.
pub fn groups(seed: u64) -> Problem {
    let (people, slots) = [(3, 3), (4, 2), (4, 3), (5, 2), (6, 1)][Sampler::new(!seed).index(5)];
    let mut problem = groups_of(seed, people, slots);
    if people * slots > 9 {
        // Allowing groups of one would give too many schedules to enumerate.
        problem.min_size = problem.min_size.max(2);
    }
    problem
}

/// An event with any mix of rules, and these counts of people and slots.
pub fn groups_of(seed: u64, people: u32, slots: u32) -> Problem {
    let sampler = &mut Sampler::new(seed);
    let min_size = [1, 2, 2, 3][sampler.index(4)];
    let max_size = (min_size + sampler.range(0..=2)).max(2);
    let mut problem = Problem::new(sampler.slots(slots, true), min_size, max_size);
    if sampler.one_in(3) {
        problem.objective = Objective::Attendance;
    }
    problem.people = vec![Person::default(); people as usize];
    if sampler.one_in(2) {
        problem.places = vec![Place::default(); sampler.range(1..=2.max(people / 3)) as usize];
    }
    let slots = &problem.slots;
    sampler.rule(&mut problem.people, |sampler, it| {
        it.unavailable = sampler.set(slots, 2);
    });
    sampler.rule(&mut problem.people, |sampler, it| {
        it.if_need_be = sampler.set(slots, 2);
    });
    sampler.rule(&mut problem.places, |sampler, it| {
        it.unavailable = sampler.set(slots, 2);
    });
    sampler.rule(&mut problem.places, |sampler, it| {
        it.capacity = Some(sampler.range(1..=max_size));
    });
    if sampler.one_in(2) {
        for person in &mut problem.people {
            person.max_per_day = [1, 2, 2, 3][sampler.index(4)];
        }
    }
    for sets in [&mut problem.apart, &mut problem.together, &mut problem.met] {
        if sampler.one_in(3) {
            for _ in 0..sampler.range(1..=2.max(people / 5)) {
                let size = [2, 2, 3][sampler.index(3)];
                sets.push(sampler.people(people as usize, size));
            }
        }
    }
    if sampler.one_in(3) {
        publish(sampler, &mut problem);
    }
    mix(sampler, &mut problem);
    problem
}

/// Randomly adds a preferred size, hosts, sets to spread and a longer history.
fn mix(sampler: &mut Sampler, problem: &mut Problem) {
    let people = problem.people.len();
    if sampler.one_in(3) {
        problem.preferred_size = Some(sampler.range(problem.min_size..=problem.max_size));
    }
    if sampler.one_in(5) {
        let count = sampler.range(1..=people as u32 / 2);
        let hosts = sampler.people(people, count);
        problem
            .apart
            .extend(sampler.one_in(2).then(|| hosts.clone()));
        problem.hosts = Some(hosts);
    }
    if sampler.one_in(3) {
        problem.unbalanced = [0, 1, 2, 10][sampler.index(4)];
        for _ in 0..sampler.range(1..=3) {
            let size = sampler.range(2..=2.max(people as u32 / 2));
            problem.spread.push(sampler.people(people, size));
        }
    }
    if sampler.one_in(3) {
        for _ in 0..sampler.range(2..=10) {
            let size = sampler.range(2..=3);
            problem.met.push(sampler.people(people, size));
        }
    }
}

/// Publishes random groups in which nobody has two seats in a slot. They may break other rules, as
/// they can after an edit.
fn publish(sampler: &mut Sampler, problem: &mut Problem) {
    let (people, places) = (problem.people.len(), problem.places.len());
    for slot in problem.slots.ids() {
        let seated = sampler.range(0..=people as u32);
        let size = sampler.range(2..=problem.max_size + 1) as usize;
        for members in sampler.people(people, seated).chunks(size) {
            let place =
                (places > 0 && !sampler.one_in(8)).then(|| PlaceId::new(sampler.index(places)));
            problem
                .published
                .push(Group::new(slot, place, members.to_vec()));
        }
    }
    if sampler.one_in(2) {
        problem.moved = sampler.range(0..=2);
        problem.moved_place = sampler.range(0..=3);
    }
    problem.now = SlotId(u32::from(sampler.one_in(2)));
}
