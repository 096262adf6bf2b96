//! The organiser's pages of one event. All show the draft, under the same heading and tabs.

mod adding;
mod edits;
mod files;
mod group;
mod heading;
mod mail;
mod meeting;
mod outcome;
mod pairs;
mod people;
mod person;
mod plot;
mod preview;
mod proposing;
mod requests;
mod review;
mod rounds;
mod schedule;
mod standing;
mod timetable;
mod unplaced;
mod versions;

use std::sync::Arc;

use convene_formats::{Event, Mail, Report, printout};
use maud::{Markup, html};
use warp::reply::Response;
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
pub(super) use standing::verdict;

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
    let form = |name, receive: fn(&Visit, &EventHandle, &[u8]) -> Answer| {
        let take = move |event: Handle, visit, body: Vec<u8>| {
            blocking(move || receive(&visit, &event, &body))
        };
        at(name).and(post()).and(request::body()).then(take).boxed()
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
        tab("unplaced", Tab::Unplaced, |desk| Ok(unplaced::show(desk))),
        tab("requests", Tab::Requests, |desk| Ok(requests::show(desk))),
        tab("versions", Tab::Versions, |desk| Ok(versions::list(desk))),
        tab("version", Tab::Versions, versions::show),
        tab("edits", Tab::Edits, |desk| Ok(edits::show(desk))),
        tab("meeting", Tab::Task, meeting::show),
        tab("add", Tab::Task, |desk| Ok(adding::show(desk))),
        tab("outcome", Tab::Task, outcome::show),
        tab("files", Tab::Files, files::show),
        form("files", files::receive),
        (at("preview").and(get()))
            .then(|event: Handle, visit| blocking(move || preview::show(&visit, &event)))
            .boxed(),
        form("preview", preview::receive),
        tab("people", Tab::People, |desk| Ok(people::show(desk))),
        tab("person", Tab::People, person::show),
        form("person", person::receive),
        tab("mail", Tab::Mail, mail::show),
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
    Requests,
    People,
    Mail,
    Edits,
    Versions,
    Files,
    /// A page for one piece of work, which has no tab of its own.
    Task,
}

/// The context in which the organiser's pages of an event are rendered.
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
        url(self.visit, self.handle, path)
    }

    /// The URL prefix of a meeting's page, to which its id is appended.
    fn meeting_pages(&self) -> String {
        self.url("/meeting?id=")
    }

    /// The address of the preview of an `action`; see [`proposing`].
    fn preview_url(&self, action: &str, fields: &[(&str, &str)]) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.append_pair("do", action).extend_pairs(fields);
        self.url(&format!("/preview?{}", query.finish()))
    }

    /// The address of one of the event's routes in the API.
    fn api(&self, path: &str) -> String {
        let (root, id) = (self.visit.site.root(), encoded(self.handle.id.as_str()));
        format!("{root}/api/events/{id}{path}")
    }

    /// Everyone's link, by person.
    fn links(&self) -> Result<Vec<String>, Refusal> {
        let tokens = self.handle.planner.tokens(self.draft)?;
        Ok(tokens
            .iter()
            .map(|it| self.visit.address.link(it))
            .collect())
    }

    /// As [`Self::person`], but plain text for a name that the event does not have.
    fn person_if_listed(&self, name: &str) -> Markup {
        html! { @if self.event.people.find(name).is_some() { (self.person(name)) } @else { span { (name) } } }
    }

    /// A name as a link to that person's page.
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
            (Tab::Requests, "/requests", "Requests", 0),
            (Tab::People, "/people", "People", 0),
            (Tab::Mail, "/mail", "Mail", 0),
            (
                Tab::Edits,
                "/edits",
                "Edits",
                self.snapshot.edits.all().len(),
            ),
            (Tab::Versions, "/versions", "Versions", 0),
            (Tab::Files, "/files", "Files", 0),
        ];
        let is_shown = |tab, count| match tab {
            Tab::Unplaced | Tab::Edits => count > 0 || tab == current,
            Tab::Requests => self.report.granted.is_some() || !self.report.shortfalls.is_empty(),
            Tab::Mail => {
                tab == current
                    || self.visit.site.daemon.channels.mail.is_some()
                    || self.event.mail != Mail::Off
            }
            Tab::Files => self.visit.site.daemon.uploads().is_ok(),
            _ => true,
        };
        html! {
            nav.tabs aria-label="This event" {
                @for (tab, path, name, count) in tabs {
                    @if is_shown(tab, count) {
                        a href=(self.url(path)) aria-current=[(tab == current).then_some("page")] {
                            (name) @if count > 0 { " " span.tag { (words::number(count)) } }
                        }
                    }
                }
            }
        }
    }
}

fn url(visit: &Visit, handle: &EventHandle, path: &str) -> String {
    let (root, id) = (visit.site.root(), encoded(handle.id.as_str()));
    format!("{root}/events/{id}{path}")
}

/// A page that keeps itself up to date.
fn page(
    visit: &Visit,
    handle: &EventHandle,
    tab: Tab,
    content: impl FnOnce(&Desk) -> Content,
) -> Answer {
    // The summary is read before the snapshot, so that the `ETag` is never newer than the page.
    let (summary, snapshot) = (handle.summary(), handle.snapshot());
    let drafted_at = snapshot.history.back().map(|point| point.at);
    // During a search the `ETag` changes every second, so that the plot keeps advancing.
    let second = snapshot
        .searching
        .then(|| visit.site.daemon.clock.now().as_second());
    let (links, mail) = (
        snapshot.links_changed,
        (tab == Tab::Mail).then(|| handle.outbox.standings().mail),
    );
    let live = Live {
        stamp: Digest::of([format!(
            "{summary:?} {drafted_at:?} {second:?} {links} {mail:?}"
        )]),
        seconds: POLL_SECONDS,
    };
    live.answer(visit, || {
        let content = match Desk::new(visit, handle, &snapshot) {
            Ok(desk) => content(&desk)?,
            // If the event does not load, its files are listed so that the faulty one can be
            // replaced.
            Err(_) if snapshot.load_error.is_some() => {
                files::list(visit, handle, &snapshot).unwrap_or_default()
            }
            Err(_) => Markup::default(),
        };
        Ok(framed(visit, handle, &snapshot, tab, &content))
    })
}

/// A page that does not update itself, because its Apply button confirms exactly what it shows.
fn still_page(visit: &Visit, handle: &EventHandle, tab: Tab, content: &Markup) -> Response {
    framed(visit, handle, &handle.snapshot(), tab, content).respond(visit.site.root(), None)
}

fn framed(
    visit: &Visit,
    handle: &EventHandle,
    snapshot: &Snapshot,
    tab: Tab,
    content: &Markup,
) -> Page {
    let summary = handle.summary();
    let name = summary.name.as_ref().unwrap_or(&summary.id);
    let desk = Desk::new(visit, handle, snapshot).ok();
    let main = html! {
        .event {
            header.title {
                div {
                    h1 { (name) }
                    @if let Some(desk) = &desk { (facts(desk.draft)) }
                }
                @if let Some(desk) = &desk { (heading::actions(desk)) }
            }
            p.on-paper { @if let Some(desk) = &desk { (heading::on_paper(desk)) } }
            .notices {
                (heading::notices(&summary, snapshot))
                @if let Some(desk) = &desk { (heading::draft_notices(desk)) }
            }
            @if let Some(desk) = &desk {
                .overview.brief[tab != Tab::Schedule] {
                    (standing::card(desk))
                    @if tab == Tab::Schedule { (plot::card(desk)) (standing::terms(desk)) }
                }
                (desk.tabs(tab))
            }
            section { (content) }
        }
    };
    Page {
        title: format!("{name} · convene"),
        bar: Some(bar(visit)),
        main,
    }
}

/// The whole schedule on one page, laid out for paper: the published one, or with `?view=draft`.
fn print(visit: &Visit, handle: &EventHandle) -> Answer {
    /// The printout has inline styles, so that it can be saved as one file, and no script.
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
