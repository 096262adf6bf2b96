//! The result of a search: a schedule in names and times, which can be read without its event.

mod agenda;
mod changes;
mod compare;
mod history;
mod moment;
mod programme;
mod requests;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use jiff::civil::Date;
use schemars::JsonSchema;
use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use crate::event::particulars::{Particulars, is_link};
use crate::event::programme::{Speaker, Talk};
pub(crate) use changes::{changes, name_groups};
pub(crate) use compare::{pair_up, same_name};
pub use history::CalendarHistory;
pub use moment::Moment;
pub use programme::{Catalogue, Conference, OpenDay, Room, Track};
pub use requests::{Declined, Granted, Rank, Requests, Shortfall, Wish};

/// A schedule with its cost, its status and its changes from the earlier schedule.
///
/// A meetings event fills `meetings` and `unplaced`. A groups event fills `groups`, `totals` and
/// `people`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Report {
    /// The version of the format; see [`Self::VERSION`].
    pub version: u32,
    /// The event's name.
    pub event: String,
    /// The person whose part of the schedule this is; see [`Self::agenda`].
    pub agenda_of: Option<String>,
    /// The name of the event's time zone.
    pub timezone: Option<String>,
    /// A digest of the times of the event's slots. Results with the same digest number their slots
    /// alike.
    pub timeline: Option<String>,
    /// How good the schedule is known to be.
    pub status: Status,
    /// The sum of `costs`.
    pub cost: u64,
    /// A proven lower bound on the cost of any complete schedule.
    pub bound: u64,
    /// The weighted cost of each term that the event uses.
    pub costs: BTreeMap<String, u64>,
    /// How far the spread of idle periods exceeds the event's `fairness`.
    pub unfairness: u64,
    /// The placed meetings, in order of time.
    pub meetings: Vec<Booking>,
    /// The meetings that were left out.
    pub unplaced: Vec<Unplaced>,
    /// The requests that are not granted.
    pub declined: Vec<Declined>,
    /// The number and value of the granted requests, if the event has requests.
    pub granted: Option<Granted>,
    /// Statistics on all requests, granted or not.
    pub requests: Option<Requests>,
    /// Those who have fewer meetings than their `min_meetings`.
    pub shortfalls: Vec<Shortfall>,
    /// The groups, in order of time.
    pub groups: Vec<Booking>,
    /// What the groups achieve. It marks the result of a groups event.
    pub totals: Option<Totals>,
    /// Everyone in a groups event, seated or not.
    pub people: Vec<String>,
    /// Facts that cannot all hold, when the status is [`Status::Infeasible`].
    pub why: Vec<String>,
    /// When meetings are unplaced: who or what is overbooked, and what would resolve that.
    pub advice: Vec<String>,
    /// Remarks on things that break no rule, but that the organiser should look at.
    pub notes: Vec<String>,
    /// How it differs from the earlier schedule, if there was one.
    pub changes: Vec<Change>,
    /// The conference, if the event has a programme.
    pub conference: Option<Conference>,
    /// The programme's details of each meeting.
    pub talks: Vec<Talk>,
    /// The programme's details of each speaker.
    pub speakers: Vec<Speaker>,
    /// Statistics of the search that found the schedule.
    pub search: Search,
}

impl Report {
    /// The version of the format that this release writes, and the latest that it reads.
    pub const VERSION: u32 = 1;

    /// Whether it is the result of a groups event.
    pub fn is_groups(&self) -> bool {
        self.totals.is_some() || !self.groups.is_empty()
    }

    /// Its meetings or its groups.
    pub fn bookings(&self) -> &[Booking] {
        if self.is_groups() {
            &self.groups
        } else {
            &self.meetings
        }
    }

    /// Whether every meeting is placed and fairness holds.
    pub fn is_complete(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Feasible)
    }
}

// This is not derived, because the lists that belong to the event's kind are written even when they
// are empty, and those of the other kind are left out.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("version", &self.version)?;
        map.serialize_entry("event", &self.event)?;
        let optional = [
            ("agenda_of", &self.agenda_of),
            ("timezone", &self.timezone),
            ("timeline", &self.timeline),
        ];
        for (key, value) in optional.iter().filter(|(_, value)| value.is_some()) {
            map.serialize_entry(key, value)?;
        }
        map.serialize_entry("status", &self.status)?;
        map.serialize_entry("cost", &self.cost)?;
        map.serialize_entry("bound", &self.bound)?;
        map.serialize_entry("costs", &self.costs)?;
        if self.unfairness > 0 {
            map.serialize_entry("unfairness", &self.unfairness)?;
        }
        if !self.why.is_empty() {
            map.serialize_entry("why", &self.why)?;
        }
        if !self.advice.is_empty() {
            map.serialize_entry("advice", &self.advice)?;
        }
        if !self.notes.is_empty() {
            map.serialize_entry("notes", &self.notes)?;
        }
        if self.granted.is_some() {
            map.serialize_entry("granted", &self.granted)?;
            map.serialize_entry("requests", &self.requests)?;
        }
        if !self.shortfalls.is_empty() {
            map.serialize_entry("shortfalls", &self.shortfalls)?;
        }
        if self.is_groups() {
            map.serialize_entry("groups", &self.groups)?;
            map.serialize_entry("totals", &self.totals)?;
            map.serialize_entry("people", &self.people)?;
        } else {
            map.serialize_entry("meetings", &self.meetings)?;
            map.serialize_entry("unplaced", &self.unplaced)?;
        }
        if self.granted.is_some() || !self.declined.is_empty() {
            map.serialize_entry("declined", &self.declined)?;
        }
        map.serialize_entry("changes", &self.changes)?;
        if self.conference.is_some() {
            map.serialize_entry("conference", &self.conference)?;
            map.serialize_entry("talks", &self.talks)?;
            map.serialize_entry("speakers", &self.speakers)?;
        }
        map.serialize_entry("search", &self.search)?;
        map.end()
    }
}

/// How good a schedule is known to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// Complete, and no complete schedule costs less.
    Optimal,
    /// Complete.
    #[default]
    Feasible,
    /// Something is unplaced, or fairness is exceeded.
    Partial,
    /// As `Partial`, and no complete schedule exists.
    Infeasible,
}

impl Status {
    /// Its name in results.
    pub fn key(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Partial => "partial",
            Self::Infeasible => "infeasible",
        }
    }
}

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
}

impl Booking {
    /// The id that identifies it in every version, even after a rename.
    pub(crate) fn key(&self) -> &str {
        self.first_id.as_ref().unwrap_or(&self.id)
    }

    /// The date that it starts on, if the slots have dates.
    pub fn date(&self) -> Option<Date> {
        self.start.map(|start| start.clock.date())
    }

    /// The date of the event's day that it belongs to; see [`Self::night_of`].
    pub fn day_date(&self) -> Option<Date> {
        self.night_of.or(self.date())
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

/// A meeting that was left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Unplaced {
    /// The meeting's id.
    pub id: String,
    /// Its title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// The people, places or pins in its way.
    pub reason: String,
    /// Who would attend.
    pub people: Vec<String>,
    /// A digest of its entry in the event's files. The meeting stays on the waiting list until the
    /// entry changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry: Option<String>,
}

/// What the groups of an event achieve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Totals {
    /// The seats taken.
    pub attendance: u64,
    /// The pairs who meet for the first time.
    pub pairs_met: u64,
}

/// Something that attendees must be told.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Change {
    /// The id of the meeting or group.
    pub id: String,
    /// Its title, as these people last saw it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// What happened to it.
    pub change: ChangeKind,
    /// Whom it happened to.
    pub people: Vec<String>,
    /// The teams and the optional guests who are told as well.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub also: Vec<String>,
    /// Where they were expected, unless it is an addition.
    pub from: Option<Spot>,
    /// Where they are now expected, unless it is a cancellation.
    pub to: Option<Spot>,
    /// Why it was cancelled. It is for the organiser alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// What happened to a meeting, or to some seats of a group.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ChangeKind {
    /// It is at another time, or the seats are in another group.
    Moved,
    /// It is at the same time in another place.
    MovedPlace,
    /// It is new.
    Added,
    /// It is no longer held.
    Cancelled,
}

impl ChangeKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Moved, Self::MovedPlace, Self::Added, Self::Cancelled];

    /// Its name in results and metrics.
    pub fn key(self) -> &'static str {
        match self {
            Self::Moved => "moved",
            Self::MovedPlace => "moved_place",
            Self::Added => "added",
            Self::Cancelled => "cancelled",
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

/// Statistics of the search that found a schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Search {
    /// How long the search ran.
    pub seconds: f64,
    /// When it found this schedule.
    pub seconds_to_best: f64,
    /// The moves that it evaluated.
    pub moves: u64,
    /// The seed of its random numbers.
    pub seed: u64,
}
