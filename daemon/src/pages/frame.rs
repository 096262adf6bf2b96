//! What every page has around it, and the pages that stand in for a refusal.

use maud::{DOCTYPE, Markup, html};
use warp::Reply;
use warp::http::StatusCode;
use warp::http::header::{self, HeaderMap, HeaderValue};
use warp::path::FullPath;
use warp::reply::Response;

use super::visit::Visit;
use super::words::sentence;
use super::{Answer, assets};
use crate::serve::http::response::typed;
use crate::serve::{Digest, Refusal};

/// No script or style but the daemon's own files, and no other host at all.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
                      connect-src 'self'; form-action 'self'; base-uri 'none'; \
                      frame-ancestors 'none'";

pub(super) struct Page {
    pub(super) title: String,
    /// The bar along the top, which only the organiser has.
    pub(super) bar: Option<Markup>,
    pub(super) main: Markup,
}

/// How a page keeps itself up to date.
pub(super) struct Live {
    /// It changes whenever the page would.
    pub(super) stamp: Digest,
    /// How often the browser asks.
    pub(super) seconds: u32,
}

impl Live {
    /// Makes the page, unless the browser has it already.
    pub(super) fn answer(
        &self,
        visit: &Visit,
        page: impl FnOnce() -> Result<Page, Refusal>,
    ) -> Answer {
        if visit.seen.as_deref() == Some(self.stamp.as_str()) {
            return Ok(StatusCode::NOT_MODIFIED.into_response());
        }
        Ok(page()?.respond(Some(self)))
    }
}

impl Page {
    fn respond(self, live: Option<&Live>) -> Response {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta name="robots" content="noindex";
                    title { (self.title) }
                    link rel="icon" href=(assets::url("icon.svg"));
                    link rel="stylesheet" href=(assets::url("style.css"));
                    script type="module" src=(assets::url("main.js")) {}
                }
                body {
                    @if let Some(bar) = self.bar { (bar) }
                    main data-stamp=[live.map(|live| live.stamp.as_str())]
                        data-seconds=[live.map(|live| live.seconds)] { (self.main) }
                    #toast role="status" {}
                    dialog #confirm aria-labelledby="question" {
                        form method="dialog" {
                            h2 #question {}
                            p #consequence {}
                            .buttons {
                                button value="" { "Cancel" }
                                button.primary #agree value="yes" {}
                            }
                        }
                    }
                }
            }
        };
        html_response(page.0, POLICY)
    }
}

pub(super) fn html_response(page: impl Into<bytes::Bytes>, policy: &'static str) -> Response {
    let page = typed("text/html; charset=utf-8", page);
    warp::reply::with_header(page, header::CONTENT_SECURITY_POLICY, policy).into_response()
}

/// Sends the browser on after a form, so that reloading does not send the form again.
pub(super) fn see_other(address: &str) -> Response {
    warp::reply::with_header(StatusCode::SEE_OTHER, header::LOCATION, address).into_response()
}

/// The organiser's bar, which leads back to the list of events.
pub(super) fn bar(visit: &Visit) -> Markup {
    html! {
        header.bar {
            a.brand href="/" { img src=(assets::url("icon.svg")) alt=""; "convene" }
            a href="/" { "Events" }
            @if visit.site.has_sign_in {
                form method="post" action="/sign-out" { button.plain { "Sign out" } }
            }
        }
    }
}

/// What stands in place of an empty list.
pub(super) fn nothing(text: &str) -> Markup {
    html! { p.card.nothing { (text) } }
}

/// Turns a refusal into a page where a person, and not a program, will read it.
pub(crate) fn explain_to_browsers(
    path: &FullPath,
    request: &HeaderMap,
    answer: Response,
) -> Response {
    let accepted = request.get(header::ACCEPT).map(HeaderValue::as_bytes);
    let is_browser = accepted.is_some_and(|types| types.starts_with(b"text/html"));
    let Some(refusal) = answer.extensions().get::<Refusal>().filter(|_| is_browser) else {
        return answer;
    };
    let page = match refusal.status {
        StatusCode::UNAUTHORIZED => sign_in(path.as_str() == "/sign-in"),
        _ => apology(refusal, !path.as_str().starts_with("/me/")),
    };
    let (mut head, _) = answer.into_parts();
    let (own, body) = page.respond(None).into_parts();
    head.headers.extend(own.headers);
    Response::from_parts(head, body)
}

fn sign_in(was_wrong: bool) -> Page {
    let main = html! {
        form.card.alone method="post" action="/sign-in" {
            img src=(assets::url("icon.svg")) alt="";
            h1 { "Sign in to convene" }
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

fn apology(refusal: &Refusal, is_organiser: bool) -> Page {
    let title = match refusal.status {
        StatusCode::NOT_FOUND => "Nothing here",
        StatusCode::TOO_MANY_REQUESTS => "One moment",
        _ => "That did not work",
    };
    let main = html! {
        .card.alone {
            h1 { (title) }
            p { (sentence(&refusal.message)) }
            @if is_organiser { a href="/" { "All events" } }
        }
    };
    Page {
        title: title.into(),
        bar: None,
        main,
    }
}
