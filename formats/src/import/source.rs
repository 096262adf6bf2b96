//! The contents of a conference's export, independent of the system that made it.

use std::ops::Range;

use convene_heuristics::{MeetingId, PersonId, PlaceId};
use jiff::civil::{Date, Time};
use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::Availability;
use crate::decode::document::Node;
use crate::error::{Error, Result, quote};
use crate::event::programme::is_color;
use crate::names::{Named, fold};
use crate::results::report::{Room, Track};
use crate::{Identity, Moment, Names, Speaker, Talk, limits};

#[derive(Default)]
pub(super) struct Source {
    pub(super) title: Option<String>,
    pub(super) identity: Identity,
    pub(super) zone_name: Option<String>,
    pub(super) city: Option<String>,
    pub(super) slot_minutes: Option<u32>,
    /// Each day that the export lists, with its opening hours if it has any.
    pub(super) days: Vec<(Date, Option<Range<Moment>>)>,
    pub(super) rooms: Vec<Venue>,
    pub(super) tracks: Vec<Track>,
    pub(super) people: Vec<Presenter>,
    pub(super) sessions: Vec<Session>,
    /// What the organiser should be told.
    pub(super) notes: Vec<String>,
    /// The name of everyone in a list of speakers, by their code.
    pub(super) listed: FxHashMap<String, String>,
    room_names: Names<PlaceId>,
    track_names: FxHashMap<String, usize>,
    person_names: Names<PersonId>,
    /// Each person's position, by their id and their folded name.
    identities: FxHashMap<(String, String), usize>,
    /// The same by their code in pretalx.
    codes: FxHashMap<String, usize>,
    ids: Names<MeetingId>,
    /// The last number that was appended to each folded name to make it unique.
    repeats: FxHashMap<String, u32>,
}

#[derive(Default)]
pub(super) struct Venue {
    pub(super) room: Room,
    pub(super) available: Vec<Range<Moment>>,
}

#[derive(Default)]
pub(super) struct Presenter {
    pub(super) speaker: Speaker,
    pub(super) email: Option<String>,
    pub(super) available: Availability,
    /// Their answer about their availability, if it could not be parsed.
    pub(super) answer: Option<String>,
}

#[derive(Clone, Default)]
pub(super) struct Session {
    /// The talk's details. Its `id` becomes the meeting's id.
    pub(super) talk: Talk,
    pub(super) title: String,
    pub(super) url: Option<String>,
    pub(super) minutes: u32,
    pub(super) track: Option<usize>,
    pub(super) room: Option<usize>,
    pub(super) people: Vec<usize>,
    pub(super) start: Option<Moment>,
    /// The time of day that attendees were told.
    pub(super) clock: Option<Time>,
    /// The day that it is listed under.
    pub(super) day: Option<Date>,
}

impl Source {
    pub(super) fn note(&mut self, at: Node, remark: String) {
        self.notes.push(at.at.blame(Error::new(remark)).to_string());
    }

    /// The position of the room of this name, which is added if it is new.
    pub(super) fn room(&mut self, name: &str) -> Result<usize> {
        let place = self.room_names.intern(&listable(name));
        if place.index() == self.rooms.len() {
            limits::PLACES.check(self.room_names.len())?;
            let mut venue = Venue::default();
            self.room_names[place].clone_into(&mut venue.room.name);
            self.rooms.push(venue);
        }
        Ok(place.index())
    }

    /// The position of the track of this name, which is added if it is new.
    pub(super) fn track(&mut self, name: &str, color: Option<String>) -> Result<usize> {
        let name = unlabelled(name);
        let position = *self
            .track_names
            .entry(fold(name))
            .or_insert(self.tracks.len());
        if position == self.tracks.len() {
            limits::TRACKS.check(position + 1)?;
            self.tracks.push(Track {
                name: name.to_owned(),
                color: color.filter(|it| is_color(it)),
            });
        }
        Ok(position)
    }

    /// The position of a speaker, who is added if they are new. If another speaker has the same
    /// name, the new one's id is appended to it.
    pub(super) fn person(&mut self, mut speaker: Speaker) -> Result<usize> {
        let id = speaker.pretalx_id.clone();
        let id = id
            .or(speaker.frab_id.map(|it| it.to_string()))
            .or(speaker.guid.clone());
        let id = id.unwrap_or_default();
        let identity = (id.clone(), fold(&speaker.name));
        let known = speaker
            .pretalx_id
            .as_ref()
            .and_then(|it| self.codes.get(it));
        if let Some(&position) = known.or(self.identities.get(&identity)) {
            return Ok(position);
        }
        let position = limits::PEOPLE.check(self.people.len() + 1)? as usize - 1;
        self.identities.insert(identity, position);
        self.codes
            .extend(speaker.pretalx_id.clone().map(|code| (code, position)));

        let shown = std::mem::take(&mut speaker.name);
        let mut name = listable(&shown);
        if self.person_names.find(&name).is_some() && !id.is_empty() {
            name = listable(&format!("{name} ({})", &id[..id.floor_char_boundary(8)]));
        }
        let person = insert_unique(&mut self.person_names, &mut self.repeats, &name);
        self.person_names[person].clone_into(&mut speaker.name);
        if fold(&speaker.name) != fold(&shown) {
            speaker.public_name = Some(shown);
        }
        self.people.push(Presenter {
            speaker,
            ..Presenter::default()
        });
        Ok(position)
    }

    /// The speaker with this code in pretalx or, failing that, with this name.
    pub(super) fn find_person(&self, code: Option<&str>, name: Option<&str>) -> Option<usize> {
        let named = || {
            let position = self.person_names.find(&listable(name?))?.index();
            let is_other = code.is_some() && self.people[position].speaker.pretalx_id.is_some();
            (!is_other).then_some(position)
        };
        code.and_then(|it| self.codes.get(it).copied())
            .or_else(named)
    }

    /// Adds a session, under another id if its own is taken.
    pub(super) fn add(&mut self, mut session: Session, at: Node) -> Result<()> {
        at.at
            .check(limits::MEETINGS.check(self.sessions.len() + 1))?;
        session.talk.id.truncate(unlabelled(&session.talk.id).len());
        let is_repeated = self.ids.find(&session.talk.id).is_some();
        let id = insert_unique(&mut self.ids, &mut self.repeats, &session.talk.id);
        let given = std::mem::replace(&mut session.talk.id, self.ids[id].to_owned());
        if is_repeated {
            let [title, given, id] = [&session.title, &given, &session.talk.id].map(|it| quote(it));
            self.note(
                at,
                format!("the id {given} is repeated, so {title} is {id}"),
            );
        }
        let mut seen = FxHashSet::default();
        session.people.retain(|&person| seen.insert(person));
        self.sessions.push(session);
        Ok(())
    }
}

/// Adds `name`, with a number after it if it is taken.
fn insert_unique<Id: Named>(
    names: &mut Names<Id>,
    repeats: &mut FxHashMap<String, u32>,
    name: &str,
) -> Id {
    let mut added = names.insert(name);
    loop {
        if let Some(id) = added {
            return id;
        }
        let number = repeats.entry(fold(name)).or_insert(1);
        *number += 1;
        added = names.insert(&format!("{name} ({number})"));
    }
}

/// Makes a name safe to list in a cell, where semicolons separate names.
fn listable(name: &str) -> String {
    unlabelled(name).replace(';', ",")
}

/// Strips trailing colons from a name. In a sheet's last row, a name such as `Note:` would be taken
/// for a footer.
fn unlabelled(name: &str) -> &str {
    let bare = name.trim_end_matches(|c: char| c == ':' || c.is_whitespace());
    if bare.is_empty() { name } else { bare }
}
