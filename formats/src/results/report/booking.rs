//! A meeting or a group with its time, its place and its people.

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Moment, Wish};
use crate::event::particulars::{Particulars, is_link};

/// A placed meeting, or a group.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Booking {
    /// The meeting's id. A group has one too, which it keeps from one version to the next.
    pub id: String,
    /// The id under which it was first published, if the id has changed because an attendee was
    /// renamed. Calendars keep identifying it by this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_id: Option<String>,
    /// A digest of its entry in the event's files. It is given if the id differs from another
    /// meeting's only by a generated number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry: Option<String>,
    /// The meeting's title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// Its first slot, numbered from 1.
    pub slot: u32,
    /// Its last slot, if it takes several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_slot: Option<u32>,
    /// Its day, numbered from 1, if the slots have no dates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day: Option<u32>,
    /// The date of the event's day that it belongs to, if it starts after midnight and before
    /// `day_starts`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub night_of: Option<Date>,
    /// When it starts, if the slots have dates.
    pub start: Option<Moment>,
    /// When it ends, likewise.
    pub end: Option<Moment>,
    /// Its table or room.
    pub place: Option<String>,
    /// The site that it is at.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<String>,
    /// The meeting's `details`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub details: Option<String>,
    /// The meeting's link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    /// The `details` of its place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place_details: Option<String>,
    /// Its place's link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place_url: Option<String>,
    /// Who attends.
    pub people: Vec<String>,
    /// Those of `people` who were picked, by `choose` or for a team.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub chosen: Vec<String>,
    /// The teams for which someone attends.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub teams: Vec<String>,
    /// The team of each of `chosen` who belongs to one of `teams`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub team_of: BTreeMap<String, String>,
    /// Those who would like to be there, and need not be.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub optional: Vec<String>,
    /// What it is worth, if it is a granted request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<u32>,
    /// Who asked for it, as far as that is known.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub asked_by: Vec<Wish>,
    /// Whether the desk has recorded that it did not take place, although its time has come.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub missed: bool,
    /// Whether it is a request on someone's agenda, which does not show its `value`.
    #[serde(skip)]
    pub(crate) hides_value: bool,
}

impl Booking {
    /// The id that identifies it in every version, even after a rename.
    pub(crate) fn key(&self) -> &str {
        self.first_id.as_ref().unwrap_or(&self.id)
    }

    /// Whether it is a granted request.
    pub(crate) fn is_request(&self) -> bool {
        self.value.is_some() || self.hides_value
    }

    /// The date that it starts on, if the slots have dates.
    pub fn date(&self) -> Option<Date> {
        self.start.map(|start| start.clock.date())
    }

    /// The date of the event's day that it belongs to; see [`Self::night_of`].
    pub fn day_date(&self) -> Option<Date> {
        self.night_of.or(self.date())
    }

    /// A key that is equal for bookings on the same day of the event, with or without dates.
    pub(crate) fn day_key(&self) -> (Option<Date>, Option<u32>) {
        (self.day_date(), self.day)
    }

    /// The people and teams that the meeting's entry names. Picked attendees are not among them.
    pub fn parties(&self) -> impl Iterator<Item = &String> + Clone {
        let named = self.people.iter().filter(|it| !self.chosen.contains(it));
        named.chain(&self.teams)
    }

    /// Everyone who has it on their agenda: its people, its teams, and those who are optional.
    pub fn concerned(&self) -> impl Iterator<Item = &String> + Clone {
        self.people.iter().chain(&self.teams).chain(&self.optional)
    }

    /// Its own details, and then its place's.
    pub fn all_details(&self) -> impl Iterator<Item = &str> {
        (self.details.as_deref().into_iter()).chain(self.place_details.as_deref())
    }

    /// Its own link, and then its place's. A result may come from an untrusted file, so links that
    /// are unsafe to follow are left out.
    pub fn links(&self) -> impl Iterator<Item = &str> {
        let of_place = self
            .place_url
            .as_deref()
            .filter(|_| self.place_url != self.url);
        (self.url.as_deref().into_iter().chain(of_place)).filter(|it| is_link(it))
    }

    /// The booking with the details and links of a meeting and of a place.
    pub(crate) fn described(self, own: &Particulars, place: &Particulars) -> Self {
        let text = |text: &Option<Arc<str>>| text.as_deref().map(str::to_owned);
        Self {
            details: text(&own.details),
            url: text(&own.url),
            place_details: text(&place.details),
            place_url: text(&place.url),
            ..self
        }
    }

    /// When and where it is.
    pub fn spot(&self) -> Spot {
        Spot {
            slot: self.slot,
            start: self.start,
            end: self.end,
            place: self.place.clone(),
        }
    }
}

/// A time and a place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Spot {
    /// The first slot, as numbered in the schedule that the spot comes from.
    pub slot: u32,
    /// The start, if the slots have dates.
    pub start: Option<Moment>,
    /// The end, likewise.
    pub end: Option<Moment>,
    /// The table or room.
    pub place: Option<String>,
}
