//! Events whose people are dealt into groups, round after round.

mod check;
mod model;
mod sizes;

pub use check::{Fault, Verdict, check};
pub use model::{Group, Objective, Person, Place, Problem, Schedule};
pub(crate) use sizes::Division;

pub use crate::score::Sizing;
