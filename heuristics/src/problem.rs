//! A problem or a schedule of either kind.

use crate::{groups, meetings};

/// What there is to schedule.
#[derive(Clone, Debug, Hash)]
pub enum Problem {
    /// Given meetings, each in need of a time and a place.
    Meetings(meetings::Problem),
    /// People to be dealt into groups, round after round.
    Groups(groups::Problem),
}

/// An answer to a [`Problem`] of the same kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Schedule {
    /// When and where each meeting is.
    Meetings(meetings::Schedule),
    /// Who sits with whom, and when.
    Groups(groups::Schedule),
}
