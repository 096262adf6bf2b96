//! The desk: changes that an organiser makes on the day without editing the files.
//!
//! Each action is a [`Proposal`]. If it was previewed, the planner applies exactly the schedule
//! that was shown, or refuses. [`Edits`](super::Edits) are the actions that are stored and can be
//! undone.

mod preview;
mod proposal;

pub(crate) use preview::Preview;
pub(super) use preview::{Precondition, Previews};
pub(crate) use proposal::Proposal;
pub(super) use proposal::{Prepared, ProposalContext, Step};
