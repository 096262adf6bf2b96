//! Answers for calendar programs, which ask for the same feed all day.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use warp::Reply;
use warp::http::StatusCode;
use warp::http::header::{self, HeaderMap, HeaderName, HeaderValue};

use super::response::{Answer, typed};
use crate::serve::{Digest, Refusal};

/// A calendar with its `ETag`: compressed if the request allows that, and left out if the client
/// has it already.
pub(crate) fn feed(request: &HeaderMap, calendar: Vec<u8>) -> Answer {
    const CALENDAR: &str = "text/calendar; charset=utf-8";
    let tag = format!("\"{}\"", &Digest::of([&calendar]).as_str()[..32]);
    let is_known = |it: &str| it == "*" || it.trim_start_matches("W/") == tag;
    let mut response = if listed(request, header::IF_NONE_MATCH).any(is_known) {
        StatusCode::NOT_MODIFIED.into_response()
    } else if listed(request, header::ACCEPT_ENCODING).any(allows_gzip) {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        let packed = encoder.write_all(&calendar).and_then(|()| encoder.finish());
        let response = typed(CALENDAR, packed.map_err(Refusal::internal)?);
        warp::reply::with_header(response, header::CONTENT_ENCODING, "gzip").into_response()
    } else {
        typed(CALENDAR, calendar)
    };
    // The tag is weak, because it stands for the calendar in either encoding.
    let tag = HeaderValue::try_from(format!("W/{tag}")).map_err(Refusal::internal)?;
    let text = HeaderValue::from_static;
    response.headers_mut().extend([
        (header::ETAG, tag),
        (header::VARY, text("accept-encoding")),
        (header::CACHE_CONTROL, text("private, no-cache")),
    ]);
    Ok(response)
}

/// The items of a header that is a list.
fn listed(request: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let values = request.get_all(name).into_iter();
    let texts = values.filter_map(|value| value.to_str().ok());
    texts.flat_map(|text| text.split(',')).map(str::trim)
}

/// Whether an item of `Accept-Encoding` is gzip with a weight above 0.
fn allows_gzip(item: &str) -> bool {
    let (coding, weight) = item.split_once(';').unwrap_or((item, ""));
    let weight = weight.split_once('=').map(|it| it.1.trim().parse::<f32>());
    coding.trim().eq_ignore_ascii_case("gzip") && weight.is_none_or(|it| it.is_ok_and(|q| q > 0.0))
}
