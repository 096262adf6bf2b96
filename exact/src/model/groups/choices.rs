//! The groups that there could be, and who could sit in them where.

use convene_heuristics::groups::{Group, Problem, Schedule};
use convene_heuristics::{PersonId, PlaceId, SlotId};

use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Unbuilt};

/// A group that there could be.
pub(super) struct Table {
    pub(super) slot: SlotId,
    identity: Identity,
    /// Whether each person sits at it.
    pub(super) seats: Vec<Lit>,
    /// Whether it is in each place.
    pub(super) places: Vec<Lit>,
    /// Whether anyone sits at it.
    pub(super) open: Lit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Identity {
    Continues(u32),
    LedBy(usize),
}

impl Table {
    pub(super) fn continues(&self) -> Option<u32> {
        match self.identity {
            Identity::Continues(published) => Some(published),
            Identity::LedBy(_) => None,
        }
    }
}

pub(crate) struct Choices<'a> {
    pub(super) problem: &'a Problem,
    /// The frozen groups.
    pub(super) past: Schedule,
    /// In order of time.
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
            let leaders = (0..free.len()).filter(|&person| free[person]);
            let identities = published
                .map(|it| Identity::Continues(it.0))
                .chain(leaders.map(Identity::LedBy));
            for identity in identities {
                allowance.go_on(circuit)?;
                let leader = match identity {
                    Identity::LedBy(leader) => Some(leader),
                    Identity::Continues(_) => None,
                };
                let mut offer = |possible| {
                    if possible {
                        circuit.choice()
                    } else {
                        Lit::FALSE
                    }
                };
                let seats: Vec<_> = (0..free.len())
                    .map(|it| offer(free[it] && Some(it) >= leader))
                    .collect();
                let places = vacant.iter().copied().map(offer).collect();
                let open =
                    leader.map_or_else(|| circuit.any(seats.iter().copied()), |it| seats[it]);
                tables.push(Table {
                    slot,
                    identity,
                    seats,
                    places,
                    open,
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
        for group in schedule
            .iter()
            .filter(|group| group.slot >= self.problem.now)
        {
            let leader = Identity::LedBy(group.people.iter().min()?.index());
            let identity = group.continues.map_or(leader, Identity::Continues);
            let table = self
                .tables
                .iter()
                .find(|it| it.slot == group.slot && it.identity == identity)?;
            chosen.extend(
                group
                    .people
                    .iter()
                    .map(|person| table.seats[person.index()]),
            );
            chosen.extend(group.place.map(|place| table.places[place.index()]));
        }
        (!chosen.contains(&Lit::FALSE)).then_some(chosen)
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
            group.continues = table.continues();
            group
        };
        let open = self.tables.iter().filter(|table| table.open.holds(values));
        self.past.iter().cloned().chain(open.map(group)).collect()
    }
}
