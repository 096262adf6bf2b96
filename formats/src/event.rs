//! A validated event: the problem to solve, and the names and times that it has lost.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use convene_heuristics::{
    CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId, Problem, SlotSet, meetings,
};
use rustc_hash::FxHashMap;

use crate::{Names, Timeline};

/// Everything that an event's files say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// Its `name`, or else its file's.
    pub name: String,
    /// What there is to schedule.
    pub problem: Problem,
    /// When its slots are.
    pub timeline: Timeline,
    /// The names of its people.
    pub people: Names<PersonId>,
    /// The names of its places.
    pub places: Names<PlaceId>,
    /// The ids of its meetings.
    pub meetings: Names<MeetingId>,
    /// The ids of its courses.
    pub courses: Names<CourseId>,
    /// The names of its locations.
    pub locations: Names<LocationId>,
    /// The names of its types of place.
    pub place_types: Names<PlaceTypeId>,
    /// When drafts are published.
    pub publish: Publish,
    /// When search settles.
    pub search: SearchSettings,
    /// The files that it was read from, its own first.
    pub files: Vec<PathBuf>,
    /// What the organiser should be told about the reading, such as a column that was not used.
    pub notes: Vec<String>,
    pub(crate) titles: FxHashMap<MeetingId, Arc<str>>,
    /// What someone is like whom a meeting names first, if the event does not list its people.
    pub(crate) newcomer: Option<meetings::Person>,
    /// The slots outside `closed`, if the event has any inside.
    pub(crate) open: Option<SlotSet>,
}

impl Event {
    /// An event in which nothing has a name yet.
    pub(crate) fn new(timeline: Timeline, problem: Problem) -> Self {
        Self {
            name: String::new(),
            problem,
            timeline,
            people: Names::default(),
            places: Names::default(),
            meetings: Names::default(),
            courses: Names::default(),
            locations: Names::default(),
            place_types: Names::default(),
            publish: Publish::default(),
            search: SearchSettings::default(),
            files: Vec::new(),
            notes: Vec::new(),
            titles: FxHashMap::default(),
            newcomer: None,
            open: None,
        }
    }

    /// A meetings event whose problem is yet to be filled in.
    pub(crate) fn of_meetings(timeline: Timeline) -> Self {
        Self::new(timeline, Problem::Meetings(meetings::Problem::default()))
    }

    /// A meeting's title, if it was given one.
    pub fn title(&self, meeting: MeetingId) -> Option<&str> {
        self.titles.get(&meeting).map(|title| &**title)
    }
}

/// Which settled drafts the daemon publishes by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Publish {
    /// All but the first.
    #[default]
    Repairs,
    /// All.
    Auto,
    /// None.
    Manual,
}

/// An event's `search` settings, as far as it gives them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchSettings {
    /// The longest that search goes on.
    pub time: Option<Duration>,
    /// The longest that search goes on without an improvement.
    pub patience: Option<Duration>,
    /// Whether the MILP runs beside the search.
    pub milp: bool,
}
