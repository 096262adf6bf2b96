//! The threads that send the mail and the webhooks in every event's outbox.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tracing::error;

use super::outbox::{Channels, MailSender, webhooks};
use super::search::catch_panic;
use super::{Daemon, EventHandle};

/// How long an idle thread sleeps before it checks the outboxes again.
const POLL: Duration = Duration::from_millis(100);

/// How long shutdown waits for the messages that are being sent.
const LAST_SENDS: Duration = Duration::from_secs(2);

/// The running sender threads.
pub(crate) struct Senders {
    stops: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Senders {
    pub(crate) fn start(daemon: &Arc<Daemon>) -> io::Result<Self> {
        let mut senders = Self {
            stops: Arc::default(),
            threads: Vec::new(),
        };
        if daemon.channels.mail().is_ok() {
            let mut sender = MailSender::default();
            senders.spawn("mail", daemon, move |channels, event| {
                channels
                    .mail()
                    .is_ok_and(|mail| sender.serve(mail, &event.outbox))
            })?;
        }
        if daemon.channels.webhook.is_some() && !daemon.channels.is_rehearsal {
            // Queueing has its own thread, so that no change of state is missed while a receiver is
            // slow.
            senders.spawn("webhook queue", daemon, |_, event| {
                webhooks::collect(&event.outbox);
                false
            })?;
            senders.spawn("webhooks", daemon, |channels, event| {
                (channels.webhook.as_ref()).is_some_and(|to| webhooks::deliver(to, &event.outbox))
            })?;
        }
        Ok(senders)
    }

    /// Starts a thread that calls `turn` for each event in a loop. It sleeps when every call
    /// returns `false`, which means that the event has nothing more to send.
    fn spawn(
        &mut self,
        name: &str,
        daemon: &Arc<Daemon>,
        mut turn: impl FnMut(&Channels, &EventHandle) -> bool + Send + 'static,
    ) -> io::Result<()> {
        let (daemon, stops) = (daemon.clone(), self.stops.clone());
        let run = move || {
            while !stops.load(Ordering::Relaxed) {
                let mut has_more = false;
                for event in daemon.events() {
                    has_more |=
                        catch_panic(|| turn(&daemon.channels, &event)).unwrap_or_else(|fault| {
                            error!(event = %event.id, "{fault}");
                            event.planner.counters.faults.inc();
                            thread::sleep(Duration::from_secs(5));
                            false
                        });
                }
                if !has_more {
                    thread::sleep(POLL);
                }
            }
        };
        self.threads
            .push(thread::Builder::new().name(name.into()).spawn(run)?);
        Ok(())
    }

    /// Waits briefly for the messages that are being sent. The rest are sent after a restart.
    pub(crate) fn stop(self) {
        self.stops.store(true, Ordering::Relaxed);
        let began = Instant::now();
        while self.threads.iter().any(|it| !it.is_finished()) && began.elapsed() < LAST_SENDS {
            thread::sleep(Duration::from_millis(5));
        }
    }
}
