//! What the whole process shares.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock};

use hyper::StatusCode;
use tokio::sync::Semaphore;

use super::clock::Clock;
use super::memory::Budget;
use super::outbox::Outbox;
use super::planner::{Planner, PlannerHandle, Pool};
use super::search::Engine;
use super::store::{Store, StoreError};
use super::watch::Writers;
use super::{Channels, EventHandle, EventId, Refusal};

/// The planner pool has this many threads more than there are cores, because planners also block on
/// the disk and on first drafts.
const SPARE_PLANNERS: usize = 4;

/// How many what-ifs may run at once, over all events. Each holds a copy of its event.
pub(super) const WHAT_IFS: usize = 2;

/// The running events, and the resources that they share.
pub(crate) struct Daemon {
    pub(crate) clock: Clock,
    pub(crate) store: Store,
    /// With `--uploads`, the watched directory that new events go to.
    pub(crate) uploads: Option<PathBuf>,
    pub(crate) channels: Arc<Channels>,
    pub(super) engine: Engine,
    planners: Pool,
    pub(super) budget: Arc<Budget>,
    /// A permit for each what-if that may run at once.
    pub(super) what_ifs: Semaphore,
    events: RwLock<BTreeMap<EventId, Arc<EventHandle>>>,
}

impl Daemon {
    pub(crate) fn new(store: Store, engine: Engine, clock: Clock) -> io::Result<Self> {
        Ok(Self {
            planners: Pool::new(engine.threads() + SPARE_PLANNERS)?,
            budget: Arc::new(Budget::of_this_process()),
            clock,
            store,
            uploads: None,
            channels: Arc::default(),
            engine,
            what_ifs: Semaphore::new(WHAT_IFS),
            events: RwLock::default(),
        })
    }

    /// Every event, in order of id.
    pub(crate) fn events(&self) -> Vec<Arc<EventHandle>> {
        let events = self.events.read().unwrap_or_else(PoisonError::into_inner);
        events.values().cloned().collect()
    }

    pub(crate) fn event(&self, id: &str) -> Result<Arc<EventHandle>, Refusal> {
        let events = self.events.read().unwrap_or_else(PoisonError::into_inner);
        let event = events.get(id).cloned();
        event.ok_or_else(|| Refusal::missing(format_args!("there is no event `{id}`")))
    }

    /// The event and the person's name for a personal link's token. The refusals are worded for an
    /// attendee.
    pub(crate) fn holder(&self, token: &str) -> Result<(Arc<EventHandle>, String), Refusal> {
        let mut is_certain = true;
        for event in self.events() {
            match event.snapshot().links().map(|links| links.holder(token)) {
                Ok(Some(name)) => return Ok((event, name.to_owned())),
                Ok(None) => {}
                Err(_) => is_certain = false,
            }
        }
        Err(if is_certain {
            Refusal::missing(
                "this link is not in use. Check that you have all of it, or ask the organiser for a new one",
            )
        } else {
            let message = "this link cannot be checked just now. Try again, or tell the organiser";
            Refusal::new(StatusCode::SERVICE_UNAVAILABLE, message)
        })
    }

    /// Starts an event and adds it to the list. See [`Planner::start`] for `revision` and errors.
    pub(super) fn start_event(
        &self,
        id: &EventId,
        revision: Option<u64>,
        writers: Writers,
    ) -> Result<Arc<EventHandle>, StoreError> {
        let (event_dir, workers) = (self.store.event_dir(id), self.engine.threads());
        let planner = Arc::new(PlannerHandle::new(id, event_dir, &self.planners, workers));
        // The outbox is opened first, so that the planner also fails if the outbox's files cannot
        // be read.
        let outbox = Outbox::open(planner.clone(), self.channels.clone(), self.clock);
        Planner::start(
            &planner,
            self.engine.clone(),
            self.budget.clone(),
            self.clock,
            self.channels.enabled(),
            writers,
            revision,
        )?;
        let event = Arc::new(EventHandle {
            id: id.clone(),
            planner,
            outbox,
        });
        let mut events = self.events.write().unwrap_or_else(PoisonError::into_inner);
        events.insert(id.clone(), event.clone());
        Ok(event)
    }

    pub(super) fn remove(&self, id: &EventId) {
        let mut events = self.events.write().unwrap_or_else(PoisonError::into_inner);
        events.remove(id);
    }
}
