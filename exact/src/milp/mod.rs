//! The prover that solves the mixed-integer linear programme.

mod export;
mod linear;
#[cfg_attr(feature = "highs", path = "highs.rs")]
#[cfg_attr(not(feature = "highs"), path = "microlp.rs")]
mod solver;

pub use export::Export;

use std::cell::Cell;

use convene_heuristics::{Link, Problem, Prover, bounds};

use crate::model::{Allowance, Model, Unbuilt, complete_best};
use crate::why;
use linear::Linear;

/// Proves bounds, optima and infeasibility by branch and bound, and verifies the search's schedules
/// in its own model. Its solver is microlp, or `HiGHS` with the cargo feature `highs`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Milp;

impl Milp {
    /// The prover.
    pub const fn new() -> Self {
        Self
    }
}

/// How a solver ended.
enum Ending {
    /// It proved the optimum, or was stopped. These are its best values.
    Finished(Option<Vec<bool>>),
    Infeasible,
    Failed(String),
}

/// A solver's view of the search around it.
struct Watch<'a> {
    model: &'a Model<'a>,
    linear: &'a Linear,
    link: &'a dyn Link,
    verified: Cell<u64>,
}

impl Watch<'_> {
    /// The values of the best schedule, if it is new and the MILP agrees with the checker on it.
    fn verify_best(&self) -> Option<Vec<bool>> {
        let best = complete_best(self.link).filter(|it| it.score.cost < self.verified.get())?;
        self.verified.set(best.score.cost);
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

    /// Takes the solver's dual bound, and says whether it should go on.
    fn report(&self, bound: Option<f64>) -> bool {
        self.link.raise_bound(bound.map_or(0, round_bound));
        self.verify_best();
        self.link.keep_going()
    }
}

/// Costs are whole, so a bound rounds up, once it is lowered by more than solvers' tolerances.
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

    fn run(&self, problem: &Problem, link: &dyn Link) {
        let allowance = Allowance {
            size: solver::LARGEST,
            keep_going: &|| link.keep_going(),
        };
        let model = match Model::new(problem, allowance) {
            Ok(model) => model,
            Err(Unbuilt::Stopped) => return,
            Err(Unbuilt::TooLarge) => {
                let name = solver::NAME;
                return link.note(format!(
                    "the MILP would be too large for {name}, and was skipped"
                ));
            }
        };
        if let Some(facts) = bounds::counting(problem).infeasible {
            return link.prove_infeasible(facts);
        }
        let linear = Linear::new(&model.circuit);
        let watch = Watch {
            model: &model,
            linear: &linear,
            link,
            verified: Cell::new(u64::MAX),
        };
        match solver::solve(&watch, watch.verify_best()) {
            Ending::Finished(Some(values)) => link.offer(model.schedule(&values)),
            Ending::Finished(None) => {}
            Ending::Infeasible => why::report(problem, link, allowance),
            Ending::Failed(cause) => link.note(format!("{} gave up: {cause}", solver::NAME)),
        }
        watch.verify_best();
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
