//! The pages for organisers and attendees.
//!
//! Each page is rendered here from a snapshot. Long lists are paginated, so a page's size does not
//! grow with the event. The scripts in `assets/` keep a page up to date, and connect its buttons to
//! the API.

mod agenda;
mod assets;
mod attendee;
mod availability;
mod cache;
mod changes;
mod frame;
mod front;
mod news;
mod organiser;
mod paging;
mod programme;
mod refusals;
mod search;
mod site;
mod throttle;
mod uploaded;
mod visit;
mod wishes;
mod words;

use std::sync::Arc;

use super::http::{Routes, any_of};
pub(super) use assets::routes as asset_routes;
pub(super) use attendee::routes as attendee_routes;
pub(super) use programme::routes as programme_routes;
pub(super) use refusals::{Reader, sign_in_route};
pub(super) use site::Site;

/// The list of events, and the pages of each.
pub(super) fn organiser_routes(site: &Arc<Site>) -> Routes {
    any_of([front::routes(site), organiser::routes(site)])
}
