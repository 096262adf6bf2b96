//! The organiser's pages of one event. All show the draft, under the same heading and tabs.

mod heading;
mod pairs;
mod people;
mod person;
mod plot;
mod review;
mod schedule;
mod standing;
mod timetable;

use std::sync::Arc;

use convene_formats::{Event, Report, printout};
use maud::{Markup, html};
use warp::{Filter, path};

use super::frame::{Live, Page, bar, html_response};
use super::site::Site;
use super::visit::{Query, Visit, visit};
use super::words;
use crate::serve::{Digest, Draft, EventHandle, Published, Refusal, Snapshot};
use crate::web::address::encoded;
use crate::web::http::method::{get, post};
use crate::web::http::request;
use crate::web::http::response::{Answer, blocking};
use crate::web::http::{Routes, any_of};
pub(super) use heading::{facts, tags};
pub(super) use standing::in_words;

/// How often an open page asks whether anything has changed.
pub(super) const POLL_SECONDS: u32 = 1;

type Content = Result<Markup, Refusal>;

pub(super) fn routes(site: &Arc<Site>) -> Routes {
    type Handle = Arc<EventHandle>;
    let event = path("events")
        .and(request::event(&site.daemon))
        .and(visit(site));
    let at = |name| event.clone().and(path(name)).and(path::end());
    let tab = |name, tab, content: fn(&Desk) -> Content| {
        let show = move |event: Handle, visit| blocking(move || page(&visit, &event, tab, content));
        at(name).and(get()).then(show).boxed()
    };
    any_of([
        (event.clone().and(path::end()).and(get()))
            .then(|event: Handle, visit| {
                blocking(move || {
                    page(&visit, &event, Tab::Schedule, |desk| {
                        Ok(schedule::show(desk))
                    })
                })
            })
            .boxed(),
        tab("changes", Tab::Changes, |desk| Ok(review::changes(desk))),
        tab("unplaced", Tab::Unplaced, |desk| Ok(review::unplaced(desk))),
        tab("versions", Tab::Versions, |desk| Ok(review::versions(desk))),
        tab("people", Tab::People, |desk| Ok(people::show(desk))),
        tab("person", Tab::People, person::show),
        (at("person").and(post()).and(request::body()))
            .then(|event: Handle, visit, form: Vec<u8>| {
                blocking(move || person::receive(&visit, &event, &form))
            })
            .boxed(),
        (at("print").and(get()))
            .then(|event: Handle, visit| blocking(move || print(&visit, &event)))
            .boxed(),
    ])
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tab {
    Schedule,
    Changes,
    Unplaced,
    People,
    Versions,
}

/// All that a page of an event is made from.
struct Desk<'a> {
    visit: &'a Visit,
    query: &'a Query,
    handle: &'a EventHandle,
    snapshot: &'a Snapshot,
    draft: &'a Arc<Draft>,
    event: &'a Event,
    report: &'a Report,
}

impl<'a> Desk<'a> {
    fn new(
        visit: &'a Visit,
        handle: &'a EventHandle,
        snapshot: &'a Snapshot,
    ) -> Result<Self, Refusal> {
        let draft = snapshot.draft()?;
        Ok(Self {
            visit,
            query: &visit.query,
            handle,
            snapshot,
            draft,
            event: draft.event(),
            report: &draft.report,
        })
    }

    /// The address of one of the event's pages.
    fn url(&self, path: &str) -> String {
        let (root, id) = (self.visit.site.root(), encoded(self.handle.id.as_str()));
        format!("{root}/events/{id}{path}")
    }

    /// The address of one of the event's routes in the API.
    fn api(&self, path: &str) -> String {
        let (root, id) = (self.visit.site.root(), encoded(self.handle.id.as_str()));
        format!("{root}/api/events/{id}{path}")
    }

    /// Everyone's link, by person.
    fn links(&self) -> Result<Vec<String>, Refusal> {
        let tokens = self.handle.tokens(self.draft)?;
        Ok(tokens
            .iter()
            .map(|it| self.visit.address.link(it))
            .collect())
    }

    /// A name that leads to its person's page.
    fn person(&self, name: &str) -> Markup {
        html! { a href={ (self.url("/person?name=")) (encoded(name)) } { (name) } }
    }

    fn search_box(&self, label: &str) -> Markup {
        html! {
            input #search type="search" name="q" value=(self.query.q) placeholder=(label)
                aria-label=(label) aria-keyshortcuts="/" autocomplete="off";
        }
    }

    fn tabs(&self, current: Tab) -> Markup {
        let (changes, unplaced) = (self.report.changes.len(), self.report.unplaced.len());
        let tabs = [
            (Tab::Schedule, "", "Schedule", 0),
            (Tab::Changes, "/changes", "Changes", changes),
            (Tab::Unplaced, "/unplaced", "Unplaced", unplaced),
            (Tab::People, "/people", "People", 0),
            (Tab::Versions, "/versions", "Versions", 0),
        ];
        html! {
            nav.tabs aria-label="This event" {
                @for (tab, path, name, count) in tabs {
                    @if tab != Tab::Unplaced || count > 0 || tab == current {
                        a href=(self.url(path)) aria-current=[(tab == current).then_some("page")] {
                            (name) @if count > 0 { " " span.tag { (words::number(count)) } }
                        }
                    }
                }
            }
        }
    }
}

fn page(
    visit: &Visit,
    handle: &EventHandle,
    tab: Tab,
    content: impl FnOnce(&Desk) -> Content,
) -> Answer {
    // The summary is taken first, so that a stamp is never newer than its page.
    let (summary, snapshot) = (handle.summary(), handle.snapshot());
    let drafted_at = snapshot.history.back().map(|point| point.at);
    // The plot runs on while a search does.
    let second = snapshot
        .searching
        .then(|| visit.site.daemon.clock.now().as_second());
    let live = Live {
        stamp: Digest::of([format!("{summary:?} {drafted_at:?} {second:?}")]),
        seconds: POLL_SECONDS,
    };
    live.answer(visit, || {
        let name = summary.name.as_ref().unwrap_or(&summary.id);
        let desk = Desk::new(visit, handle, &snapshot).ok();
        let main = html! {
            header.title {
                div {
                    h1 { (name) }
                    @if let Some(desk) = &desk { (facts(desk.draft)) }
                }
                @if let Some(desk) = &desk { (heading::actions(desk)) }
            }
            .notices { (heading::notices(&summary, &snapshot)) }
            @if let Some(desk) = &desk {
                .overview.aside[tab != Tab::Schedule] { (standing::card(desk)) (plot::card(desk)) (standing::terms(desk)) }
                (desk.tabs(tab))
                section { (content(desk)?) }
            }
        };
        Ok(Page {
            title: format!("{name} · convene"),
            bar: Some(bar(visit)),
            main,
        })
    })
}

/// The whole schedule on one page, laid out for paper: the published one, or with `?view=draft`.
fn print(visit: &Visit, handle: &EventHandle) -> Answer {
    /// That page has its style within it, so that it can be saved, and no script.
    const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
    let snapshot = handle.snapshot();
    let event = snapshot.draft.as_ref().map(|draft| draft.event());
    let page = if visit.query.view == "draft" {
        let now = words::moment(visit.site.daemon.clock.now(), event);
        let caption = format!("Draft of {now}. It is not published, and may still change.");
        printout(&snapshot.draft()?.report, &caption, true)
    } else {
        let Published {
            version, report, ..
        } = &**snapshot.published()?;
        let at = words::moment(version.published_at, event);
        let caption = format!("Version {}, published {at}", version.number);
        printout(report, &caption, false)
    };
    Ok(html_response(page, POLICY))
}
