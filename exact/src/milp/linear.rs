//! A circuit as linear constraints over variables that are 0 or 1.

use crate::circuit::{Circuit, Gate, Lit};

/// How the two sides of a row compare.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    AtMost,
    Exactly,
    AtLeast,
}

pub(super) struct Row {
    /// Each variable at most once, in order.
    pub(super) terms: Vec<(usize, i64)>,
    pub(super) sense: Sense,
    pub(super) side: i64,
}

/// A 0-1 programme over the circuit's variables. Variable 0 is always 1, and carries the constant
/// part of the cost.
pub(super) struct Linear {
    pub(super) costs: Vec<i64>,
    pub(super) rows: Vec<Row>,
}

impl Linear {
    pub(super) fn new(circuit: &Circuit) -> Self {
        let mut linear = Self {
            costs: vec![0; circuit.gates.len()],
            rows: Vec::new(),
        };
        for (variable, gate) in circuit.gates.iter().enumerate() {
            let output = Lit::of(variable);
            match gate {
                Gate::True => linear.row(&[output], None, Sense::Exactly, 1),
                Gate::Choice => {}
                Gate::One(inputs) => linear.row(
                    circuit.inputs(inputs),
                    Some((output, -1)),
                    Sense::Exactly,
                    0,
                ),
                Gate::AtLeast(inputs, count) => {
                    linear.threshold(output, circuit.inputs(inputs), *count as i64);
                }
            }
        }
        for rule in circuit.rules.iter().chain(&circuit.cuts) {
            let (lits, least, most) = (
                circuit.inputs(&rule.inputs),
                rule.least as i64,
                rule.most as i64,
            );
            if least == most {
                linear.row(lits, None, Sense::Exactly, least);
                continue;
            }
            if least > 0 {
                linear.row(lits, None, Sense::AtLeast, least);
            }
            if rule.most < lits.len() {
                linear.row(lits, None, Sense::AtMost, most);
            }
        }
        linear.costs[0] = circuit.fixed_cost as i64;
        for cost in &circuit.costs {
            for lit in circuit.inputs(&cost.inputs) {
                let weight = cost.weight as i64;
                linear.costs[0] += if lit.is_negated() { weight } else { 0 };
                linear.costs[lit.variable()] += if lit.is_negated() { -weight } else { weight };
            }
        }
        linear
    }

    /// What `values` cost, or `None` if they break a row.
    pub(super) fn cost(&self, values: &[bool]) -> Option<i64> {
        let holds = |row: &Row| {
            let sum: i64 = row
                .terms
                .iter()
                .filter(|it| values[it.0])
                .map(|it| it.1)
                .sum();
            match row.sense {
                Sense::AtMost => sum <= row.side,
                Sense::Exactly => sum == row.side,
                Sense::AtLeast => sum >= row.side,
            }
        };
        let costs = self
            .costs
            .iter()
            .zip(values)
            .filter(|it| *it.1)
            .map(|it| it.0);
        self.rows.iter().all(holds).then(|| costs.sum())
    }

    fn threshold(&mut self, output: Lit, inputs: &[Lit], count: i64) {
        self.row(inputs, Some((output, -count)), Sense::AtLeast, 0);
        if count == 1 {
            // A row for each input is much tighter than one for all.
            for &input in inputs {
                self.row(&[input], Some((output, -1)), Sense::AtMost, 0);
            }
        } else {
            let slack = inputs.len() as i64 - count + 1;
            self.row(inputs, Some((output, -slack)), Sense::AtMost, count - 1);
        }
    }

    /// Adds a row that compares `side` with the number of `lits` that hold, plus a multiple of the
    /// literal in `more`.
    fn row(&mut self, lits: &[Lit], more: Option<(Lit, i64)>, sense: Sense, mut side: i64) {
        let mut terms = Vec::with_capacity(lits.len() + 1);
        for (lit, factor) in lits.iter().map(|&lit| (lit, 1)).chain(more) {
            side -= if lit.is_negated() { factor } else { 0 };
            terms.push((
                lit.variable(),
                if lit.is_negated() { -factor } else { factor },
            ));
        }
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        terms.retain(|term| term.1 != 0);
        if terms.is_empty() {
            // Some readers reject an empty row, so add the constant variable to both sides.
            terms.push((0, 1));
            side += 1;
        }
        self.rows.push(Row { terms, sense, side });
    }
}
