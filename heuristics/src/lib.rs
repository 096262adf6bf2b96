//! The models, local search, checker and counting bounds of the convene scheduler.
//!
//! Everything here is in dense indices: names, dates and files end at the edge of this crate.

pub mod bounds;
pub mod groups;
pub mod meetings;
#[cfg(any(test, feature = "testing"))]
#[doc(hidden)]
pub mod testing;

mod fact;
mod ids;
mod lists;
mod problem;
mod score;
mod time;

pub use fact::Fact;
pub use ids::{CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId, SlotId};
pub use problem::{Problem, Schedule};
pub use score::{Score, Term};
pub use time::{Slot, SlotSet, Slots, Span};
