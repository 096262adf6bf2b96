//! The HTTP server and filters that the API and the pages share.

pub(super) mod feed;
pub(super) mod form;
pub(super) mod method;
pub(super) mod request;
pub(super) mod response;
mod server;

use warp::Filter;
use warp::filters::BoxedFilter;
use warp::reply::Response;

pub(crate) use server::serve;

/// A set of routes. Boxing keeps warp's types small, and so the build fast.
pub(crate) type Routes = BoxedFilter<(Response,)>;

/// The first of `routes` that matches.
pub(super) fn any_of(routes: impl IntoIterator<Item = Routes>) -> Routes {
    let mut routes: Vec<_> = routes.into_iter().collect();
    if routes.len() <= 1 {
        return routes.pop().expect("there is at least one route");
    }
    // The routes form a balanced tree, because a request uses stack for each level.
    let later = any_of(routes.split_off(routes.len() / 2));
    any_of(routes).or(later).unify().boxed()
}
