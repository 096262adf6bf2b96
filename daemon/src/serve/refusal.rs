//! Why the daemon did not do what it was asked.

use std::fmt::Display;

use hyper::StatusCode;

use super::store::StoreError;

/// A sentence for the person who asked, and the HTTP status that goes with it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Refusal {
    pub(crate) status: StatusCode,
    pub(crate) message: String,
}

impl Refusal {
    pub(crate) fn new(status: StatusCode, message: impl Display) -> Self {
        Self {
            status,
            message: message.to_string(),
        }
    }

    /// The request itself is at fault.
    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    /// It names something that does not exist.
    pub(crate) fn missing(message: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    /// It cannot be done as the event stands.
    pub(crate) fn conflict(message: impl Display) -> Self {
        Self::new(StatusCode::CONFLICT, message)
    }

    /// The daemon is at fault.
    pub(crate) fn internal(message: impl Display) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, message)
    }

    /// Whether a retry may succeed in a moment.
    pub(super) fn is_transient(&self) -> bool {
        self.status == StatusCode::SERVICE_UNAVAILABLE
    }
}

impl From<StoreError> for Refusal {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Unwritable(..) => Self::new(StatusCode::INSUFFICIENT_STORAGE, error),
            StoreError::Unreadable(..) => Self::new(StatusCode::SERVICE_UNAVAILABLE, error),
            StoreError::Damaged(..) => Self::internal(error),
        }
    }
}
