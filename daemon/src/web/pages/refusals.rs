//! The pages that a browser gets in place of a refusal: an error page, or the sign-in form.

use std::sync::Arc;

use maud::html;
use warp::Filter;
use warp::http::StatusCode;
use warp::http::header::{self, HeaderMap, HeaderValue};
use warp::reply::Response;

use super::assets;
use super::frame::Page;
use super::site::Site;
use super::words::sentence;
use crate::serve::Refusal;
use crate::web::address::Destination;
use crate::web::http::Routes;
use crate::web::http::method::get;
use crate::web::http::response::{NO_ROUTE, see_other};

/// Who reads a refusal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::web) enum Reader {
    Organiser,
    /// Someone who has just tried to sign in.
    Newcomer,
    Attendee,
}

impl Site {
    /// Turns a refusal into a page where a person, and not a program, will read it.
    pub(in crate::web) fn explain_to_browsers(
        &self,
        reader: Reader,
        request: &HeaderMap,
        asked: &str,
        answer: Response,
    ) -> Response {
        let accepted = request.get(header::ACCEPT).map(HeaderValue::as_bytes);
        let is_browser = accepted.is_some_and(|types| types.starts_with(b"text/html"));
        let (mut head, body) = answer.into_parts();
        let Some(refusal) = head.extensions.remove::<Refusal>().filter(|_| is_browser) else {
            return Response::from_parts(head, body);
        };
        let page = match refusal.status {
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN | StatusCode::NOT_FOUND
                if is_mistyped_link(self.root(), asked, &refusal, reader) =>
            {
                head.status = StatusCode::NOT_FOUND;
                head.headers.remove(header::WWW_AUTHENTICATE);
                error_page(self.root(), &Refusal::missing(MISTYPED), Reader::Attendee)
            }
            StatusCode::UNAUTHORIZED => {
                let next = head.extensions.remove();
                let next = next.unwrap_or_else(|| Destination::new(self.root(), asked));
                sign_in(self.root(), &next, reader == Reader::Newcomer)
            }
            _ => error_page(self.root(), &refusal, reader),
        };
        let (own, body) = page.respond(self.root(), None).into_parts();
        head.headers.extend(own.headers);
        Response::from_parts(head, body)
    }
}

const MISTYPED: &str = "there is no page at this address. If it is your personal link, check that you \
                        have all of it and nothing more, or ask the organiser for it";

/// Whether a refused request is most likely a mistyped personal link, because its path matches none
/// of the attendees' routes and none of the organiser's.
fn is_mistyped_link(root: &str, asked: &str, refusal: &Refusal, reader: Reader) -> bool {
    const ORGANISERS: [&str; 6] = ["", "events", "api", "metrics", "sign-in", "sign-out"];
    let path = asked
        .strip_prefix(root)
        .unwrap_or(asked)
        .trim_start_matches('/');
    let first = path.split(['/', '?']).next().unwrap_or_default();
    match reader {
        Reader::Attendee => refusal.message == NO_ROUTE,
        _ => !ORGANISERS.contains(&first),
    }
}

/// The form at `/sign-in`. A daemon without a token has none, and leads to its front page.
pub(in crate::web) fn sign_in_route(site: &Arc<Site>) -> Routes {
    let site = site.clone();
    let show = move || {
        let (root, next) = (site.root(), Destination::new(site.root(), ""));
        if site.has_sign_in {
            sign_in(root, &next, false).respond(root, None)
        } else {
            see_other(&next.0)
        }
    };
    warp::path::end().and(get()).map(show).boxed()
}

fn sign_in(root: &str, next: &Destination, was_wrong: bool) -> Page {
    let main = html! {
        form.card.alone method="post" action={ (root) "/sign-in" } {
            img src=(assets::url(root, "icon.svg")) alt="";
            h1 { "Sign in to convene" }
            input type="hidden" name="next" value=(next.0);
            label for="token" { "The token in the daemon’s " code { "--token-file" } }
            input #token name="token" type="password" autocomplete="current-password" required autofocus;
            @if was_wrong { p.notice.bad role="alert" { "That is not the token." } }
            button.primary { "Sign in" }
        }
    };
    Page {
        title: "Sign in · convene".into(),
        bar: None,
        main,
    }
}

fn error_page(root: &str, refusal: &Refusal, reader: Reader) -> Page {
    let title = match refusal.status {
        StatusCode::NOT_FOUND => "Nothing here",
        StatusCode::TOO_MANY_REQUESTS => "One moment",
        _ => "That did not work",
    };
    let main = html! {
        .card.alone {
            h1 { (title) }
            p { (sentence(&refusal.message)) }
            @if reader != Reader::Attendee { a href={ (root) "/" } { "All events" } }
        }
    };
    Page {
        title: title.into(),
        bar: None,
        main,
    }
}
