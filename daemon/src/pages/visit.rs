//! What a request asks of a page, and the addresses that lead to other pages.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;
use warp::Filter;
use warp::filters::BoxedFilter;
use warp::http::HeaderMap;
use warp::http::uri::Authority;

use super::Site;
use crate::serve::DEFAULT_ADDRESS;

/// One request for a page.
pub(super) struct Visit {
    pub(super) site: Arc<Site>,
    pub(super) query: Query,
    /// What personal links begin with.
    pub(super) origin: Origin,
    /// The stamp of the copy that the browser has.
    pub(super) seen: Option<String>,
}

pub(super) fn visit(site: &Arc<Site>) -> BoxedFilter<(Visit,)> {
    let site = site.clone();
    let gather = move |query, headers: HeaderMap| {
        let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
        let asked = || Origin {
            is_secure: text("x-forwarded-proto") == Some("https"),
            authority: text("host").unwrap_or(DEFAULT_ADDRESS).into(),
        };
        Visit {
            origin: site.public_url.clone().unwrap_or_else(asked),
            seen: text("if-none-match").map(|tag| tag.trim_matches('"').into()),
            site: site.clone(),
            query,
        }
    };
    let request = warp::query().and(warp::header::headers_cloned());
    request.map(gather).boxed()
}

/// The part of a page that is asked for. Parts count from 1.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Query {
    pub(super) view: String,
    /// What is searched for.
    pub(super) q: String,
    pub(super) name: String,
    pub(super) page: Option<usize>,
    /// The part from left to right: some days, or some columns of people.
    pub(super) across: Option<usize>,
    pub(super) saved: Option<String>,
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
            ("page", number(query.page)),
            ("across", number(query.across)),
        ];
        form_urlencoded::Serializer::for_suffix(String::from("?"), 1)
            .extend_pairs(fields.iter().filter(|(_, value)| !value.is_empty()))
            .finish()
    }

    /// Where the browser goes once a grid is saved.
    pub(super) fn after_saving(&self) -> String {
        let same = self.with(|_| {});
        let joint = if same == "?" { "" } else { "&" };
        format!("{same}{joint}saved#availability")
    }

    /// Tells whether a text has what is searched for, in any letter case.
    pub(super) fn matcher(&self) -> impl Fn(&str) -> bool + use<> {
        let wanted = self.q.trim().to_lowercase();
        move |text| wanted.is_empty() || text.to_lowercase().contains(&wanted)
    }
}

/// A user's text as one part of an address.
pub(super) fn encoded(text: &str) -> impl fmt::Display {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(text, RESERVED)
}

/// A scheme, a host and perhaps a port.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    is_secure: bool,
    pub(super) authority: String,
}

impl Origin {
    /// Whether no other machine can reach it.
    pub(super) fn is_local(&self) -> bool {
        crate::serve::http::is_loopback(&self.authority)
    }
}

impl FromStr for Origin {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.trim_end_matches('/').split_once("://");
        match parts {
            Some((scheme @ ("http" | "https"), host)) if host.parse::<Authority>().is_ok() => {
                Ok(Self {
                    is_secure: scheme == "https",
                    authority: host.into(),
                })
            }
            _ => Err("give a scheme and a host with no path, such as https://meet.example.org"),
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = if self.is_secure { "https" } else { "http" };
        write!(f, "{scheme}://{}", self.authority)
    }
}
