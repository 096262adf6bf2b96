//! What a request asks of a page, and the addresses that lead to other pages.

use std::sync::Arc;

use serde::Deserialize;
use warp::filters::BoxedFilter;
use warp::http::{StatusCode, header};
use warp::{Filter, Reply};

use super::search::Search;
use super::site::Site;
use crate::serve::Digest;
use crate::web::address::Address;
use crate::web::http::request;
use crate::web::http::response::Answer;

/// One request for a page.
pub(super) struct Visit {
    pub(super) site: Arc<Site>,
    pub(super) query: Query,
    /// The raw query string, which may have fields that [`Query`] lacks.
    pub(super) sent: String,
    /// The address that personal links begin with.
    pub(super) address: Address,
    /// The `ETag` of the browser's copy.
    seen: Option<String>,
}

impl Visit {
    /// Answers with `stamp` as the `ETag`. It calls `make` only if the client has no such copy.
    pub(super) fn unless_cached(&self, stamp: &Digest, make: impl FnOnce() -> Answer) -> Answer {
        let answer = if self.seen.as_deref() == Some(stamp.as_str()) {
            StatusCode::NOT_MODIFIED.into_response()
        } else {
            make()?
        };
        let tag = format!("\"{}\"", stamp.as_str());
        Ok(warp::reply::with_header(answer, header::ETAG, tag).into_response())
    }
}

pub(super) fn visit(site: &Arc<Site>) -> BoxedFilter<(Visit,)> {
    let request = warp::query()
        .and(request::query())
        .and(Address::of_request(site.public.as_ref()))
        .and(warp::header::optional("if-none-match"));
    let site = site.clone();
    let gather = move |query, sent, address, seen: Option<String>| Visit {
        site: site.clone(),
        query,
        sent,
        address,
        // A proxy that compresses a page marks its tag as weak.
        seen: seen.map(|tag| tag.trim_start_matches("W/").trim_matches('"').into()),
    };
    request.map(gather).boxed()
}

/// The query parameters of the pages. Page numbers count from 1.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Query {
    pub(super) view: String,
    /// What is searched for.
    pub(super) q: String,
    pub(super) name: String,
    /// The id of a meeting or a group.
    pub(super) id: String,
    /// The number of a version or an edit.
    pub(super) number: Option<u32>,
    /// The version that was published before an action.
    pub(super) since: Option<u32>,
    pub(super) page: Option<usize>,
    /// The horizontal page: which days, or which columns of people, are shown.
    pub(super) across: Option<usize>,
    /// What an attendee's save did.
    pub(super) saved: Option<String>,
    /// The number of the edit by which an attendee has declined a meeting.
    pub(super) declined: Option<u32>,
}

impl Query {
    /// The address of the same page with something changed.
    pub(super) fn with(&self, change: impl FnOnce(&mut Self)) -> String {
        let mut query = self.clone();
        change(&mut query);
        let number = |part: Option<usize>| part.map(|it| it.to_string()).unwrap_or_default();
        let fields = [
            ("view", query.view),
            ("q", query.q),
            ("name", query.name),
            ("id", query.id),
            (
                "number",
                query.number.map(|it| it.to_string()).unwrap_or_default(),
            ),
            (
                "since",
                query.since.map(|it| it.to_string()).unwrap_or_default(),
            ),
            ("page", number(query.page)),
            ("across", number(query.across)),
        ];
        form_urlencoded::Serializer::for_suffix(String::from("?"), 1)
            .extend_pairs(fields.iter().filter(|(_, value)| !value.is_empty()))
            .finish()
    }

    /// The URL to redirect to after a form: the same page at the anchor `part`, with a field that
    /// reports what was done.
    pub(super) fn after(&self, field: &str, value: &str, part: &str) -> String {
        let same = self.with(|_| {});
        let joint = if same == "?" { "" } else { "&" };
        format!("{same}{joint}{field}={value}#{part}")
    }

    pub(super) fn search(&self) -> Search {
        Search::new(&self.q)
    }
}
