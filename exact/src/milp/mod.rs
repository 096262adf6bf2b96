//! The prover that solves the mixed-integer linear programme.

mod export;
mod job;
mod linear;
mod program;
#[cfg_attr(feature = "highs", path = "highs.rs")]
#[cfg_attr(not(feature = "highs"), path = "microlp.rs")]
mod solver;

pub use export::Export;

use std::sync::Arc;

use convene_heuristics::{Link, Problem, Prover, RuleSet, bounds};

use crate::model::{Allowance, Model, Unbuilt, complete_best};
use crate::why;
use job::Ending;
use linear::Linear;
use program::Program;

/// Proves bounds, optima and infeasibility by branch and bound, and verifies the search's schedules
/// in its own model. Its solver is microlp, or `HiGHS` with the cargo feature `highs`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Milp {
    prefers_a_program: bool,
}

impl Milp {
    /// The prover, with the solver that is built in.
    pub const fn new() -> Self {
        Self {
            prefers_a_program: false,
        }
    }

    /// Like [`Self::new`], but prefers a `highs`, `scip` or `cbc` program on the path to microlp.
    pub const fn best_installed() -> Self {
        Self {
            prefers_a_program: !cfg!(feature = "highs"),
        }
    }
}

/// Checks each better schedule of the search against the MILP.
struct Verifier<'a> {
    model: &'a Model<'a>,
    linear: &'a Linear,
    link: &'a dyn Link,
    verified: u64,
}

impl Verifier<'_> {
    /// The values of the best schedule, if it is new and the MILP agrees with the checker on it.
    fn verify_best(&mut self) -> Option<Vec<bool>> {
        let best = complete_best(self.link).filter(|it| it.score.cost < self.verified)?;
        self.verified = best.score.cost;
        let values = self
            .model
            .verify(&best)
            .map_err(|fault| self.link.fault(fault))
            .ok()?;
        if self.linear.cost(&values) != self.model.circuit.cost(&values).map(|cost| cost as i64) {
            self.link
                .fault("the MILP disagrees with the checker on a schedule".to_owned());
            return None;
        }
        Some(values)
    }
}

/// Rounds a dual bound up, since costs are integers. It first subtracts more than a solver's
/// tolerance.
fn round_bound(bound: f64) -> u64 {
    if bound.is_finite() {
        (bound - 1e-3 - bound.abs() * 1e-9).ceil().max(0.0) as u64
    } else {
        0
    }
}

impl Prover for Milp {
    fn name(&self) -> &'static str {
        "milp"
    }

    fn rule_set(&self) -> RuleSet {
        RuleSet::LATEST
    }

    fn run(&self, problem: &Problem, link: &dyn Link) {
        let program = self.prefers_a_program.then(Program::find).flatten();
        let (name, size) = match &program {
            Some(program) => (program.name(), program::LARGEST),
            None => (solver::NAME, solver::LARGEST),
        };
        let allowance = Allowance {
            size,
            keep_going: &|| link.keep_going(),
        };
        let model = match Model::beside(link, problem, allowance) {
            Ok(model) => model,
            Err(Unbuilt::Stopped) => return,
            Err(Unbuilt::TooLarge) => {
                return link.note(format!(
                    "the MILP would be too large for {name}, and was skipped"
                ));
            }
        };
        if let Some(facts) = bounds::counting(problem).infeasible {
            return link.prove_infeasible(facts);
        }
        let linear = Arc::new(Linear::new(&model.circuit));
        let mut verifier = Verifier {
            model: &model,
            linear: &linear,
            link,
            verified: u64::MAX,
        };
        let start = verifier.verify_best();
        let go_on = |bound| {
            link.raise_bound(round_bound(bound));
            verifier.verify_best();
            link.keep_going()
        };
        let ending = match program {
            Some(program) => program.solve(&linear, link.time_left(), go_on),
            None => job::run(Arc::clone(&linear), start, link.time_left(), go_on),
        };
        match ending {
            Ending::Optimal(values) => link.offer(model.schedule(&values)),
            Ending::Stopped => {}
            Ending::Infeasible => why::report(problem, link, allowance),
            Ending::Failed(cause) => link.note(format!("{name} gave up: {cause}")),
        }
        verifier.verify_best();
    }
}

#[cfg(test)]
mod tests {
    use super::round_bound;

    #[test]
    fn a_bound_rounds_up_only_past_the_tolerance() {
        let bounds = [2.000_01, 1.999_99, 2.1, -3.0, f64::INFINITY, f64::NAN];
        assert_eq!(bounds.map(round_bound), [2, 2, 3, 0, 0, 0]);
    }
}
