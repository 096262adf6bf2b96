//! Exact models of an event, which prove bounds and infeasibility.
//!
//! An event is written once, as a circuit of yes-or-no choices with counting rules and costs.
//! [`MaxSat`] turns that circuit into clauses, and [`Milp`] and [`Export`] into linear constraints.
//!
//! ```
//! use convene_exact::MaxSat;
//! use convene_heuristics::{Control, Options, PersonId, Problem, Slots, Stop, meetings, solve};
//!
//! // Of three people who all meet each other, one must wait. Counting alone cannot show that.
//! let mut event = meetings::Problem::default();
//! event.slots = Slots::uniform(1, 4).unwrap();
//! event.people.resize_with(3, Default::default);
//! for pair in [[0, 1], [1, 2], [0, 2]] {
//!     event.meetings.push(meetings::Meeting::new(pair.map(PersonId).into()));
//! }
//!
//! let problem = Problem::Meetings(event);
//! let outcome = solve(&problem, &Options::default(), &Control::new(), &[&MaxSat::always()]);
//! assert_eq!((outcome.stop, outcome.bound), (Stop::Optimal, 1));
//! ```

mod circuit;
mod maxsat;
mod milp;
mod model;
mod sat;
mod why;

pub use maxsat::MaxSat;
pub use milp::{Export, Milp};
