//! Seeded events that mix every rule, and their optima by exhaustion, for property tests.

mod dice;
mod exhaust;
mod groups;
mod meetings;

pub use exhaust::{Optimum, optimum};
pub use groups::{groups, groups_of};
pub use meetings::{brokerage, meetings, meetings_of};
