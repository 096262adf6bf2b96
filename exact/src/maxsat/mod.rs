//! The prover that raises the bound by core-guided search.

mod cores;
mod descent;
mod objective;
mod parts;

use convene_heuristics::{Link, Problem, Prover, RuleSet, bounds};

use crate::model::{Allowance, Model, Unbuilt, complete_best};
use crate::why;
use cores::{End, Search};

/// A part of an event may have a circuit of this size, even if the limit for the whole event is
/// lower.
const LARGEST_PART: usize = 160_000;

/// Proves bounds, optima and infeasibility with the `CaDiCaL` SAT solver.
#[derive(Clone, Copy, Debug)]
pub struct MaxSat {
    always: bool,
}

impl MaxSat {
    /// The prover for the default portfolio. It builds only models that are small enough to be
    /// worth solving, and bounds larger events by parts.
    pub const fn where_it_pays() -> Self {
        Self { always: false }
    }

    /// The prover for when it was asked for by name. It builds any model that fits in memory, and
    /// leaves a note if one does not.
    pub const fn always() -> Self {
        Self { always: true }
    }

    /// The largest circuit that it builds for `problem`.
    fn size(self, problem: &Problem) -> usize {
        match problem {
            _ if self.always => 2_000_000,
            // With a choice of rooms, only the smallest timetables can be solved to optimality.
            _ if is_timetable(problem) => 40_000,
            // This is twice the size of the largest brokerage events that it solves to optimality.
            Problem::Meetings(_) => 160_000,
            // Bounding pairs is a counting problem, which SAT solvers do badly unless each slot has
            // few groups.
            Problem::Groups(_) => 12_000,
        }
    }
}

impl Prover for MaxSat {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn rule_set(&self) -> RuleSet {
        RuleSet::LATEST
    }

    fn run(&self, problem: &Problem, link: &dyn Link) {
        let allowance = Allowance {
            size: self.size(problem),
            keep_going: &|| link.keep_going(),
        };
        let by_parts = || {
            if let Problem::Meetings(problem) = problem {
                parts::prove(problem, link, allowance.size.max(LARGEST_PART));
            }
        };
        // A timetable's costs come mostly from its times. Parts have no rooms, so they prove those
        // costs sooner than the whole model does.
        let parts_first = is_timetable(problem) && complete_best(link).is_some();
        if parts_first {
            by_parts();
        }
        let is_too_large = prove(problem, link, allowance) == Err(Unbuilt::TooLarge);
        if is_too_large && self.always {
            link.note("the SAT model of the whole event would be too large to build".to_owned());
        }
        if is_too_large && !parts_first {
            by_parts();
        }
    }
}

fn is_timetable(problem: &Problem) -> bool {
    matches!(problem, Problem::Meetings(it) if !it.courses.is_empty())
}

/// Whether there is at least one `after` for every two meetings. Nearly every chain of the local
/// search then breaks one, whereas they help a SAT solver to propagate.
fn is_densely_ordered(problem: &Problem) -> bool {
    let Problem::Meetings(problem) = problem else {
        return false;
    };
    let orders: usize = problem.meetings.iter().map(|it| it.after.len()).sum();
    orders > 0 && 2 * orders >= problem.meetings.len()
}

fn prove(problem: &Problem, link: &dyn Link, allowance: Allowance) -> Result<(), Unbuilt> {
    let model = Model::beside(link, problem, allowance)?;
    if let Some(facts) = bounds::counting(problem).infeasible {
        link.prove_infeasible(facts);
        return Ok(());
    }
    if Search::new(&model, link, allowance)?
        .descending(is_densely_ordered(problem))
        .run()?
        == End::Infeasible
    {
        why::report(problem, link, allowance);
    }
    Ok(())
}
