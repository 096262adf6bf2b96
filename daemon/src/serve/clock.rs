//! The daemon's clock, which decides which meetings have begun.

use jiff::{SignedDuration, Timestamp};

/// The system's clock, or a clock at a fixed offset from it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Clock {
    #[default]
    System,
    Ahead(SignedDuration),
    #[cfg(test)]
    Stopped(Timestamp),
}

impl Clock {
    /// A clock that shows `time` now, and runs on from there.
    pub(crate) fn set_to(time: Timestamp) -> Self {
        Self::Ahead(time.duration_since(Timestamp::now()))
    }

    pub(crate) fn now(self) -> Timestamp {
        match self {
            Self::System => Timestamp::now(),
            Self::Ahead(ahead) => Timestamp::now()
                .checked_add(ahead)
                .unwrap_or(Timestamp::MAX),
            #[cfg(test)]
            Self::Stopped(time) => time,
        }
    }
}
