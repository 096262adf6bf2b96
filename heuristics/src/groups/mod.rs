//! Events whose people are dealt into groups, round after round.

mod model;

pub use model::{Group, Objective, Person, Place, Problem, Schedule};
