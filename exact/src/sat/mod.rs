//! A circuit as clauses in an incremental SAT solver.

mod clauses;
mod translate;

use std::collections::HashMap;

use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::BasicVarManager;
use rustsat::types::Var;

use crate::circuit::{Circuit, Inputs, Lit};
use crate::model::{Allowance, Unbuilt};
use clauses::{Clauses, from_library, to_library};

/// What a call of the solver found.
pub(crate) enum Answer {
    /// All assumptions can hold.
    Solution,
    /// These assumptions cannot all hold. With none, the clauses themselves cannot.
    Core(Vec<Lit>),
    /// It was stopped, or ran out of conflicts.
    Unknown,
}

/// A count of literals, which is encoded as far as it is asked about.
#[derive(Clone, Copy)]
pub(crate) struct Counter(usize);

pub(crate) struct Sat<'a> {
    clauses: Clauses<'a>,
    variables: BasicVarManager,
    totalizers: Vec<Totalizer>,
    counters: HashMap<Vec<Lit>, Counter>,
    circuit: &'a Circuit,
}

impl<'a> Sat<'a> {
    pub(crate) fn new(circuit: &'a Circuit, allowance: Allowance<'a>) -> Result<Self, Unbuilt> {
        if translate::counting_clauses(circuit) > translate::CLAUSES_PER_SIZE * allowance.size {
            return Err(Unbuilt::TooLarge);
        }
        let mut sat = Self {
            clauses: Clauses::new(allowance.keep_going),
            variables: BasicVarManager::from_next_free(Var::new(circuit.gates.len() as u32)),
            totalizers: Vec::new(),
            counters: HashMap::new(),
            circuit,
        };
        sat.translate()?;
        Ok(sat)
    }

    pub(crate) fn require_any(&mut self, lits: &[Lit]) -> Result<(), Unbuilt> {
        self.clauses.add(lits.iter().copied())
    }

    pub(crate) fn require(&mut self, lit: Lit) -> Result<(), Unbuilt> {
        self.clauses.add([lit])
    }

    pub(crate) fn counter(&mut self, lits: &[Lit]) -> Counter {
        *self.counters.entry(lits.to_vec()).or_insert_with(|| {
            self.totalizers
                .push(lits.iter().copied().map(to_library).collect());
            Counter(self.totalizers.len() - 1)
        })
    }

    /// A literal that keeps the count to `most`, or `None` if it cannot be higher.
    pub(crate) fn at_most(
        &mut self,
        counter: Counter,
        most: usize,
    ) -> Result<Option<Lit>, Unbuilt> {
        let totalizer = &mut self.totalizers[counter.0];
        (totalizer.encode_ub_change(most..=most, &mut self.clauses, &mut self.variables))
            .map_err(|_| Unbuilt::Stopped)?;
        let lits = totalizer
            .enforce_ub(most)
            .expect("that bound was just encoded");
        Ok(lits.first().copied().map(from_library))
    }

    /// Solves with `assumptions` holding, for at most so many `conflicts`.
    pub(crate) fn solve(&mut self, assumptions: &[Lit], conflicts: Option<i32>) -> Answer {
        self.clauses.solve(assumptions, conflicts)
    }

    /// The circuit's values, straight after [`Answer::Solution`].
    pub(crate) fn values(&self) -> Vec<bool> {
        self.clauses.values(self.circuit.gates.len())
    }

    /// The circuit's values in a solution in which all of `lits` hold, or `None` if there is none.
    ///
    /// A solver of its own takes them as facts. It can then simplify the clauses by them, and learns
    /// shorter ones, which makes it several times as quick as assuming them. But it gives no core.
    pub(crate) fn decide(
        &self,
        lits: &[Lit],
        keep_going: &dyn Fn() -> bool,
    ) -> Result<Option<Vec<bool>>, Unbuilt> {
        let mut fresh = self.clauses.afresh(lits, keep_going)?;
        match fresh.solve(&[], None) {
            Answer::Solution => Ok(Some(fresh.values(self.circuit.gates.len()))),
            Answer::Core(_) => Ok(None),
            Answer::Unknown => Err(Unbuilt::Stopped),
        }
    }

    fn inputs(&self, inputs: &Inputs) -> &'a [Lit] {
        self.circuit.inputs(inputs)
    }
}
