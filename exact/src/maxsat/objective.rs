//! The objective, which is rewritten after each core as a higher lower bound plus the cost that may
//! still be avoided.
//!
//! This is the OLL algorithm of Andres, Kaufmann, Matheis and Schaub. A core of soft literals costs
//! at least their least weight. It is replaced by a new soft literal, which says that at most one
//! of them fails.

use crate::circuit::{Circuit, Lit};
use crate::model::Unbuilt;
use crate::sat::{Counter, Sat};

/// A soft literal, which costs `weight` unless it holds.
struct Soft {
    lit: Lit,
    weight: u64,
    /// The next limit on the same count. It need not be encoded while this literal is assumed.
    next: Option<Step>,
}

/// A soft literal that is not yet encoded, and says that a count is at most `most`.
#[derive(Clone, Copy)]
struct Step {
    counter: Counter,
    most: usize,
    weight: u64,
}

pub(super) struct Objective {
    pub(super) bound: u64,
    softs: Vec<Soft>,
    /// Steps that are encoded only once the current soft literals have no more cores.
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

    /// Encodes the waiting steps as soft literals. Returns whether there were any.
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

    /// The soft literals of at least the weight `least`, heaviest first.
    pub(super) fn assumptions(&self, least: u64) -> Vec<Lit> {
        let mut softs: Vec<_> = self.softs.iter().filter(|it| it.weight >= least).collect();
        softs.sort_by_key(|soft| std::cmp::Reverse(soft.weight));
        softs.iter().map(|soft| soft.lit).collect()
    }

    /// The least weight of the next stratum below `weight`. The weights in a stratum span a factor
    /// of two.
    pub(super) fn stratum_below(&self, weight: u64) -> Option<u64> {
        let weights = self.softs.iter().map(|soft| soft.weight);
        Some(weights.filter(|&it| it < weight).max()? / 2 + 1)
    }

    /// Raises the bound by the weight of `core`, and relaxes its soft literals.
    pub(super) fn relax(&mut self, core: &[Lit], sat: &mut Sat) -> Result<(), Unbuilt> {
        // Two soft literals may be the same literal. The core needs only one, so take the heavier.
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

    /// Makes a soft literal hard if its failure would bring the cost to `upper_bound` or more.
    pub(super) fn harden(&mut self, upper_bound: u64, sat: &mut Sat) -> Result<(), Unbuilt> {
        let bound = self.bound;
        self.softs
            .extract_if(.., |soft| bound + soft.weight >= upper_bound)
            .try_for_each(|soft| sat.require(soft.lit))
    }
}
