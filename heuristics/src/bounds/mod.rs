//! Lower bounds and proofs of infeasibility that need only counting.

use crate::{Fact, Problem};

/// What counting proves about a problem.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counting {
    /// No complete schedule costs less.
    pub bound: u64,
    /// Facts that cannot all hold, if counting shows that no schedule is complete.
    pub infeasible: Option<Vec<Fact>>,
}

/// Bounds a problem in time about linear in its size.
pub fn counting(_problem: &Problem) -> Counting {
    Counting::default()
}
