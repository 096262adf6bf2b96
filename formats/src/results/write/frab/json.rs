//! The schedule in JSON.

use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::ids::is_code;
use super::{Entry, Person, Schedule, duration};
use crate::Link;

/// The types that the schema allows for a link or an attachment.
#[rustfmt::skip]
const LINK_TYPES: &[&str] = &[
    "slides", "paper", "web", "blog", "article", "media", "related", "activitypub",
];

/// A day of the schedule. It is a struct because a [`Value`] would sort the rooms by name.
#[derive(Serialize)]
struct Day<'a> {
    index: usize,
    date: String,
    #[serde(rename = "day_start")]
    start: String,
    #[serde(rename = "day_end")]
    end: String,
    #[serde(serialize_with = "in_order")]
    rooms: Vec<(&'a str, Vec<Value>)>,
}

fn in_order<S: Serializer>(rooms: &[(&str, Vec<Value>)], out: S) -> Result<S::Ok, S::Error> {
    out.collect_map(rooms.iter().map(|(name, talks)| (name, talks)))
}

/// A JSON object with the members of `head`, followed by `key: value`. It lets a value that is not
/// a [`Value`] be nested in one.
struct Extended<T> {
    head: Value,
    key: &'static str,
    value: T,
}

impl<T: Serialize> Serialize for Extended<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (key, value) in self.head.as_object().into_iter().flatten() {
            map.serialize_entry(key, value)?;
        }
        map.serialize_entry(self.key, &self.value)?;
        map.end()
    }
}

pub(super) fn write(schedule: &Schedule, mut out: impl Write) -> io::Result<()> {
    let base_url = schedule.uri(schedule.conference.identity.base_url.as_ref());
    let whole = Extended {
        head: json!({
            "$schema": "https://c3voc.de/schedule/schema.json",
            "generator": {"name": "convene", "version": env!("CARGO_PKG_VERSION")},
        }),
        key: "schedule",
        value: Extended {
            head: without_nulls(json!({"version": schedule.version, "base_url": base_url})),
            key: "conference",
            value: Extended {
                head: conference(schedule),
                key: "days",
                value: days(schedule),
            },
        },
    };
    serde_json::to_writer_pretty(&mut out, &whole)?;
    out.write_all(b"\n")
}

fn conference(schedule: &Schedule) -> Value {
    let (identity, [first, last]) = (&schedule.conference.identity, schedule.dates());
    let rooms = schedule.rooms.iter().map(|(room, guid)| {
        without_nulls(json!({
            "name": room.name,
            "guid": guid.to_string(),
            "description": room.details,
            "capacity": room.capacity,
            "url": schedule.uri(room.url.as_ref()),
        }))
    });
    let tracks = schedule.conference.tracks.iter();
    let tracks = tracks.map(|it| without_nulls(json!({"name": it.name, "color": it.color})));
    without_nulls(json!({
        "acronym": schedule.acronym.replace('-', "_"),
        "title": schedule.report.event,
        "start": first,
        "end": last,
        "daysCount": schedule.days.len(),
        "timeslot_duration": schedule.slot_length(),
        "time_zone_name": schedule.report.timezone.as_deref().filter(|it| is_zone(it)),
        "url": schedule.uri(identity.url.as_ref()),
        "logo": schedule.uri(identity.logo.as_ref()),
        "colors": identity.color.as_ref().map(|it| json!({"primary": it})),
        "rooms": rooms.collect::<Value>(),
        "tracks": tracks.collect::<Value>(),
    }))
}

/// Whether the schema accepts `name` as a time zone. It rejects `Etc/GMT-1` and `US/Eastern`, for
/// example.
fn is_zone(name: &str) -> bool {
    let is_word = |it: &str| matches!(it.as_bytes(), [b'A'..=b'Z', b'a'..=b'z', ..]);
    let parts = name.split_once('/');
    name.ends_with("UTC") || parts.is_some_and(|(area, city)| is_word(area) && is_word(city))
}

fn days<'a>(schedule: &'a Schedule) -> Vec<Day<'a>> {
    let day = |(index, day): (usize, &super::Day)| {
        let rooms = schedule
            .rooms
            .iter()
            .enumerate()
            .map(|(position, (room, _))| {
                let talks = day.talks.get(&position).into_iter().flatten();
                let talks = talks.map(|entry| event(schedule, &room.name, entry));
                (&*room.name, talks.collect())
            });
        Day {
            index,
            date: day.hours.date.to_string(),
            start: day.hours.start.to_string(),
            end: day.hours.end.to_string(),
            rooms: rooms.collect(),
        }
    };
    (1..).zip(&schedule.days).map(day).collect()
}

fn event(schedule: &Schedule, room: &str, entry: &Entry) -> Value {
    let Entry { talk, ids, .. } = entry;
    let text = |text: &Option<String>| text.clone().unwrap_or_default();
    let links = |all: &[Link]| -> Value {
        let links = all.iter().filter_map(|link| {
            let kind = link.kind.as_deref().filter(|it| LINK_TYPES.contains(it));
            let url = schedule.uri(Some(&link.url))?;
            Some(without_nulls(
                json!({"url": url, "title": link.title, "type": kind}),
            ))
        });
        links.collect()
    };
    // The schema requires a URL even for a talk that has no page.
    let url = schedule.uri(entry.booking.url.as_ref());
    let url = url.or_else(|| schedule.uri(schedule.conference.identity.url.as_ref()));
    let persons = entry.persons.iter().map(|it| person(schedule, it));
    let mut event = without_nulls(json!({
        "guid": ids.guid.to_string(),
        "id": ids.number,
        "code": ids.code,
        "slug": ids.slug,
        "url": url.unwrap_or_else(|| ids.guid.urn().to_string()),
        "date": entry.start,
        "start": entry.clock(),
        "duration": duration(entry.minutes),
        "room": room,
        "title": entry.title,
        "subtitle": text(&talk.subtitle),
        "type": text(&talk.session_type),
        "language": text(&talk.language),
        "abstract": entry.summary(),
        "description": text(&talk.description),
        "logo": schedule.uri(talk.logo.as_ref()),
        "feedback_url": schedule.uri(talk.feedback_url.as_ref()),
        "recording_license": text(&talk.recording_license),
        "do_not_record": talk.do_not_record,
        "persons": persons.collect::<Value>(),
        "links": links(&talk.links),
        "attachments": links(&talk.attachments),
    }));
    event["track"] = json!(talk.track);
    event
}

fn person(schedule: &Schedule, person: &Person) -> Value {
    let speaker = person.speaker.cloned().unwrap_or_default();
    // The schema requires either frab's `id` or pretalx's `name`, and rejects a person who has
    // both.
    without_nulls(json!({
        "id": speaker.frab_id,
        "name": speaker.frab_id.is_none().then_some(person.name),
        "public_name": person.name,
        "guid": person.guid.to_string(),
        "code": speaker.pretalx_id.filter(|it| is_code(it)),
        "biography": speaker.biography,
        "avatar": schedule.uri(speaker.avatar.as_ref()),
    }))
}

/// Removes the null members of an object.
fn without_nulls(mut object: Value) -> Value {
    if let Some(keys) = object.as_object_mut() {
        keys.retain(|_, value| !value.is_null());
    }
    object
}
