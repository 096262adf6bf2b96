//! A published version, in memory and in the store.

use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use convene_formats::{CalendarHistory, Report};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::digest::{Digest, Fingerprint};
use super::roster::Roster;
use super::store::{EventDir, StoreError, Version};

/// A schedule that attendees have been given.
pub(crate) struct Published {
    pub(crate) version: Version,
    /// The result. Its `changes` are relative to the previous version.
    pub(crate) report: Arc<Report>,
    pub(crate) calendar: CalendarHistory,
    /// The id that makes the calendar UIDs unique to this event. If it is `None`, the event's id is
    /// used.
    pub(super) calendar_id: Option<String>,
    /// The files and marks that it was made for.
    pub(super) inputs: Fingerprint,
    /// The files alone, if the version records them.
    pub(super) files: Option<Fingerprint>,
    /// When the event was to end, if it had dates.
    pub(super) ends: Option<Timestamp>,
    pub(super) people: Roster,
    /// Whether its event was `public` when it was published.
    pub(crate) was_public: bool,
    json: OnceLock<Bytes>,
}

/// A version's body in the store.
#[derive(Serialize, Deserialize)]
pub(super) struct Body {
    pub(super) inputs: Digest,
    /// See [`Fingerprint::meaning`].
    #[serde(default)]
    pub(super) meaning: Digest,
    pub(super) ends: Option<Timestamp>,
    pub(super) files: Option<Fingerprint>,
    pub(super) calendar: CalendarHistory,
    pub(super) calendar_id: Option<String>,
    pub(super) result: Report,
    pub(super) people: Option<Roster>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) public: bool,
}

impl Published {
    pub(super) fn new(version: Version, body: Body) -> Self {
        Self {
            version,
            people: (body.people).unwrap_or_else(|| Roster::named_in(&body.result)),
            report: Arc::new(body.result),
            calendar: body.calendar,
            calendar_id: body.calendar_id,
            inputs: Fingerprint::new(body.inputs, body.meaning),
            files: body.files,
            ends: body.ends,
            was_public: body.public,
            json: OnceLock::new(),
        }
    }

    pub(super) fn read(dir: &EventDir, number: u32) -> Result<Self, StoreError> {
        let (version, body) = dir.version(number)?;
        Ok(Self::new(version, body))
    }

    /// The body from which this version can be stored again.
    pub(super) fn body(&self) -> Body {
        Body {
            inputs: self.inputs.bytes.clone(),
            meaning: self.inputs.meaning.clone(),
            ends: self.ends,
            files: self.files.clone(),
            calendar: self.calendar.clone(),
            calendar_id: self.calendar_id.clone(),
            result: Report::clone(&self.report),
            people: Some(self.people.clone()),
            public: self.was_public,
        }
    }

    pub(crate) fn json(&self) -> Bytes {
        json_of(&self.report, &self.json)
    }

    /// Whether this version belongs to the same event as `earlier`, and not to one that replaced
    /// it.
    pub(crate) fn continues(&self, earlier: &Self) -> bool {
        self.calendar_id == earlier.calendar_id
    }

    /// The calendar history as it would be if `next` were published after this version.
    pub(crate) fn calendar_after(&self, next: &Report) -> CalendarHistory {
        let mut calendar = self.calendar.clone();
        calendar.record(&self.report, next);
        calendar
    }
}

/// The JSON of `report`. It is cached, because many clients ask for the same result.
pub(super) fn json_of(report: &Report, cache: &OnceLock<Bytes>) -> Bytes {
    let write = || serde_json::to_vec(report).expect("a result has only text for keys");
    cache.get_or_init(|| write().into()).clone()
}
