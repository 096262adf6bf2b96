//! An event's stored queue of mail, and the record of whom it has invited.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::Instant;

use convene_formats::Event;
use convene_heuristics::PersonId;
use serde::{Deserialize, Serialize};

use crate::mutex::lock;
use crate::serve::Digest;
use crate::serve::outbox::backoff::Backoff;
use crate::serve::outbox::{Outbox, Standing};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::serve::outbox) struct MailQueue {
    /// The cursor: the last version for which letters have been queued.
    pub(super) version: u32,
    /// Oldest first.
    pub(super) letters: Vec<Letter>,
    /// The [`invitation_id`] of each invitation that the server has accepted.
    pub(super) invited: BTreeSet<String>,
    /// When to try the server again.
    #[serde(skip)]
    pub(super) backoff: Backoff,
    #[serde(skip)]
    pub(super) is_unsaved: bool,
}

/// A queued message. Its address and its text are looked up when it is sent.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Letter {
    /// The local part of its `Message-ID`.
    pub(super) id: String,
    pub(super) name: String,
    pub(super) topic: Topic,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) refusal: Option<Bounce>,
    /// Why the last attempt failed, if it is to be repeated.
    #[serde(skip)]
    pub(super) last_error: Option<String>,
    #[serde(skip)]
    pub(super) backoff: Backoff,
    /// Whether the letter is known not to have been delivered. After a restart that is never known.
    #[serde(skip)]
    pub(super) is_unsent: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Topic {
    Invitation,
    /// The changes between two versions.
    Changes {
        from: u32,
        to: u32,
    },
}

/// A permanent refusal of a letter at one address.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Bounce {
    pub(super) address: String,
    pub(super) why: String,
}

/// Identifies an invitation. It changes with the person's link or address, but not with their name.
pub(super) fn invitation_id(token: &str, address: &str) -> String {
    short(&Digest::of_json(&(token, address.to_lowercase())))
}

fn short(digest: &Digest) -> String {
    digest.as_str()[..32].into()
}

impl Letter {
    pub(super) fn new(id: String, name: &str, topic: Topic) -> Self {
        Self {
            id,
            name: name.into(),
            topic,
            refusal: None,
            last_error: None,
            backoff: Backoff::default(),
            is_unsent: true,
        }
    }
}

impl MailQueue {
    pub(in crate::serve::outbox) const FILE: &str = "mail.json";

    /// Queues a letter for each of `names` about the changes between two versions. If a person's
    /// earlier letter has not gone out, one letter replaces both. `event` makes the ids unique
    /// across events.
    pub(super) fn owe_changes(&mut self, event: &str, names: &[&str], from: u32, to: u32) {
        let changes = self
            .letters
            .iter()
            .enumerate()
            .filter(|it| it.1.topic != Topic::Invitation);
        let latest: HashMap<_, _> = changes.map(|(at, it)| (it.name.clone(), at)).collect();
        let letter = |name: &str, from| {
            let id = short(&Digest::of_json(&(event, name, from, to)));
            Letter::new(id, name, Topic::Changes { from, to })
        };
        for &name in names {
            let earlier = latest.get(name).map(|&at| &mut self.letters[at]);
            match earlier.filter(|it| it.is_unsent || it.refusal.is_some()) {
                Some(
                    earlier @ &mut Letter {
                        topic: Topic::Changes { from, .. },
                        ..
                    },
                ) => {
                    *earlier = letter(name, from);
                }
                _ => self.letters.push(letter(name, from)),
            }
        }
    }

    /// The people whose invitation is queued.
    pub(super) fn being_invited(&self, event: &Event) -> HashSet<PersonId> {
        let open = self
            .letters
            .iter()
            .filter(|it| it.topic == Topic::Invitation && it.refusal.is_none());
        open.filter_map(|it| event.people.find(&it.name)).collect()
    }

    /// Up to `most` letters to send now, with changes before invitations. Each person's changes are
    /// sent in order.
    pub(super) fn due(&self, now: Instant, most: usize) -> Vec<Letter> {
        let mut seen = HashSet::new();
        let open = self.letters.iter().filter(|it| it.refusal.is_none());
        let changes = open.clone().filter(|it| it.topic != Topic::Invitation);
        let changes = changes.filter(|it| seen.insert(&it.name));
        let all = changes.chain(open.filter(|it| it.topic == Topic::Invitation));
        all.filter(|it| it.backoff.is_due(now))
            .take(most)
            .cloned()
            .collect()
    }

    pub(in crate::serve::outbox) fn count(&self, standing: &mut Standing) {
        standing.refused = self
            .letters
            .iter()
            .filter(|it| it.refusal.is_some())
            .count();
        standing.pending = self.letters.len() - standing.refused;
        standing.error = standing.error.take().filter(|_| standing.pending > 0);
    }

    pub(super) fn store(&mut self, outbox: &Outbox) {
        self.is_unsaved = !outbox.save(Self::FILE, self);
        self.count(&mut lock(&outbox.standings).mail);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn due(queue: &MailQueue) -> Vec<(String, Topic)> {
        let due = queue.due(Instant::now(), 9).into_iter();
        due.map(|it| (it.name, it.topic)).collect()
    }

    #[test]
    fn changes_join_a_letter_that_has_not_gone_and_wait_behind_one_that_may_have() {
        let mut queue = MailQueue::default();
        let changes = |name: &str, from, to| (name.to_owned(), Topic::Changes { from, to });
        queue.owe_changes("e", &["Ana", "Ben"], 1, 2);
        queue.letters[1].is_unsent = false;
        queue.owe_changes("e", &["Ana", "Ben"], 2, 3);
        assert_eq!(due(&queue), [changes("Ana", 1, 3), changes("Ben", 1, 2)]);
        queue.letters.drain(..2);
        assert_eq!(due(&queue), [changes("Ben", 2, 3)]);
    }
}
