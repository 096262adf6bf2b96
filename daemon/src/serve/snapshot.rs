//! An event as it stands at one moment. Readers take a snapshot and never wait for a search.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytes::Bytes;
use convene_formats::{Event, Planning, Report};
use convene_heuristics::PersonId;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::digest::{Digest, Edition};
use super::links::Links;
use super::marks::Marks;
use super::policy::{self, Hold};
use super::published::{Published, json_of};
use super::store::{StoreError, Version};
use super::watch::Loaded;
use super::{EventId, Refusal};

/// The notice of an event that gives none.
const NOTICE: Duration = Duration::from_mins(15);

/// All that is known of an event. Its parts always belong together.
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    /// It rises with each good load, change of availability and replan, and never repeats.
    pub(crate) revision: u64,
    /// The best schedule of that revision. There is none before the first good load.
    pub(crate) draft: Option<Arc<Draft>>,
    pub(crate) searching: bool,
    /// Whether the draft is a fresh plan, and not a repair.
    pub(crate) is_replan: bool,
    /// Whether most of the published people are gone from the last good load.
    pub(super) is_other_event: bool,
    /// Why the settled draft has not been published, if it should be looked at.
    pub(crate) waiting: Option<Hold>,
    pub(crate) published: Option<Arc<Published>>,
    /// The [`Published::calendar_id`] that the first version gets.
    pub(super) first_calendar_id: Option<String>,
    /// Every version that can be read, oldest first.
    pub(crate) versions: Arc<Vec<Version>>,
    pub(crate) marks: Arc<Marks>,
    pub(super) links: Arc<Links>,
    /// Why the stored links could not be read, so that it is unknown which there are.
    pub(super) links_error: Option<StoreError>,
    /// How the latest drafts stood, oldest first.
    pub(crate) history: Arc<VecDeque<Point>>,
    /// What is wrong with the files as they are now.
    pub(crate) load_error: Option<String>,
    /// The internal error that stopped the search, until the next edit.
    pub(super) fault: Option<String>,
    /// What the last search found wrong with itself, such as a bound above a checked cost.
    pub(super) contradiction: Option<String>,
    /// Another file that has the same id, and is ignored.
    pub(super) rival: Option<PathBuf>,
    /// The files that are watched for it.
    pub(super) files: Vec<PathBuf>,
    /// The last good load.
    pub(super) loaded: Option<Loaded>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum State {
    Searching,
    Settled,
    Invalid,
}

impl Snapshot {
    pub(crate) fn state(&self) -> State {
        if self.load_error.is_some() || self.fault.is_some() {
            State::Invalid
        } else if self.searching || self.draft.is_none() {
            State::Searching
        } else {
            State::Settled
        }
    }

    pub(crate) fn draft(&self) -> Result<&Arc<Draft>, Refusal> {
        self.draft.as_ref().ok_or_else(|| self.no_draft())
    }

    fn no_draft(&self) -> Refusal {
        match &self.load_error {
            Some(error) => Refusal::missing(format_args!("there is no draft: {error}")),
            None => Refusal::missing("there is no draft yet"),
        }
    }

    pub(crate) fn published(&self) -> Result<&Arc<Published>, Refusal> {
        let published = self.published.as_ref();
        published.ok_or_else(|| Refusal::missing("nothing has been published yet"))
    }

    /// What the UIDs of the event's calendar entries are made from.
    pub(crate) fn calendar_id<'a>(&'a self, id: &'a EventId) -> &'a str {
        let published = self.published.as_ref().map(|it| &it.calendar_id);
        let own = published.unwrap_or(&self.first_calendar_id);
        own.as_deref().unwrap_or(id.as_str())
    }

    pub(super) fn links(&self) -> Result<&Links, StoreError> {
        self.links_error.clone().map_or(Ok(&self.links), Err)
    }

    /// What the organiser should be told about how the files were read.
    pub(crate) fn notes(&self) -> &[String] {
        self.loaded
            .as_ref()
            .map_or(&[], |loaded| &loaded.event.notes)
    }

    /// The files of the last good load.
    pub(super) fn edition(&self) -> Edition {
        self.loaded
            .as_ref()
            .map(|it| it.edition.clone())
            .unwrap_or_default()
    }

    /// Those files together with the marks.
    pub(super) fn inputs(&self) -> Edition {
        self.edition()
            .with(&serde_json::to_string(&*self.marks).unwrap_or_default())
    }

    /// The name under which the published version has someone of `event`.
    pub(crate) fn published_name(&self, event: &Event, person: PersonId) -> Option<&str> {
        let mut names = self.published.as_ref()?.people.names();
        names.find(|name| event.people.find(name) == Some(person))
    }

    /// Whether someone's marks and link belong to the published event, and not to the other one
    /// that the files now hold.
    pub(crate) fn starts_afresh(&self, event: &Event, person: PersonId) -> bool {
        self.is_other_event && self.published_name(event, person).is_some()
    }

    /// A copy of the last good event, with the marks added and nothing published imposed on it.
    pub(super) fn marked_event(&self) -> Result<Event, Refusal> {
        let unmarked = &*self.loaded.as_ref().ok_or_else(|| self.no_draft())?.event;
        let mut event = unmarked.clone();
        event.notice.get_or_insert(NOTICE);
        let former = self.published.as_ref().filter(|_| self.is_other_event);
        let newcomers = former.map(|it| it.people.newcomers(unmarked));
        for (person, slots) in self.marks.iter(unmarked) {
            if newcomers.as_ref().is_none_or(|it| it[person.index()]) {
                event.add_unavailable(person, &slots);
            }
        }
        Ok(event)
    }

    /// The problem of scheduling `event` at `now`, given what is published.
    pub(super) fn planning(&self, event: Event, now: Timestamp) -> Planning {
        let published = self.published.as_ref().map(|p| p.report.clone());
        let has_past = policy::past_binds(&event.timeline, self.published.as_deref(), now);
        let planning = Planning::new(event, published, has_past.then_some(now));
        // Where another event's meetings were says nothing of where this one's should be.
        if self.is_other_event {
            planning.afresh()
        } else {
            planning
        }
    }

    pub(super) fn rival_error(&self) -> Option<String> {
        let rival = self.rival.as_ref()?.display();
        Some(format!(
            "{rival} is ignored, because another file has its id: rename one of them"
        ))
    }

    pub(crate) fn published_number(&self) -> Option<u32> {
        self.published
            .as_ref()
            .map(|current| current.version.number)
    }
}

/// A checked schedule that attendees have not been given.
pub(crate) struct Draft {
    pub(crate) report: Report,
    pub(super) planning: Arc<Planning>,
    json: OnceLock<Bytes>,
    digest: OnceLock<Digest>,
}

impl Draft {
    pub(super) fn new(planning: Arc<Planning>, report: Report) -> Self {
        Self {
            report,
            planning,
            json: OnceLock::new(),
            digest: OnceLock::new(),
        }
    }

    /// The last good event, with the marks added.
    pub(crate) fn event(&self) -> &Event {
        self.planning.event()
    }

    /// Names its schedule: all that attendees would see of it.
    pub(crate) fn digest(&self) -> &Digest {
        self.digest.get_or_init(|| {
            let report = &self.report;
            Digest::of_json(&(&report.event, &report.timezone, report.bookings()))
        })
    }

    pub(crate) fn json(&self) -> Bytes {
        json_of(&self.report, &self.json)
    }
}

/// How a draft stood at one time.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Point {
    pub(crate) at: Timestamp,
    pub(crate) revision: u64,
    pub(crate) cost: u64,
    pub(crate) bound: u64,
    pub(crate) unplaced: usize,
}
