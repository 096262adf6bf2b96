//! Mail: invitations, and a message to each person whose agenda has changed.

mod compose;
mod mailing;
mod queue;
mod sender;
mod smtp;
mod wording;

use std::time::Duration;

use lettre::message::Mailbox;

pub(crate) use mailing::{Mailing, Shown, Undelivered};
pub(super) use queue::MailQueue;
pub(in crate::serve) use sender::MailSender;
pub(crate) use smtp::Server;

/// How the daemon sends mail.
pub(crate) struct MailConfig {
    pub(crate) server: Server,
    pub(crate) from: Mailbox,
    /// A personal link up to its token.
    pub(crate) links: String,
    /// How long a version waits for another, so that both make one message.
    pub(crate) delay: Duration,
}
