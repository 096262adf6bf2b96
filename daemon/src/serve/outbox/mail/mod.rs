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
    /// The prefix of a personal link, to which the token is appended.
    pub(crate) links: String,
    /// How long to wait for a further version, so that one message covers both.
    pub(crate) delay: Duration,
}
