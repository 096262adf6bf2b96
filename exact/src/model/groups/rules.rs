//! The hard rules of a groups event.

use std::iter::repeat_n;

use convene_heuristics::groups::Problem;
use convene_heuristics::{PersonId, SlotId, Slots};

use super::choices::{Choices, Table};
use crate::circuit::{Circuit, Lit};

pub(super) fn members(problem: &Problem, table: &Table, circuit: &mut Circuit) {
    let seats = || {
        table
            .seats
            .iter()
            .copied()
            .filter(|&seat| seat != Lit::FALSE)
    };
    let count = seats().count();
    // Repeating `!open` as often as the least size makes the limit apply only to an open table.
    let least = (problem.min_size as usize).min(count + 1);
    circuit.require(
        seats().chain(repeat_n(!table.open, least)),
        least..=usize::MAX,
    );
    let most = (problem.max_size as usize).min(count);
    circuit.require(seats(), 0..=most);
    for seat in seats().filter(|&seat| seat != table.open) {
        circuit.clause([!seat, table.open]);
    }
    if !problem.places.is_empty() {
        circuit.require(table.places.iter().copied().chain([!table.open]), 1..=1);
    }
    for (place, &here) in problem.places.iter().zip(&table.places) {
        let short = place
            .capacity
            .map_or(0, |seats| most.saturating_sub(seats as usize));
        if short > 0 {
            circuit.require(seats().chain(repeat_n(here, short)), 0..=most);
        }
    }
    let seats_of = |set: &[PersonId]| {
        let mut seats: Vec<_> = set.iter().map(|it| table.seats[it.index()]).collect();
        seats.sort_unstable();
        seats.dedup();
        seats
    };
    if let Some(hosts) = &problem.hosts {
        circuit.clause(seats_of(hosts).into_iter().chain([!table.open]));
    }
    for set in &problem.apart {
        circuit.require(seats_of(set), 0..=1);
    }
    for set in &problem.together {
        for pair in seats_of(set).windows(2) {
            circuit.require([pair[0], !pair[1]], 1..=1);
        }
    }
}

pub(super) fn places(choices: &Choices, circuit: &mut Circuit) {
    for place in 0..choices.problem.places.len() {
        one_at_a_time(choices, |table| table.places[place], circuit);
    }
}

/// The part of a person's day that has not begun.
pub(super) struct Day {
    /// Whether they attend in each slot.
    pub(super) attends: Vec<Lit>,
    /// The most groups that they can still attend.
    pub(super) wanted: usize,
}

pub(super) fn agenda(choices: &Choices, person: usize, circuit: &mut Circuit) -> Vec<Day> {
    let slots = &choices.problem.slots;
    let attends = one_at_a_time(choices, |table| table.seats[person], circuit);
    let limit = choices.problem.people[person].max_per_day as usize;
    let past = choices
        .past
        .iter()
        .filter(|it| it.people.contains(&PersonId::new(person)));
    let past: Vec<_> = past.map(|group| slots[group.slot].day).collect();
    let day = |day| {
        let attends: Vec<_> = slots
            .of_day(day)
            .map(|slot| attends[slot as usize])
            .collect();
        let taken = past.iter().filter(|&&it| it == day).count();
        circuit.require(attends.iter().copied(), 0..=limit.saturating_sub(taken));
        Day {
            wanted: limit.min(attends.len()).saturating_sub(taken),
            attends,
        }
    };
    (0..slots.days()).map(day).collect()
}

/// Requires that a person or a place `uses` at most one table at any moment. Returns for each slot
/// whether it uses one.
fn one_at_a_time(
    choices: &Choices,
    uses: impl Fn(&Table) -> Lit,
    circuit: &mut Circuit,
) -> Vec<Lit> {
    let slots: &Slots = &choices.problem.slots;
    let mut used = vec![Lit::FALSE; slots.len()];
    let mut under_way: Vec<SlotId> = Vec::new();
    for tables in choices.tables.chunk_by(|a, b| a.slot == b.slot) {
        let slot = tables[0].slot;
        used[slot.index()] = circuit.one(tables.iter().map(&uses));
        under_way.retain(|&earlier| slots[earlier].overlaps(&slots[slot]));
        under_way.push(slot);
        circuit.require(under_way.iter().map(|it| used[it.index()]), 0..=1);
    }
    used
}
