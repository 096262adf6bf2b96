//! The cost `clash`: overlaps with the meetings at which a person is optional.

use std::collections::BTreeMap;

use super::agenda::{Agenda, by_key};
use super::choices::Start;
use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Unbuilt};

pub(super) fn charge(
    agenda: &Agenda,
    optional: &[usize],
    circuit: &mut Circuit,
    allowance: Allowance,
) -> Result<(), Unbuilt> {
    let (own, starts) = (agenda.person, &agenda.choices.starts);
    if optional.is_empty() || own.weights.clash == 0 {
        return Ok(());
    }
    let mut others: Vec<_> = agenda
        .attendances
        .iter()
        .map(|it| under_way(&it.starts, circuit))
        .collect();
    let mut clashes = Vec::new();
    for &meeting in optional {
        allowance.go_on(circuit)?;
        let away = starts[meeting]
            .iter()
            .filter(|it| own.unavailable.overlaps(&it.slots) || own.busy.overlaps(&it.slots));
        clashes.push(circuit.one(away.map(|it| it.lit)));
        let slots = under_way(&starts[meeting], circuit);
        for other in &others {
            let shared = slots
                .iter()
                .filter_map(|(slot, &lit)| Some([lit, *other.get(slot)?]));
            let both: Vec<_> = shared.map(|lits| circuit.all(lits)).collect();
            clashes.push(circuit.any(both));
        }
        others.push(slots);
    }
    circuit.charge(clashes, own.weights.clash);
    Ok(())
}

/// Whether a meeting with these `starts` is under way in each slot in which it can be.
fn under_way(starts: &[Start], circuit: &mut Circuit) -> BTreeMap<u32, Lit> {
    let slots = by_key(
        starts
            .iter()
            .flat_map(|it| it.slots.clone().map(|slot| (slot, it.lit))),
    );
    slots
        .into_iter()
        .map(|(slot, lits)| (slot, circuit.one(lits)))
        .collect()
}
