//! Events whose meetings are given, and need a time and a place.

mod model;

pub use model::{
    Course, Meeting, Person, PersonalWeights, Place, Placement, Problem, Published, Schedule,
    Travel, Weights,
};
