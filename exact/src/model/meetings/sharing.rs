//! The rules that tie meetings together beyond their attendees: places and order.

use convene_heuristics::SlotId;

use super::agenda::{Agenda, by_key};
use super::choices::Choices;
use super::hosts;
use super::pools::has_setups;
use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Unbuilt};

/// A meeting's claim on one place of a pool.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Booking {
    pool: usize,
    lit: Lit,
    meeting: usize,
}

pub(super) fn places(choices: &Choices, agendas: &[Agenda], circuit: &mut Circuit) {
    let (problem, members) = (choices.problem, &choices.pools.members);
    // Counting people can replace counting meetings only if every meeting has fixed attendees,
    // takes a place and needs no setup.
    let is_plain = !has_setups(problem)
        && problem
            .meetings
            .iter()
            .all(|it| it.needs_place && it.choose.is_empty());
    let hosts = hosts::of_meetings(agendas, problem.meetings.len()).filter(|_| is_plain);
    for (slot, bookings) in problem.slots.ids().zip(bookings(choices)) {
        let pools: Vec<_> = bookings.chunk_by(|a, b| a.pool == b.pool).collect();
        let heads = || (bookings.iter()).map(|it| problem.meetings[it.meeting].people.len());
        let Some(most_heads) = heads().max() else {
            continue;
        };
        let tables = |pool: &[Booking]| members[pool[0].pool].len();
        let seats = most_heads * pools.iter().copied().map(tables).sum::<usize>();
        if is_plain {
            circuit.imply(present(agendas, slot), 0..=seats, hosts.is_none());
        }
        // If all meetings have one size and one pool, the count of people above already enforces
        // the limit, with fewer terms.
        let says_it_all =
            is_plain && pools.len() == 1 && heads().min() == Some(most_heads) && most_heads > 0;
        for pool in pools {
            if let Some(hosts) = &hosts {
                let hosted = by_key(pool.iter().map(|it| (hosts[it.meeting], it.lit)));
                let seated: Vec<_> = hosted.into_values().map(|it| circuit.one(it)).collect();
                circuit.require(seated, 0..=tables(pool));
            } else if !says_it_all {
                circuit.require(pool.iter().map(|it| it.lit), 0..=tables(pool));
            }
        }
    }
}

/// The bookings that each slot could have, by pool.
fn bookings(choices: &Choices) -> Vec<Vec<Booking>> {
    let mut bookings = vec![Vec::new(); choices.problem.slots.len()];
    for (meeting, starts) in choices.starts.iter().enumerate() {
        for start in starts.iter().filter(|start| !start.frozen) {
            for (pool, lit) in start.pools.iter().filter_map(|it| Some((it.0?, it.1))) {
                let closed =
                    &choices.problem.places[choices.pools.members[pool][0].index()].unavailable;
                let claimed = choices
                    .claims_from(meeting, SlotId(start.slots.start), Some(pool))
                    .0..start.slots.end;
                for slot in claimed.filter(|&it| !closed.contains(SlotId(it))) {
                    bookings[slot as usize].push(Booking { pool, lit, meeting });
                }
            }
        }
    }
    for slot in &mut bookings {
        slot.sort_unstable();
    }
    bookings
}

fn present(agendas: &[Agenda], slot: SlotId) -> impl Iterator<Item = Lit> {
    let open = agendas
        .iter()
        .filter(move |agenda| !agenda.frozen[slot.index()]);
    open.map(move |agenda| agenda.used[slot.index()])
}

pub(super) fn order(
    choices: &Choices,
    circuit: &mut Circuit,
    allowance: Allowance,
) -> Result<(), Unbuilt> {
    for (later, meeting) in choices.problem.meetings.iter().enumerate() {
        for earlier in meeting.after.iter().map(|it| it.index()) {
            allowance.go_on(circuit)?;
            let (firsts, seconds) = (&choices.starts[earlier], &choices.starts[later]);
            if firsts.iter().chain(seconds).all(|start| start.frozen) {
                continue;
            }
            for second in seconds {
                let in_time = firsts
                    .iter()
                    .rfind(|first| first.slots.end <= second.slots.start);
                circuit.clause([
                    !second.by_then,
                    !choices.held[earlier],
                    in_time.map_or(Lit::FALSE, |first| first.by_then),
                ]);
            }
        }
    }
    Ok(())
}
