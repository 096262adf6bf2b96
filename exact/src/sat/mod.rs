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
    /// These assumptions cannot all hold. If the list is empty, the clauses themselves are
    /// unsatisfiable.
    Core(Vec<Lit>),
    /// It was stopped, or ran out of conflicts.
    Unknown,
}

/// A totalizer over some literals. It is encoded incrementally, only for the limits that are asked
/// for.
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

    /// A literal that implies that the count is at most `most`, or `None` if the count can never be
    /// higher.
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

    /// Solves under `assumptions`, and gives up after this many `conflicts`.
    pub(crate) fn solve(&mut self, assumptions: &[Lit], conflicts: Option<i32>) -> Answer {
        self.clauses.solve(assumptions, conflicts)
    }

    /// The values of the circuit's variables. Call it directly after [`Answer::Solution`].
    pub(crate) fn values(&self) -> Vec<bool> {
        self.clauses.values(self.circuit.gates.len())
    }

    /// The circuit's values in a solution in which all of `lits` hold, or `None` if there is none.
    ///
    /// It uses a fresh solver that has `lits` as unit clauses. That solver can simplify the formula
    /// and learn shorter clauses, so it is several times faster than assuming them. But it cannot
    /// return a core.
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
