//! The default MILP solver, which is pure Rust.

use std::time::Duration;

use microlp::{
    ComparisonOp, Error, OptimizationDirection, Problem, ResumeOptions, SolveOptions,
    TerminationReason,
};

use super::job::{Ending, Job};
use super::linear::Sense;

pub(super) const NAME: &str = "microlp";
/// The largest circuit that is given to this solver. It is already far more than it can solve to
/// optimality.
pub(super) const LARGEST: usize = 150_000;

/// The solver has no callback, so it is paused after each node or after this long. An interrupted
/// node starts again from scratch, so the time doubles whenever it runs out.
const FIRST_SLICE: Duration = Duration::from_millis(250);

pub(super) fn solve(job: &Job) -> Ending {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let costs = job.linear.costs.iter();
    let variables: Vec<_> = costs
        .map(|&cost| problem.add_binary_var(cost as f64))
        .collect();
    for row in &job.linear.rows {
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
    let mut slice = FIRST_SLICE;
    (options.time_limit, options.node_limit) = (Some(slice), Some(1));
    options.warm_start = job.start.as_ref().map(|values| {
        variables
            .iter()
            .copied()
            .zip(values.iter().copied().map(f64::from))
            .collect()
    });
    let mut outcome = problem.solve_with(options);
    loop {
        let so_far = match outcome {
            Ok(so_far) => so_far,
            Err(Error::Infeasible) => return Ending::Infeasible,
            Err(error) => return Ending::Failed(error.to_string()),
        };
        if let Some(optimum) = so_far.solution().filter(|_| so_far.is_optimal()) {
            job.report(optimum.objective());
            return Ending::Optimal(
                variables
                    .iter()
                    .map(|&it| optimum.var_value(it) > 0.5)
                    .collect(),
            );
        }
        if !job.report(so_far.stats().best_bound.unwrap_or(0.0)) {
            return Ending::Stopped;
        }
        if so_far.termination_reason() == TerminationReason::TimeLimit {
            slice *= 2;
        }
        let mut options = ResumeOptions::default();
        (options.time_limit, options.node_limit) = (Some(slice), Some(1));
        outcome = so_far.resume_with(options);
    }
}
