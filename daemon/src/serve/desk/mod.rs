//! What an organiser does on the day without touching the files.
//!
//! Each action is a [`Proposal`]. It can be previewed first, and the planner then takes the very
//! schedule that was shown, or refuses. [`Edits`](super::Edits) are the actions that are kept and can be undone.

mod preview;
mod proposal;

pub(crate) use preview::Preview;
pub(super) use preview::{Precondition, Previews};
pub(crate) use proposal::Proposal;
pub(super) use proposal::{Prepared, ProposalContext, Step};
