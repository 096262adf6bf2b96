//! The delivery status of mail and webhooks, for the pages, the API and the metrics.

use convene_formats::labels::number;
use schemars::JsonSchema;
use serde::Serialize;
use tracing::{info, warn};

use crate::serve::EventId;

/// How one channel stands for one event.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub(crate) struct Standing {
    /// The messages that are still to be sent.
    pub(crate) pending: usize,
    /// The messages that the server has refused for good, and that wait for the organiser.
    pub(crate) refused: usize,
    /// Why nothing gets through just now.
    pub(crate) error: Option<String>,
    /// The messages that were taken, since the daemon started.
    pub(crate) sent: u64,
    /// The attempts that failed and will be repeated, since then.
    pub(crate) retries: u64,
    /// The messages that were refused or given up, since then.
    pub(crate) failures: u64,
}

#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub(crate) struct Standings {
    pub(crate) mail: Standing,
    pub(crate) webhook: Standing,
}

impl Standing {
    /// Records whether the server can be reached, and logs when that changes.
    pub(super) fn set_error(&mut self, event: &EventId, what: &str, error: Option<String>) {
        match &error {
            _ if error == self.error => {}
            Some(error) => warn!(%event, "{what} cannot be sent, and will be tried again: {error}"),
            None if self.pending > 0 || self.sent > 0 => info!(%event, "{what} can be sent again"),
            None => {}
        }
        self.error = error;
    }
}

impl Standings {
    /// The delivery problems that the organiser should know of, one on each line.
    pub(crate) fn trouble(&self) -> Option<String> {
        let stuck = |what: &str, standing: &Standing| {
            let (error, pending) = (standing.error.as_ref()?, number(standing.pending as u64));
            Some(format!(
                "{what} cannot be sent, with {pending} waiting: {error}"
            ))
        };
        let refused = match self.mail.refused {
            0 => None,
            1 => Some("the mail server has refused 1 message".into()),
            many => Some(format!(
                "the mail server has refused {} messages",
                number(many as u64)
            )),
        };
        let lines = [
            stuck("mail", &self.mail),
            refused,
            stuck("webhooks", &self.webhook),
        ];
        let lines: Vec<_> = lines.into_iter().flatten().collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
