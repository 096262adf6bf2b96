//! Filters for a request's method. warp's own filters do not record which methods a route allows,
//! which a 405 response must list.

use std::future::ready;

use warp::http::Method;
use warp::{Filter, Rejection};

/// The methods that routes take. A `GET` route also takes `HEAD`, for which hyper omits the body.
const METHODS: [&str; 4] = ["GET, HEAD", "POST", "PUT", "DELETE"];

/// The rejection by a route that matches the path but takes `METHODS[INDEX]`. Each method has its
/// own type, because warp can find only one rejection of each type.
#[derive(Debug)]
struct Takes<const INDEX: usize>;

impl<const INDEX: usize> warp::reject::Reject for Takes<INDEX> {}

fn only<const INDEX: usize>() -> impl Filter<Extract = (), Error = Rejection> + Copy {
    let admit = |method: Method| {
        let is_taken = METHODS[INDEX].split(", ").any(|it| it == method);
        ready(
            is_taken
                .then_some(())
                .ok_or_else(|| Rejection::from(Takes::<INDEX>)),
        )
    };
    warp::method().and_then(admit).untuple_one()
}

pub(crate) fn get() -> impl Filter<Extract = (), Error = Rejection> + Copy {
    only::<0>()
}

pub(crate) fn post() -> impl Filter<Extract = (), Error = Rejection> + Copy {
    only::<1>()
}

pub(crate) fn put() -> impl Filter<Extract = (), Error = Rejection> + Copy {
    only::<2>()
}

pub(crate) fn delete() -> impl Filter<Extract = (), Error = Rejection> + Copy {
    only::<3>()
}

/// The methods with which a rejected request would have found a route, if there are any.
pub(super) fn allowed(rejection: &Rejection) -> Option<String> {
    let found = [
        rejection.find::<Takes<0>>().map(|_| METHODS[0]),
        rejection.find::<Takes<1>>().map(|_| METHODS[1]),
        rejection.find::<Takes<2>>().map(|_| METHODS[2]),
        rejection.find::<Takes<3>>().map(|_| METHODS[3]),
    ];
    let found: Vec<_> = found.into_iter().flatten().collect();
    (!found.is_empty()).then(|| found.join(", "))
}
