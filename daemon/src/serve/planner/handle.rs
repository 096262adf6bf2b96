//! How other threads read a planner's snapshot and send it work.

use std::path::PathBuf;
use std::sync::mpsc;
use std::sync::{Arc, Mutex};

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::Planner;
use super::mailbox::{Mailbox, Message, Pool};
use crate::mutex::lock;
use crate::serve::counters::Counters;
use crate::serve::desk::Previews;
use crate::serve::store::EventDir;
use crate::serve::watch::{Source, Trigger};
use crate::serve::{Author, Digest, Draft, EventId, Proposal, Published, Refusal, Snapshot};

/// The part of a planner that other threads share. Each action blocks until its result is in the
/// snapshot, so none may be called on tokio's worker threads.
pub(crate) struct PlannerHandle {
    pub(in crate::serve) id: EventId,
    pub(in crate::serve) dir: EventDir,
    pub(in crate::serve) counters: Counters,
    pub(in crate::serve) previews: Previews,
    pub(super) mailbox: Arc<Mailbox>,
    snapshot: Mutex<Arc<Snapshot>>,
}

/// What someone who publishes or applies has seen, as far as they say.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Seen {
    /// Refuse at any other revision.
    pub(crate) revision: Option<u64>,
    /// Refuse any other schedule.
    pub(crate) digest: Option<Digest>,
}

impl PlannerHandle {
    /// A handle for [`Planner::start`], whose searches will have this many `workers`.
    pub(in crate::serve) fn new(id: &EventId, dir: EventDir, pool: &Pool, workers: usize) -> Self {
        Self {
            id: id.clone(),
            dir,
            counters: Counters::new(id, workers),
            previews: Previews::default(),
            mailbox: pool.mailbox(),
            snapshot: Mutex::default(),
        }
    }

    pub(in crate::serve) fn snapshot(&self) -> Arc<Snapshot> {
        lock(&self.snapshot).clone()
    }

    pub(super) fn set_snapshot(&self, next: Arc<Snapshot>) {
        let mut shown = lock(&self.snapshot);
        let previous = std::mem::replace(&mut *shown, next);
        // Freeing a large schedule takes a while, so the lock is released first.
        drop(shown);
        drop(previous);
    }

    /// A published version, from memory or from the store.
    pub(in crate::serve) fn version(&self, number: u32) -> Result<Arc<Published>, Refusal> {
        self.snapshot().version(&self.dir, number)
    }

    /// Publishes the draft, and returns the new version's number. It refuses if the draft is not
    /// the one that was `seen`.
    pub(crate) fn publish(&self, seen: Seen) -> Result<u32, Refusal> {
        self.ask(move |planner| planner.publish_by_hand(&seen))
    }

    /// Applies a proposal, and returns the number of the edit or the version concerned. If the
    /// proposal has a valid preview, the outcome is that of the preview.
    pub(crate) fn apply(&self, proposal: Proposal, seen: Seen) -> Result<Option<u32>, Refusal> {
        self.ask(move |planner| planner.apply(&proposal, &seen))
    }

    /// Starts a draft that may move any meeting which has not begun.
    pub(crate) fn replan(&self) -> Result<(), Refusal> {
        self.ask(Planner::replan)
    }

    /// Goes back to repairing, if there is a replan.
    pub(crate) fn discard_replan(&self) -> Result<(), Refusal> {
        self.ask(|planner| {
            planner.discard_replan();
            Ok(())
        })
    }

    /// Replaces a person's marks by this `author` with a time set. An empty list clears them.
    pub(crate) fn mark(
        &self,
        name: &str,
        author: Author,
        unavailable: Value,
    ) -> Result<(), Refusal> {
        let name = name.to_owned();
        self.ask(move |planner| planner.mark(&name, author, &unavailable))?;
        // The repair is a second message, so that all marks queued in the meantime share it.
        self.ask(|planner| {
            planner.catch_up();
            Ok(())
        })
    }

    /// The token of each person in a draft, indexed by person. Missing tokens are issued.
    pub(crate) fn tokens(&self, draft: &Arc<Draft>) -> Result<Vec<String>, Refusal> {
        if let Some(tokens) = self.snapshot().links()?.of_everyone(draft.event()) {
            return Ok(tokens);
        }
        let draft = draft.clone();
        self.ask(move |planner| planner.issue_links(draft.event()))
    }

    pub(crate) fn revoke_link(&self, name: &str) -> Result<(), Refusal> {
        let name = name.to_owned();
        self.ask(move |planner| planner.revoke_link(&name))
    }

    pub(crate) fn revoke_all_links(&self) -> Result<(), Refusal> {
        self.ask(Planner::revoke_all_links)
    }

    pub(in crate::serve) fn look(
        &self,
        source: Source,
        duplicate: Option<PathBuf>,
        trigger: Trigger,
    ) {
        self.tell(move |planner| planner.look(&source, duplicate, trigger));
    }

    /// Tells the planner to poll its search, if it has one and is otherwise idle.
    pub(in crate::serve) fn tick(&self) {
        if self.snapshot().searching && !self.mailbox.is_busy() {
            self.tell(Planner::tick);
        }
    }

    pub(in crate::serve) fn stop(&self) {
        self.mailbox.send(Message::Stop);
    }

    /// Whether the planner has made its last write to the store.
    pub(in crate::serve) fn has_stopped(&self) -> bool {
        self.mailbox.has_stopped()
    }

    pub(super) fn tell(&self, job: impl FnOnce(&mut Planner) + Send + 'static) {
        self.mailbox.send(Message::Do(Box::new(job)));
    }

    pub(super) fn ask<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Planner) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let (sender, answer) = mpsc::channel();
        self.tell(move |planner| drop(sender.send(job(planner))));
        let lost = |_| Refusal::internal("the event was removed or failed before it could answer");
        answer.recv().map_err(lost)?
    }
}
