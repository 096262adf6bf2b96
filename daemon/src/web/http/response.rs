//! Building responses.

use bytes::Bytes;
use serde::Serialize;
use serde_json::json;
use warp::http::StatusCode;
use warp::http::header::{self, HeaderValue};
use warp::reject::{InvalidHeader, InvalidQuery};
use warp::reply::Response;
use warp::{Rejection, Reply};

use super::method;
use crate::serve::Refusal;

/// The result of a handler.
pub(crate) type Answer = Result<Response, Refusal>;

pub(crate) const NO_ROUTE: &str = "there is no such route";

pub(crate) const JSON: &str = "application/json";

/// Runs a handler where it may block or take long, and leaves tokio's workers free.
pub(crate) async fn blocking(handler: impl FnOnce() -> Answer + Send + 'static) -> Response {
    let answer = tokio::task::spawn_blocking(handler).await;
    let answer = answer.unwrap_or_else(|why| Err(Refusal::internal(why)));
    answer.unwrap_or_else(Reply::into_response)
}

pub(crate) fn typed(media_type: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(body.into().into());
    let media_type = HeaderValue::from_static(media_type);
    response
        .headers_mut()
        .insert(header::CONTENT_TYPE, media_type);
    response
}

pub(crate) fn json(value: &impl Serialize) -> Response {
    warp::reply::json(value).into_response()
}

/// Redirects the browser after a form, so that reloading does not submit the form again.
pub(crate) fn see_other(address: &str) -> Response {
    warp::reply::with_header(StatusCode::SEE_OTHER, header::LOCATION, address).into_response()
}

impl warp::reject::Reject for Refusal {}

impl Reply for Refusal {
    fn into_response(self) -> Response {
        let mut response = json(&json!({"error": self.message}));
        *response.status_mut() = self.status;
        let status = self.status;
        // The refusal is attached, so that an outer filter can turn it into a page for a browser.
        response.extensions_mut().insert(self);
        let (name, value) = match status {
            StatusCode::UNAUTHORIZED => (header::WWW_AUTHENTICATE, "Bearer"),
            StatusCode::TOO_MANY_REQUESTS => (header::RETRY_AFTER, "1"),
            _ => return response,
        };
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
        response
    }
}

/// Answers a request that no route took.
pub(crate) async fn explain(rejection: Rejection) -> Result<Response, Rejection> {
    let refusal = if let Some(refusal) = rejection.find::<Refusal>() {
        refusal.clone()
    } else if let Some(why) = rejection.find::<InvalidQuery>() {
        Refusal::invalid(why)
    } else if let Some(why) = rejection.find::<InvalidHeader>() {
        Refusal::invalid(why)
    } else if let Some(methods) = method::allowed(&rejection) {
        let why = format!("this route takes only {methods}");
        let refusal = Refusal::new(StatusCode::METHOD_NOT_ALLOWED, why);
        return Ok(warp::reply::with_header(refusal, header::ALLOW, methods).into_response());
    } else if rejection.is_not_found() {
        Refusal::missing(NO_ROUTE)
    } else {
        return Err(rejection);
    };
    Ok(refusal.into_response())
}

/// Keeps answers out of caches, frames and other sites' logs, unless a route says otherwise.
pub(crate) fn with_safe_defaults(mut response: Response) -> Response {
    for (name, value) in [
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
        // With `no-referrer`, browsers would send our own forms with `Origin: null`.
        (header::REFERRER_POLICY, "same-origin"),
    ] {
        let entry = response.headers_mut().entry(name);
        entry.or_insert(HeaderValue::from_static(value));
    }
    response
}
