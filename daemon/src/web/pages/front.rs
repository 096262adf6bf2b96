//! The list of events.

use std::sync::Arc;

use clap::ValueEnum;
use maud::{Markup, html};
use warp::Filter;

use super::frame::{Live, Page, bar};
use super::organiser::{self, POLL_SECONDS};
use super::site::Site;
use super::visit::{Visit, visit};
use crate::serve::{Digest, EventHandle};
use crate::starter::Starter;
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
    let has_uploads = visit.site.daemon.uploads().is_ok();
    let main = || {
        html! {
            header.title { h1 { "Events" } }
            @if events.is_empty() {
                p.card.nothing {
                    "There are no events yet. "
                    @if has_uploads { "Start one below." } @else {
                        "Run " code { "convene init b2b" } " in the watched directory, and one appears here."
                    }
                }
            }
            ul.events { @for event in &events { (entry(visit.site.root(), event)) } }
            @if has_uploads { (new_event(visit.site.root())) }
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

fn new_event(root: &str) -> Markup {
    use Starter::{B2b, Courses, Groups, MakeUp, Requests, Travel};
    let templates = [B2b, Groups, Courses, Requests, MakeUp, Travel];
    let templates = templates.iter().filter_map(ValueEnum::to_possible_value);
    html! {
        form.card.fields #new-event data-root=(root) {
            h2 { "Start an event" }
            label { "Short name, for its address" input name="id" required placeholder="forum-2030" autocomplete="off"; }
            label {
                "From a template"
                select name="template" { @for it in templates { option value=(it.get_name()) { @if let Some(about) = it.get_help() { (about) } } } }
            }
            label { "Or from a poll’s export" input type="file" name="poll" accept=".csv,.tsv,.xlsx,.xls,.ods"; }
            label { "With a poll, the size of a group" input name="group_size" value="3-5"; }
            .buttons { button.primary { "Start" } }
        }
    }
}

fn entry(root: &str, handle: &EventHandle) -> Markup {
    let (snapshot, summary) = (handle.snapshot(), handle.summary());
    html! {
        li.card {
            h2 { a href={ (root) "/events/" (encoded(&summary.id)) } { (summary.name.as_ref().unwrap_or(&summary.id)) } }
            @if let Some(draft) = &snapshot.draft {
                (organiser::facts(draft))
                p { (organiser::verdict(&snapshot, draft)) }
            }
            @if let Some(error) = &summary.error { p.error { (error) } }
            p.tags { (organiser::tags(&snapshot)) }
        }
    }
}
