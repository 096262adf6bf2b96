//! The solver itself, as a place to put clauses that stops when it is told to.

use rustsat::OutOfMemory;
use rustsat::encodings::CollectClauses;
use rustsat::types::{self, Clause};

use super::Answer;
use crate::circuit::Lit;
use crate::model::Unbuilt;

/// Adding this many takes about a millisecond.
const CLAUSES_BETWEEN_CHECKS: usize = 4096;

pub(super) struct Clauses<'a> {
    solver: cadical::Solver<Interrupts<'a>>,
    keep_going: &'a dyn Fn() -> bool,
    count: usize,
}

struct Interrupts<'a>(&'a dyn Fn() -> bool);

impl cadical::Callbacks for Interrupts<'_> {
    fn terminate(&mut self) -> bool {
        (self.0)()
    }
}

/// The solver first tries each variable as true, and nearly all choices are false. So it is given
/// every literal negated.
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
    pub(super) fn new(keep_going: &'a dyn Fn() -> bool, interrupts: &'a dyn Fn() -> bool) -> Self {
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Interrupts(interrupts)));
        Self {
            solver,
            keep_going,
            count: 0,
        }
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) -> Result<(), Unbuilt> {
        self.solver.add_clause(clause.into_iter().map(to_solver));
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

    pub(super) fn holds(&self, lit: Lit) -> bool {
        // The binding reads the sign of a positive literal only.
        let positive = self.solver.value(lit.0.abs()).unwrap_or(true);
        positive == (to_solver(lit) > 0)
    }
}

/// The only error that an encoding can pass on stands for being stopped.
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
