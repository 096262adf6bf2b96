//! The time of day, which decides what has begun.

use jiff::{SignedDuration, Timestamp};

/// The system's clock, or one that runs at a fixed distance from it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    ahead: SignedDuration,
}

impl Clock {
    /// A clock that shows `time` now, and runs on from there.
    pub(crate) fn set_to(time: Timestamp) -> Self {
        Self {
            ahead: time.duration_since(Timestamp::now()),
        }
    }

    pub(crate) fn now(self) -> Timestamp {
        Timestamp::now()
            .checked_add(self.ahead)
            .unwrap_or(Timestamp::MAX)
    }
}
