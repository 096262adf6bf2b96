//! An event as it stands at one moment. Readers take a snapshot and never wait for a search.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use convene_formats::desk::Desk;
use convene_formats::{Event, Planning, Report};
use convene_heuristics::PersonId;
use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::digest::Fingerprint;
use super::draft::{Draft, Point, Quality};
use super::links::Links;
use super::marks::Marks;
use super::policy::{self, Hold, TimeState};
use super::published::Published;
use super::store::{EventDir, StoreError, Version};
use super::watch::{Loaded, Source};
use super::{Edits, EventId, Refusal};

/// The default for an event's `notice`.
const NOTICE: Duration = Duration::from_mins(15);

/// Everything that is known of an event. Its fields are always consistent with each other.
#[derive(Clone, Default)]
#[expect(
    clippy::struct_excessive_bools,
    reason = "each holds or not whatever the others do"
)]
pub(crate) struct Snapshot {
    /// A number that rises with each successful load, change of marks, desk edit and replan. It
    /// never repeats.
    pub(crate) revision: u64,
    /// The best schedule of this revision. There is none before the first successful load.
    pub(crate) draft: Option<Arc<Draft>>,
    pub(crate) searching: bool,
    /// Whether the draft is a fresh plan, and not a repair.
    pub(crate) is_replan: bool,
    /// The quality of the published schedule under the replan's costs, if that schedule is still
    /// legal.
    pub(crate) before_replan: Option<Quality>,
    /// Why the last replan was dropped, if the organiser neither published nor discarded it.
    pub(crate) dropped_replan: Option<String>,
    /// Whether the event is over and has a published schedule, which can then no longer change.
    pub(crate) is_over: bool,
    /// How far the event had got when the draft was made.
    pub(super) time_state: Option<TimeState>,
    /// Whether the files seem to hold another event, because most of the published people are gone.
    pub(super) is_other_event: bool,
    /// Why the settled draft waits for a person to publish it, if it does.
    pub(crate) waiting: Option<Hold>,
    pub(crate) published: Option<Arc<Published>>,
    /// The [`Published::calendar_id`] that the first version gets.
    pub(super) first_calendar_id: Option<String>,
    /// Every version that can be read, oldest first.
    pub(crate) versions: Arc<Vec<Version>>,
    pub(crate) marks: Arc<Marks>,
    pub(crate) edits: Arc<Edits>,
    pub(super) links: Arc<Links>,
    /// A counter that rises whenever the links are replaced.
    pub(crate) links_changed: u64,
    /// Why the stored links could not be read. While this is set, it is unknown which links are
    /// valid.
    pub(super) links_error: Option<StoreError>,
    /// The cost and the bound of the latest drafts, oldest first.
    pub(crate) history: Arc<VecDeque<Point>>,
    /// What is wrong with the files as they are now.
    pub(crate) load_error: Option<String>,
    /// The internal error that stopped the search. The next edit clears it.
    pub(super) fault: Option<String>,
    /// An inconsistency that the last search found in itself, such as a bound above a checked cost.
    pub(super) contradiction: Option<String>,
    /// Another file that has the same id, and is ignored.
    pub(super) duplicate: Option<PathBuf>,
    pub(super) source: Option<Source>,
    /// The event's files, which are watched.
    pub(super) files: Vec<PathBuf>,
    /// The last successful load.
    pub(super) loaded: Option<Loaded>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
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

    /// A published version. The latest is in memory, and the others are read from `dir`.
    pub(super) fn version(&self, dir: &EventDir, number: u32) -> Result<Arc<Published>, Refusal> {
        if self.published_number() == Some(number) {
            return self.published().cloned();
        }
        let is_listed = self.versions.iter().any(|v| v.number == number);
        if !is_listed && !dir.has_damaged_version(number) {
            return Err(Refusal::missing(format_args!(
                "there is no version {number}"
            )));
        }
        Ok(Arc::new(Published::read(dir, number)?))
    }

    /// The published version, if the public may see it. Another event's `public` does not disclose
    /// a private version that it is about to replace.
    pub(crate) fn public(&self) -> Option<&Arc<Published>> {
        self.loaded.as_ref().filter(|it| it.event.public)?;
        let published = self.published.as_ref();
        published.filter(|it| it.was_public || !self.is_other_event)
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

    /// The fingerprint of the files at the last successful load.
    pub(super) fn fingerprint(&self) -> Fingerprint {
        self.loaded
            .as_ref()
            .map(|it| it.fingerprint.clone())
            .unwrap_or_default()
    }

    /// The fingerprint of those files together with the marks and the desk's edits.
    pub(super) fn inputs(&self) -> Fingerprint {
        let mut more = serde_json::to_string(&*self.marks).unwrap_or_default();
        // An edit's meaning never changes, so hashing its number is enough.
        more.extend(self.edits.all().iter().map(|it| format!(" {}", it.number)));
        self.fingerprint().with(&more)
    }

    pub(super) fn source(&self) -> Result<&Source, Refusal> {
        self.source.as_ref().ok_or_else(|| self.no_draft())
    }

    /// Records a successful load.
    pub(super) fn load(&mut self, loaded: Loaded) {
        let walk_ins = self.edits.newcomers().collect();
        let published = self.published.as_ref();
        self.is_other_event =
            published.is_some_and(|it| it.people.is_mostly_gone(&loaded.event, &walk_ins));
        self.load_error = None;
        self.loaded = Some(loaded);
    }

    /// The name that a person of `event` has in the published version.
    pub(crate) fn published_name(&self, event: &Event, person: PersonId) -> Option<&str> {
        let mut names = self.published.as_ref()?.people.names();
        names.find(|name| event.people.find(name) == Some(person))
    }

    /// Whether the files hold another event, and this person's marks and link belong to the
    /// published one.
    pub(crate) fn starts_afresh(&self, event: &Event, person: PersonId) -> bool {
        self.is_other_event && self.published_name(event, person).is_some()
    }

    /// Finds the person called `name`, and refuses if they cannot mark time at the moment.
    pub(super) fn marker(&self, name: &str) -> Result<PersonId, Refusal> {
        let event = self.draft()?.event();
        let person = event.find_person(name).map_err(Refusal::missing)?;
        if self.starts_afresh(event, person) {
            return Err(other_event());
        }
        Ok(person)
    }

    /// A copy of the loaded event with the desk's edits and the marks applied. The published
    /// schedule does not constrain it yet.
    pub(super) fn desk(&self) -> Result<Desk, Refusal> {
        let mut event = Event::clone(&self.loaded.as_ref().ok_or_else(|| self.no_draft())?.event);
        event.notice.get_or_insert(NOTICE);
        let former = self.published.as_ref().filter(|_| self.is_other_event);
        let newcomers = former.map(|it| it.people.newcomers(&event));
        let edits = former.map_or_else(
            || self.edits.numbered(self.published_number()),
            |_| Vec::new(),
        );
        let mut desk = Desk::new(event, edits);
        for (person, slots) in self.marks.iter(&desk.event, None).collect::<Vec<_>>() {
            if newcomers.as_ref().is_none_or(|it| it[person.index()]) {
                desk.event.add_unavailable(person, &slots);
            }
        }
        Ok(desk)
    }

    /// The problem of scheduling an event at `now`, given what is published.
    pub(super) fn planning(&self, desk: Desk, now: Timestamp) -> Planning {
        let published = self.published.as_ref().map(|p| p.report.clone());
        let published = published.or_else(|| self.loaded.as_ref()?.start.clone());
        let has_past = policy::is_past_frozen(&desk.event.timeline, self.published.as_deref(), now);
        let planning = desk.planning(published, has_past.then_some(now));
        // The published schedule belongs to another event, so departing from it costs nothing.
        if self.is_other_event {
            planning.afresh()
        } else {
            planning
        }
    }

    /// Refuses if no person may act on the draft.
    pub(super) fn require_open(&self) -> Result<(), Refusal> {
        if self.is_over {
            return Err(Refusal::conflict(
                "the event is over, so its published schedule stands",
            ));
        }
        if let Some(fault) = &self.fault {
            return Err(Refusal::conflict(format_args!(
                "the draft is out of date until the next edit: {fault}"
            )));
        }
        self.draft().map(drop).map_err(Refusal::conflict)
    }

    /// The planning and the schedule that a desk edit starts from. That is the draft, or the
    /// published schedule during a replan, because an edit drops the replan.
    pub(super) fn base(&self, now: Timestamp) -> Result<(Arc<Planning>, Arc<Report>), Refusal> {
        self.require_open()?;
        if self.is_other_event {
            return Err(other_event());
        }
        let Some(published) = self.published.as_ref().filter(|_| self.is_replan) else {
            return self
                .draft()
                .map(|it| (it.planning.clone(), it.report.clone()));
        };
        let planning = self.planning(self.desk()?, now);
        let report = planning.adopt(&published.report);
        let report =
            report.map_err(|_| Refusal::conflict("publish or discard the replan first"))?;
        Ok((Arc::new(planning), Arc::new(report)))
    }

    /// Checks an `earlier` version against the current event, and returns its result.
    pub(super) fn restored(&self, earlier: &Published, now: Timestamp) -> Result<Report, Refusal> {
        self.require_open()?;
        let planning = self.planning(self.desk()?, now);
        planning.adopt(&earlier.report).map_err(|why| {
            Refusal::conflict(format_args!(
                "version {} does not fit the event as it is now: {why}. First clear the mark, undo \
                 the desk's edit or mend the file that causes that, or move single meetings instead",
                earlier.version.number
            ))
        })
    }

    pub(super) fn duplicate_error(&self) -> Option<String> {
        let duplicate = self.duplicate.as_ref()?.display();
        Some(format!(
            "{duplicate} is ignored, because another file has its id: rename one of them"
        ))
    }

    pub(crate) fn published_number(&self) -> Option<u32> {
        self.published
            .as_ref()
            .map(|current| current.version.number)
    }
}

fn other_event() -> Refusal {
    Refusal::conflict(
        "the files now hold what looks like another event: publish it or undo that first",
    )
}
