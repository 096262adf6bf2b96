//! Idle periods and slots, and fairness between people.

use convene_heuristics::meetings::Problem;

use super::agenda::Agenda;
use super::reach::Reach;
use crate::circuit::{Circuit, Lit};

/// A person's idle periods.
#[derive(Default)]
pub(super) struct Periods {
    /// One of these literals holds for each idle period.
    lits: Vec<Lit>,
    most: usize,
}

/// Part of a day with no busy slot in it.
struct Stretch<'a> {
    start: u32,
    used: &'a [Lit],
    busy_before: bool,
    busy_after: bool,
}

pub(super) fn periods(agenda: &Agenda, circuit: &mut Circuit) -> Periods {
    let (problem, weights) = (agenda.choices.problem, agenda.person.weights);
    let most = if agenda.person.busy.is_empty() {
        agenda.attendances.len().saturating_sub(1)
    } else {
        2 * agenda.attendances.len()
    };
    if most == 0 || weights.idle_period + weights.idle_slot == 0 && problem.fairness.is_none() {
        return Periods::default();
    }
    let (mut periods, mut slots) = (Vec::new(), Vec::new());
    for day in (0..problem.slots.days()).map(|day| problem.slots.of_day(day)) {
        let mut start = day.start;
        for end in day
            .clone()
            .filter(|&slot| agenda.is_busy(slot))
            .chain([day.end])
        {
            let stretch = Stretch {
                start,
                used: &agenda.used[start as usize..end as usize],
                busy_before: start > day.start,
                busy_after: end < day.end,
            };
            stretch.encode(agenda, &mut periods, &mut slots, circuit);
            start = end + 1;
        }
    }
    periods.retain(|&lit| lit != Lit::FALSE);
    circuit.charge(periods.iter().copied(), weights.idle_period);
    circuit.charge(slots, weights.idle_slot);
    Periods {
        most: most.min(periods.len()),
        lits: periods,
    }
}

impl Stretch<'_> {
    fn encode(
        &self,
        agenda: &Agenda,
        periods: &mut Vec<Lit>,
        slots: &mut Vec<Lit>,
        circuit: &mut Circuit,
    ) {
        let (used, first) = (self.used, periods.len());
        let Some(&last) = used.last() else {
            return;
        };
        let mut so_far = |lits: &mut dyn Iterator<Item = &Lit>| -> Vec<Lit> {
            let add = |any: &mut Lit, &lit: &Lit| {
                *any = circuit.any([*any, lit]);
                Some(*any)
            };
            lits.scan(Lit::FALSE, add).collect()
        };
        // `begun` says whether there is a meeting in or before each slot, and `ahead` in or after
        // it.
        let begun = so_far(&mut used.iter());
        let mut ahead = so_far(&mut used.iter().rev());
        ahead.reverse();

        let unless = |wall, lit| if wall { Lit::TRUE } else { lit };
        let mut rests_in = |slot: usize| circuit.any(agenda.rests_after(self.start + slot as u32));
        let resting: Vec<_> = (0..used.len()).map(&mut rests_in).collect();
        for slot in 1..used.len() {
            let waited = unless(self.busy_before, begun[slot - 1]);
            periods.push(circuit.all([waited, !used[slot - 1], !resting[slot - 1], used[slot]]));
        }
        if self.busy_after {
            periods.push(circuit.all([ahead[0], !last]));
        }
        if agenda.person.weights.idle_slot > 0 {
            for slot in 0..used.len() {
                let sides = [
                    unless(self.busy_before, begun[slot]),
                    unless(self.busy_after, ahead[slot]),
                ];
                let is_a_gap = circuit.all([resting[slot], ahead[slot]]);
                slots.push(circuit.all([!used[slot], !is_a_gap, ahead[0], sides[0], sides[1]]));
            }
        }

        let idles = circuit.any(periods[first..].iter().copied());
        let reach = Reach {
            start: self.start,
            used,
            begun,
            ahead,
        };
        if agenda.person.gap.is_none() {
            reach.span(agenda, idles, circuit);
        }
        reach.windows(agenda, circuit);
    }
}

/// Requires fairness: if anyone has n + `limit` idle periods, then everyone has at least n.
pub(super) fn fairness(problem: &Problem, people: &[Periods], circuit: &mut Circuit) {
    let (Some(limit), Some(floor)) = (problem.fairness, people.iter().map(|it| it.most).min())
    else {
        return;
    };
    let limit = limit as usize;
    if people.iter().all(|person| person.most <= limit) {
        return;
    }
    for person in people {
        circuit.require(person.lits.iter().copied(), 0..=floor + limit);
    }
    if floor > 0 {
        let counts: Vec<_> = (people
            .iter()
            .map(|it| circuit.count(it.lits.iter().copied(), floor + limit)))
        .collect();
        for number in 1..=floor {
            let everyone = circuit.all(counts.iter().map(|count| count[number]));
            for count in &counts {
                circuit.clause([!count[number + limit], everyone]);
            }
        }
    }
}
