//! Webhooks: one queue for each event, which is sent strictly in order.

mod endpoint;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tracing::error;

use super::backoff::Backoff;
use super::{Channel, Outbox};
use crate::mutex::lock;
use crate::serve::{Digest, EventId, Snapshot, State};
pub(crate) use endpoint::Endpoint;
use endpoint::SendError;

const LONGEST_WAIT: Duration = Duration::from_mins(1);

/// A message that still fails at this age is dropped, so that later ones can be sent.
const GIVE_UP_AFTER: SignedDuration = SignedDuration::from_hours(72);

/// Once the queue is this long, only versions are added. Other messages would be out of date by the
/// time they were sent.
const LONGEST_QUEUE: usize = 1000;

/// The messages still to be posted, and a record of what has been queued already.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Queue {
    /// The cursor: the last version that has been examined.
    version: u32,
    /// A digest of the waiting draft that was announced, for as long as that draft waits.
    waiting: Option<Digest>,
    /// A digest of the error that was announced, for as long as the event is invalid.
    invalid: Option<Digest>,
    messages: VecDeque<Message>,
    #[serde(skip)]
    backoff: Backoff,
    #[serde(skip)]
    is_unsaved: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct Message {
    id: String,
    #[serde(rename = "type")]
    kind: String,
    timestamp: Timestamp,
    /// The payload, without a version's `changes`. Those are read from the store when it is sent.
    data: Value,
}

const PUBLISHED: &str = "version.published";

impl Queue {
    pub(super) const FILE: &str = "webhooks.json";

    pub(super) fn len(&self) -> usize {
        self.messages.len()
    }

    fn push(&mut self, kind: &str, timestamp: Timestamp, data: Value) {
        if kind == PUBLISHED || self.len() < LONGEST_QUEUE {
            let digest = Digest::of_json(&(kind, timestamp, &data));
            let id = format!("msg_{}", &digest.as_str()[..32]);
            let kind = kind.into();
            self.messages.push_back(Message {
                id,
                kind,
                timestamp,
                data,
            });
        }
    }

    fn notice_versions(&mut self, event: &EventId, snapshot: &Snapshot) {
        let seen = (snapshot.versions).partition_point(|it| it.number <= self.version);
        for version in &snapshot.versions[seen..] {
            if version.announced_by.contains(&Channel::Webhook) {
                let data = json!({"event": event.as_str(), "version": version.number});
                self.push(PUBLISHED, version.published_at, data);
            }
        }
        self.version = snapshot.versions.last().map_or(0, |it| it.number);
    }

    fn notice_state(&mut self, event: &EventId, snapshot: &Snapshot) {
        let (event, now) = (event.as_str(), Timestamp::now());
        if let Some(error) = snapshot.load_error.as_ref().or(snapshot.fault.as_ref()) {
            let digest = Some(Digest::of([error]));
            if self.invalid != digest {
                self.invalid = digest;
                self.push(
                    "event.invalid",
                    now,
                    json!({"event": event, "error": error}),
                );
            }
        } else if snapshot.draft.is_some() {
            self.invalid = None;
        }
        let Some(draft) = snapshot
            .draft
            .as_ref()
            .filter(|_| snapshot.state() == State::Settled)
        else {
            return;
        };
        let waiting = snapshot
            .waiting
            .map(|hold| Digest::of_json(&(hold, draft.digest())));
        if waiting.is_some() && waiting != self.waiting {
            let data = json!({
                "event": event,
                "waiting": snapshot.waiting,
                "revision": snapshot.revision,
                "digest": draft.digest(),
            });
            self.push("draft.waiting", now, data);
        }
        self.waiting = waiting;
    }

    fn store(&mut self, outbox: &Outbox) {
        self.is_unsaved = !outbox.save(Self::FILE, self);
        lock(&outbox.standings).webhook.pending = self.len();
    }
}

/// Queues messages for what has happened to an event since the last call.
pub(in crate::serve) fn collect(outbox: &Outbox) {
    let snapshot = outbox.event.snapshot();
    // The event has not been loaded yet.
    if snapshot.draft.is_none() && snapshot.load_error.is_none() {
        return;
    }
    let mut queue = lock(&outbox.webhooks);
    let noticed = |it: &Queue| (it.version, it.waiting.clone(), it.invalid.clone());
    let before = noticed(&queue);
    queue.notice_versions(&outbox.event.id, &snapshot);
    queue.notice_state(&outbox.event.id, &snapshot);
    if noticed(&queue) != before
        || (queue.is_unsaved && outbox.event.dir.health().unwritable.is_none())
    {
        queue.store(outbox);
    }
}

/// Posts the first queued message if it is due, and returns whether the next may follow at once.
pub(in crate::serve) fn deliver(endpoint: &Endpoint, outbox: &Outbox) -> bool {
    let queue = lock(&outbox.webhooks);
    let due = queue
        .messages
        .front()
        .filter(|_| queue.backoff.is_due(Instant::now()));
    let Some(message) = due.cloned() else {
        return false;
    };
    drop(queue);
    let outcome =
        body(&message, outbox).and_then(|body| endpoint.post(&message.id, body.as_bytes()));
    let is_old = Timestamp::now().duration_since(message.timestamp) > GIVE_UP_AFTER;
    let is_done = outcome.is_ok() || is_old;
    let mut queue = lock(&outbox.webhooks);
    if is_done {
        queue.messages.pop_front();
        queue.store(outbox);
    }
    let standing = &mut lock(&outbox.standings).webhook;
    match outcome {
        Ok(()) => {
            queue.backoff = Backoff::default();
            standing.sent += 1;
            standing.set_error(&outbox.event.id, "webhooks", None);
        }
        Err(SendError { why, .. }) if is_old => {
            error!(event = %outbox.event.id, id = message.id, "a webhook is given up: {why}");
            standing.failures += 1;
            standing.error = standing.error.take().filter(|_| standing.pending > 0);
        }
        Err(SendError { why, retry_after }) => {
            queue
                .backoff
                .fail(Instant::now(), LONGEST_WAIT, retry_after);
            standing.retries += 1;
            standing.set_error(&outbox.event.id, "webhooks", Some(why));
        }
    }
    is_done
}

fn body(message: &Message, outbox: &Outbox) -> Result<String, SendError> {
    let mut data = message.data.clone();
    if let Some(number) = data["version"].as_u64() {
        data["changes"] = match outbox.event.version(number as u32) {
            Ok(version) => json!(version.report.changes),
            Err(why) if why.is_transient() => {
                return Err(SendError {
                    why: why.message,
                    retry_after: None,
                });
            }
            // The store reports the damage. This message goes without changes, so that later ones
            // can follow.
            Err(_) => Value::Null,
        };
    }
    Ok(json!({"type": message.kind, "timestamp": message.timestamp, "data": data}).to_string())
}
