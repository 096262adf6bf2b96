//! One event, as the web layer and the metrics see it.

use std::sync::Arc;

use convene_formats::Status;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::outbox::Outbox;
use super::planner::PlannerHandle;
use super::{Digest, EventId, Hold, Published, Refusal, Snapshot, State};

/// A running event. Its `planner` changes the schedule, and its `outbox` announces the changes.
pub(crate) struct EventHandle {
    pub(crate) id: EventId,
    pub(crate) planner: Arc<PlannerHandle>,
    pub(crate) outbox: Outbox,
}

/// An event in a line, as `/api/events` gives it.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Summary {
    pub(crate) id: String,
    pub(crate) name: Option<String>,
    pub(crate) state: State,
    pub(crate) status: Option<Status>,
    pub(crate) cost: Option<u64>,
    pub(crate) bound: Option<u64>,
    pub(crate) unplaced: Option<usize>,
    /// How many requests the draft does not grant, if the event has any.
    #[serde(default)]
    pub(crate) declined: Option<usize>,
    /// How many changes publishing the draft would make.
    pub(crate) changes: Option<usize>,
    pub(crate) revision: u64,
    /// Names the draft's schedule.
    pub(crate) digest: Option<Digest>,
    pub(crate) published: Option<u32>,
    pub(crate) waiting: Option<Hold>,
    pub(crate) error: Option<String>,
    /// Whether its last slot has ended, so that the published schedule stands.
    #[serde(default)]
    pub(crate) over: bool,
    /// How many of the desk's edits have no effect.
    #[serde(default)]
    pub(crate) lapsed_edits: usize,
    /// What ended the last replan, if it was neither published nor discarded.
    pub(crate) dropped_replan: Option<String>,
    /// What mail or webhooks are not getting through.
    #[serde(default)]
    pub(crate) delivery_error: Option<String>,
}

impl EventHandle {
    pub(crate) fn snapshot(&self) -> Arc<Snapshot> {
        self.planner.snapshot()
    }

    pub(crate) fn version(&self, number: u32) -> Result<Arc<Published>, Refusal> {
        self.planner.version(number)
    }

    pub(crate) fn summary(&self) -> Summary {
        let snapshot = self.snapshot();
        let draft = snapshot.draft.as_ref().map(|draft| &draft.report);
        let errors = [
            snapshot.load_error.clone(),
            snapshot.fault.clone(),
            snapshot.contradiction.clone(),
            self.planner.dir.trouble(),
            snapshot.duplicate_error(),
        ];
        let errors: Vec<String> = errors.into_iter().flatten().collect();
        Summary {
            id: self.id.to_string(),
            name: draft.map(|draft| draft.event.clone()),
            state: snapshot.state(),
            status: draft.map(|draft| draft.status),
            cost: draft.map(|draft| draft.cost),
            bound: draft.map(|draft| draft.bound),
            unplaced: draft.map(|draft| draft.unplaced.len()),
            declined: draft.and_then(|draft| draft.granted.map(|_| draft.declined.len())),
            changes: draft.map(|draft| draft.changes.len()),
            revision: snapshot.revision,
            digest: snapshot.draft.as_ref().map(|draft| draft.digest().clone()),
            published: snapshot.published_number(),
            waiting: snapshot.waiting,
            error: (!errors.is_empty()).then(|| errors.join("\n")),
            over: snapshot.is_over,
            lapsed_edits: snapshot.draft.as_ref().map_or(0, |it| it.lapses().len()),
            dropped_replan: snapshot.dropped_replan.clone(),
            delivery_error: self.outbox.standings().trouble(),
        }
    }
}
