//! Seeded events that mix every rule, and their optima by exhaustion, for property tests.

mod exhaust;
#[cfg(test)]
mod faults;
mod groups;
mod meetings;
mod sampler;

#[cfg(test)]
pub(crate) use exhaust::picks;
pub use exhaust::{Optimum, optimum};
#[cfg(test)]
pub(crate) use faults::assert_rule;
pub use groups::{groups, groups_of};
pub use meetings::{brokerage, meetings, meetings_of, requests_with_quotas, with_twins};
