//! The address at which people reach the daemon.

use std::fmt;
use std::str::FromStr;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use warp::Filter;
use warp::filters::BoxedFilter;
use warp::http::HeaderMap;
use warp::http::uri::Authority;

use crate::remote::is_loopback_host;

pub(crate) const DEFAULT_ADDRESS: &str = "127.0.0.1:8642";

/// A scheme, a host, and perhaps a port and a path.
#[derive(Clone, Debug)]
pub(crate) struct Address {
    is_secure: bool,
    pub(super) authority: String,
    /// It is empty, or starts with a slash and does not end in one.
    pub(super) path: String,
}

impl Address {
    /// A filter for the `public` address if there is one, or else the address that the request was
    /// sent to.
    pub(super) fn of_request(public: Option<&Self>) -> BoxedFilter<(Self,)> {
        let public = public.cloned();
        let choose = move |headers: HeaderMap| {
            let text = |name| headers.get(name).and_then(|value| value.to_str().ok());
            public.clone().unwrap_or_else(|| Self {
                is_secure: text("x-forwarded-proto") == Some("https"),
                authority: text("host").unwrap_or(DEFAULT_ADDRESS).into(),
                path: String::new(),
            })
        };
        warp::header::headers_cloned().map(choose).boxed()
    }

    /// What a browser sends as `Origin` from a page at this address.
    pub(super) fn origin(&self) -> String {
        let scheme = if self.is_secure { "https" } else { "http" };
        format!("{scheme}://{}", self.authority)
    }

    /// The personal link that has this token.
    pub(crate) fn link(&self, token: &str) -> String {
        format!("{}{}/me/{token}", self.origin(), self.path)
    }

    /// The address of an event's public programme.
    pub(super) fn programme(&self, event: &str) -> String {
        format!(
            "{}{}/programme/{}",
            self.origin(),
            self.path,
            encoded(event)
        )
    }

    /// Whether no other machine can reach it.
    pub(super) fn is_local(&self) -> bool {
        is_loopback(&self.authority)
    }
}

impl FromStr for Address {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "give a scheme, a host and perhaps a path of letters, digits, `-`, `_` \
                            and `.`, such as https://example.org/meet";
        let (scheme, rest) = text.trim_end_matches('/').split_once("://").ok_or(FORM)?;
        let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        let is_plain = |segment: &str| {
            let is_allowed = |c: char| c.is_ascii_alphanumeric() || "-_.~".contains(c);
            !matches!(segment, "" | "." | "..") && segment.chars().all(is_allowed)
        };
        let is_sound = matches!(scheme, "http" | "https")
            && authority.parse::<Authority>().is_ok()
            && path.split('/').skip(1).all(is_plain);
        let address = Self {
            is_secure: scheme == "https",
            authority: authority.into(),
            path: path.into(),
        };
        is_sound.then_some(address).ok_or(FORM)
    }
}

/// The page that a browser goes to once it has signed in.
#[derive(Clone)]
pub(super) struct Destination(pub(super) String);

impl Destination {
    /// The path and query that were `asked` for, if they lie below `/events/` or `/api/`, or else
    /// the front page. This rules out an open redirect.
    pub(super) fn new(root: &str, asked: &str) -> Self {
        let is_events = |path: &&str| path.starts_with("/events/") || path.starts_with("/api/");
        let own = [asked.strip_prefix(root), Some(asked)]
            .into_iter()
            .flatten()
            .find(is_events);
        let own = own.filter(|it| it.bytes().all(|byte| byte.is_ascii_graphic()));
        Self(format!("{root}{}", own.unwrap_or("/")))
    }
}

/// Whether a `Host` can only mean this machine. The port is ignored, because a tunnel changes it.
pub(super) fn is_loopback(host: &str) -> bool {
    let authority = host.parse::<Authority>();
    !host.contains('@') && authority.is_ok_and(|it| is_loopback_host(it.host()))
}

/// Percent-encodes user text for a path segment or a query value.
pub(super) fn encoded(text: &str) -> impl fmt::Display {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(text, RESERVED)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_that_must_mean_this_machine_are_loopback() {
        for host in [
            "localhost",
            "LocalHost:80",
            "127.0.0.1:8642",
            "127.8.0.1",
            "[::1]:1",
        ] {
            assert!(is_loopback(host), "{host}");
        }
        for host in [
            "",
            "localhost.example.org",
            "127.0.0.1.example.org:8642",
            "example.org@localhost",
            "localhost@example.org",
            "0.0.0.0",
        ] {
            assert!(!is_loopback(host), "{host}");
        }
    }

    #[test]
    fn signing_in_leads_only_to_the_daemons_own_pages() {
        let to = |asked| Destination::new("/meet", asked).0;
        assert_eq!(to("/events/a?q=b"), "/meet/events/a?q=b");
        assert_eq!(to("/meet/events/a"), "/meet/events/a");
        for asked in [
            "",
            "//example.org/events/",
            "https://example.org",
            "/sign-out",
            "/events/\n",
        ] {
            assert_eq!(to(asked), "/meet/", "{asked}");
        }
    }

    #[test]
    fn a_public_address_may_have_a_plain_path() {
        let link = |text: &str| text.parse().map(|it: Address| it.link("t")).ok();
        let expected = "https://example.org/fair/2030/me/t";
        assert_eq!(link("https://example.org/fair/2030/").unwrap(), expected);
        for text in [
            "example.org",
            "ftp://a",
            "http://a//b",
            "http://a/..",
            "http://a/b?c",
        ] {
            assert_eq!(link(text), None, "{text}");
        }
    }
}
