//! The result of a search: a schedule in names and times, which can be read without its event.

mod agenda;
mod booking;
mod changes;
mod compare;
mod history;
mod lanes;
mod moment;
mod programme;
mod requests;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use crate::event::programme::{Speaker, Talk};
pub use booking::{Booking, Spot};
pub use changes::{Change, ChangeKind};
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
    /// The requests that are out of the running, because someone has withdrawn or the desk has
    /// cancelled them. They cost nothing, and are not counted in `requests`.
    pub lapsed: Vec<Declined>,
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

    /// The id of each unplaced meeting and declined request, with the reason for it.
    pub(crate) fn left_out(&self) -> impl Iterator<Item = (&str, &str)> {
        let unplaced = self.unplaced.iter().map(|it| (&*it.id, &*it.reason));
        unplaced.chain(self.declined.iter().map(|it| (&*it.id, &*it.reason)))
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
        if !self.lapsed.is_empty() {
            map.serialize_entry("lapsed", &self.lapsed)?;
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
