//! The rules that count a person's meetings over the whole event.

use super::agenda::{Agenda, by_key};
use crate::circuit::{Circuit, Lit};

/// Encodes `max_meetings` and `shortfall`. `as_a_team` has, for each meeting of this person as a
/// team, whether it is held and whether it has begun.
pub(super) fn quotas(agenda: &Agenda, as_a_team: &[(Lit, bool)], circuit: &mut Circuit) {
    let attended = agenda
        .attendances
        .iter()
        .map(|it| (it.lit, it.starts.iter().any(|it| it.frozen)));
    let (own, all) = (agenda.person, attended.chain(as_a_team.iter().copied()));
    if let Some(most) = own.max_meetings {
        let begun = all.clone().filter(|it| it.1).count();
        circuit.require(all.clone().map(|it| it.0), 0..=begun.max(most as usize));
    }
    if own.min_meetings > 0 && own.weights.shortfall > 0 {
        let reached = circuit.count(all.map(|it| it.0), own.min_meetings as usize);
        for (short, lit) in (1_u64..).zip(reached.into_iter().rev()) {
            circuit.charge([!lit], short * u64::from(own.weights.shortfall));
        }
    }
}

pub(super) fn uneven_load(agenda: &Agenda, circuit: &mut Circuit) {
    let picks: Vec<_> = agenda
        .attendances
        .iter()
        .filter(|it| it.is_picked)
        .map(|it| it.lit)
        .collect();
    beyond_the_first(
        &picks,
        |earlier| earlier,
        agenda.person.weights.uneven_load,
        circuit,
    );
}

pub(super) fn extra_days(agenda: &Agenda, circuit: &mut Circuit) {
    if agenda.person.weights.extra_day > 0 {
        let days = by_key(
            agenda
                .starts()
                .map(|(_, it)| (agenda.day_of(it.slots.start).start, it.lit)),
        );
        let days: Vec<_> = days.into_values().map(|lits| circuit.any(lits)).collect();
        beyond_the_first(&days, |_| 1, agenda.person.weights.extra_day, circuit);
    }
}

/// Charges for each of `lits` that holds, other than the first. If k held before it, the charge is
/// `times(k)` times the weight.
fn beyond_the_first(lits: &[Lit], times: fn(u64) -> u64, weight: u32, circuit: &mut Circuit) {
    if weight > 0 && lits.len() > 1 {
        for (earlier, &lit) in (1..).zip(&circuit.count(lits.iter().copied(), lits.len())[2..]) {
            circuit.charge([lit], times(earlier) * u64::from(weight));
        }
    }
}
