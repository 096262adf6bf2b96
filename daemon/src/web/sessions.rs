//! The browsers that have signed in with the token.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use jiff::{SignedDuration, Timestamp};
use tracing::warn;

use super::token::Token;
use crate::mutex::lock;
use crate::random_id::random_id;
use crate::serve::{Daemon, Digest, Refusal};

/// How long a browser stays signed in.
pub(super) const LIFETIME: SignedDuration = SignedDuration::from_hours(30 * 24);

/// Beyond this many sessions the oldest ends, so that a script which signs in cannot fill the disk.
const MOST: usize = 1000;

const FILE: &str = "sessions.json";

/// When each session ends, keyed by a hash of its cookie and the token. So the file cannot be used
/// to sign in, and changing the token ends every session.
type Ends = HashMap<Digest, Timestamp>;

pub(super) struct Sessions {
    pub(super) token: Token,
    daemon: Arc<Daemon>,
    ends: Mutex<Ends>,
}

impl Sessions {
    pub(super) fn open(daemon: &Arc<Daemon>, token: Token) -> Self {
        let ends = daemon.store.load(FILE).unwrap_or_else(|why| {
            warn!("every browser must sign in again, because {why}");
            None
        });
        Self {
            token,
            daemon: daemon.clone(),
            ends: Mutex::new(ends.unwrap_or_default()),
        }
    }

    pub(super) fn has(&self, cookie: &str) -> bool {
        let end = self.ends().get(&self.token.keyed_hash(cookie)).copied();
        end.is_some_and(|end| Timestamp::now() < end)
    }

    /// Begins a session, and returns its cookie.
    pub(super) fn begin(&self) -> String {
        let (cookie, now) = (random_id(), Timestamp::now());
        let mut ends = self.ends();
        let oldest = ends.values().min().copied().filter(|_| ends.len() >= MOST);
        ends.retain(|_, end| *end > oldest.unwrap_or(now));
        let end = now.checked_add(LIFETIME).unwrap_or(Timestamp::MAX);
        ends.insert(self.token.keyed_hash(&cookie), end);
        // A full disk must not lock the organiser out.
        if let Err(why) = self.daemon.store.save(FILE, &*ends) {
            warn!("this sign-in will not outlive a restart, because {why}");
        }
        cookie
    }

    /// Ends a session. If that cannot be stored, the session stays valid, so that signing out can
    /// be retried.
    pub(super) fn end(&self, cookie: &str) -> Result<(), Refusal> {
        let mut ends = self.ends();
        let mut left = ends.clone();
        if left.remove(&self.token.keyed_hash(cookie)).is_some() {
            self.daemon.store.save(FILE, &left)?;
            *ends = left;
        }
        Ok(())
    }

    fn ends(&self) -> MutexGuard<'_, Ends> {
        lock(&self.ends)
    }
}
