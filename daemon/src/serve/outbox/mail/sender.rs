//! The work of the mail thread: queueing letters for new versions, and sending those that are due.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use convene_formats::{Event, Mail};
use jiff::Timestamp;
use tracing::{info, warn};

use super::MailConfig;
use super::compose::{Audience, Composed, Composer, VersionCache};
use super::queue::{Bounce, Letter, MailQueue, Topic};
use super::smtp::{SendError, Server, Session};
use crate::mutex::lock;
use crate::serve::outbox::backoff::Backoff;
use crate::serve::outbox::{Channel, Outbox};
use crate::serve::{EventId, Refusal, Snapshot, Version};

/// How many SMTP connections send at once. Each message takes several round trips.
const CONNECTIONS: usize = 4;

/// How many letters are sent between two writes of the queue. A crash repeats at most one batch.
const BATCH: usize = 48;

/// The longest wait before the server is tried again. It is short, so that mail resumes soon after
/// an outage.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

/// The longest wait before a deferred message is tried again. Greylisting takes some minutes.
const LONGEST_DEFERRAL: Duration = Duration::from_mins(5);

/// If versions keep coming, mail about the first waits at most this many times the mail delay.
const MOST_DELAYS: u32 = 3;

/// The result of sending a letter, or `None` if it was not tried.
type Outcome = Option<Result<(), SendError>>;

#[derive(Default)]
pub(in crate::serve) struct MailSender {
    /// The connections and caches of the events that are sending mail.
    senders: HashMap<EventId, EventSender>,
}

#[derive(Default)]
struct EventSender {
    cache: VersionCache,
    sessions: [Session; CONNECTIONS],
}

impl MailSender {
    /// Sends one batch of an event's mail, and returns whether more may be due.
    pub(in crate::serve) fn serve(&mut self, config: &MailConfig, outbox: &Outbox) -> bool {
        let mut sender = self.senders.remove(&outbox.event.id).unwrap_or_default();
        let has_sent = sender.send(config, outbox).unwrap_or_else(|why| {
            lock(&outbox.mail)
                .backoff
                .fail(Instant::now(), LONGEST_WAIT, None);
            let standing = &mut lock(&outbox.standings).mail;
            standing.set_error(&outbox.event.id, "mail", Some(why.message));
            false
        });
        if has_sent {
            self.senders.insert(outbox.event.id.clone(), sender);
        }
        has_sent
    }
}

impl EventSender {
    fn send(&mut self, config: &MailConfig, outbox: &Outbox) -> Result<bool, Refusal> {
        let snapshot = outbox.event.snapshot();
        // While the files hold another event, their addresses do not belong to the published one.
        let Some(draft) = snapshot.draft.as_ref().filter(|_| !snapshot.is_other_event) else {
            return Ok(false);
        };
        let (mut queue, now) = (lock(&outbox.mail), Instant::now());
        let has_tidied = queue.tidy(&snapshot, draft.event());
        let has_collected = self.collect(&mut queue, config.delay, outbox, &snapshot)?;
        if has_tidied
            || has_collected
            || (queue.is_unsaved && outbox.event.dir.health().unwritable.is_none())
        {
            queue.store(outbox);
        }
        if !queue.backoff.is_due(now) {
            return Ok(false);
        }
        // A long queue gets larger batches, or storing it would take longer than sending.
        let letters = queue.due(now, BATCH.max(queue.letters.len() / 100));
        if letters.is_empty() {
            return Ok(false);
        }
        drop(queue);
        let audience = Audience {
            draft: draft.clone(),
            tokens: outbox.event.tokens(draft)?,
            links: config.links.clone(),
            agendas: snapshot.published.as_ref().map(|it| self.cache.agendas(it)),
            now: Timestamp::now(),
        };
        let mut composer = Composer {
            config,
            handle: &outbox.event,
            snapshot: &snapshot,
            audience,
            cache: &mut self.cache,
        };
        let messages = letters.iter().map(|it| composer.compose(it));
        let messages = messages.collect::<Result<Vec<_>, _>>()?;
        let outcomes = transmit(&mut self.sessions, &config.server, &messages);
        let results = letters
            .into_iter()
            .map(|it| it.id)
            .zip(messages.into_iter().zip(outcomes));
        lock(&outbox.mail).record(outbox, results.collect(), now.elapsed());
        Ok(true)
    }

    /// Queues letters for the versions after the cursor, once the mail delay has passed. Returns
    /// whether the queue has changed.
    fn collect(
        &mut self,
        queue: &mut MailQueue,
        delay: Duration,
        outbox: &Outbox,
        snapshot: &Snapshot,
    ) -> Result<bool, Refusal> {
        let (event, versions) = (snapshot.draft()?.event(), &snapshot.versions[..]);
        let Some(latest) = versions.last().filter(|it| it.number != queue.version) else {
            return Ok(false);
        };
        let unseen = versions
            .partition_point(|it| it.number <= queue.version)
            .max(1);
        let steps = versions[unseen - 1..].windows(2);
        let steps = steps.filter(|step| step[1].announced_by.contains(&Channel::Mail));
        let age = |it: &Version| {
            Timestamp::now()
                .duration_since(it.published_at)
                .unsigned_abs()
        };
        for step in steps.filter(|_| event.mail == Mail::Changes) {
            if age(latest) < delay && age(&step[1]) < delay * MOST_DELAYS {
                return Ok(false);
            }
            let (from, to) = (step[0].number, latest.number);
            if let Some(difference) = self.cache.difference(&outbox.event, from, to)? {
                let people = event.people.iter().filter(|it| event.email(it.0).is_some());
                let names = people.map(|(_, name)| name);
                let names: Vec<_> = names
                    .filter(|it| !difference.updates(it, Some(event)).is_empty())
                    .collect();
                info!(event = %outbox.event.id, version = to, people = names.len(), "mailing the changes");
                queue.owe_changes(snapshot.calendar_id(&outbox.event.id), &names, from, to);
                break;
            }
        }
        queue.version = latest.number;
        Ok(true)
    }
}

/// Sends the messages over all connections in parallel. A connection stops when the server turns it
/// away.
fn transmit(sessions: &mut [Session], server: &Server, messages: &[Composed]) -> Vec<Outcome> {
    let next = AtomicUsize::new(0);
    let outcomes = Mutex::new(messages.iter().map(|_| None).collect::<Vec<Outcome>>());
    let work = |session: &mut Session| {
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let outcome = match messages.get(at) {
                Some(Composed::Ready { message, .. }) => session.send(server, message),
                Some(_) => continue,
                None => return,
            };
            let is_down = matches!(outcome, Err(SendError::Server(_)));
            lock(&outcomes)[at] = Some(outcome);
            if is_down {
                return;
            }
        }
    };
    thread::scope(|scope| {
        for session in sessions.iter_mut().take(messages.len()) {
            scope.spawn(|| work(session));
        }
    });
    std::mem::take(&mut lock(&outcomes))
}

impl MailQueue {
    /// Drops the letters that are no longer wanted, and retries refused ones whose address has
    /// changed. Returns whether the queue has changed.
    fn tidy(&mut self, snapshot: &Snapshot, event: &Event) -> bool {
        let (before, mut has_freed) = (self.letters.len(), false);
        self.letters.retain_mut(|letter| {
            let address = || event.email(event.people.find(&letter.name)?);
            has_freed |= letter
                .refusal
                .take_if(|it| Some(&*it.address) != address())
                .is_some();
            !snapshot.is_over && (letter.topic == Topic::Invitation || event.mail == Mail::Changes)
        });
        has_freed || self.letters.len() < before
    }

    /// Records the `results` of a batch, by the letters' ids. `took` is how long the batch lasted.
    fn record(
        &mut self,
        outbox: &Outbox,
        mut results: HashMap<String, (Composed, Outcome)>,
        took: Duration,
    ) {
        let (now, mut standings) = (Instant::now(), lock(&outbox.standings));
        let (standing, mut trouble, mut has_answered) = (&mut standings.mail, None, false);
        let mut is_owed = |letter: &mut Letter, composed, outcome: Outcome| {
            let bounce = match (composed, outcome) {
                (Composed::Moot, _) => return false,
                (Composed::Unsendable(bounce), _) => bounce,
                (Composed::Ready { .. }, None) => return true,
                (Composed::Ready { invites, .. }, Some(Ok(()))) => {
                    self.invited.extend(invites);
                    (standing.sent, has_answered) = (standing.sent + 1, true);
                    return false;
                }
                (Composed::Ready { message, .. }, Some(Err(SendError::Refused(why)))) => {
                    has_answered = true;
                    let address = message.envelope().to()[0].to_string();
                    Bounce { address, why }
                }
                (_, Some(Err(SendError::Server(why)))) => {
                    (standing.retries, trouble) = (standing.retries + 1, Some(why));
                    return true;
                }
                (
                    _,
                    Some(Err(
                        ref miss @ (SendError::Deferred(ref why) | SendError::Interrupted(ref why)),
                    )),
                ) => {
                    letter.is_unsent &= matches!(miss, SendError::Deferred(_));
                    // The wait grows with the batch's duration, so that a letter on which the
                    // server hangs does not hold up every batch.
                    letter.backoff.fail(now, LONGEST_DEFERRAL, Some(took * 5));
                    letter.last_error = Some(why.clone());
                    standing.retries += 1;
                    return true;
                }
            };
            warn!(event = %outbox.event.id, "a message was refused: {}", bounce.why);
            standing.failures += 1;
            letter.refusal = Some(bounce);
            true
        };
        self.letters
            .retain_mut(|letter| match results.remove(&letter.id) {
                Some((composed, outcome)) => is_owed(letter, composed, outcome),
                None => true,
            });
        // A server that limits connections turns some away. That is no error if it answered on
        // another.
        let trouble = trouble.filter(|_| !has_answered);
        match trouble {
            Some(_) => self.backoff.fail(now, LONGEST_WAIT, None),
            None => self.backoff = Backoff::default(),
        }
        let last_error = self
            .letters
            .iter()
            .find_map(|it| it.last_error.clone().filter(|_| it.refusal.is_none()));
        standing.set_error(&outbox.event.id, "mail", trouble.or(last_error));
        drop(standings);
        self.store(outbox);
    }
}
