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

/// How often a thread with nothing to do looks again.
const POLL: Duration = Duration::from_millis(100);

/// How long the messages that are under way get when the daemon stops.
const LAST_SENDS: Duration = Duration::from_secs(2);

/// The threads that send.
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
            // Two threads, so that what happens is noted while a receiver is slow to answer.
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

    /// Gives each event a `turn` in a loop, and rests when none says that it has more to do.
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

    /// Lets what is under way be sent and noted, if that is quick. The rest goes after a restart.
    pub(crate) fn stop(self) {
        self.stops.store(true, Ordering::Relaxed);
        let began = Instant::now();
        while self.threads.iter().any(|it| !it.is_finished()) && began.elapsed() < LAST_SENDS {
            thread::sleep(Duration::from_millis(5));
        }
    }
}
