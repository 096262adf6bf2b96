//! Who may ask.
//!
//! Without a token the daemon listens on loopback only, where the danger is a web page in the
//! organiser's own browser: it can send a request across sites, which `Origin` gives away, or
//! point its own name at 127.0.0.1, which `Host` gives away.

use std::fs;
use std::net::IpAddr;
use std::path::Path;
use std::sync::Arc;

use subtle::ConstantTimeEq;
use warp::http::header::{self, HeaderMap, HeaderValue};
use warp::http::uri::Authority;
use warp::http::{StatusCode, Uri};
use warp::path::FullPath;
use warp::reply::Response;
use warp::{Filter, Rejection, Reply};

use super::{Routes, any_of, method, request};
use crate::serve::Refusal;
use crate::serve::digest::Digest;

const COOKIE: &str = "convene_session";
const COOKIE_SECONDS: u32 = 30 * 24 * 60 * 60;

/// The organiser's secret. It has no `Debug` or `Display`, so it cannot slip into a log.
pub(crate) struct Token(String);

impl Token {
    pub(crate) fn read(path: &Path) -> Result<Self, String> {
        let file = path.display();
        let text = fs::read_to_string(path)
            .map_err(|why| format!("cannot read the token file {file}: {why}"))?;
        let token = text.trim_start_matches('\u{feff}').trim();
        let is_printable = token.bytes().all(|c| c == b' ' || c.is_ascii_graphic());
        if token.is_empty() || !is_printable {
            return Err(format!(
                "the token file {file} must hold one line of ASCII, such as the output of \
                 `openssl rand -hex 32`"
            ));
        }
        Ok(Self(token.into()))
    }

    /// The value of an `Authorization` header that presents it.
    pub(crate) fn as_bearer(&self) -> String {
        format!("Bearer {}", self.0)
    }

    /// What a browser keeps in its place. It outlives a restart, and ends with the token.
    fn session(&self) -> Digest {
        Digest::of([COOKIE, &self.0])
    }
}

/// Compares hashes, so that the time taken tells nothing, not even the length.
fn is_same_secret(given: &str, secret: &str) -> bool {
    let [given, secret] = [given, secret].map(|text| Digest::of([text]));
    given
        .as_str()
        .as_bytes()
        .ct_eq(secret.as_str().as_bytes())
        .into()
}

pub(crate) enum Access {
    Loopback,
    Token(Token),
}

impl Access {
    fn admit(&self, path: &str, headers: &HeaderMap) -> Result<(), Refusal> {
        let text = |name: &str| headers.get(name).map(|value| value.to_str().unwrap_or("?"));
        let forbidden = |message| Err(Refusal::new(StatusCode::FORBIDDEN, message));
        let host = text("host");
        if matches!(self, Self::Loopback) && !host.is_none_or(is_loopback) {
            return forbidden("without --token-file, the daemon answers only as localhost");
        }
        let is_own = |origin: &str| {
            origin.split_once("://").map(|(_, authority)| authority) == Some(host.unwrap_or("?"))
                // A proxy may have rewritten `Host`, but no page can forge this.
                || (matches!(self, Self::Token(_)) && text("sec-fetch-site") == Some("same-origin"))
        };
        if !text("origin").is_none_or(is_own) {
            return forbidden("requests from pages of other sites are refused");
        }

        let is_open = matches!(path, "/healthz" | "/sign-in")
            || path.starts_with("/me/")
            || path.starts_with("/assets/");
        match self {
            Self::Token(token) if !is_open && !presents(headers, token) => Err(unauthorized()),
            _ => Ok(()),
        }
    }

    /// Trades the token, as a form sends it, for a cookie.
    fn sign_in(&self, form: &[u8], headers: &HeaderMap) -> Result<Response, Refusal> {
        let Self::Token(token) = self else {
            return Ok(to_front_page("", 0, headers));
        };
        let mut fields = form_urlencoded::parse(form);
        let given = fields.find(|(name, _)| name == "token");
        if given.is_some_and(|(_, given)| is_same_secret(given.trim(), &token.0)) {
            Ok(to_front_page(
                token.session().as_str(),
                COOKIE_SECONDS,
                headers,
            ))
        } else {
            Err(Refusal::new(
                StatusCode::UNAUTHORIZED,
                "that is not the token",
            ))
        }
    }
}

fn unauthorized() -> Refusal {
    let message = "this needs the daemon's token, as `Authorization: Bearer TOKEN`";
    Refusal::new(StatusCode::UNAUTHORIZED, message)
}

fn presents(headers: &HeaderMap, token: &Token) -> bool {
    let texts = |name| headers.get_all(name).iter().filter_map(|v| v.to_str().ok());
    let mut bearers = texts(header::AUTHORIZATION)
        .filter_map(|value| value.split_once(' '))
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
    let mut sessions = texts(header::COOKIE)
        .flat_map(|cookies| cookies.split(';'))
        .filter_map(|cookie| cookie.trim().split_once('='))
        .filter(|&(name, _)| name == COOKIE);
    bearers.any(|(_, given)| is_same_secret(given.trim(), &token.0))
        || sessions.any(|(_, given)| is_same_secret(given, token.session().as_str()))
}

/// Whether a `Host` can only mean this machine. Any port will do, since a tunnel changes it.
pub(crate) fn is_loopback(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        let is_local = name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        !host.contains('@') && (is_local || name.eq_ignore_ascii_case("localhost"))
    })
}

fn to_front_page(session: &str, seconds: u32, request: &HeaderMap) -> Response {
    let origin = request.get(header::ORIGIN).map(HeaderValue::as_bytes);
    let is_https = origin.is_some_and(|origin| origin.starts_with(b"https:"));
    let secure = if is_https { "; Secure" } else { "" };
    let cookie =
        format!("{COOKIE}={session}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}");
    let redirect = warp::redirect::see_other(Uri::from_static("/"));
    warp::reply::with_header(redirect, header::SET_COOKIE, cookie).into_response()
}

/// Passes the requests that may go on to a route.
pub(super) fn guard(access: Arc<Access>) -> impl Filter<Extract = (), Error = Rejection> + Clone {
    let admit = move |path: FullPath, headers: HeaderMap| {
        std::future::ready(
            access
                .admit(path.as_str(), &headers)
                .map_err(Rejection::from),
        )
    };
    let request = warp::path::full().and(warp::header::headers_cloned());
    request.and_then(admit).untuple_one()
}

pub(super) fn routes(access: &Arc<Access>) -> Routes {
    let access = access.clone();
    let post = method::post().and(warp::header::headers_cloned());
    let sign_in = move |headers: HeaderMap, form: Vec<u8>| {
        std::future::ready(access.sign_in(&form, &headers).map_err(Rejection::from))
    };
    let sign_out = |headers: HeaderMap| to_front_page("", 0, &headers);
    any_of([
        (warp::path!("sign-in").and(post).and(request::body()))
            .and_then(sign_in)
            .boxed(),
        warp::path!("sign-out").and(post).map(sign_out).boxed(),
    ])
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
}
