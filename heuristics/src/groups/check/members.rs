//! The rules and the cost that depend on one group alone.

use super::{Fault, Numbered, memberships};
use crate::PersonId;
use crate::groups::{Group, Problem};
use crate::lists::Lists;

pub(super) fn check(problem: &Problem, groups: &[Numbered], faults: &mut Vec<Fault>) {
    let apart = memberships(problem, problem.apart.iter());
    let together = memberships(problem, problem.together.iter());
    let hosts = memberships(problem, problem.hosts.iter());
    for &(group, given) in groups.iter().filter(|it| it.1.slot >= problem.now) {
        let size = given.people.len() as u32;
        if size < problem.min_size || size > problem.max_size {
            faults.push(Fault::WrongSize { group, size });
        }
        for &person in &given.people {
            if (problem.people[person.index()].unavailable).contains(given.slot) {
                faults.push(Fault::PersonNotFree { group, person });
            }
        }
        place(problem, (group, given), faults);
        if problem.hosts.is_some() && by_set(given, &hosts).is_empty() {
            faults.push(Fault::NoHost { group });
        }
        for members in by_set(given, &apart).chunk_by(|a, b| a.0 == b.0) {
            if let [(_, first), (_, second), ..] = *members {
                let people = [first, second];
                faults.push(Fault::NotApart { group, people });
            }
        }
        for members in by_set(given, &together).chunk_by(|a, b| a.0 == b.0) {
            let (set, present) = members[0];
            let is_absent = |&&person: &&PersonId| members.binary_search(&(set, person)).is_err();
            if let Some(&absent) = problem.together[set].iter().find(is_absent) {
                faults.push(Fault::NotTogether {
                    group,
                    present,
                    absent,
                });
            }
        }
    }
}

/// Counts, over all groups and all sets in `spread`, the members beyond the set's share of the
/// group.
pub(super) fn unbalanced(problem: &Problem, groups: &[Numbered]) -> u64 {
    let spread = memberships(problem, problem.spread.iter());
    let mut excess = 0;
    for (_, group) in groups {
        for members in by_set(group, &spread).chunk_by(|a, b| a.0 == b.0) {
            let share = problem.share(&problem.spread[members[0].0], group.people.len());
            excess += members.len().saturating_sub(share);
        }
    }
    excess as u64
}

/// Each member of a group paired with each of the `sets` that they are in, sorted by set.
fn by_set(group: &Group, sets: &Lists<usize>) -> Vec<(usize, PersonId)> {
    let mut members: Vec<_> = (group.people.iter())
        .flat_map(|&person| (sets.of(person.index()).iter()).map(move |&set| (set, person)))
        .collect();
    members.sort_unstable();
    members.dedup();
    members
}

fn place(problem: &Problem, (group, given): Numbered, faults: &mut Vec<Fault>) {
    let Some(place) = given.place else {
        if !problem.places.is_empty() {
            faults.push(Fault::NoPlace { group });
        }
        return;
    };
    let (own, size) = (&problem.places[place.index()], given.people.len() as u32);
    if own.unavailable.contains(given.slot) {
        faults.push(Fault::PlaceUnavailable { group, place });
    }
    if let Some(capacity) = own.capacity.filter(|&capacity| size > capacity) {
        faults.push(Fault::OverCapacity {
            group,
            place,
            size,
            capacity,
        });
    }
}
