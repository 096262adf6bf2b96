//! The [`Event`] and its readers. An event holds the problem to solve, together with the names and
//! times that the solver does not need.

mod benchmark;
pub(crate) mod calendar;
pub(crate) mod convert;
pub(crate) mod entry;
mod history;
pub(crate) mod load;
mod meaning;
pub(crate) mod particulars;
pub(crate) mod poll;
mod precedence;
pub(crate) mod programme;
pub(crate) mod read;
pub(crate) mod reading;
pub(crate) mod subset;
pub(crate) mod timeline;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use convene_heuristics::{
    CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId, Problem, SlotSet, meetings,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::fold;
use crate::{Names, Timeline};
use entry::{DroppedRequest, Entry};
use particulars::{Class, Particulars};
use programme::Programme;
use reading::Reading;
use subset::Subset;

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
    /// Whether anyone may see its published programme.
    pub public: bool,
    /// When drafts are published.
    pub publish: Publish,
    /// What the daemon mails by itself.
    pub mail: Mail,
    /// The classes of its `timetable`.
    pub classes: Vec<Class>,
    /// How soon after now a repair may start a meeting that it moves or adds, if the event says.
    pub notice: Option<Duration>,
    /// When search settles.
    pub search: SearchSettings,
    /// The files that it was read from, its own first.
    pub files: Vec<PathBuf>,
    /// What the organiser should be told about the reading, such as a column that was not used.
    pub notes: Vec<String>,
    /// How each of its sheets and calendars was read.
    pub readings: Vec<Reading>,
    pub(crate) programme: Arc<Programme>,
    /// The path and the bytes of its `start_from`.
    pub(crate) start_from: Option<(PathBuf, Arc<[u8]>)>,
    pub(crate) titles: FxHashMap<MeetingId, Arc<str>>,
    pub(crate) of_meetings: FxHashMap<MeetingId, Particulars>,
    pub(crate) of_places: FxHashMap<PlaceId, Particulars>,
    pub(crate) emails: FxHashMap<PersonId, Arc<str>>,
    /// How each meeting was written. It is empty for a benchmark file.
    pub(crate) entries: Vec<Entry>,
    /// The requests that were taken out, which those who asked are still told about.
    pub(crate) dropped_requests: Vec<DroppedRequest>,
    /// The people who have withdrawn, sorted.
    pub(crate) withdrawn: Vec<PersonId>,
    /// The names in the rows of `people` that `only` leaves out, normalised by [`fold`].
    pub(crate) filtered_out: Arc<FxHashSet<String>>,
    /// The slots that people have marked as unavailable themselves. They are also part of their
    /// `unavailable`.
    pub(crate) marked: FxHashMap<PersonId, SlotSet>,
    /// Whether the event does not list its people, so that a meeting may name a new one.
    pub(crate) admits_anyone: bool,
    pub(crate) usual: read::Usual,
    /// The members of each team, which is itself among the people.
    pub(crate) teams: FxHashMap<PersonId, Arc<[PersonId]>>,
    /// What each rank is worth, from the first.
    pub(crate) rank_values: Vec<u32>,
    /// The slots outside `closed`, or `None` if no slot is closed.
    pub(crate) open: Option<SlotSet>,
    /// The slots that plenary meetings take. A planning fills it in.
    pub(crate) plenary_time: SlotSet,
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
            public: false,
            publish: Publish::default(),
            mail: Mail::default(),
            classes: Vec::new(),
            notice: None,
            search: SearchSettings::default(),
            files: Vec::new(),
            notes: Vec::new(),
            readings: Vec::new(),
            programme: Arc::default(),
            start_from: None,
            titles: FxHashMap::default(),
            of_meetings: FxHashMap::default(),
            of_places: FxHashMap::default(),
            emails: FxHashMap::default(),
            entries: Vec::new(),
            dropped_requests: Vec::new(),
            withdrawn: Vec::new(),
            filtered_out: Arc::default(),
            marked: FxHashMap::default(),
            admits_anyone: false,
            usual: read::Usual::default(),
            teams: FxHashMap::default(),
            rank_values: read::RANK_VALUES.into(),
            open: None,
            plenary_time: SlotSet::default(),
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

    /// A meeting's own `details` and `url`.
    pub fn meeting_particulars(&self, meeting: MeetingId) -> &Particulars {
        self.of_meetings.get(&meeting).unwrap_or(Particulars::NONE)
    }

    /// A place's `details` and `url`.
    pub fn place_particulars(&self, place: PlaceId) -> &Particulars {
        self.of_places.get(&place).unwrap_or(Particulars::NONE)
    }

    /// Someone's email address, if they have a valid one.
    pub fn email(&self, person: PersonId) -> Option<&str> {
        self.emails.get(&person).map(|address| &**address)
    }

    /// Whether someone is no longer coming.
    pub fn has_withdrawn(&self, person: PersonId) -> bool {
        self.withdrawn.binary_search(&person).is_ok()
    }

    /// Whether `name` has a row among the people that `only` leaves out.
    #[doc(hidden)]
    pub fn filters_out(&self, name: &str) -> bool {
        !self.filtered_out.is_empty() && self.filtered_out.contains(&fold(name))
    }

    /// The members of a team. It is empty for a person who is not a team.
    pub fn members(&self, team: PersonId) -> &[PersonId] {
        self.teams.get(&team).map_or(&[], |members| members)
    }

    /// The team that someone is a member of.
    pub fn team_of(&self, person: PersonId) -> Option<PersonId> {
        let mut teams = self.teams.iter();
        teams.find_map(|(&team, members)| members.contains(&person).then_some(team))
    }

    /// The names of the people and teams that a meeting names, regardless of who is picked.
    pub(crate) fn parties(&self, meeting: MeetingId) -> Vec<&str> {
        match &self.problem {
            Problem::Meetings(problem) => problem.meetings[meeting.index()]
                .parties()
                .map(|it| &self.people[it])
                .collect(),
            Problem::Groups(_) => Vec::new(),
        }
    }

    /// Whether a slot is in the event's `closed`.
    pub fn is_closed(&self, slot: convene_heuristics::SlotId) -> bool {
        self.open.as_ref().is_some_and(|open| !open.contains(slot))
    }

    pub(crate) fn entry(&self, meeting: MeetingId) -> Entry {
        self.entries
            .get(meeting.index())
            .copied()
            .unwrap_or_default()
    }

    /// The digest of a meeting's entry, as results give it.
    pub(crate) fn entry_digest(&self, meeting: MeetingId) -> String {
        format!("{:08x}", self.entry(meeting).digest)
    }

    /// The person of this name, if they have withdrawn.
    pub(crate) fn find_withdrawn(&self, name: &str) -> Option<PersonId> {
        let person = (!self.withdrawn.is_empty()).then(|| self.people.find(name))??;
        self.has_withdrawn(person).then_some(person)
    }

    /// Whether `names` are exactly a meeting's people, ignoring its teams and candidates. An empty
    /// list matches too, because a schedule typed by hand may omit the names.
    pub(crate) fn has_people(&self, meeting: MeetingId, names: &[String]) -> bool {
        let Problem::Meetings(problem) = &self.problem else {
            return false;
        };
        let wanted = &problem.meetings[meeting.index()];
        let mut own: Vec<_> = wanted.people.iter().copied().map(Some).collect();
        let mut named: Vec<_> = names.iter().map(|it| self.people.find(it)).collect();
        named.retain(|&name| {
            wanted
                .teams()
                .chain(wanted.candidates())
                .all(|it| Some(it) != name)
        });
        own.sort_unstable();
        named.sort_unstable();
        names.is_empty() || named == own
    }

    /// Removes the meetings for which `keeps` is false.
    pub(crate) fn retain_meetings(&mut self, keeps: impl Fn(MeetingId) -> bool) {
        let Problem::Meetings(problem) = &mut self.problem else {
            return;
        };
        let dropped = (0..).map(MeetingId).zip(&problem.meetings);
        let dropped = dropped.filter(|it| !keeps(it.0)).filter_map(|(id, it)| {
            Some(DroppedRequest {
                value: it.value?,
                id: self.meetings[id].to_owned(),
                title: self.titles.get(&id).cloned(),
                parties: it.parties().collect(),
                entry: *self.entries.get(id.index())?,
            })
        });
        self.dropped_requests.extend(dropped);
        let subset = Subset::cut(problem, keeps);
        let mut ids = self.meetings.emptied();
        for &meeting in subset.former() {
            ids.insert_apart(&self.meetings[meeting]);
        }
        self.meetings = ids;
        self.entries = subset.select(&self.entries);
        let titles = std::mem::take(&mut self.titles).into_iter();
        self.titles =
            (titles.filter_map(|(old, title)| Some((subset.id_of(old)?, title)))).collect();
        let own = std::mem::take(&mut self.of_meetings).into_iter();
        self.of_meetings = (own.filter_map(|(old, it)| Some((subset.id_of(old)?, it)))).collect();
    }
}

/// Which settled drafts the daemon publishes by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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

/// What the daemon mails by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mail {
    /// Nothing.
    #[default]
    Off,
    /// A message to each person whose agenda a version has changed.
    Changes,
}

/// An event's `search` settings. Each is optional.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SearchSettings {
    /// The longest that search goes on.
    pub time: Option<Duration>,
    /// The longest that search goes on without an improvement.
    pub patience: Option<Duration>,
    /// Whether the MILP runs beside the search.
    pub milp: bool,
}
