//! The conference programme in a result, and the view of it that the public is shown.

use std::collections::BTreeMap;

use jiff::SignedDuration;
use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Booking, Moment, Report};
use crate::event::programme::{Identity, Speaker, Talk};

/// A conference as a whole.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Conference {
    /// Its acronym, links, logo and colour.
    #[serde(flatten)]
    pub identity: Identity,
    /// The minutes of its usual slot, if the slots have times.
    pub slot_minutes: Option<u32>,
    /// Its days, with or without talks.
    pub days: Vec<OpenDay>,
    /// Its rooms, in the organiser's order.
    pub rooms: Vec<Room>,
    /// Its `tracks`.
    pub tracks: Vec<Track>,
    /// The names in the meetings' `people` that are not speakers. Each is a lane: a placeholder
    /// attendee that keeps talks of one track from overlapping. The list is sorted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lanes: Vec<String>,
}

/// A day of a conference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct OpenDay {
    /// Its date.
    #[schemars(with = "String")]
    pub date: Date,
    /// When it begins.
    pub start: Moment,
    /// When it ends, which may be on the next date.
    pub end: Moment,
}

/// A place of a conference.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Room {
    /// Its name.
    pub name: String,
    /// Its UUID in the schedule format, if it was given one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guid: Option<String>,
    /// How many it seats.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u32>,
    /// The place's `details`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub details: Option<String>,
    /// Its link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
}

/// A track of a conference.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Track {
    /// Its name.
    pub name: String,
    /// Its colour, as `#rrggbb`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<String>,
}

/// An index of a result's talks and speakers.
pub struct Catalogue<'a> {
    talks: FxHashMap<&'a str, &'a Talk>,
    speakers: FxHashMap<&'a str, &'a Speaker>,
    lanes: FxHashSet<&'a str>,
    blank: Talk,
}

impl<'a> Catalogue<'a> {
    /// Indexes `report`.
    pub fn of(report: &'a Report) -> Self {
        let lanes = report.conference.iter().flat_map(|it| &it.lanes);
        Self {
            talks: report.talks.iter().map(|it| (&*it.id, it)).collect(),
            speakers: report.speakers.iter().map(|it| (&*it.name, it)).collect(),
            lanes: lanes.map(String::as_str).collect(),
            blank: Talk::default(),
        }
    }

    /// The programme's details of a booking. They are blank if it has none.
    pub fn talk(&self, booking: &Booking) -> &Talk {
        self.talks.get(&*booking.id).map_or(&self.blank, |it| it)
    }

    /// The name of each of a booking's speakers, with what the programme says of them.
    pub(crate) fn speakers<'b>(
        &self,
        booking: &'b Booking,
    ) -> impl Iterator<Item = (&'b str, Option<&'a Speaker>)> {
        let names = booking.people.iter().map(String::as_str);
        let names = names.filter(|name| !self.lanes.contains(name));
        names.map(|name| (name, self.speakers.get(name).copied()))
    }

    /// When a talk ends, which may be before its last slot does.
    pub(crate) fn end(&self, booking: &Booking) -> Option<Moment> {
        let (start, end) = booking.start.zip(booking.end)?;
        let minutes = self.talk(booking).minutes.map(i64::from);
        let spare = minutes.map_or(0, |minutes| (start.minutes_until(end) - minutes).max(0));
        let clock = end.clock.saturating_sub(SignedDuration::from_mins(spare));
        Some(Moment { clock, ..end })
    }
}

impl Report {
    /// The part of the report that anyone may see: the talks that take place, with their speakers'
    /// public names. It omits costs, reasons, changes, requests and unplaced meetings.
    #[must_use]
    pub fn for_public(&self) -> Self {
        let catalogue = Catalogue::of(self);
        let shown = |booking: &Booking| {
            let name = |(name, speaker): (&str, Option<&Speaker>)| {
                let public = speaker.and_then(|it| it.public_name.as_deref());
                public.unwrap_or(name).to_owned()
            };
            Booking {
                people: catalogue.speakers(booking).map(name).collect(),
                end: catalogue.end(booking),
                entry: None,
                chosen: Vec::new(),
                teams: Vec::new(),
                team_of: BTreeMap::new(),
                optional: Vec::new(),
                value: None,
                asked_by: Vec::new(),
                ..booking.clone()
            }
        };
        let held = |all: &[Booking]| all.iter().filter(|it| !it.missed).map(shown).collect();
        Self {
            version: self.version,
            event: self.event.clone(),
            timezone: self.timezone.clone(),
            meetings: held(&self.meetings),
            groups: held(&self.groups),
            conference: self.conference.clone(),
            talks: self.talks.clone(),
            ..Self::default()
        }
    }

    /// A `part` of this report, such as an [agenda](Self::agenda), with this report's conference,
    /// talks and speakers added.
    #[doc(hidden)]
    #[must_use]
    pub fn programme_of(&self, part: &Self) -> Self {
        Self {
            conference: self.conference.clone(),
            talks: self.talks.clone(),
            speakers: self.speakers.clone(),
            ..part.clone()
        }
    }

    /// Whether both reports have the same conference, talks and speakers.
    pub(super) fn same_programme(&self, other: &Self) -> bool {
        self.same_event(other, |it| (&it.conference, &it.talks, &it.speakers))
    }
}
