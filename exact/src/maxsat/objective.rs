//! The cost, rewritten after each core as a higher bound plus what may still be avoided.
//!
//! This is the OLL algorithm of Andres, Kaufmann, Matheis and Schaub. A core of wishes costs at
//! least their least weight, and is replaced by the wish that no more than one of them fails.

use crate::circuit::{Circuit, Lit};
use crate::model::Unbuilt;
use crate::sat::{Counter, Sat};

/// A literal that costs `weight` unless it holds.
struct Soft {
    lit: Lit,
    weight: u64,
    /// The next step of its count, which need not be encoded while this one is assumed.
    next: Option<Step>,
}

/// The wish that a count is at most `most`.
#[derive(Clone, Copy)]
struct Step {
    counter: Counter,
    most: usize,
    weight: u64,
}

pub(super) struct Objective {
    pub(super) bound: u64,
    softs: Vec<Soft>,
    /// Steps that wait until the wishes as they stand have given all of their cores.
    waiting: Vec<Step>,
}

impl Objective {
    pub(super) fn new(circuit: &Circuit, sat: &mut Sat) -> Result<Self, Unbuilt> {
        let step = |cost: &crate::circuit::Cost| Step {
            counter: sat.counter(circuit.inputs(&cost.inputs)),
            most: 0,
            weight: cost.weight,
        };
        let waiting = circuit.costs.iter().map(step).collect();
        let mut objective = Self {
            bound: circuit.fixed_cost,
            softs: Vec::new(),
            waiting,
        };
        objective.encode_waiting(sat)?;
        Ok(objective)
    }

    /// Turns the waiting steps into wishes, and says whether there were any.
    pub(super) fn encode_waiting(&mut self, sat: &mut Sat) -> Result<bool, Unbuilt> {
        let any = !self.waiting.is_empty();
        for step in std::mem::take(&mut self.waiting) {
            if let Some(lit) = sat.at_most(step.counter, step.most)? {
                let next = Some(Step {
                    most: step.most + 1,
                    ..step
                });
                self.softs.push(Soft {
                    lit,
                    weight: step.weight,
                    next,
                });
            }
        }
        Ok(any)
    }

    /// The wishes of at least some weight, heaviest first.
    pub(super) fn assumptions(&self, least: u64) -> Vec<Lit> {
        let mut softs: Vec<_> = self.softs.iter().filter(|it| it.weight >= least).collect();
        softs.sort_by_key(|soft| std::cmp::Reverse(soft.weight));
        softs.iter().map(|soft| soft.lit).collect()
    }

    /// The least weight of the next layer of wishes below `weight`. A layer spans a factor of two.
    pub(super) fn stratum_below(&self, weight: u64) -> Option<u64> {
        let weights = self.softs.iter().map(|soft| soft.weight);
        Some(weights.filter(|&it| it < weight).max()? / 2 + 1)
    }

    /// Takes in that the wishes for `core` cannot all hold.
    pub(super) fn relax(&mut self, core: &[Lit], sat: &mut Sat) -> Result<(), Unbuilt> {
        // Two wishes may be for one literal, of which the core needs only one.
        let heaviest = |lit: &Lit| {
            let same = (0..self.softs.len()).filter(|&it| self.softs[it].lit == *lit);
            same.max_by_key(|&it| self.softs[it].weight)
        };
        let members: Vec<_> = core.iter().filter_map(heaviest).collect();
        let weight = members
            .iter()
            .map(|&it| self.softs[it].weight)
            .min()
            .unwrap_or(0);
        self.bound += weight;
        for member in members {
            self.softs[member].weight -= weight;
            self.waiting.extend(self.softs[member].next.take());
        }
        self.softs.retain(|soft| soft.weight > 0);
        let failures: Vec<_> = core.iter().map(|&lit| !lit).collect();
        sat.require_any(&failures)?;
        if failures.len() > 1 {
            self.waiting.push(Step {
                counter: sat.counter(&failures),
                most: 1,
                weight,
            });
        }
        Ok(())
    }

    /// Requires each wish whose failure would cost `ceiling` or more in all.
    pub(super) fn harden(&mut self, upper_bound: u64, sat: &mut Sat) -> Result<(), Unbuilt> {
        let bound = self.bound;
        self.softs
            .extract_if(.., |soft| bound + soft.weight >= upper_bound)
            .try_for_each(|soft| sat.require(soft.lit))
    }
}
