//! Events whose people are dealt into groups, round after round.

mod check;
mod model;
pub(crate) mod search;

pub use check::{Fault, Verdict, check};
pub use model::{Group, Objective, Person, Place, Problem, Schedule};
