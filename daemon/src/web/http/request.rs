//! Filters that extract the parts of a request.

use std::future::poll_fn;
use std::pin::pin;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use percent_encoding::percent_decode_str;
use warp::filters::BoxedFilter;
use warp::http::StatusCode;
use warp::{Buf, Filter, Rejection, Stream};

use crate::serve::{Daemon, EventHandle, Refusal};

const LARGEST_BODY: usize = 1 << 20;
const BODY_TIMEOUT: Duration = Duration::from_secs(10);

/// A segment of a path, decoded. warp hands segments over as they were sent.
pub(crate) struct Segment(pub(crate) String);

impl FromStr for Segment {
    type Err = std::str::Utf8Error;

    fn from_str(sent: &str) -> Result<Self, Self::Err> {
        Ok(Self(percent_decode_str(sent).decode_utf8()?.into_owned()))
    }
}

/// The event that the next segment names.
pub(crate) fn event(daemon: &Arc<Daemon>) -> BoxedFilter<(Arc<EventHandle>,)> {
    let daemon = daemon.clone();
    let find = move |Segment(id)| std::future::ready(daemon.event(&id).map_err(Rejection::from));
    warp::path::param().and_then(find).boxed()
}

/// The raw query string, which is empty if there is none.
pub(crate) fn query() -> BoxedFilter<(String,)> {
    let none = |_| std::future::ready(Ok::<_, Rejection>((String::new(),)));
    warp::query::raw().or_else(none).boxed()
}

/// The body, within limits on size and time. warp's own limit checks only the declared length, and
/// refuses every chunked body.
pub(crate) fn body() -> BoxedFilter<(Vec<u8>,)> {
    let read = |declared: Option<u64>, chunks| async move {
        if declared.is_some_and(|length| length > LARGEST_BODY as u64) {
            return Err(Rejection::from(too_large()));
        }
        let late = Refusal::new(StatusCode::REQUEST_TIMEOUT, "the body came too slowly");
        let body = tokio::time::timeout(BODY_TIMEOUT, collect(chunks)).await;
        Ok(body.map_err(|_| late)??)
    };
    let declared = warp::header::optional("content-length");
    declared.and(warp::body::stream()).and_then(read).boxed()
}

async fn collect(
    chunks: impl Stream<Item = Result<impl Buf, warp::Error>>,
) -> Result<Vec<u8>, Refusal> {
    let mut chunks = pin!(chunks);
    let mut body = Vec::new();
    while let Some(chunk) = poll_fn(|context| chunks.as_mut().poll_next(context)).await {
        let chunk = chunk.map_err(Refusal::invalid)?;
        if body.len() + chunk.remaining() > LARGEST_BODY {
            return Err(too_large());
        }
        bytes::BufMut::put(&mut body, chunk);
    }
    Ok(body)
}

fn too_large() -> Refusal {
    let message = format!("the body is over the limit of {} MB", LARGEST_BODY >> 20);
    Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message)
}
