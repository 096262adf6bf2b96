//! The one thread that changes an event.
//!
//! Edits, requests, the clock and the search all reach it as messages, so they never race. It
//! works on a private [`Snapshot`], and shows that to readers only when it is consistent.

mod drafting;
mod edits;
mod links;
mod publishing;
mod resume;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use convene_heuristics::SlotId;
use tracing::error;

use super::clock::Clock;
use super::digest::Digest;
use super::metrics::Counters;
use super::policy::Phase;
use super::search::{Engine, contain};
use super::store::Archive;
use super::watch::{Loader, Writers};
use super::{Daemon, EventHandle, EventId, Hold, Snapshot};
use drafting::Run;

/// How often a running search is asked for its best schedule and its counts.
const TICK: Duration = Duration::from_millis(100);

/// As much as the main thread has, so that whatever `convene check` can read, the daemon can.
const STACK: usize = 8 << 20;

pub(super) enum Message {
    Do(Box<dyn FnOnce(&mut Planner) + Send>),
    Stop,
}

pub(super) struct Planner {
    handle: Arc<EventHandle>,
    engine: Engine,
    clock: Clock,
    loader: Loader,
    archive: Archive,
    /// What readers will see next.
    view: Snapshot,
    /// The hash of the files and marks that the draft was made for.
    inputs: Digest,
    /// How far the event had got then.
    phase: Phase,
    /// When the oldest mark came that the draft does not know of yet.
    marked_at: Option<Instant>,
    /// A replan or a rollback, which lasts until the next edit.
    hold: Option<Hold>,
    /// Whether something that attendees rely on was lost, so that a person must look.
    damaged: bool,
    run: Option<Run>,
    /// When the draft was last stored, or that was last tried.
    stored_at: Instant,
    /// The version that is in the files for scripts.
    exported: Option<u32>,
}

impl Planner {
    /// Starts the thread for an event that has had `revision` good loads.
    pub(super) fn spawn(
        daemon: &Daemon,
        id: &EventId,
        revision: u64,
        writers: Writers,
    ) -> io::Result<(Arc<EventHandle>, JoinHandle<()>)> {
        let (sender, messages) = mpsc::channel();
        let view = Snapshot {
            revision,
            ..Snapshot::default()
        };
        let handle = Arc::new(EventHandle {
            id: id.clone(),
            shelf: daemon.store.shelf(id),
            counters: Counters::new(id, daemon.engine.threads()),
            snapshot: Mutex::new(Arc::new(view.clone())),
            planner: sender,
        });
        let mut planner = Self {
            handle: handle.clone(),
            engine: daemon.engine.clone(),
            clock: daemon.clock,
            loader: Loader::new(writers),
            archive: Archive::default(),
            view,
            inputs: Digest::default(),
            phase: Phase::Before(SlotId(0)),
            marked_at: None,
            hold: None,
            damaged: false,
            run: None,
            stored_at: Instant::now(),
            exported: None,
        };
        // Before anyone can ask: an event must never seem to have lost its published version.
        planner.contained(Self::open_shelf);
        let thread = thread::Builder::new().name("planner".into());
        let thread = thread.stack_size(STACK);
        Ok((handle, thread.spawn(move || planner.serve(&messages))?))
    }

    fn serve(mut self, messages: &Receiver<Message>) {
        let mut ticked = Instant::now();
        loop {
            // With no search to follow, the supervisor's looks are all the ticks that it needs.
            let timeout = self.run.as_ref().map_or(Duration::MAX, |_| TICK);
            match messages.recv_timeout(timeout) {
                Ok(Message::Do(job)) => self.contained(job),
                Err(RecvTimeoutError::Timeout) => {}
                Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => break,
            }
            if ticked.elapsed() >= TICK {
                self.contained(Self::tick);
                ticked = Instant::now();
            }
        }
        if self.run.is_some() {
            self.contained(|planner| {
                planner.follow_search();
                planner.checkpoint();
            });
        }
    }

    fn tick(&mut self) {
        self.catch_up();
        self.follow_search();
        self.store_when_due();
    }

    fn contained(&mut self, job: impl FnOnce(&mut Self)) {
        if let Err(fault) = contain(|| job(self)) {
            self.fail(fault);
        }
    }

    /// Gives up on the search until the next edit. What was last shown stays.
    fn fail(&mut self, fault: String) {
        error!(event = %self.handle.id, "{fault}");
        self.handle.counters.faults.inc();
        self.stop_search();
        self.view.fault = Some(fault);
        self.show();
    }

    fn show(&mut self) {
        self.view.searching = self.run.is_some();
        let next = Arc::new(self.view.clone());
        let shown = self.handle.snapshot.lock();
        let mut shown = shown.unwrap_or_else(PoisonError::into_inner);
        let previous = std::mem::replace(&mut *shown, next);
        // Freeing a large schedule takes a while, which readers need not wait for.
        drop(shown);
        drop(previous);
    }
}
