//! Responses with an `ETag` and gzip, for calendar programs and schedule apps, which poll the same
//! file all day.

use std::io::Write;
use std::sync::OnceLock;

use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use warp::Reply;
use warp::http::StatusCode;
use warp::http::header::{self, HeaderMap, HeaderName, HeaderValue};

use super::response::{Answer, typed};
use crate::serve::{Digest, Refusal};

/// The response for a private calendar, which no shared cache may store.
pub(crate) fn feed(request: &HeaderMap, calendar: Vec<u8>) -> Answer {
    Tagged::new("text/calendar; charset=utf-8", calendar).answer(request, "private, no-cache")
}

/// A file with its `ETag`.
pub(crate) struct Tagged {
    media_type: &'static str,
    tag: String,
    plain: Bytes,
    packed: OnceLock<Bytes>,
}

impl Tagged {
    fn new(media_type: &'static str, content: Vec<u8>) -> Self {
        Self {
            media_type,
            tag: format!("\"{}\"", &Digest::of([&content]).as_str()[..32]),
            plain: content.into(),
            packed: OnceLock::new(),
        }
    }

    /// A file that many clients will request. It is compressed once, in advance and at a higher
    /// level.
    pub(crate) fn for_many(media_type: &'static str, content: Vec<u8>) -> Self {
        let file = Self::new(media_type, content);
        file.packed(Compression::default());
        file
    }

    fn packed(&self, level: Compression) -> &Bytes {
        self.packed.get_or_init(|| {
            let mut encoder = GzEncoder::new(Vec::new(), level);
            let packed = encoder
                .write_all(&self.plain)
                .and_then(|()| encoder.finish());
            packed.expect("memory takes any bytes").into()
        })
    }

    /// The response: 304 if the client has the file already, and otherwise compressed if the
    /// request allows that.
    pub(crate) fn answer(&self, request: &HeaderMap, cache_control: &'static str) -> Answer {
        let is_known = |it: &str| it == "*" || it.trim_start_matches("W/") == self.tag;
        let mut response = if listed(request, header::IF_NONE_MATCH).any(is_known) {
            StatusCode::NOT_MODIFIED.into_response()
        } else if listed(request, header::ACCEPT_ENCODING).any(allows_gzip) {
            let response = typed(self.media_type, self.packed(Compression::fast()).clone());
            warp::reply::with_header(response, header::CONTENT_ENCODING, "gzip").into_response()
        } else {
            typed(self.media_type, self.plain.clone())
        };
        // The tag is weak, because it stands for the file in either encoding.
        let tag = HeaderValue::try_from(format!("W/{}", self.tag)).map_err(Refusal::internal)?;
        let text = HeaderValue::from_static;
        response.headers_mut().extend([
            (header::ETAG, tag),
            (header::VARY, text("accept-encoding")),
            (header::CACHE_CONTROL, text(cache_control)),
        ]);
        Ok(response)
    }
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
