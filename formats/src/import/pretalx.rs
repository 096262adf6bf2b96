//! The lists of sessions, speakers and rooms that pretalx exports as CSV or JSON, or gives through
//! its API. Only the API has speakers' availability.

use std::collections::BTreeMap;
use std::ops::Range;

use convene_heuristics::Span;

use super::answers::Availability;
use super::fields::{self, Fields};
use super::source::{Session, Source};
use crate::decode::document::Node;
use crate::decode::when;
use crate::error::{Result, quote};
use crate::event::particulars::is_link;
use crate::{Link, Moment, Speaker, Talk, limits};

/// The length that pretalx gives a new type of session.
const USUAL_MINUTES: u32 = 30;

const TITLE: &[&str] = &["proposal_title", "session_title", "title"];
const STATE: &[&str] = &["proposal_state", "state"];
const CODE: &[&str] = &["code", "id"];

/// The kind of records in a list. Lists are read in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum List {
    Rooms,
    Sessions,
    Speakers,
}

impl List {
    /// Infers the kind of list from the keys of a record.
    pub(super) fn of(keys: &[&str]) -> Option<Self> {
        let has = |wanted: &[&str]| keys.iter().any(|key| wanted.contains(key));
        // A speaker's record may also have a `title`, such as Dr.
        let is_of_a_person =
            has(&["name"]) && has(&["email", "e_mail", "biography", "proposal_ids"]);
        if has(&["proposal_title"]) || has(TITLE) && !is_of_a_person {
            Some(Self::Sessions)
        } else if !has(&["name"]) {
            None
        } else if has(&["capacity", "speaker_info"]) {
            Some(Self::Rooms)
        } else {
            Some(Self::Speakers)
        }
    }

    pub(super) fn read(self, records: &[Fields], source: &mut Source) -> Result<()> {
        if self == Self::Sessions {
            return sessions(records, source);
        }
        for record in records {
            if self == Self::Rooms {
                record.node.at.check(room(record, source))?;
            } else {
                complete_speaker(record, source);
            }
        }
        Ok(())
    }
}

/// Merges a record's fields into the room that it names, and returns the room's position.
pub(super) fn room(record: &Fields, source: &mut Source) -> Result<Option<usize>> {
    let Some(name) = record.name(&["name"]) else {
        return Ok(None);
    };
    let position = source.room(&name)?;
    let venue = &mut source.rooms[position];
    let room = &mut venue.room;
    let capacity = record
        .get(&["capacity"])
        .and_then(|it| it.positive(limits::NUMBER).ok());
    room.capacity = room.capacity.or(capacity);
    room.guid = room.guid.take().or(record.line(&["guid", "uuid"]));
    room.details = room.details.take().or(record.text(&["description"]));
    // In the API, a room's `url` points to the organiser's private form, which is of no use to
    // attendees.
    let url = record
        .line(&["url"])
        .filter(|it| is_link(it) && !it.contains("/orga/"));
    room.url = room.url.take().or(url);
    venue.available.extend(availabilities(record));
    Ok(Some(position))
}

fn availabilities(record: &Fields) -> Vec<Range<Moment>> {
    let entries = record.list("availabilities", "availability").into_iter();
    let window = |it: Fields| Some(it.moment(&["start"])?..it.moment(&["end"])?);
    entries.map(Fields::of).filter_map(window).collect()
}

/// Merges a record's fields into the speaker that it names. Someone without a session is skipped.
fn complete_speaker(record: &Fields, source: &mut Source) {
    let (code, name) = (record.line(CODE), record.name(&["name"]));
    let Some(position) = source.find_person(code.as_deref(), name.as_deref()) else {
        return;
    };
    let person = &mut source.people[position];
    let speaker = &mut person.speaker;
    speaker.pretalx_id = speaker.pretalx_id.take().or(code);
    speaker.biography = speaker.biography.take().or(record.text(&["biography"]));
    speaker.avatar = speaker
        .avatar
        .take()
        .or(record.line(&["avatar_url", "avatar", "picture"]));
    person.email = record.line(&["email", "e_mail"]).or(person.email.take());
    let windows = availabilities(record);
    if !windows.is_empty() {
        person.available.windows = windows;
        return;
    }
    let asks =
        |key: &&str| key.contains("availab") && !key.contains("unavail") && !key.contains("not_");
    let answer = record
        .keys()
        .filter(asks)
        .find_map(|key| record.text(&[key]));
    match answer.as_deref().map(Availability::of_answer) {
        Some(Some(available)) => person.available = available,
        Some(None) => person.answer = answer,
        None => {}
    }
}

fn sessions(records: &[Fields], source: &mut Source) -> Result<()> {
    let state = |record: &Fields| record.line(STATE).map(|it| it.to_lowercase());
    let is_accepted = |state: &str| ["accepted", "confirmed"].contains(&state);
    let is_decided = records.iter().filter_map(state).any(|it| is_accepted(&it));
    let (mut left_out, mut undecided) = (BTreeMap::<_, usize>::new(), 0);
    for record in records {
        match state(record) {
            Some(state) if state == "submitted" && !is_decided => undecided += 1,
            Some(state) if !is_accepted(&state) => {
                *left_out.entry(state).or_default() += 1;
                continue;
            }
            _ => {}
        }
        record.node.at.check(session(record, source))?;
    }
    if undecided > 0 {
        let remark = "no proposal is accepted yet, so all that are submitted were imported";
        source.notes.push(remark.to_owned());
    }
    if !left_out.is_empty() {
        let counts = left_out
            .iter()
            .take(10)
            .map(|(state, count)| format!("{count} {}", quote(state)));
        let counts = counts.collect::<Vec<_>>().join(", ");
        source.notes.push(format!(
            "proposals that are not accepted were left out: {counts}"
        ));
    }
    let is_number = |name: &str| name.bytes().all(|byte| byte.is_ascii_digit());
    if !source.tracks.is_empty() && source.tracks.iter().all(|it| is_number(&it.name)) {
        let remark = "the tracks have only numbers. For their names, ask the API with \
                      `?expand=track,submission_type,speakers`";
        source.notes.push(remark.to_owned());
    }
    Ok(())
}

fn session(record: &Fields, source: &mut Source) -> Result<()> {
    let code = record.name(CODE);
    let Some(title) = record.name(TITLE).or(code.clone()) else {
        return Ok(());
    };
    let track = record
        .name(&["track"])
        .map(|name| source.track(&name, record.part("track").line(&["color"])));
    let mut session = Session {
        talk: Talk {
            id: code.clone().unwrap_or_else(|| title.clone()),
            session_type: record.line(&["session_type", "submission_type", "type"]),
            language: record.line(&["content_locale", "language"]),
            summary: record.text(&["abstract"]),
            description: record.text(&["description"]),
            links: resources(record),
            logo: record.line(&["session_image", "image"]),
            do_not_record: record.flag(&["don_t_record_this_session", "do_not_record"]),
            pretalx_id: code,
            ..Talk::default()
        },
        track: track.transpose()?,
        people: speakers(record, source)?,
        title,
        ..Session::default()
    };
    let slots = record
        .list("slots", "slot")
        .into_iter()
        .chain(record.get(&["slot"]));
    let mut slots: Vec<_> = slots.map(Fields::of).collect();
    slots.retain(|slot| slot.moment(&["start"]).is_some());
    if slots.is_empty() {
        slots.push(record.clone());
    }
    let length = |slot: &Fields| {
        let (start, end) = slot.moment(&["start"]).zip(slot.moment(&["end"]))?;
        u32::try_from(start.minutes_until(end))
            .ok()
            .filter(|&it| it > 0)
    };
    let given = record.line(&["duration"]).and_then(|it| when::span(&it));
    let given = given.map(|(Span::Slots(it) | Span::Minutes(it))| it);
    let usual = record.part("submission_type").number(&["default_duration"]);
    let given = given.filter(|&it| it > 0).or(usual).or(length(&slots[0]));
    if given.is_none() {
        let title = quote(&session.title);
        let remark = format!("{title} has no length, and is given {USUAL_MINUTES} minutes");
        source.note(record.node, remark);
    }
    let count = record
        .get(&["slot_count"])
        .and_then(|it| it.positive(limits::REPEATS).ok());
    let count = slots.len().max(count.unwrap_or(1) as usize);
    limits::REPEATS.check(count)?;
    let id = session.talk.id.clone();
    for index in 0..count {
        let slot = slots.get(index);
        session.start = slot.and_then(|it| it.moment(&["start"]));
        let room = slot
            .and_then(|it| it.name(&["room"]))
            .map(|it| source.room(&it));
        session.room = room.transpose()?;
        session.minutes = slot.and_then(length).or(given).unwrap_or(USUAL_MINUTES);
        if index > 0 {
            session.talk.id = format!("{id}-{}", index + 1);
        }
        source.add(session.clone(), record.node)?;
    }
    Ok(())
}

/// The entries of a list. In a sheet's cell they are separated by line breaks, or else by
/// semicolons or commas. With `may_have_commas`, only line breaks separate them.
fn items<'a>(record: &Fields<'a>, keys: &[&str], may_have_commas: bool) -> Vec<Node<'a>> {
    let Some(node) = record.get(keys) else {
        return Vec::new();
    };
    let Some(text) = node.as_text() else {
        return node.entries().collect();
    };
    let divider = match text {
        _ if text.contains('\n') || may_have_commas => "\n",
        _ if text.contains(';') => ";",
        _ => ",",
    };
    let parts = text.split(divider).map(|part| node.part(part));
    parts.filter(|it| !it.is_empty()).collect()
}

fn resources(record: &Fields) -> Vec<Link> {
    let link = |node: Node| {
        let resource = Fields::of(node);
        let url = resource
            .line(&["resource", "link"])
            .or_else(|| fields::line(node))?;
        let is_public = resource.flag(&["is_public"]) != Some(false);
        (is_public && url.contains('/')).then(|| Link {
            url,
            title: resource.line(&["description"]),
            kind: None,
        })
    };
    let all = items(record, &["resources"], false).into_iter();
    all.filter_map(link).collect()
}

/// The positions of a session's speakers. Someone who is given only by their code is named from
/// the list of speakers.
fn speakers(record: &Fields, source: &mut Source) -> Result<Vec<usize>> {
    let codes = items(record, &["speaker_ids"], false);
    let mut names = items(
        record,
        &["speaker_names", "speakers", "speaker"],
        codes.len() == 1,
    );
    if names.len() != codes.len() && !codes.is_empty() {
        // A name that contains a comma has been split, so the names cannot be matched with the
        // codes.
        names.clear();
    }
    let mut people = Vec::new();
    for index in 0..codes.len().max(names.len()) {
        let own = names.get(index).map(|&it| Fields::of(it));
        let code = codes.get(index).and_then(|&it| fields::name(it));
        let mut code = code.or_else(|| own.as_ref()?.name(&["code"]));
        let mut name = names.get(index).and_then(|&it| fields::name(it));
        if code.is_none()
            && name
                .as_ref()
                .is_some_and(|it| source.listed.contains_key(it))
        {
            code = name.take();
        }
        let listed = code.as_ref().and_then(|it| source.listed.get(it)).cloned();
        let Some(name) = listed.or(name).or(code.clone()) else {
            continue;
        };
        if Some(&name) == code.as_ref() {
            let remark = format!(
                "the speaker {} has no name here. Import the list of speakers too",
                quote(&name)
            );
            source.note(record.node, remark);
        }
        people.push(source.person(Speaker {
            name,
            pretalx_id: code,
            ..Speaker::default()
        })?);
        if let Some(own) = own.filter(|it| it.node.is_map()) {
            complete_speaker(&own, source);
        }
    }
    Ok(people)
}

/// Keeps the name for each code in a list of speakers, since sessions may give only the code.
pub(super) fn list_names(records: &[Fields], source: &mut Source) {
    let names = records
        .iter()
        .filter_map(|it| it.name(CODE).zip(it.name(&["name"])));
    source.listed.extend(names);
}
