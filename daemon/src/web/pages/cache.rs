//! What the pages keep in memory for each event between requests.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use super::news::News;
use super::throttle::Throttle;
use crate::mutex::lock;
use crate::serve::{Daemon, EventId};

/// One event's recent changes, and its attendees' rate limits.
#[derive(Default)]
pub(super) struct EventCache {
    news: Mutex<News>,
    saves: Mutex<Throttle>,
}

impl EventCache {
    pub(super) fn news(&self) -> MutexGuard<'_, News> {
        lock(&self.news)
    }

    pub(super) fn saves(&self) -> MutexGuard<'_, Throttle> {
        lock(&self.saves)
    }
}

#[derive(Default)]
pub(super) struct EventCaches(Mutex<HashMap<EventId, Arc<EventCache>>>);

impl EventCaches {
    pub(super) fn of(&self, id: &EventId, daemon: &Daemon) -> Arc<EventCache> {
        let mut all = lock(&self.0);
        if !all.contains_key(id) {
            all.retain(|id, _| daemon.event(id.as_str()).is_ok());
        }
        all.entry(id.clone()).or_default().clone()
    }
}
