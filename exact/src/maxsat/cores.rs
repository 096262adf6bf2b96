//! The loop that finds cores, layer of weights by layer, until the bound meets the best cost.

use std::cell::Cell;

use convene_heuristics::Link;

use super::objective::Objective;
use crate::circuit::Lit;
use crate::model::{Model, Unbuilt, complete_best};
use crate::sat::{Answer, Sat};

/// The conflicts spent on finding whether a core needs one of its literals.
const CONFLICTS_TO_SHRINK: i32 = 100;
/// A core longer than this is not worth a call of the solver for each literal.
const LONGEST_TO_SHRINK: usize = 60;

#[derive(PartialEq, Eq)]
pub(super) enum End {
    /// Nothing more can be proved, or the model contradicts the checker.
    Done,
    Infeasible,
}

pub(super) struct Search<'a> {
    model: &'a Model<'a>,
    sat: Sat<'a>,
    link: &'a dyn Link,
    objective: Objective,
    /// The least cost that the model is known to reach. Only cheaper values are sought.
    ceiling: u64,
    /// A complete schedule that costs less than this interrupts the solver.
    wake_at: &'a Cell<u64>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        model: &'a Model,
        mut sat: Sat<'a>,
        link: &'a dyn Link,
        wake_at: &'a Cell<u64>,
    ) -> Result<Self, Unbuilt> {
        let objective = Objective::new(&model.circuit, &mut sat)?;
        Ok(Self {
            model,
            sat,
            link,
            objective,
            ceiling: u64::MAX,
            wake_at,
        })
    }

    pub(super) fn run(mut self) -> Result<End, Unbuilt> {
        let mut layer = self.objective.layer_below(u64::MAX).unwrap_or(1);
        while self.link.keep_going() {
            if let Err(contradiction) = self.follow_the_best() {
                self.link.fault(contradiction);
                break;
            }
            self.link
                .raise_bound(self.objective.bound.min(self.ceiling));
            if self.objective.bound >= self.ceiling {
                break;
            }
            self.objective.harden(self.ceiling, &mut self.sat)?;
            self.wake_at
                .set(self.ceiling.min(self.objective.next_hardening() + 1));
            let answer = self.sat.solve(&self.objective.assumptions(layer), None);
            self.wake_at.set(0);
            match answer {
                Answer::Unknown => {}
                Answer::Core(core) => {
                    let core = self.shrink(core);
                    if core.is_empty() && self.ceiling == u64::MAX {
                        return Ok(End::Infeasible);
                    } else if core.is_empty() {
                        self.link.raise_bound(self.ceiling);
                        break;
                    }
                    self.objective.relax(&core, &mut self.sat)?;
                }
                Answer::Solution => {
                    let values = self.sat.values();
                    let cost = self.model.circuit.cost(&values).unwrap_or(u64::MAX);
                    self.link.offer(self.model.schedule(&values));
                    self.ceiling = self.ceiling.min(cost);
                    if !self.objective.encode_waiting(&mut self.sat)? {
                        if let Some(lower) = self.objective.layer_below(layer) {
                            layer = lower;
                        } else if self.ceiling > self.objective.bound {
                            self.link
                                .fault("a solution of the SAT model is above its bound".to_owned());
                            break;
                        }
                    }
                }
            }
        }
        Ok(End::Done)
    }

    /// Verifies a better schedule, and has the solver walk through it. The solver then decides each
    /// variable as that schedule has it, until it learns otherwise.
    fn follow_the_best(&mut self) -> Result<(), String> {
        let Some(best) = complete_best(self.link).filter(|it| it.score.cost < self.ceiling) else {
            return Ok(());
        };
        let values = self.model.verify(&best)?;
        self.ceiling = self.model.circuit.cost(&values).unwrap_or(best.score.cost);
        if self.ceiling < best.score.cost {
            self.link.offer(self.model.schedule(&values));
        }

        self.sat.solve(
            &self.model.chosen(&best.schedule).unwrap_or_default(),
            Some(1),
        );
        Ok(())
    }

    fn shrink(&mut self, mut core: Vec<Lit>) -> Vec<Lit> {
        core.sort_unstable();
        core.dedup();
        let mut needed = 0;
        while (2..=LONGEST_TO_SHRINK).contains(&core.len())
            && needed < core.len()
            && self.link.keep_going()
        {
            let mut rest = core.clone();
            rest.remove(needed);
            match self.sat.solve(&rest, Some(CONFLICTS_TO_SHRINK)) {
                Answer::Core(smaller) => {
                    needed = core[..needed]
                        .iter()
                        .filter(|it| smaller.contains(it))
                        .count();
                    core = smaller;
                }
                _ => needed += 1,
            }
        }
        core
    }
}
