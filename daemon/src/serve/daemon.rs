//! What the whole process shares.

use std::collections::BTreeMap;
use std::sync::{Arc, PoisonError, RwLock};

use tokio::sync::Semaphore;

use super::clock::Clock;
use super::search::Engine;
use super::store::Store;
use super::{EventHandle, EventId, Refusal, what_if};

/// The events, and what they have in common.
pub(crate) struct Daemon {
    pub(crate) clock: Clock,
    pub(super) store: Store,
    pub(super) engine: Engine,
    /// A permit for each what-if that may run at once.
    pub(super) what_ifs: Semaphore,
    events: RwLock<BTreeMap<EventId, Arc<EventHandle>>>,
}

impl Daemon {
    pub(super) fn new(store: Store, engine: Engine, clock: Clock) -> Self {
        Self {
            clock,
            store,
            engine,
            what_ifs: Semaphore::new(what_if::AT_ONCE),
            events: RwLock::default(),
        }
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

    pub(super) fn insert(&self, event: Arc<EventHandle>) {
        let mut events = self.events.write().unwrap_or_else(PoisonError::into_inner);
        events.insert(event.id.clone(), event);
    }

    pub(super) fn remove(&self, id: &EventId) {
        let mut events = self.events.write().unwrap_or_else(PoisonError::into_inner);
        events.remove(id);
    }
}
