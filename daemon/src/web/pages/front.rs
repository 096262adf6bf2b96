//! The list of events.

use std::sync::Arc;

use maud::{Markup, html};
use warp::Filter;

use super::frame::{Live, Page, bar};
use super::organiser::{self, POLL_SECONDS};
use super::site::Site;
use super::visit::{Visit, visit};
use crate::serve::{Digest, EventHandle};
use crate::web::address::encoded;
use crate::web::http::Routes;
use crate::web::http::method::get;
use crate::web::http::response::{Answer, blocking};

pub(super) fn routes(site: &Arc<Site>) -> Routes {
    let route = warp::path::end().and(get()).and(visit(site));
    route.then(|visit| blocking(move || page(&visit))).boxed()
}

fn page(visit: &Visit) -> Answer {
    let events = visit.site.daemon.events();
    let live = Live {
        stamp: Digest::of(events.iter().map(|it| format!("{:?}", it.summary()))),
        seconds: POLL_SECONDS,
    };
    let main = || {
        html! {
            header.title { h1 { "Events" } }
            @if events.is_empty() {
                p.card.nothing {
                    "There are no events yet. Run " code { "convene init b2b" }
                    " in the watched directory, and one appears here."
                }
            }
            ul.events { @for event in &events { (entry(visit.site.root(), event)) } }
        }
    };
    live.answer(visit, || {
        Ok(Page {
            title: "Events · convene".into(),
            bar: Some(bar(visit)),
            main: main(),
        })
    })
}

fn entry(root: &str, handle: &EventHandle) -> Markup {
    let (snapshot, summary) = (handle.snapshot(), handle.summary());
    html! {
        li.card {
            h2 { a href={ (root) "/events/" (encoded(&summary.id)) } { (summary.name.as_ref().unwrap_or(&summary.id)) } }
            @if let Some(draft) = &snapshot.draft {
                (organiser::facts(draft))
                p { (organiser::in_words(draft.event(), &draft.report)) }
            }
            @if let Some(error) = &summary.error { p.error { (error) } }
            p.tags { (organiser::tags(&snapshot)) }
        }
    }
}
