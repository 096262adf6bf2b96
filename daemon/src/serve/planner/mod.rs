//! The planner, which is the only writer of an event's state.
//!
//! Edits, requests, the clock and the search all reach it as messages, so they never race. It works
//! on a private [`Snapshot`], and gives readers a copy only when that is consistent.

mod causes;
mod desk;
mod drafting;
mod handle;
mod judging;
mod mailbox;
mod people;
mod publishing;
mod records;
mod replacement;
mod resume;
mod revising;
mod run;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tracing::error;

use super::Snapshot;
use super::clock::Clock;
use super::digest::Fingerprint;
use super::memory::Budget;
use super::policy::TimeState;
use super::search::{Engine, catch_panic};
use super::store::{Archive, Channel, StoreError};
use super::watch::{Loader, Writers};
use causes::Causes;
use desk::Prescribed;
pub(crate) use handle::{PlannerHandle, Seen};
pub(super) use mailbox::Pool;
use records::{Bookkeeping, Record};
use run::Run;

/// How often a running search is asked for its best schedule and its counts.
pub(super) const TICK: Duration = Duration::from_millis(100);

pub(super) struct Planner {
    handle: Arc<PlannerHandle>,
    engine: Engine,
    budget: Arc<Budget>,
    clock: Clock,
    /// The channels on which the daemon announces versions.
    channels: Vec<Channel>,
    loader: Loader,
    archive: Archive,
    /// The private snapshot, which [`Self::show`] copies for readers.
    view: Snapshot,
    bookkeeping: Bookkeeping,
    /// The files, marks and edits that the draft was made for.
    inputs: Fingerprint,
    /// How far the event had got when the draft was made.
    time_state: TimeState,
    causes: Causes,
    /// When the oldest mark arrived that the draft does not reflect yet.
    marked_at: Option<Instant>,
    prescribed: Option<Prescribed>,
    /// When the current repair is to be published, even if its search has not settled.
    due: Option<Instant>,
    is_replanning: bool,
    /// The files that the published version was made for, if it is a rollback.
    rolled_back: Option<Fingerprint>,
    /// Whether the store has lost something that attendees rely on. Drafts then wait for a person.
    damaged: bool,
    run: Option<Run>,
    ticked_at: Instant,
    /// When storing the draft was last attempted.
    stored_at: Instant,
    /// The records whose last write failed.
    unsaved: BTreeSet<Record>,
    /// The version that was last written to `published.json` and `published.csv`.
    exported: Option<u32>,
}

impl Planner {
    /// Starts the planner of an event. If this process has run the event before, `revision` is the
    /// last that it reached.
    ///
    /// It fails if the store is temporarily unreadable, because an event must never seem to have
    /// lost its published version, its marks or its links.
    pub(super) fn start(
        handle: &Arc<PlannerHandle>,
        engine: Engine,
        budget: Arc<Budget>,
        clock: Clock,
        channels: Vec<Channel>,
        writers: Writers,
        revision: Option<u64>,
    ) -> Result<(), StoreError> {
        let mut planner = Self {
            handle: handle.clone(),
            engine,
            budget,
            clock,
            channels,
            loader: Loader::new(writers),
            archive: Archive::default(),
            view: Snapshot::default(),
            bookkeeping: Bookkeeping::default(),
            inputs: Fingerprint::default(),
            time_state: TimeState::EARLY,
            causes: Causes::default(),
            marked_at: None,
            prescribed: None,
            due: None,
            is_replanning: false,
            rolled_back: None,
            damaged: false,
            run: None,
            ticked_at: Instant::now(),
            stored_at: Instant::now(),
            unsaved: BTreeSet::new(),
            exported: None,
        };
        planner.catching_panics(|planner| planner.read_store(revision));
        if let Some(error) = handle.dir.health().unreadable.take() {
            return Err(error);
        }
        handle.mailbox.install(planner);
        Ok(())
    }

    /// Runs a job, and then any periodic work that is due, so that a flood of jobs cannot starve
    /// that.
    fn work(&mut self, job: impl FnOnce(&mut Self)) {
        self.catching_panics(job);
        if self.ticked_at.elapsed() >= TICK {
            self.catching_panics(Self::tick);
        }
    }

    fn tick(&mut self) {
        self.catch_up();
        self.follow_search();
        self.store_when_due();
        self.ticked_at = Instant::now();
    }

    fn stop(&mut self) {
        self.catching_panics(|planner| {
            planner.restore_lost_files();
            if planner.run.is_some() {
                planner.catch_up();
                planner.follow_search();
                planner.checkpoint();
            }
        });
        self.budget.release(&self.handle.id);
    }

    fn catching_panics(&mut self, job: impl FnOnce(&mut Self)) {
        if let Err(fault) = catch_panic(|| job(self)) {
            self.fail(fault);
        }
    }

    /// Reports an internal error, and stops searching until the next edit. The last draft stays.
    fn fail(&mut self, fault: String) {
        error!(event = %self.handle.id, "{fault}");
        self.handle.counters.faults.inc();
        self.stop_search();
        self.view.fault = Some(fault);
        self.show();
    }

    fn show(&mut self) {
        self.show_as(self.run.is_some());
    }

    fn show_as(&mut self, is_searching: bool) {
        self.view.searching = is_searching;
        self.view.is_replan = self.is_replanning;
        self.view.time_state = Some(self.time_state);
        self.view.is_over = self.is_closed();
        (self.view.dropped_replan).clone_from(&self.bookkeeping.dropped_replan);
        self.handle.set_snapshot(Arc::new(self.view.clone()));
    }
}
