//! The HTTP interface.

mod access;
mod api;
mod downloads;
pub(crate) mod method;
pub(crate) mod request;
pub(crate) mod response;
mod server;

use std::sync::Arc;

use warp::Filter;
use warp::filters::BoxedFilter;
use warp::reply::Response;

use super::Daemon;
use crate::pages::{self, Origin};
pub(crate) use access::{Access, Token, is_loopback};
pub(crate) use downloads::download;
pub(super) use server::serve;

/// Some routes. Boxing keeps warp's types, and so the build, small.
pub(crate) type Routes = BoxedFilter<(Response,)>;

/// The first of `routes` that matches.
pub(crate) fn any_of(routes: impl IntoIterator<Item = Routes>) -> Routes {
    let either = |first: Routes, second| first.or(second).unify().boxed();
    let routes = routes.into_iter().reduce(either);
    routes.expect("there is at least one route")
}

/// Every route, behind the access rules.
pub(super) fn routes(daemon: &Arc<Daemon>, access: Access, public_url: Option<Origin>) -> Routes {
    let pages = pages::routes(daemon, public_url, matches!(access, Access::Token(_)));
    let access = Arc::new(access);
    let routes = any_of([api::routes(daemon), access::routes(&access), pages]);
    let answer = access::guard(access)
        .and(routes)
        .recover(response::explain)
        .unify();
    (warp::path::full().and(warp::header::headers_cloned()))
        .and(answer)
        .map(|path, request, answer| pages::explain_to_browsers(&path, &request, answer))
        .map(response::with_safe_defaults)
        .boxed()
}
