//! The models, local search, checker and counting bounds of the convene scheduler.
//!
//! Everything here is in dense indices: names, dates and files end at the edge of this crate.

#![expect(
    clippy::inline_always,
    reason = "a move must be inlined into the loop that is compiled for the processor at hand"
)]

pub mod bounds;
pub mod groups;
pub mod meetings;
#[cfg(any(test, feature = "testing"))]
#[doc(hidden)]
pub mod testing;

mod collections;
mod fact;
mod ids;
mod lists;
mod problem;
mod score;
mod search;
mod time;

pub use fact::Fact;
pub use ids::{CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId, SlotId};
pub use problem::{Problem, Schedule};
pub use score::{Score, Term};
pub use search::{
    Algorithm, Control, Cores, Effort, Incumbent, Link, Options, Outcome, Progress, Prover, Stop,
    solve,
};
pub use time::{Slot, SlotSet, Slots, Span};
