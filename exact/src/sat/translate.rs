//! The clauses of each gate and rule.

use std::ops::Not;

use rustsat::encodings::am1::{Encode, Ladder};
use rustsat::encodings::card::{BoundLower, BoundLowerIncremental};

use super::clauses::{from_library, to_library};
use super::{Counter, Sat};
use crate::circuit::{Circuit, Gate, Lit, Rule};
use crate::model::Unbuilt;

/// Totalizers may take this many clauses for each unit of size that the circuit is allowed.
pub(super) const CLAUSES_PER_SIZE: usize = 4;

/// Up to this many literals, at-most-one is encoded pairwise, which propagates fastest and is still
/// small.
const PAIRWISE: usize = 24;

/// About how many clauses the circuit's totalizers take.
pub(super) fn counting_clauses(circuit: &Circuit) -> usize {
    let clauses = |rule: &Rule| {
        let count = rule.inputs.len();
        count
            * (rule.least.min(count - rule.least.min(count))
                + rule.most.min(count.saturating_sub(rule.most)))
    };
    circuit.rules.iter().map(clauses).sum()
}

impl Sat<'_> {
    pub(super) fn translate(&mut self) -> Result<(), Unbuilt> {
        let circuit = self.circuit;
        for (variable, gate) in circuit.gates.iter().enumerate() {
            let output = Lit::of(variable);
            match gate {
                Gate::True => self.require(output)?,
                Gate::Choice => {}
                Gate::One(inputs) => {
                    self.any(output, self.inputs(inputs))?;
                    self.at_most_one(self.inputs(inputs))?;
                }
                Gate::AtLeast(inputs, 1) => self.any(output, self.inputs(inputs))?,
                Gate::AtLeast(inputs, count) => {
                    let counter = self.counter(self.inputs(inputs));
                    let fewer = self.at_most(counter, count - 1)?;
                    self.clauses.add([output].into_iter().chain(fewer))?;
                    let enough = self.at_least(counter, *count)?;
                    self.clauses.add([!output].into_iter().chain(enough))?;
                }
            }
        }
        circuit.rules.iter().try_for_each(|rule| self.rule(rule))
    }

    fn any(&mut self, output: Lit, inputs: &[Lit]) -> Result<(), Unbuilt> {
        self.clauses.add(inputs.iter().copied().chain([!output]))?;
        inputs
            .iter()
            .try_for_each(|&input| self.clauses.add([!input, output]))
    }

    fn at_most_one(&mut self, lits: &[Lit]) -> Result<(), Unbuilt> {
        if lits.len() > PAIRWISE {
            let mut ladder: Ladder = lits.iter().copied().map(to_library).collect();
            return (ladder.encode(&mut self.clauses, &mut self.variables))
                .map_err(|_| Unbuilt::Stopped);
        }
        for (position, &second) in lits.iter().enumerate() {
            lits[..position]
                .iter()
                .try_for_each(|&first| self.clauses.add([!first, !second]))?;
        }
        Ok(())
    }

    fn at_least(&mut self, counter: Counter, least: usize) -> Result<Option<Lit>, Unbuilt> {
        let totalizer = &mut self.totalizers[counter.0];
        (totalizer.encode_lb_change(least..=least, &mut self.clauses, &mut self.variables))
            .map_err(|_| Unbuilt::Stopped)?;
        let lits = totalizer
            .enforce_lb(least)
            .expect("that bound was just encoded");
        Ok(lits.first().copied().map(from_library))
    }

    fn rule(&mut self, rule: &Rule) -> Result<(), Unbuilt> {
        let lits = self.inputs(&rule.inputs);
        match rule.least {
            0 => {}
            1 => self.clauses.add(lits.iter().copied())?,
            least => {
                let counter = self.counter(lits);
                let enough = self.at_least(counter, least)?;
                self.clauses.add(enough)?;
            }
        }
        match rule.most {
            most if most >= lits.len() => Ok(()),
            0 => lits.iter().try_for_each(|&lit| self.require(!lit)),
            1 => self.at_most_one(lits),
            most if most + 1 == lits.len() => self.clauses.add(lits.iter().copied().map(Lit::not)),
            most => {
                let counter = self.counter(lits);
                let few = self.at_most(counter, most)?;
                self.clauses.add(few)
            }
        }
    }
}
