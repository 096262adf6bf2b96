//! The core-guided search. It finds unsatisfiable cores, taking the weights stratum by stratum,
//! until the lower bound meets the best cost.

#[cfg(test)]
mod tests;

use convene_heuristics::Link;

use super::descent::{Descent, Step};
use super::objective::Objective;
use crate::circuit::Lit;
use crate::model::{Allowance, Model, Unbuilt, complete_best};
use crate::sat::{Answer, Sat};

/// The limit on conflicts when testing whether a core needs one of its literals.
const CONFLICTS_TO_SHRINK: i32 = 100;
/// Shrinking a core stops once this many tests have run out of conflicts.
const MOST_UNDECIDED: usize = 5;
/// A longer core is not shrunk, since that takes one call of the solver for each literal.
const LONGEST_TO_SHRINK: usize = 60;
/// The limit on conflicts for one attempt to find the next core.
const CONFLICTS: i32 = 500;
/// If the gap between the bounds is at most this many weights, one failed attempt ends the search
/// for a small core. Each further weight allows one more attempt, because the fallback is a core of
/// all soft literals, which makes later cores harder to find.
const NEAR: u64 = 5;
/// After a step of the descent has run out of conflicts, this many attempts at a core must fail
/// before the next.
const TRIES_PER_STEP: u64 = 2;

#[derive(PartialEq, Eq)]
pub(super) enum End {
    /// Nothing more can be proved, or the model contradicts the checker.
    Done,
    Infeasible,
}

/// The result of asking whether a set of soft literals can all hold.
enum Finding {
    /// They all hold in this solution.
    Satisfied(Vec<bool>),
    /// This is the first solution of the hard rules, at any cost.
    First(Vec<bool>),
    Core(Vec<Lit>),
    Nothing,
}

pub(super) struct Search<'a> {
    model: &'a Model<'a>,
    sat: Sat<'a>,
    link: &'a dyn Link,
    objective: Objective,
    /// The cost of the best known solution. Only cheaper ones are sought.
    upper_bound: u64,
    /// Only soft literals of at least this weight are assumed.
    stratum: u64,
    /// The limit on conflicts for one attempt. `failures` counts the attempts since the last
    /// result.
    conflicts: i32,
    failures: u64,
    descent: Option<Descent>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        model: &'a Model,
        link: &'a dyn Link,
        allowance: Allowance<'a>,
    ) -> Result<Self, Unbuilt> {
        let mut sat = Sat::new(&model.circuit, allowance)?;
        let objective = Objective::new(&model.circuit, &mut sat)?;
        Ok(Self {
            model,
            sat,
            link,
            stratum: objective.stratum_below(u64::MAX).unwrap_or(1),
            objective,
            upper_bound: u64::MAX,
            conflicts: CONFLICTS,
            failures: 0,
            descent: None,
        })
    }

    /// With `descends`, the search also runs a [`Descent`] whenever cores are slow to come.
    pub(super) fn descending(mut self, descends: bool) -> Self {
        self.descent = descends.then(Descent::default);
        self
    }

    pub(super) fn run(&mut self) -> Result<End, Unbuilt> {
        while self.link.keep_going() {
            if let Err(contradiction) = self.follow_the_best() {
                self.link.fault(contradiction);
                break;
            }
            self.link
                .raise_bound(self.objective.bound.min(self.upper_bound));
            if self.gap() == 0 {
                break;
            }
            self.objective.harden(self.upper_bound, &mut self.sat)?;
            if self.descend()? {
                continue;
            }
            let finding = self.ask();
            self.failures = match finding {
                Finding::Nothing => self.failures + 1,
                _ => 0,
            };
            match finding {
                Finding::Nothing => {
                    if self.objective.encode_waiting(&mut self.sat)? {
                        self.failures = 0;
                    }
                }
                Finding::Core(core) if core.is_empty() && self.upper_bound == u64::MAX => {
                    return Ok(End::Infeasible);
                }
                Finding::Core(core) if core.is_empty() => {
                    self.link.raise_bound(self.upper_bound);
                    break;
                }
                Finding::Core(core) => self.objective.relax(&core, &mut self.sat)?,
                Finding::First(values) => self.take(&values),
                Finding::Satisfied(values) => {
                    self.take(&values);
                    if !self.assume_more()? && self.gap() > 0 {
                        self.link
                            .fault("a solution of the SAT model is above its bound".to_owned());
                        break;
                    }
                }
            }
        }
        Ok(End::Done)
    }

    /// Takes a step of the descent if one is due. Returns whether it did.
    fn descend(&mut self) -> Result<bool, Unbuilt> {
        let is_due = self.is_descending() && self.failures >= TRIES_PER_STEP;
        let Some(descent) = self.descent.as_mut().filter(|_| is_due) else {
            return Ok(false);
        };
        match descent.step(self.model, &mut self.sat)? {
            Step::Found(values) => self.take(&values),
            Step::Refuted => {}
            Step::Undecided => self.failures = 0,
        }
        Ok(true)
    }

    /// Whether the descent is active. It stops one weight above the bound, because
    /// [`Self::ask_outright`] is better at closing that last gap.
    fn is_descending(&self) -> bool {
        self.gap() > self.stratum && self.descent.as_ref().is_some_and(Descent::is_hopeful)
    }

    fn ask(&mut self) -> Finding {
        let softs = self.objective.assumptions(self.stratum);
        if let Some(finding) = self.ask_outright(&softs) {
            return finding;
        }
        match self.sat.solve(&softs, Some(self.conflicts)) {
            Answer::Solution => Finding::Satisfied(self.sat.values()),
            Answer::Core(core) => Finding::Core(self.shrink(core)),
            Answer::Unknown => Finding::Nothing,
        }
    }

    /// After enough failed attempts, asks a fresh solver with no limit on conflicts. It asks
    /// whether all `softs` can hold or, if no schedule is known yet, whether there is any.
    fn ask_outright(&self, softs: &[Lit]) -> Option<Finding> {
        let link = self.link;
        if self.upper_bound == u64::MAX && self.failures > 1 {
            let is_needed = || link.keep_going() && complete_best(link).is_none();
            let values = self.sat.decide(&[], &is_needed).ok()?;
            Some(values.map_or(Finding::Core(Vec::new()), Finding::First))
        } else if self.failures > (self.gap() / self.stratum).saturating_sub(NEAR)
            && !self.is_descending()
        {
            let values = self.sat.decide(softs, &|| link.keep_going()).ok()?;
            Some(values.map_or_else(|| Finding::Core(softs.to_vec()), Finding::Satisfied))
        } else {
            None
        }
    }

    fn gap(&self) -> u64 {
        self.upper_bound.saturating_sub(self.objective.bound)
    }

    fn take(&mut self, values: &[bool]) {
        self.link.offer(self.model.schedule(values));
        let cost = self.model.circuit.cost(values).unwrap_or(u64::MAX);
        if cost < self.upper_bound {
            self.set_upper_bound(cost, values);
        }
    }

    fn set_upper_bound(&mut self, cost: u64, values: &[bool]) {
        self.upper_bound = cost;
        if let Some(descent) = &mut self.descent {
            descent.restart(self.model, values);
        }
    }

    /// Adds the waiting soft literals to the assumptions, or else the next stratum. Returns whether
    /// there were any.
    fn assume_more(&mut self) -> Result<bool, Unbuilt> {
        if self.objective.encode_waiting(&mut self.sat)? {
            return Ok(true);
        }
        let lower = self.objective.stratum_below(self.stratum);
        Ok(lower.inspect(|&lower| self.stratum = lower).is_some())
    }

    /// Verifies a better schedule from the local search, and has the solver assume it once. Through
    /// phase saving, the solver then tries that schedule's values first.
    fn follow_the_best(&mut self) -> Result<(), String> {
        let Some(best) = complete_best(self.link).filter(|it| it.score.cost < self.upper_bound)
        else {
            return Ok(());
        };
        let values = self.model.verify(&best)?;
        let cost = self.model.circuit.cost(&values);
        self.set_upper_bound(cost.unwrap_or(best.score.cost), &values);
        if self.upper_bound < best.score.cost {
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
        let (mut needed, mut undecided) = (0, 0);
        while (2..=LONGEST_TO_SHRINK).contains(&core.len())
            && needed < core.len()
            && undecided < MOST_UNDECIDED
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
                Answer::Solution => needed += 1,
                Answer::Unknown => (needed, undecided) = (needed + 1, undecided + 1),
            }
        }
        core
    }
}
