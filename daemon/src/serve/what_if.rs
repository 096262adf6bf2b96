//! What-ifs and previews, which try changes on a copy of an event and store nothing.

use std::sync::Arc;
use std::time::Duration;

use convene_formats::desk::Alternative;
use convene_formats::{Planning, Repair, Report};
use hyper::StatusCode;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::daemon::WHAT_IFS;
use super::desk::ProposalContext;
use super::search::{Limits, Purpose, refused};
use super::{Daemon, EventHandle, Preview, Proposal, Refusal, Snapshot};

/// The limits are short, because a client is waiting and most repairs take far less.
const LIMITS: Limits = Limits {
    time: Duration::from_secs(2),
    patience: Duration::from_millis(500),
};

/// How long past its time limit a search may take to produce its first schedule.
const OVERRUN: Duration = Duration::from_secs(8);

/// The most meetings that a what-if may add, counting each `repeat`.
const MOST_ADDED: usize = 10_000;

/// Edits that are not made.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct WhatIf {
    people: Vec<Absence>,
    /// Further meetings, as the event file has them.
    meetings: Vec<Value>,
    /// Further requests, likewise.
    requests: Vec<Value>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Absence {
    name: String,
    /// A time set.
    unavailable: Value,
}

impl Daemon {
    /// The result that `edits` would give. It blocks while the search runs.
    pub(crate) fn what_if(&self, snapshot: &Snapshot, edits: WhatIf) -> Result<Report, Refusal> {
        let draft = snapshot.draft()?;
        let mut desk = snapshot.desk()?;
        let event = &mut desk.event;
        if !edits.meetings.is_empty() {
            let meetings = Value::Array(edits.meetings);
            event
                .add_meetings_up_to(&meetings, MOST_ADDED)
                .map_err(Refusal::invalid)?;
        }
        let requests = Value::Array(edits.requests);
        event
            .add_requests(&requests, MOST_ADDED)
            .map_err(Refusal::invalid)?;
        for Absence { name, unavailable } in &edits.people {
            let person = event.find_person(name).map_err(Refusal::invalid)?;
            let slots = event
                .timeline
                .marked_slots(unavailable)
                .map_err(Refusal::invalid)?;
            event.add_unavailable(person, &slots);
        }

        let planning = Arc::new(snapshot.planning(desk, self.clock.now()));
        let start = snapshot.published.is_none().then_some(&*draft.report);
        self.try_out(planning, start)
    }

    /// Shows what `proposal` would do, and keeps the result in memory so that exactly that can be
    /// applied. It blocks while a search runs.
    pub(crate) fn preview(
        &self,
        event: &EventHandle,
        proposal: Proposal,
    ) -> Result<Arc<Preview>, Refusal> {
        let context = ProposalContext {
            id: &event.id,
            dir: &event.planner.dir,
            snapshot: &event.snapshot(),
            now: self.clock.now(),
            budget: &self.budget,
            threads: self.engine.threads(),
        };
        let preview =
            Arc::new(context.preview(proposal, |planning, start| self.try_out(planning, start))?);
        event.planner.previews.keep(preview.clone());
        Ok(preview)
    }

    /// The best other times for a meeting.
    pub(crate) fn alternatives(
        &self,
        snapshot: &Snapshot,
        id: &str,
    ) -> Result<Vec<Alternative>, Refusal> {
        let (planning, draft) = snapshot.base(self.clock.now())?;
        planning.alternatives(&draft, id).map_err(|why| {
            let is_past = draft.meetings.iter().any(|it| it.id == id);
            if is_past || planning.event().meetings.find(id).is_some() {
                Refusal::conflict(why)
            } else {
                Refusal::missing(why)
            }
        })
    }

    /// Searches briefly from `start`, or else from the published schedule.
    fn try_out(&self, planning: Arc<Planning>, start: Option<&Report>) -> Result<Report, Refusal> {
        let _permit = self.what_ifs.try_acquire().map_err(|_| {
            let message = format!("{WHAT_IFS} what-ifs are running already: ask again in a moment");
            Refusal::new(StatusCode::TOO_MANY_REQUESTS, message)
        })?;
        let repair = Arc::new(Repair::new(planning));
        if let Some(report) = repair.without_search().transpose() {
            return report.map_err(|why| Refusal::internal(refused(&why)));
        }
        let start = start.map(|it| repair.start_from(it));
        let search = self
            .engine
            .start(repair, start, Purpose::WhatIf, LIMITS, || {});
        let search = search.map_err(Refusal::internal)?;
        let outcome = search.end(LIMITS.time + OVERRUN).ok_or_else(|| {
            let message = "no schedule was found in the time that a what-if gets";
            Refusal::new(StatusCode::SERVICE_UNAVAILABLE, message)
        })?;
        let report = outcome.and_then(|outcome| search.result(&outcome));
        report.map_err(Refusal::internal)
    }
}
