//! The default MILP solver, which is pure Rust.

use std::time::Duration;

use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, SolveOptions};

use super::linear::Sense;
use super::{Ending, Watch};

pub(super) const NAME: &str = "microlp";
/// The largest circuit. Past it, setting up alone would keep an edit waiting.
pub(super) const LARGEST: usize = 150_000;

/// It has no callback, so it is resumed after slices of this length.
const SLICE: Duration = Duration::from_millis(15);

pub(super) fn solve(watch: &Watch, start: Option<Vec<bool>>) -> Ending {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let costs = watch.linear.costs.iter();
    let variables: Vec<_> = costs
        .map(|&cost| problem.add_binary_var(cost as f64))
        .collect();
    for row in &watch.linear.rows {
        let comparison = match row.sense {
            Sense::AtMost => ComparisonOp::Le,
            Sense::Exactly => ComparisonOp::Eq,
            Sense::AtLeast => ComparisonOp::Ge,
        };
        let terms = row
            .terms
            .iter()
            .map(|&(variable, factor)| (variables[variable], factor as f64));
        problem.add_constraint(terms, comparison, row.side as f64);
    }
    let mut options = SolveOptions::default();
    options.time_limit = Some(SLICE);
    options.warm_start = start.map(|values| {
        variables
            .iter()
            .copied()
            .zip(values.into_iter().map(f64::from))
            .collect()
    });
    let mut outcome = problem.solve_with(options);
    loop {
        let so_far = match outcome {
            Ok(so_far) => so_far,
            Err(Error::Infeasible) => return Ending::Infeasible,
            Err(error) => return Ending::Failed(error.to_string()),
        };
        let optimum = so_far
            .solution()
            .filter(|_| so_far.is_optimal())
            .map(microlp::Solution::objective);
        if !watch.report(optimum.or(so_far.stats().best_bound)) || so_far.is_optimal() {
            let values =
                |it: &microlp::Solution| variables.iter().map(|&v| it.var_value(v) > 0.5).collect();
            return Ending::Finished(so_far.solution().map(values));
        }
        outcome = so_far.resume();
    }
}
