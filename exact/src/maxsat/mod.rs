//! The prover that raises the bound by core-guided search.

mod cores;
mod objective;

use convene_heuristics::{Link, Problem, Prover, RuleSet, bounds};

use crate::model::{Allowance, Model, Unbuilt};
use crate::why;
use cores::{End, Search};

/// Proves bounds, optima and infeasibility with the `CaDiCaL` SAT solver.
#[derive(Clone, Copy, Debug)]
pub struct MaxSat {
    always: bool,
}

impl MaxSat {
    /// For the default portfolio: it takes on only models that are small enough to pay, and leaves
    /// the others without a word.
    pub const fn where_it_pays() -> Self {
        Self { always: false }
    }

    /// For when it was asked for: it takes on any model that fits in memory, and says so if one
    /// does not.
    pub const fn always() -> Self {
        Self { always: true }
    }

    /// The size of circuit that it takes on.
    fn size(self, problem: &Problem) -> usize {
        match problem {
            _ if self.always => 2_000_000,
            // Twice the largest brokerage events that it closes.
            Problem::Meetings(_) => 160_000,
            // Pairs are a counting problem, which clauses are poor at beyond a dozen people.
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
        if prove(problem, link, allowance) == Err(Unbuilt::TooLarge) && self.always {
            link.note("the SAT model would be too large to build, and was skipped".to_owned());
        }
    }
}

fn prove(problem: &Problem, link: &dyn Link, allowance: Allowance) -> Result<(), Unbuilt> {
    let model = Model::new(problem, allowance)?;
    if let Some(facts) = bounds::counting(problem).infeasible {
        link.prove_infeasible(facts);
        return Ok(());
    }
    if Search::new(&model, link, allowance)?.run()? == End::Infeasible {
        why::report(problem, link, allowance);
    }
    Ok(())
}
