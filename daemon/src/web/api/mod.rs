//! The JSON API. Each module lists its own [`Route`]s.

mod desk;
mod downloads;
mod events;
mod files;
mod links;
mod mail;
mod marks;
mod openapi;
mod payload;
mod route;

use std::sync::Arc;

use super::address::Address;
use super::http::{Routes, any_of};
use crate::serve::Daemon;
use route::Route;

fn table() -> impl Iterator<Item = Route> {
    let modules = [
        events::routes,
        marks::routes,
        desk::routes,
        files::routes,
        downloads::routes,
        links::routes,
        mail::routes,
        openapi::routes,
    ];
    modules.into_iter().flat_map(|routes| routes())
}

pub(super) fn routes(daemon: &Arc<Daemon>, public: Option<&Address>) -> Routes {
    any_of(table().map(|route| route.filter(daemon, public)))
}
