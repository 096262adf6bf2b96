//! The local search of each model, and [`solve`], which picks the one that a problem needs.
//!
//! Each search is a state with its moves. The [engine](crate::engine) runs annealing and tabu
//! search on either.

mod groups;
mod meetings;

use crate::Problem;
use crate::engine::{Control, Options, Outcome, Prover, Search};

/// Searches for the best schedule of `problem` until a limit in `options` is reached, the cost
/// meets a proven bound, or `control` is cancelled. It always returns a schedule, however soon it
/// stops.
///
/// The counting bounds always run first. `provers` run beside the search.
pub fn solve(
    problem: &Problem,
    options: &Options,
    control: &Control,
    provers: &[&dyn Prover],
) -> Outcome {
    let (search, counted) = Search::begin(problem, options, control, provers);
    match problem {
        Problem::Meetings(problem) => meetings::run(problem, &counted, &search),
        Problem::Groups(problem) => groups::run(problem, &counted, &search),
    }
    control.outcome()
}
