//! An event as it stands at one moment. Readers take a snapshot and never wait for a search.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use convene_formats::{CalendarHistory, Event, Planning, Report};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::Refusal;
use super::digest::Digest;
use super::links::Links;
use super::marks::Marks;
use super::policy::{self, Hold};
use super::store::{Shelf, StoreError, Version};
use super::watch::Loaded;

/// All that is known of an event. Its parts always belong together.
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    /// How many good loads and changes of availability there have been.
    pub(crate) revision: u64,
    /// The best schedule of that revision. There is none before the first good load.
    pub(crate) draft: Option<Arc<Draft>>,
    pub(crate) searching: bool,
    /// Why the settled draft has not been published, if it should be looked at.
    pub(crate) waiting: Option<Hold>,
    pub(crate) published: Option<Arc<Published>>,
    /// Every version that can be read, oldest first.
    pub(crate) versions: Arc<Vec<Version>>,
    pub(crate) marks: Arc<Marks>,
    pub(super) links: Arc<Links>,
    /// Why the stored links could not be read, so that it is unknown which there are.
    pub(super) links_error: Option<StoreError>,
    /// How the latest drafts stood, oldest first.
    pub(crate) history: Arc<VecDeque<Point>>,
    /// What is wrong with the files as they are now.
    pub(crate) load_error: Option<convene_formats::Error>,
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

    pub(super) fn links(&self) -> Result<&Links, StoreError> {
        self.links_error.clone().map_or(Ok(&self.links), Err)
    }

    /// A copy of the last good event, with the marks added and nothing published imposed on it.
    pub(super) fn marked_event(&self) -> Result<Event, Refusal> {
        let loaded = self.loaded.as_ref().ok_or_else(|| self.no_draft())?;
        Ok(self.marks.applied_to(&loaded.event))
    }

    /// The problem of scheduling `event` at `now`, given what is published.
    pub(super) fn planning(&self, event: Event, now: Timestamp) -> Planning {
        let published = self.published.as_ref().map(|p| p.report.clone());
        let has_past = policy::past_binds(&event.timeline, self.published.as_deref(), now);
        Planning::new(event, published, has_past.then_some(now))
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
}

impl Draft {
    pub(super) fn new(planning: Arc<Planning>, report: Report) -> Self {
        Self {
            report,
            planning,
            json: OnceLock::new(),
        }
    }

    /// The last good event, with the marks added.
    pub(crate) fn event(&self) -> &Event {
        self.planning.event()
    }

    pub(crate) fn json(&self) -> Bytes {
        json_of(&self.report, &self.json)
    }
}

/// A schedule that attendees have been given.
pub(crate) struct Published {
    pub(crate) version: Version,
    /// Its `changes` are against the version before.
    pub(crate) report: Arc<Report>,
    pub(crate) calendar: CalendarHistory,
    /// The hash of the files and marks that it was made for.
    pub(super) inputs: Digest,
    /// When the event was to end, if it had dates.
    pub(super) ends: Option<Timestamp>,
    json: OnceLock<Bytes>,
}

/// A version's body in the store.
#[derive(Serialize, Deserialize)]
pub(super) struct Body {
    pub(super) inputs: Digest,
    pub(super) ends: Option<Timestamp>,
    pub(super) calendar: CalendarHistory,
    pub(super) result: Report,
}

impl Published {
    pub(super) fn new(version: Version, body: Body) -> Self {
        Self {
            version,
            report: Arc::new(body.result),
            calendar: body.calendar,
            inputs: body.inputs,
            ends: body.ends,
            json: OnceLock::new(),
        }
    }

    pub(super) fn read(shelf: &Shelf, number: u32) -> Result<Self, StoreError> {
        let (version, body) = shelf.version(number)?;
        Ok(Self::new(version, body))
    }

    pub(crate) fn json(&self) -> Bytes {
        json_of(&self.report, &self.json)
    }

    /// What calendars would know once `next` followed this version.
    pub(crate) fn calendar_after(&self, next: &Report) -> CalendarHistory {
        let mut calendar = self.calendar.clone();
        calendar.record(&self.report, next);
        calendar
    }
}

/// Many clients ask for the same result, so it is written out once.
fn json_of(report: &Report, cache: &OnceLock<Bytes>) -> Bytes {
    let write = || serde_json::to_vec(report).expect("a result has only text for keys");
    cache.get_or_init(|| write().into()).clone()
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
