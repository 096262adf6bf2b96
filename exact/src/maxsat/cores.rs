//! The loop that finds cores, layer of weights by layer, until the bound meets the best cost.

use std::cell::Cell;
use std::time::{Duration, Instant};

use convene_heuristics::Link;

use super::objective::Objective;
use crate::circuit::Lit;
use crate::model::{Allowance, Model, Unbuilt, complete_best};
use crate::sat::{Answer, Sat};

/// The conflicts spent on finding whether a core needs one of its literals.
const CONFLICTS_TO_SHRINK: i32 = 100;
/// The conflicts spent on finding another core before the counts of earlier ones are encoded.
const CONFLICTS_FOR_DISJOINT: i32 = 1000;
/// A core longer than this is not worth a call of the solver for each literal.
const LONGEST_TO_SHRINK: usize = 60;

#[derive(PartialEq, Eq)]
pub(super) enum End {
    /// Nothing more can be proved, or the model contradicts the checker.
    Done,
    Infeasible,
    /// Its turn is over, and it can be run again.
    Paused,
}

/// What interrupts the solver, besides a stop.
pub(super) struct Alarm {
    /// A complete schedule that costs less than this does.
    cost: Cell<u64>,
    turn_ends: Cell<Instant>,
}

impl Alarm {
    pub(super) fn new() -> Self {
        Self {
            cost: Cell::new(0),
            turn_ends: Cell::new(Instant::now()),
        }
    }

    pub(super) fn rings(&self, link: &dyn Link) -> bool {
        !link.keep_going()
            || Instant::now() > self.turn_ends.get()
            || complete_best(link).is_some_and(|best| best.score.cost < self.cost.get())
    }
}

pub(super) struct Search<'a> {
    model: &'a Model<'a>,
    sat: Sat<'a>,
    link: &'a dyn Link,
    objective: Objective,
    /// The least cost that the model is known to reach. Only cheaper values are sought.
    ceiling: u64,
    /// The least weight of the wishes that are assumed.
    layer: u64,
    alarm: &'a Alarm,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        model: &'a Model,
        link: &'a dyn Link,
        allowance: Allowance<'a>,
        alarm: &'a Alarm,
        interrupts: &'a dyn Fn() -> bool,
    ) -> Result<Self, Unbuilt> {
        let mut sat = Sat::new(&model.circuit, allowance, interrupts)?;
        let objective = Objective::new(&model.circuit, &mut sat)?;
        Ok(Self {
            model,
            sat,
            link,
            layer: objective.layer_below(u64::MAX).unwrap_or(1),
            objective,
            ceiling: u64::MAX,
            alarm,
        })
    }

    /// Works until the bound has not risen for the length of a `turn`.
    pub(super) fn run(&mut self, turn: Duration) -> Result<End, Unbuilt> {
        self.alarm.turn_ends.set(Instant::now() + turn);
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
            if Instant::now() > self.alarm.turn_ends.get() {
                return Ok(End::Paused);
            }
            self.alarm
                .cost
                .set(self.ceiling.min(self.objective.next_hardening() + 1));
            let conflicts = self
                .objective
                .has_waiting()
                .then_some(CONFLICTS_FOR_DISJOINT);
            let answer = self
                .sat
                .solve(&self.objective.assumptions(self.layer), conflicts);
            self.alarm.cost.set(0);
            match answer {
                Answer::Unknown => _ = self.objective.encode_waiting(&mut self.sat)?,
                Answer::Core(core) => {
                    self.alarm.turn_ends.set(Instant::now() + turn);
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
                        if let Some(lower) = self.objective.layer_below(self.layer) {
                            self.layer = lower;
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
