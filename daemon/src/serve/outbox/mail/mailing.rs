//! The organiser's actions on mail: previewing it, inviting people, and handling failed messages.

use std::sync::Arc;

use convene_formats::telling::{Agendas, Difference, Update};
use convene_heuristics::PersonId;
use schemars::JsonSchema;
use serde::Serialize;
use tracing::info;

use super::compose::Audience;
use super::queue::{Letter, Topic, invitation_id};
use crate::mutex::lock;
use crate::serve::Refusal;
use crate::serve::outbox::Outbox;
use crate::serve::outbox::backoff::Backoff;

/// A set of messages that would be sent.
pub(crate) struct Mailing {
    audience: Audience,
    recipients: Vec<(PersonId, Vec<Update>)>,
    /// The people who would get a message if they had an address.
    pub(crate) without_address: Vec<String>,
    /// How many people have already had their invitation, or have it queued.
    pub(crate) already: usize,
}

/// A message as a preview shows it.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Shown {
    pub(crate) name: String,
    pub(crate) email: String,
    pub(crate) subject: String,
    pub(crate) text: String,
}

/// A message that the server has not taken.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Undelivered {
    pub(crate) name: String,
    /// Whether it is an invitation, and not a change.
    pub(crate) invitation: bool,
    /// Whether it waits for the organiser. Otherwise it is tried again.
    pub(crate) refused: bool,
    pub(crate) reason: String,
}

impl Mailing {
    /// The name and the address of each recipient.
    pub(crate) fn recipients(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        let event = self.audience.event();
        (self.recipients.iter())
            .map(|&(it, _)| (&event.people[it], event.email(it).unwrap_or_default()))
    }

    /// The message of the recipient at this position.
    pub(crate) fn show(&self, position: usize) -> Shown {
        let (person, updates) = self.recipients[position].clone();
        let content = self.audience.content(person, updates);
        Shown {
            email: self
                .audience
                .event()
                .email(person)
                .unwrap_or_default()
                .into(),
            subject: content.subject(),
            text: content.text(),
            name: content.name,
        }
    }

    fn add(&mut self, person: PersonId, updates: Vec<Update>) {
        let event = self.audience.event();
        match event.email(person) {
            Some(_) => self.recipients.push((person, updates)),
            None => self.without_address.push(event.people[person].into()),
        }
    }

    fn invitation_id(&self, person: PersonId) -> Option<String> {
        let address = self.audience.event().email(person)?;
        Some(invitation_id(
            &self.audience.tokens[person.index()],
            address,
        ))
    }
}

impl Outbox {
    /// An empty mailing. If the daemon has no mail server, personal links begin with `links`.
    fn mailing(&self, links: &str) -> Result<Mailing, Refusal> {
        let draft = self.event.snapshot().draft()?.clone();
        let audience = Audience {
            tokens: self.event.tokens(&draft)?,
            links: self
                .channels
                .mail
                .as_ref()
                .map_or(links, |it| &it.links)
                .into(),
            agendas: None,
            now: self.clock.now(),
            draft,
        };
        Ok(Mailing {
            audience,
            recipients: Vec::new(),
            without_address: Vec::new(),
            already: 0,
        })
    }

    /// The invitations for everyone who has not been sent their current link at their current
    /// address.
    pub(crate) fn invitations(&self, links: &str) -> Result<Mailing, Refusal> {
        let (mut mailing, snapshot) = (self.mailing(links)?, self.event.snapshot());
        let published = snapshot.published.as_ref();
        mailing.audience.agendas = published.map(|it| Arc::new(Agendas::new(it.report.clone())));
        let (draft, queue) = (mailing.audience.draft.clone(), lock(&self.mail));
        let queued = queue.being_invited(draft.event());
        for (person, _) in draft
            .event()
            .people
            .iter()
            .filter(|it| !draft.event().has_withdrawn(it.0))
        {
            match mailing.invitation_id(person) {
                Some(id) if queue.invited.contains(&id) || queued.contains(&person) => {
                    mailing.already += 1;
                }
                _ => mailing.add(person, Vec::new()),
            }
        }
        Ok(mailing)
    }

    /// The messages that publishing the draft would lead to, in an event with `mail: changes`.
    pub(crate) fn mail_of_draft(&self, links: &str) -> Result<Mailing, Refusal> {
        let (mut mailing, snapshot) = (self.mailing(links)?, self.event.snapshot());
        let Some(published) = snapshot
            .published
            .as_ref()
            .filter(|_| !snapshot.is_other_event)
        else {
            return Ok(mailing);
        };
        let draft = mailing.audience.draft.clone();
        let difference = Difference::new(&published.report, &draft.report);
        for (person, name) in draft.event().people.iter() {
            let updates = difference.updates(name, Some(draft.event()));
            if !updates.is_empty() {
                mailing.add(person, updates);
            }
        }
        mailing.audience.agendas = Some(Arc::new(Agendas::new(draft.report.clone())));
        Ok(mailing)
    }

    /// Queues the [`Self::invitations`]. They are on the disk when this returns.
    pub(crate) fn invite(&self) -> Result<Mailing, Refusal> {
        let config = self.channels.mail().map_err(Refusal::conflict)?;
        let snapshot = self.event.snapshot();
        if snapshot.is_over {
            return Err(Refusal::conflict("the event is over"));
        } else if snapshot.is_other_event {
            return Err(Refusal::conflict(
                "the files now hold another event, whose links start afresh: publish it first",
            ));
        }
        let mailing = self.invitations(&config.links)?;
        let mut queue = lock(&self.mail);
        let mut letters = queue.letters.clone();
        letters.retain(|it| it.topic != Topic::Invitation || it.refusal.is_none());
        // Another request may have invited them in the meantime.
        let queued = queue.being_invited(mailing.audience.event());
        for &(person, _) in &mailing.recipients {
            let id = mailing.invitation_id(person);
            let id = id.filter(|it| !queued.contains(&person) && !queue.invited.contains(it));
            let name = &mailing.audience.event().people[person];
            letters.extend(id.map(|id| Letter::new(id, name, Topic::Invitation)));
        }
        let before = std::mem::replace(&mut queue.letters, letters);
        queue.store(self);
        if queue.is_unsaved {
            queue.letters = before;
            queue.store(self);
            return Err(Refusal::conflict(
                "the state directory cannot be written, so nobody was invited",
            ));
        }
        info!(event = %self.event.id, people = mailing.recipients.len(), "inviting");
        Ok(mailing)
    }

    /// The messages that were tried, and that the server did not accept.
    pub(crate) fn undelivered(&self) -> Vec<Undelivered> {
        let undelivered = |letter: &Letter| {
            let refusal = letter
                .refusal
                .as_ref()
                .map(|it| format!("{}: {}", it.address, it.why));
            Some(Undelivered {
                name: letter.name.clone(),
                invitation: letter.topic == Topic::Invitation,
                refused: refusal.is_some(),
                reason: refusal.or_else(|| letter.last_error.clone())?,
            })
        };
        lock(&self.mail)
            .letters
            .iter()
            .filter_map(undelivered)
            .collect()
    }

    /// Makes every queued message due at once, including those that were refused.
    pub(crate) fn retry_mail(&self) {
        let mut queue = lock(&self.mail);
        for letter in &mut queue.letters {
            (letter.refusal, letter.backoff) = (None, Backoff::default());
        }
        queue.backoff = Backoff::default();
        queue.store(self);
    }

    /// Drops the messages that were refused.
    pub(crate) fn drop_refused_mail(&self) {
        let mut queue = lock(&self.mail);
        queue.letters.retain(|it| it.refusal.is_none());
        queue.store(self);
    }
}
