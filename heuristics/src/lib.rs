//! The models, local search, checker and counting bounds of the convene scheduler.
//!
//! Everything here is in dense indices: names, dates and files end at the edge of this crate.
//!
//! ```
//! use convene_heuristics::{Control, Options, PersonId, Problem, Slots, Stop, meetings, solve};
//!
//! // One person meets two others on a day of four slots.
//! let mut event = meetings::Problem::default();
//! event.slots = Slots::uniform(1, 4).unwrap();
//! event.people.resize_with(3, Default::default);
//! for other in [1, 2] {
//!     event.meetings.push(meetings::Meeting::new(vec![PersonId(0), PersonId(other)]));
//! }
//!
//! let outcome = solve(&Problem::Meetings(event), &Options::default(), &Control::new(), &[]);
//! assert_eq!((outcome.stop, outcome.best.score.cost), (Stop::Optimal, 0));
//! ```

#![expect(
    clippy::inline_always,
    reason = "a move must be inlined into the loop that is compiled for the processor at hand"
)]
#![expect(
    clippy::needless_bitwise_bool,
    reason = "in the inner loops, a branch that is taken at random costs more than both its tests"
)]

pub mod bounds;
pub mod groups;
pub mod meetings;
#[cfg(any(test, feature = "testing"))]
#[doc(hidden)]
pub mod testing;

mod arithmetic;
mod collections;
mod designs;
mod engine;
mod fact;
mod ids;
mod intervals;
mod lists;
mod problem;
mod random;
mod score;
mod search;
mod time;

pub use engine::{
    Algorithm, Control, Cores, Effort, Incumbent, Link, Options, Outcome, Progress, Prover, Stop,
};
pub use fact::Fact;
pub use ids::{CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId, SlotId};
pub use problem::{Problem, RuleSet, Schedule};
pub use score::{Score, Term};
pub use search::solve;
pub use time::{Slot, SlotSet, Slots, Span};
