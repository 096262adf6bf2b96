//! Events whose meetings are given, and need a time and a place.

mod candidates;
mod check;
mod explain;
mod model;
mod suitable;

pub use candidates::Candidates;
pub(crate) use candidates::{assign, fill};
pub use check::{Bearer, Charge, Fault, Verdict, charges, check};
pub use explain::{Obstacle, Unplaced, explain};
pub use model::{
    Course, Meeting, Person, PersonalWeights, Pick, Place, Placement, Problem, Published, Schedule,
    Travel, Weights,
};
#[doc(hidden)]
pub use suitable::{Booths, Suitable, Terms};
