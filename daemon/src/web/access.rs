//! Access control.
//!
//! Without a token the daemon listens only on loopback, which leaves three dangers. A web page in
//! the organiser's browser can send a cross-site request, which `Origin` reveals. It can point its
//! own host name at 127.0.0.1 (DNS rebinding), which `Host` reveals. And a proxy on the same
//! machine makes every visitor look local, which its forwarding headers reveal.

use std::future::ready;
use std::sync::{Arc, Once};

use tracing::warn;
use warp::filters::BoxedFilter;
use warp::http::StatusCode;
use warp::http::header::{self, HeaderMap};
use warp::reply::{Response, with_header};
use warp::{Filter, Rejection, Reply};

use super::address::{Address, Destination, is_loopback};
use super::http::form::field;
use super::http::response::{blocking, see_other};
use super::http::{Routes, method, request};
use super::sessions::{self, Sessions};
use super::token::Token;
use crate::serve::{Daemon, Refusal};

const COOKIE: &str = "convene_session";

type Verdict = Result<(), Refusal>;

pub(super) struct Access {
    /// The sessions, or `None` if the daemon has no token.
    sessions: Option<Sessions>,
    public: Option<Address>,
    proxy_warning: Once,
}

impl Access {
    pub(super) fn new(daemon: &Arc<Daemon>, token: Option<Token>, public: Option<Address>) -> Self {
        Self {
            sessions: token.map(|token| Sessions::open(daemon, token)),
            public,
            proxy_warning: Once::new(),
        }
    }

    /// Passes the requests that `rule` admits.
    pub(super) fn guard(
        self: &Arc<Self>,
        rule: fn(&Self, &HeaderMap) -> Verdict,
    ) -> BoxedFilter<()> {
        let access = self.clone();
        let admit = move |headers| ready(rule(&access, &headers).map_err(Rejection::from));
        let admitted = warp::header::headers_cloned().and_then(admit);
        admitted.untuple_one().boxed()
    }

    /// Without a token, a request must be for this machine or have come through a proxy.
    pub(super) fn admit_host(&self, headers: &HeaderMap) -> Verdict {
        let is_public = |public: &Address| text(headers, "host") == Some(&public.authority);
        let is_proxied =
            forwarding_header(headers).is_some() || self.public.as_ref().is_some_and(is_public);
        if self.sessions.is_some() || is_proxied {
            return Ok(());
        }
        require_localhost(headers)
    }

    pub(super) fn admit_attendee(&self, headers: &HeaderMap) -> Verdict {
        // A proxy may have rewritten `Host`, so `Origin` and `Sec-Fetch-Site` are tried first. No
        // page can forge them.
        let is_public = |public: &Address| text(headers, "origin") == Some(&public.origin());
        if text(headers, "sec-fetch-site") == Some("same-origin")
            || self.public.as_ref().is_some_and(is_public)
        {
            return Ok(());
        }
        require_own_origin(headers)
    }

    pub(super) fn admit_organiser(&self, headers: &HeaderMap) -> Verdict {
        self.admit_to_sign_in(headers)?;
        let is_known = |sessions: &Sessions| {
            bearers(headers).any(|given| sessions.token.is(given))
                || cookies(headers).any(|cookie| sessions.has(cookie))
        };
        if self.sessions.as_ref().is_none_or(is_known) {
            return Ok(());
        }
        let message = "this needs the daemon's token, as `Authorization: Bearer TOKEN`";
        Err(Refusal::new(StatusCode::UNAUTHORIZED, message))
    }

    fn admit_to_sign_in(&self, headers: &HeaderMap) -> Verdict {
        if self.sessions.is_some() {
            return self.admit_attendee(headers);
        }
        if let Some(name) = forwarding_header(headers) {
            self.proxy_warning.call_once(|| {
                warn!(
                    "a request with the header `{name}` came through a proxy, so it may be \
                     anyone's. Without --token-file, such requests get only the attendees' routes"
                );
            });
            return Err(forbidden(
                "through a proxy, this needs a daemon with --token-file",
            ));
        }
        require_localhost(headers)?;
        require_own_origin(headers)
    }

    /// The route that takes the token from the sign-in form, and sets a session cookie.
    pub(super) fn sign_in_route(self: &Arc<Self>) -> Routes {
        let access = self.clone();
        let sign_in = move |headers: HeaderMap, form: Vec<u8>| {
            let access = access.clone();
            blocking(move || Ok(access.sign_in(&form, &headers)))
        };
        let route = self.guard(Self::admit_to_sign_in).and(warp::path::end());
        let route = route
            .and(method::post())
            .and(warp::header::headers_cloned());
        route.and(request::body()).then(sign_in).boxed()
    }

    pub(super) fn sign_out_route(self: &Arc<Self>) -> Routes {
        let access = self.clone();
        let sign_out = move |headers: HeaderMap| {
            let access = access.clone();
            blocking(move || access.sign_out(&headers))
        };
        let route = warp::path!("sign-out").and(method::post());
        route
            .and(warp::header::headers_cloned())
            .then(sign_out)
            .boxed()
    }

    fn sign_in(&self, form: &[u8], headers: &HeaderMap) -> Response {
        let Some(sessions) = &self.sessions else {
            return see_other(&Destination::new(self.root(), "").0);
        };
        let next = Destination::new(self.root(), &field(form, "next").unwrap_or_default());
        if !field(form, "token").is_some_and(|given| sessions.token.is(&given)) {
            let mut refusal =
                Refusal::new(StatusCode::UNAUTHORIZED, "that is not the token").into_response();
            refusal.extensions_mut().insert(next);
            return refusal;
        }
        Self::onwards(&next, Some(&sessions.begin()), headers)
    }

    fn sign_out(&self, headers: &HeaderMap) -> Result<Response, Refusal> {
        if let Some(sessions) = &self.sessions {
            cookies(headers).try_for_each(|cookie| sessions.end(cookie))?;
        }
        Ok(Self::onwards(
            &Destination::new(self.root(), ""),
            None,
            headers,
        ))
    }

    fn root(&self) -> &str {
        self.public.as_ref().map_or("", |public| &public.path)
    }

    /// Redirects to `next`, and sets the cookie to `session` or clears it.
    fn onwards(next: &Destination, session: Option<&str>, request: &HeaderMap) -> Response {
        let is_https = text(request, "origin").is_some_and(|it| it.starts_with("https:"));
        let secure = if is_https { "; Secure" } else { "" };
        let seconds = session.map_or(0, |_| sessions::LIFETIME.as_secs());
        let cookie = format!(
            "{COOKIE}={}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}",
            session.unwrap_or_default()
        );
        with_header(see_other(&next.0), header::SET_COOKIE, cookie).into_response()
    }
}

fn forbidden(message: &str) -> Refusal {
    Refusal::new(StatusCode::FORBIDDEN, message)
}

fn require_localhost(headers: &HeaderMap) -> Verdict {
    if text(headers, "host").is_none_or(is_loopback) {
        return Ok(());
    }
    Err(forbidden(
        "without --token-file, the daemon answers only as localhost",
    ))
}

fn require_own_origin(headers: &HeaderMap) -> Verdict {
    let host = text(headers, "host").unwrap_or("?");
    let is_own = |origin: &str| origin.split_once("://").is_some_and(|it| it.1 == host);
    if text(headers, "origin").is_none_or(is_own) {
        return Ok(());
    }
    Err(forbidden("requests from pages of other sites are refused"))
}

/// The name of a header that proxies add, if the request has one.
fn forwarding_header(headers: &HeaderMap) -> Option<&str> {
    const NAMES: [&str; 6] = [
        "forwarded",
        "via",
        "x-real-ip",
        "x-client-ip",
        "true-client-ip",
        "cf-connecting-ip",
    ];
    let mut names = headers.keys().map(header::HeaderName::as_str);
    names.find(|name| NAMES.contains(name) || name.starts_with("x-forwarded-"))
}

/// A header's value. A value that is not text becomes `?`, which no rule admits.
fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name).map(|value| value.to_str().unwrap_or("?"))
}

fn texts(headers: &HeaderMap, name: header::HeaderName) -> impl Iterator<Item = &str> {
    let values = headers.get_all(name).into_iter();
    values.filter_map(|value| value.to_str().ok())
}

fn bearers(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    texts(headers, header::AUTHORIZATION)
        .filter_map(|value| value.split_once(' '))
        .filter_map(|(scheme, given)| scheme.eq_ignore_ascii_case("bearer").then_some(given))
}

fn cookies(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    texts(headers, header::COOKIE)
        .flat_map(|cookies| cookies.split(';'))
        .filter_map(|cookie| cookie.trim().split_once('='))
        .filter_map(|(name, value)| (name == COOKIE).then_some(value))
}
