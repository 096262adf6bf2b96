//! What every page has around its content.

use maud::{DOCTYPE, Markup, html};
use warp::Reply;
use warp::http::header;
use warp::reply::Response;

use super::assets;
use super::visit::Visit;
use crate::serve::{Digest, Refusal};
use crate::web::http::response::{Answer, typed};

/// The Content Security Policy. It allows only the daemon's own scripts and styles, and no other
/// host.
pub(super) const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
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
    /// The page's `ETag`, which changes whenever the page would.
    pub(super) stamp: Digest,
    /// How often the browser polls.
    pub(super) seconds: u32,
}

impl Live {
    /// Renders the page, unless the browser's copy is current.
    pub(super) fn answer(
        &self,
        visit: &Visit,
        page: impl FnOnce() -> Result<Page, Refusal>,
    ) -> Answer {
        let answer = visit.unless_cached(&self.stamp, || {
            Ok(page()?.respond(visit.site.root(), Some(self)))
        })?;
        // The daemon's time is sent along, because a device's clock may be wrong and does not
        // follow `--now`.
        let now = visit.site.daemon.clock.now().as_millisecond();
        Ok(warp::reply::with_header(answer, "convene-now", now).into_response())
    }
}

impl Page {
    pub(super) fn respond(self, root: &str, live: Option<&Live>) -> Response {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta name="robots" content="noindex";
                    title { (self.title) }
                    link rel="icon" href=(assets::url(root, "icon.svg"));
                    link rel="stylesheet" href=(assets::url(root, "style.css"));
                    script type="module" src=(assets::url(root, "main.js")) {}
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

/// The organiser's bar, which leads back to the list of events.
pub(super) fn bar(visit: &Visit) -> Markup {
    let root = visit.site.root();
    html! {
        header.bar {
            a.brand href={ (root) "/" } { img src=(assets::url(root, "icon.svg")) alt=""; "convene" }
            a href={ (root) "/" } { "Events" }
            @if visit.site.has_sign_in {
                form method="post" action={ (root) "/sign-out" } { button.plain { "Sign out" } }
            }
        }
    }
}

/// The placeholder for an empty list.
pub(super) fn nothing(text: &str) -> Markup {
    html! { p.card.nothing { (text) } }
}
