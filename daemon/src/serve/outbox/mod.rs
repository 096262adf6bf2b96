//! Telling people and programs what has been published.
//!
//! A planner only notes in each version which [`Channel`]s are to announce it. The threads here
//! follow the stored versions with a cursor, and store what they still owe. So a kill loses nothing,
//! and no server can hold up a repair. A message may be sent twice, and then has the same id.

mod backoff;
mod mail;
mod standing;
pub(super) mod webhooks;

use std::sync::{Arc, Mutex};

use serde::Serialize;

use super::Clock;
use super::planner::PlannerHandle;
use super::store::Channel;
use crate::mutex::lock;
pub(super) use mail::MailSender;
pub(crate) use mail::{MailConfig, Mailing, Server, Shown, Undelivered};
use standing::Standing;
pub(crate) use standing::Standings;
pub(crate) use webhooks::Endpoint;

/// Where the daemon sends things.
#[derive(Default)]
pub(crate) struct Channels {
    pub(crate) mail: Option<MailConfig>,
    pub(crate) webhook: Option<Endpoint>,
    /// With `--now`, nothing is sent.
    pub(crate) is_rehearsal: bool,
}

impl Channels {
    /// The channels on which versions are announced.
    pub(super) fn enabled(&self) -> Vec<Channel> {
        let mail = self.mail.as_ref().map(|_| Channel::Mail);
        let webhook = self.webhook.as_ref().map(|_| Channel::Webhook);
        let all = mail.into_iter().chain(webhook);
        all.filter(|_| !self.is_rehearsal).collect()
    }

    /// The mail server, or why no mail can be sent.
    pub(crate) fn mail(&self) -> Result<&MailConfig, &'static str> {
        if self.is_rehearsal {
            return Err("this is a rehearsal with --now, so no mail is sent");
        }
        let lacking = "the daemon has no mail server: start it with --smtp and --mail-from";
        self.mail.as_ref().ok_or(lacking)
    }
}

/// What one event still has to send.
pub(crate) struct Outbox {
    event: Arc<PlannerHandle>,
    channels: Arc<Channels>,
    clock: Clock,
    mail: Mutex<mail::MailQueue>,
    webhooks: Mutex<webhooks::Queue>,
    /// It has a lock of its own, so that no reader waits for the disk.
    standings: Mutex<Standings>,
}

impl Outbox {
    /// A damaged file is reported by the shelf, and what it had sent is then sent again.
    pub(super) fn open(event: Arc<PlannerHandle>, channels: Arc<Channels>, clock: Clock) -> Self {
        let dir = &event.dir;
        let mail: mail::MailQueue = dir
            .load(mail::MailQueue::FILE)
            .ok()
            .flatten()
            .unwrap_or_default();
        let webhooks: webhooks::Queue = dir
            .load(webhooks::Queue::FILE)
            .ok()
            .flatten()
            .unwrap_or_default();
        let mut standings = Standings::default();
        mail.count(&mut standings.mail);
        standings.webhook.pending = webhooks.len();
        Self {
            event,
            channels,
            clock,
            mail: Mutex::new(mail),
            webhooks: Mutex::new(webhooks),
            standings: Mutex::new(standings),
        }
    }

    pub(crate) fn standings(&self) -> Standings {
        lock(&self.standings).clone()
    }

    /// Stores one of the outbox's files, and returns whether that worked. The store logs a failure.
    fn save(&self, file: &str, content: &impl Serialize) -> bool {
        // A stopped event must not write: if it was started again, its successor owns the files.
        self.event.has_stopped() || self.event.dir.save(file, content).is_ok()
    }
}
