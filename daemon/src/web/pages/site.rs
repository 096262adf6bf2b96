//! What all pages share.

use std::sync::Arc;

use super::cache::EventCaches;
use super::uploaded::Uploaded;
use crate::serve::Daemon;
use crate::web::address::Address;

pub(in crate::web) struct Site {
    pub(in crate::web) daemon: Arc<Daemon>,
    /// Where attendees reach the daemon, if that is not where the organiser does.
    pub(in crate::web) public: Option<Address>,
    pub(super) has_sign_in: bool,
    pub(super) caches: EventCaches,
    pub(super) uploaded: Uploaded,
}

impl Site {
    pub(in crate::web) fn new(
        daemon: Arc<Daemon>,
        public: Option<Address>,
        has_sign_in: bool,
    ) -> Self {
        Self {
            daemon,
            public,
            has_sign_in,
            caches: EventCaches::default(),
            uploaded: Uploaded::default(),
        }
    }

    /// The prefix of every path on a page, so that links also work behind a proxy.
    pub(in crate::web) fn root(&self) -> &str {
        self.public.as_ref().map_or("", |public| &public.path)
    }
}
