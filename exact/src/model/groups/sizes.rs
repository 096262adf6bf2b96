//! Restricts the model to the best sizing, so that its bound applies to the schedules that rank
//! first.

use std::iter::repeat_n;

use convene_heuristics::groups::Sizing;

use super::choices::Choices;
use crate::circuit::{Circuit, Lit};

/// Rules out every schedule whose sizing is worse than `best`, which must be optimal.
pub(super) fn require(choices: &Choices, missed: Vec<Lit>, best: Sizing, circuit: &mut Circuit) {
    let problem = choices.problem;
    circuit.require(missed, 0..=best.missed as usize);
    let Some(preferred) = problem.preferred_size.map(|it| it as usize) else {
        return;
    };
    let (mut moved, mut deviation, mut oversized) = (Vec::new(), Vec::new(), Vec::new());
    for table in &choices.tables {
        let published = table
            .continues
            .map(|it| &problem.published[it as usize].people);
        let seats = published
            .into_iter()
            .flatten()
            .map(|it| !table.seats[it.index()]);
        moved.extend(seats.filter(|_| problem.moved > 0));
        let most = (problem.max_size as usize).min(table.seats.len());
        let at_least = circuit.count(table.seats.iter().copied(), most.max(preferred) + 1);
        // The k-th seat too many or too few adds 2k - 1 to the square.
        for (k, &has_more) in (1..).zip(&at_least[preferred + 1..]) {
            deviation.extend(repeat_n(has_more, 2 * k - 1));
        }
        for k in 1..preferred {
            let has_fewer = circuit.all([table.open, !at_least[preferred + 1 - k]]);
            deviation.extend(repeat_n(has_fewer, 2 * k - 1));
        }
        oversized.push(at_least[preferred + 1]);
    }
    let limits = [best.moved, best.deviation, best.oversized];
    for (lits, most) in [moved, deviation, oversized].into_iter().zip(limits) {
        circuit.require(lits, 0..=most as usize);
    }
}
