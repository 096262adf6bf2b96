//! The variables of the groups model: the possible groups, their members and their places.

use std::iter::repeat_n;

use convene_heuristics::groups::{Group, Problem, Schedule};
use convene_heuristics::{PersonId, PlaceId, SlotId};

use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Unbuilt};

/// A possible group.
pub(super) struct Table {
    pub(super) slot: SlotId,
    /// The published group that it continues, if any.
    pub(super) continues: Option<u32>,
    /// Whether each person sits at it.
    pub(super) seats: Vec<Lit>,
    /// Whether it is in each place.
    pub(super) places: Vec<Lit>,
    /// Whether anyone sits at it.
    pub(super) open: Lit,
}

pub(crate) struct Choices<'a> {
    pub(super) problem: &'a Problem,
    /// The frozen groups.
    pub(super) past: Schedule,
    /// The possible groups, in order of time.
    pub(super) tables: Vec<Table>,
}

impl<'a> Choices<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        circuit: &mut Circuit,
        allowance: Allowance,
    ) -> Result<Self, Unbuilt> {
        let mut past = problem.published.clone();
        for (index, group) in past.iter_mut().enumerate() {
            group.continues = Some(index as u32);
        }
        past.retain(|group| group.slot < problem.now && !group.people.is_empty());
        let mut tables = Vec::new();
        for slot in problem.slots.ids().skip(problem.now.index()) {
            let under_way = past
                .iter()
                .filter(|it| problem.slots[it.slot].overlaps(&problem.slots[slot]));
            let mut free: Vec<_> = problem
                .people
                .iter()
                .map(|it| !it.unavailable.contains(slot))
                .collect();
            let mut vacant: Vec<_> = problem
                .places
                .iter()
                .map(|it| !it.unavailable.contains(slot))
                .collect();
            for group in under_way {
                group.people.iter().for_each(|it| free[it.index()] = false);
                group.place.iter().for_each(|it| vacant[it.index()] = false);
            }
            let published = (0..).zip(&problem.published).filter(|it| it.1.slot == slot);
            let new = repeat_n(None, most_new_groups(problem, slot));
            let mut before: Option<Vec<Lit>> = None;
            for continues in published.map(|it| Some(it.0)).chain(new) {
                allowance.go_on(circuit)?;
                // Break symmetry by ordering new groups by their first member. `may_sit` says that
                // the previous new group has someone who comes before this person.
                let mut may_sit = if before.is_some() {
                    Lit::FALSE
                } else {
                    Lit::TRUE
                };
                let mut seats = vec![Lit::FALSE; free.len()];
                for person in (0..free.len()).filter(|&person| free[person]) {
                    if may_sit != Lit::FALSE {
                        seats[person] = circuit.choice();
                        circuit.clause([!seats[person], may_sit]);
                    }
                    if let Some(before) = &before {
                        may_sit = circuit.any([may_sit, before[person]]);
                    }
                }
                before = continues.is_none().then(|| seats.clone());
                let place = |&is_vacant: &bool| {
                    if is_vacant {
                        circuit.choice()
                    } else {
                        Lit::FALSE
                    }
                };
                tables.push(Table {
                    slot,
                    continues,
                    places: vacant.iter().map(place).collect(),
                    open: circuit.any(seats.iter().copied()),
                    seats,
                });
            }
        }
        Ok(Self {
            problem,
            past,
            tables,
        })
    }

    pub(crate) fn chosen(&self, schedule: &Schedule) -> Option<Vec<Lit>> {
        let mut chosen = Vec::new();
        let mut to_come: Vec<_> = schedule
            .iter()
            .filter(|it| it.slot >= self.problem.now)
            .collect();
        to_come.sort_by_key(|group| group.slot);
        for groups in to_come.chunk_by(|a, b| a.slot == b.slot) {
            let tables = self.tables.iter().filter(|it| it.slot == groups[0].slot);
            let mut new = tables.clone().filter(|it| it.continues.is_none());
            for group in self.merged(groups, tables.clone().count()) {
                let table = match group.continues {
                    Some(_) => tables.clone().find(|it| it.continues == group.continues)?,
                    None => new.next()?,
                };
                chosen.extend(group.people.iter().map(|it| table.seats[it.index()]));
                chosen.extend(group.place.map(|place| table.places[place.index()]));
            }
        }
        (!chosen.contains(&Lit::FALSE)).then_some(chosen)
    }

    /// The groups of one slot, sorted by their first member. Where merging is free, the smallest
    /// are merged until at `most` are left.
    fn merged(&self, groups: &[&Group], most: usize) -> Vec<Group> {
        let mut groups: Vec<Group> = groups.iter().copied().cloned().collect();
        while groups.len() > most.max(1) && can_merge(self.problem, groups[0].slot) {
            groups.sort_by_key(|group| group.people.len());
            let smallest = groups.remove(0);
            groups[0].people.extend(smallest.people);
        }
        groups.sort_by_key(|group| group.people.iter().min().copied());
        groups
    }

    pub(crate) fn schedule(&self, values: &[bool]) -> Schedule {
        let group = |table: &Table| {
            let place = table
                .places
                .iter()
                .position(|lit| lit.holds(values))
                .map(PlaceId::new);
            let people = (0..table.seats.len()).filter(|&it| table.seats[it].holds(values));
            let mut group = Group::new(table.slot, place, people.map(PersonId::new).collect());
            group.continues = table.continues;
            group
        };
        let open = self.tables.iter().filter(|table| table.open.holds(values));
        self.past.iter().cloned().chain(open.map(group)).collect()
    }
}

/// The most new groups that a best schedule needs in a slot, not counting those that continue
/// published ones.
pub(super) fn most_new_groups(problem: &Problem, slot: SlotId) -> usize {
    let people = problem.people.iter();
    let free = people.filter(|it| !it.unavailable.contains(slot)).count();
    let mut most = free / problem.min_size.max(1) as usize;
    if can_merge(problem, slot) {
        // After merging, any two groups together exceed the greatest size, which limits their
        // number.
        most = most.min((2 * free / (problem.max_size as usize + 1)).max(1));
    }
    let places = Some(problem.places.len()).filter(|&it| it > 0);
    let hosts = problem.hosts.as_ref().map(Vec::len);
    places.into_iter().chain(hosts).fold(most, usize::min)
}

/// Whether two groups of a slot can always be merged at no cost, provided that the result is not
/// too large.
fn can_merge(problem: &Problem, slot: SlotId) -> bool {
    let seats_any = |seats: u32| seats >= problem.max_size;
    problem.apart.is_empty()
        && problem.spread.is_empty()
        && problem.preferred_size.is_none()
        && problem
            .places
            .iter()
            .all(|it| it.capacity.is_none_or(seats_any))
        && problem.published.iter().all(|it| it.slot != slot)
}
