//! The pages for organisers and attendees.
//!
//! Each is HTML made here from a snapshot, a part at a time, so its size does not grow with the
//! event. The scripts in `assets/` keep a page up to date, and send its buttons to the API.

mod agenda;
mod assets;
mod attendee;
mod availability;
mod changes;
mod frame;
mod front;
mod links;
mod organiser;
mod paging;
mod throttle;
mod visit;
mod words;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use warp::reply::Response;

use crate::serve::http::{Routes, any_of};
use crate::serve::{Daemon, EventHandle, EventId, Refusal};
pub(crate) use frame::explain_to_browsers;
pub(crate) use visit::Origin;

type Answer = Result<Response, Refusal>;

/// What the pages share.
struct Site {
    daemon: Arc<Daemon>,
    /// Where attendees reach the daemon, if that is not where the organiser does.
    public_url: Option<Origin>,
    has_sign_in: bool,
    guests: Mutex<HashMap<EventId, Arc<Guests>>>,
}

/// What is kept of one event for its attendees.
#[derive(Default)]
struct Guests {
    links: Mutex<links::Links>,
    news: Mutex<attendee::News>,
    edits: Mutex<throttle::Throttle>,
}

impl Site {
    fn guests(&self, event: &EventHandle) -> Arc<Guests> {
        let mut all = lock(&self.guests);
        if !all.contains_key(&event.id) {
            all.retain(|id, _| self.daemon.event(id.as_str()).is_ok());
        }
        all.entry(event.id.clone()).or_default().clone()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Every page, with its assets and the API of personal links.
pub(crate) fn routes(
    daemon: &Arc<Daemon>,
    public_url: Option<Origin>,
    has_sign_in: bool,
) -> Routes {
    let site = Arc::new(Site {
        daemon: daemon.clone(),
        public_url,
        has_sign_in,
        guests: Mutex::default(),
    });
    any_of([
        assets::routes(),
        front::routes(&site),
        organiser::routes(&site),
        attendee::routes(&site),
        links::routes(&site),
    ])
}
