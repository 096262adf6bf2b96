//! Turns a queued letter into a message that can be sent.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use convene_formats::telling::{Agendas, Difference, Update};
use convene_formats::{Event, Feed, Report};
use convene_heuristics::PersonId;
use jiff::Timestamp;
use lettre::address::Envelope;
use lettre::message::header::{ContentType, HeaderName, HeaderValue};
use lettre::message::{Attachment, Mailbox, MultiPart};
use lettre::{Address, Message};

use super::MailConfig;
use super::queue::{Bounce, Letter, Topic, invitation_id};
use super::wording::Content;
use crate::serve::planner::PlannerHandle;
use crate::serve::{Draft, Published, Refusal, Snapshot};

/// The data that all messages of one batch are made from: the people, their links and a schedule.
pub(super) struct Audience {
    pub(super) draft: Arc<Draft>,
    pub(super) tokens: Vec<String>,
    /// The prefix of a personal link, to which the token is appended.
    pub(super) links: String,
    pub(super) agendas: Option<Arc<Agendas>>,
    pub(super) now: Timestamp,
}

impl Audience {
    pub(super) fn event(&self) -> &Event {
        self.draft.event()
    }

    /// A person's whole agenda. The schedule may list them under an earlier name.
    fn agenda(&self, person: PersonId) -> Report {
        let people = &self.event().people;
        let Some(agendas) = &self.agendas else {
            let mut empty = Report::default();
            empty.event.clone_from(&self.event().name);
            return empty;
        };
        let mut names = [&people[person]].into_iter().chain(people.former(person));
        agendas.of(names.find(|it| agendas.has(it)).unwrap_or(&people[person]))
    }

    pub(super) fn content(&self, person: PersonId, updates: Vec<Update>) -> Content {
        let (mut agenda, zone) = (self.agenda(person), self.event().timeline.zone_or_local());
        for bookings in [&mut agenda.meetings, &mut agenda.groups] {
            bookings.retain(|it| it.end.is_none_or(|end| end.instant(&zone) > self.now));
        }
        Content {
            name: self.event().people[person].into(),
            link: format!("{}{}", self.links, self.tokens[person.index()]),
            is_published: self.agendas.is_some(),
            agenda,
            updates,
        }
    }
}

/// What has been read of an event's versions. It is kept while the event has mail to send.
#[derive(Default)]
pub(super) struct VersionCache {
    agendas: Option<(u32, Arc<Agendas>)>,
    /// The differences between pairs of versions. It is `None` if the two belong to different
    /// events, or if one is lost.
    differences: HashMap<(u32, u32), Option<Difference>>,
}

impl VersionCache {
    pub(super) fn agendas(&mut self, published: &Published) -> Arc<Agendas> {
        let number = published.version.number;
        self.agendas.take_if(|it| it.0 != number);
        let index = || (number, Arc::new(Agendas::new(published.report.clone())));
        self.agendas.get_or_insert_with(index).1.clone()
    }

    /// The difference between two versions. It fails only if the store is temporarily unreadable.
    pub(super) fn difference(
        &mut self,
        event: &PlannerHandle,
        from: u32,
        to: u32,
    ) -> Result<Option<&Difference>, Refusal> {
        /// This bounds the cache, because after a long outage each letter may span different
        /// versions.
        const KEPT: usize = 16;
        if self.differences.len() >= KEPT && !self.differences.contains_key(&(from, to)) {
            self.differences.clear();
        }
        let vacant = match self.differences.entry((from, to)) {
            Entry::Occupied(known) => return Ok(known.into_mut().as_ref()),
            Entry::Vacant(vacant) => vacant,
        };
        let current = event.snapshot().published()?.calendar_id.clone();
        let difference = match event
            .version(from)
            .and_then(|it| Ok((it, event.version(to)?)))
        {
            Ok((from, to)) => {
                (from.calendar_id == current).then(|| Difference::new(&from.report, &to.report))
            }
            Err(why) if why.is_transient() => return Err(why),
            Err(_) => None,
        };
        Ok(vacant.insert(difference).as_ref())
    }
}

/// The result of composing a letter.
pub(super) enum Composed {
    Ready {
        message: Box<Message>,
        /// The [`invitation_id`], if it is an invitation.
        invites: Option<String>,
    },
    /// Nothing needs sending: the person has left or has no address, or the changes have cancelled
    /// out.
    Moot,
    Unsendable(Bounce),
}

pub(super) struct Composer<'a> {
    pub(super) config: &'a MailConfig,
    pub(super) handle: &'a PlannerHandle,
    pub(super) snapshot: &'a Snapshot,
    pub(super) audience: Audience,
    pub(super) cache: &'a mut VersionCache,
}

impl Composer<'_> {
    pub(super) fn compose(&mut self, letter: &Letter) -> Result<Composed, Refusal> {
        let event = self.audience.event();
        let person = event.people.find(&letter.name);
        let Some((person, address)) = person.and_then(|it| Some((it, event.email(it)?))) else {
            return Ok(Composed::Moot);
        };
        let (updates, invites) = match letter.topic {
            Topic::Invitation if event.has_withdrawn(person) => return Ok(Composed::Moot),
            Topic::Invitation => {
                let token = &self.audience.tokens[person.index()];
                (Vec::new(), Some(invitation_id(token, address)))
            }
            Topic::Changes { from, to } => {
                let difference = self.cache.difference(self.handle, from, to)?;
                match difference.map(|it| it.updates(&letter.name, Some(event))) {
                    Some(updates) if !updates.is_empty() => (updates, None),
                    _ => return Ok(Composed::Moot),
                }
            }
        };
        let content = self.audience.content(person, updates);
        let id = invites.as_ref().unwrap_or(&letter.id);
        Ok(
            match self.message(id, address, &content, self.calendar(person)) {
                Ok(message) => Composed::Ready {
                    message: Box::new(message),
                    invites,
                },
                Err(why) => Composed::Unsendable(Bounce {
                    address: address.into(),
                    why: why.to_string(),
                }),
            },
        )
    }

    fn message(
        &self,
        id: &str,
        address: &str,
        content: &Content,
        calendar: Option<Vec<u8>>,
    ) -> Result<Message, Box<dyn std::error::Error>> {
        let (from, address) = (&self.config.from, address.parse::<Address>()?);
        let mut body = MultiPart::alternative_plain_html(content.text(), content.html());
        if let Some(calendar) = calendar {
            let media_type = ContentType::parse("text/calendar; charset=utf-8")?;
            let file = Attachment::new("agenda.ics".into()).body(calendar, media_type);
            body = MultiPart::mixed().multipart(body).singlepart(file);
        }
        // RFC 3834: this keeps out-of-office replies away.
        let automatic = HeaderName::new_from_ascii_str("Auto-Submitted");
        let message = Message::builder()
            .envelope(Envelope::new(
                Some(from.email.clone()),
                vec![address.clone()],
            )?)
            .from(from.clone())
            .to(Mailbox::new(Some(header_text(&content.name)), address))
            .subject(header_text(&content.subject()))
            .message_id(Some(format!("<{id}@{}>", from.email.domain())))
            .raw_header(HeaderValue::new(automatic, "auto-generated".into()));
        Ok(message.multipart(body)?)
    }

    /// The person's calendar, as their subscription gives it, or `None` if it is empty.
    fn calendar(&self, person: PersonId) -> Option<Vec<u8>> {
        let (published, agenda) = (
            self.snapshot.published.as_ref()?,
            self.audience.agenda(person),
        );
        let id = self.snapshot.calendar_id(&self.handle.id);
        let mut feed = Feed::new(id, &published.calendar, published.version.published_at);
        feed.person = agenda.agenda_of.as_deref();
        let mut file = Vec::new();
        agenda.write_calendar(&feed, &mut file).ok()?;
        let has_entry = file.windows(12).any(|it| it == b"BEGIN:VEVENT");
        has_entry.then_some(file)
    }
}

/// Makes user text safe for a header: one line of a legal length, with nothing that a mail client
/// would decode as an RFC 2047 encoded word.
fn header_text(text: &str) -> String {
    const LONGEST: usize = 200;
    let line = text.replace(char::is_control, " ").replace("=?", "= ?");
    line.chars().take(LONGEST).collect()
}
