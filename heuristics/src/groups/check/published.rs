//! Compares a schedule with the published one. Groups that have begun must not change, and other
//! changes have a cost.

use std::collections::BTreeMap;

use super::{Fault, Numbered};
use crate::PersonId;
use crate::groups::{Group, Problem};

pub(super) fn check_past(problem: &Problem, groups: &[Numbered], faults: &mut Vec<Fault>) {
    let mut surplus = BTreeMap::new();
    let given = groups.iter().map(|&(_, group)| (group, 1));
    for (group, count) in given.chain(problem.published.iter().map(|group| (group, -1))) {
        if group.slot < problem.now && !group.people.is_empty() {
            let key = (group.slot, group.place, sorted(group));
            *surplus.entry(key).or_insert(0) += count;
        }
    }
    surplus.retain(|_, count| *count != 0);
    let mut slots: Vec<_> = surplus.keys().map(|key| key.0).collect();
    slots.dedup();
    faults.extend(slots.into_iter().map(|slot| Fault::PastChanged { slot }));
}

/// What differs from the published groups.
pub(super) struct Changes {
    pub(super) seats: u64,
    pub(super) places: u64,
}

pub(super) fn changes(problem: &Problem, groups: &[Numbered], faults: &mut Vec<Fault>) -> Changes {
    let published = &problem.published;
    let mut changes = Changes {
        seats: published.iter().map(|it| it.people.len() as u64).sum(),
        places: 0,
    };
    let mut continued = vec![false; published.len()];
    for &(group, given) in groups {
        let Some(index) = given.continues.map(|index| index as usize) else {
            continue;
        };
        match published.get(index) {
            Some(earlier) if earlier.slot == given.slot && !continued[index] => {
                continued[index] = true;
                let members = sorted(given);
                let stays = |person: &&PersonId| members.binary_search(person).is_ok();
                changes.seats -= earlier.people.iter().filter(stays).count() as u64;
                changes.places += u64::from(earlier.place != given.place);
            }
            _ => faults.push(Fault::WrongContinuation { group }),
        }
    }
    changes
}

fn sorted(group: &Group) -> Vec<PersonId> {
    let mut people = group.people.clone();
    people.sort_unstable();
    people
}
