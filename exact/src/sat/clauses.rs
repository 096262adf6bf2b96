//! A wrapper of the SAT solver that collects clauses and can be interrupted.

use rustsat::OutOfMemory;
use rustsat::encodings::CollectClauses;
use rustsat::types::{self, Clause};

use super::Answer;
use crate::circuit::Lit;
use crate::model::Unbuilt;

/// How many clauses are added between two checks for a stop. They take about a millisecond.
const CLAUSES_BETWEEN_CHECKS: usize = 4096;

/// The most literals that are copied for [`Clauses::afresh`]. The copy doubles the solver's memory.
const MOST_KEPT: usize = 4_000_000;
/// Ends each kept clause.
const END: Lit = Lit(0);

pub(super) struct Clauses<'a> {
    solver: cadical::Solver<KeepGoing<'a>>,
    keep_going: &'a dyn Fn() -> bool,
    count: usize,
    /// A copy of every clause, or `None` once there are too many.
    kept: Option<Vec<Lit>>,
}

struct KeepGoing<'a>(&'a dyn Fn() -> bool);

impl cadical::Callbacks for KeepGoing<'_> {
    fn terminate(&mut self) -> bool {
        !(self.0)()
    }
}

/// Negates a literal for the solver. The solver first tries each variable as true, but nearly all
/// choices are false.
fn to_solver(lit: Lit) -> i32 {
    -lit.0
}

pub(super) fn to_library(lit: Lit) -> types::Lit {
    types::Lit::new(lit.variable() as u32, lit.is_negated())
}

pub(super) fn from_library(lit: types::Lit) -> Lit {
    Lit(lit.to_ipasir())
}

impl<'a> Clauses<'a> {
    pub(super) fn new(keep_going: &'a dyn Fn() -> bool) -> Self {
        Self::around(cadical::Solver::new(), keep_going, Some(Vec::new()))
    }

    fn around(
        mut solver: cadical::Solver<KeepGoing<'a>>,
        keep_going: &'a dyn Fn() -> bool,
        kept: Option<Vec<Lit>>,
    ) -> Self {
        solver.set_callbacks(Some(KeepGoing(keep_going)));
        Self {
            solver,
            keep_going,
            count: 0,
            kept,
        }
    }

    /// A new solver with the same clauses plus `units`, configured for satisfiable instances.
    pub(super) fn afresh<'b>(
        &self,
        units: &[Lit],
        keep_going: &'b dyn Fn() -> bool,
    ) -> Result<Clauses<'b>, Unbuilt> {
        let kept = self.kept.as_ref().ok_or(Unbuilt::TooLarge)?;
        let solver = cadical::Solver::with_config("sat").expect("it has that configuration");
        let mut fresh = Clauses::around(solver, keep_going, None);
        let clauses = kept.split_inclusive(|&lit| lit == END);
        for clause in units.chunks(1).chain(clauses) {
            fresh.add(clause.iter().copied().filter(|&lit| lit != END))?;
        }
        Ok(fresh)
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) -> Result<(), Unbuilt> {
        let mut keep = |lit: &Lit| self.kept.iter_mut().for_each(|kept| kept.push(*lit));
        (self.solver).add_clause(clause.into_iter().inspect(&mut keep).map(to_solver));
        keep(&END);
        self.kept.take_if(|kept| kept.len() > MOST_KEPT);
        self.count += 1;
        if self.count.is_multiple_of(CLAUSES_BETWEEN_CHECKS) && !(self.keep_going)() {
            return Err(Unbuilt::Stopped);
        }
        Ok(())
    }

    pub(super) fn solve(&mut self, assumptions: &[Lit], conflicts: Option<i32>) -> Answer {
        (self.solver.set_limit("conflicts", conflicts.unwrap_or(-1))).expect("it has that limit");
        match self
            .solver
            .solve_with(assumptions.iter().copied().map(to_solver))
        {
            Some(true) => Answer::Solution,
            Some(false) => {
                let failed = |&lit: &Lit| self.solver.failed(to_solver(lit));
                Answer::Core(assumptions.iter().copied().filter(failed).collect())
            }
            None => Answer::Unknown,
        }
    }

    /// The values of the first `variables` variables. Call it directly after [`Answer::Solution`].
    pub(super) fn values(&self, variables: usize) -> Vec<bool> {
        (0..variables).map(|it| self.holds(Lit::of(it))).collect()
    }

    fn holds(&self, lit: Lit) -> bool {
        // The binding returns the right value only for a positive literal.
        let positive = self.solver.value(lit.0.abs()).unwrap_or(true);
        positive == (to_solver(lit) > 0)
    }
}

/// Lets encodings add clauses. `OutOfMemory` is the only error that they can pass on, so it stands
/// for being stopped.
impl CollectClauses for Clauses<'_> {
    fn n_clauses(&self) -> usize {
        self.count
    }

    fn extend_clauses<T: IntoIterator<Item = Clause>>(
        &mut self,
        clauses: T,
    ) -> Result<(), OutOfMemory> {
        let add = |clause: Clause| self.add(clause.into_iter().map(from_library));
        clauses
            .into_iter()
            .try_for_each(add)
            .map_err(|_| OutOfMemory::ExternalApi)
    }
}
