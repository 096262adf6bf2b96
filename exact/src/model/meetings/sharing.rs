//! The rules that tie meetings together beyond their attendees: places and order.

use convene_heuristics::SlotId;

use super::agenda::Agenda;
use super::choices::Choices;
use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Seating, Unbuilt};

pub(super) fn places(
    choices: &Choices,
    agendas: &[Agenda],
    seating: Seating,
    circuit: &mut Circuit,
) {
    let (problem, members) = (choices.problem, &choices.pools.members);
    let mut bookings = vec![Vec::new(); problem.slots.len()];
    for (meeting, starts) in problem.meetings.iter().zip(&choices.starts) {
        for start in starts.iter().filter(|start| !start.frozen) {
            for slot in start.slots.clone() {
                let booking =
                    |&(pool, lit): &(Option<usize>, _)| Some((pool?, lit, meeting.people.len()));
                bookings[slot as usize].extend(start.pools.iter().filter_map(booking));
            }
        }
    }
    for (slot, mut bookings) in problem.slots.ids().zip(bookings) {
        bookings.sort_unstable();
        let pools: Vec<_> = bookings.chunk_by(|a, b| a.0 == b.0).collect();
        let heads = || bookings.iter().map(|booking| booking.2);
        let Some(most_heads) = heads().max() else {
            continue;
        };
        let tables: usize = pools.iter().map(|pool| members[pool[0].0].len()).sum();
        circuit.imply(
            present(agendas, slot),
            0..=tables * most_heads,
            seating == Seating::People,
        );
        // Among meetings of one size in one pool, that count of people says it all, in fewer terms.
        let says_it_all = pools.len() == 1 && heads().min() == Some(most_heads) && most_heads > 0;
        if seating == Seating::Meetings || !says_it_all {
            for pool in pools {
                circuit.require(pool.iter().map(|it| it.1), 0..=members[pool[0].0].len());
            }
        }
    }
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
                    in_time.map_or(Lit::FALSE, |first| first.by_then),
                ]);
            }
        }
    }
    Ok(())
}
