//! Announcing published versions by mail and by webhook.
//!
//! A planner only records in each version which [`Channel`]s are to announce it. The outbox follows
//! the stored versions with a cursor, which it stores together with its queue. So a crash loses no
//! message, and a slow server cannot delay a repair. A message may be sent twice, with the same id.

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

/// The daemon's configuration for mail and webhooks.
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
    /// This has its own lock, so that readers never wait while a queue is written to the disk.
    standings: Mutex<Standings>,
}

impl Outbox {
    /// Reads the stored queues. The store reports a damaged file, and the messages that it recorded
    /// as sent are then sent again.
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
