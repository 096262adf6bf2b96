//! One attendee's page and calendar. They are made from that person's agenda alone, and no message
//! meant for the organiser gets through.

mod guests;
mod throttle;

use std::future::ready;
use std::sync::Arc;
use std::time::Instant;

use convene_formats::{CalendarHistory, Feed, Report};
use convene_heuristics::PersonId;
use maud::{Markup, html};
use warp::http::{HeaderMap, StatusCode, header};
use warp::{Filter, Rejection, Reply, path};

use super::availability::{Grid, now, time_set};
use super::changes::{self, Changed};
use super::frame::{Live, Page, nothing};
use super::news::Bulletin;
use super::site::Site;
use super::visit::{Visit, visit};
use super::{agenda, words};
use crate::serve::{Digest, Draft, EventHandle, Refusal, Snapshot};
use crate::web::http::method::{get, post};
use crate::web::http::response::{Answer, blocking, see_other};
use crate::web::http::{Routes, any_of, feed, request};
use guests::Guests;
pub(super) use guests::GuestsByEvent;

/// How often an open page asks for news. There may be thousands of them.
const POLL_SECONDS: u32 = 15;

/// The routes below `/me`.
pub(in crate::web) fn routes(site: &Arc<Site>) -> Routes {
    let find = |token, visit| ready(Attendee::find(token, visit).map_err(Rejection::from));
    let me = path::param().and(visit(site)).and_then(find);
    let page = me.clone().and(path::end());
    let routes = any_of([
        (page.clone().and(get()))
            .then(|attendee: Attendee| blocking(move || attendee.page()))
            .boxed(),
        (page.and(post()).and(request::body()))
            .then(|attendee: Attendee, form: Vec<u8>| blocking(move || attendee.save(&form)))
            .boxed(),
        (me.and(path!("calendar.ics")).and(get()))
            .and(warp::header::headers_cloned())
            .then(|attendee: Attendee, headers| blocking(move || attendee.calendar(&headers)))
            .boxed(),
    ]);
    // Otherwise a hall full of phones would hold every connection that the daemon allows.
    let hang_up = |answer| warp::reply::with_header(answer, header::CONNECTION, "close");
    routes
        .map(move |answer| hang_up(answer).into_response())
        .boxed()
}

struct Attendee {
    token: String,
    visit: Visit,
    handle: Arc<EventHandle>,
    snapshot: Arc<Snapshot>,
    /// Their name today.
    name: String,
    guests: Arc<Guests>,
}

impl Attendee {
    fn find(token: String, visit: Visit) -> Result<Self, Refusal> {
        let (handle, name) = visit.site.daemon.holder(&token)?;
        let mut attendee = Self {
            guests: visit.site.guests.of(&handle.id, &visit.site.daemon),
            token,
            visit,
            snapshot: handle.snapshot(),
            handle,
            name,
        };
        if let Some((draft, person)) = attendee.listed() {
            attendee.name = draft.event().people[person].into();
        }
        Ok(attendee)
    }

    /// Who they are in the event as it is now, unless it no longer has them.
    fn listed(&self) -> Option<(&Draft, PersonId)> {
        let draft = self.snapshot.draft.as_ref()?;
        let person = draft.event().people.find(&self.name)?;
        (!self.snapshot.starts_afresh(draft.event(), person)).then_some((draft, person))
    }

    /// The names that they had before.
    fn former_names(&self) -> impl Iterator<Item = &str> {
        let listed = self.listed().into_iter();
        listed.flat_map(|(draft, person)| draft.event().people.former(person))
    }

    /// Their name in the published version, which a new one may not have reached yet.
    fn published_name(&self) -> &str {
        let renamed = self
            .listed()
            .filter(|_| self.former_names().next().is_some());
        let name =
            renamed.and_then(|(it, person)| self.snapshot.published_name(it.event(), person));
        name.unwrap_or(&self.name)
    }

    fn grid(&self) -> Option<Grid<'_>> {
        let (draft, person) = self.listed()?;
        Some(Grid::new(
            draft,
            &self.snapshot.marks,
            person,
            &self.visit.query,
        ))
    }

    /// Their part of the published schedule, which is empty until there is one.
    fn agenda(&self) -> Report {
        let mut unpublished = Report::default();
        if let Some(draft) = &self.snapshot.draft {
            unpublished.event.clone_from(&draft.report.event);
            unpublished.timezone.clone_from(&draft.report.timezone);
        }
        let published = self.snapshot.published.as_ref();
        published
            .map_or(&unpublished, |it| &it.report)
            .agenda(self.published_name())
    }

    fn page(&self) -> Answer {
        let now = self.listed().map(|(draft, _)| now(draft.event()));
        let state = (
            self.snapshot.published_number(),
            self.snapshot.revision,
            now,
        );
        let live = Live {
            stamp: Digest::of([format!("{state:?}")]),
            seconds: POLL_SECONDS,
        };
        live.answer(&self.visit, || {
            let agenda = self.agenda();
            Ok(Page {
                title: format!("{} · {}", self.name, agenda.event),
                bar: None,
                main: self.main(&agenda),
            })
        })
    }

    fn main(&self, agenda: &Report) -> Markup {
        let event = self.snapshot.draft.as_ref().map(|draft| draft.event());
        let dated = self.listed().map(|(draft, _)| draft.event());
        let news = self.guests.news().latest(&self.handle, &self.snapshot);
        let own = |bulletin: &Arc<Bulletin>| {
            let names = [self.name.as_str()].into_iter().chain(self.former_names());
            let mut parts = names.map(|name| bulletin.report.agenda(name));
            Some((bulletin.at, parts.find(|own| !own.changes.is_empty())?))
        };
        let news: Vec<_> = news.iter().filter_map(own).collect();
        let changed = Changed::new(news.iter().flat_map(|(_, own)| &own.changes));
        let bookings: Vec<_> = agenda.bookings().iter().collect();
        html! {
            .personal {
                header.title {
                    div {
                        p.eyebrow { (agenda.event) }
                        h1 { (self.name) }
                        p.facts {
                            @if let Some(event) = dated { span { (words::dates(&event.timeline)) } }
                            @if let Some(zone) = &agenda.timezone { span { (zone.replace('_', " ")) " time" } }
                        }
                    }
                }
                section #news {
                    @if !news.is_empty() { h2 { "What changed" } }
                    @for (at, own) in &news {
                        h3.day { "Announced " (words::moment(*at, event)) }
                        .card { (changes::list(own, &own.changes, own.agenda_of.as_deref(), None)) }
                    }
                }
                section #agenda {
                    h2 { "Your agenda" }
                    (agenda::by_day(agenda, &bookings, &changed, None))
                    @if self.snapshot.published.is_none() {
                        (nothing("The schedule has not been published yet. It will appear here."))
                    } @else if bookings.is_empty() {
                        (nothing("Nothing is scheduled for you."))
                    }
                    @if event.is_some_and(|event| event.timeline.is_dated()) { (self.subscription()) }
                }
                section #wishes { (super::wishes::of_agenda(agenda, &html! { h2 { "What you asked for" } }, None)) }
                @if let Some(grid) = self.grid().filter(Grid::is_open) { (self.form(&grid, agenda)) }
                footer { "This link is yours alone. Whoever has it can see your agenda and mark your time." }
            }
        }
    }

    fn subscription(&self) -> Markup {
        let feed = format!("{}/calendar.ics", self.visit.address.link(&self.token));
        let (_, without_scheme) = feed.split_once(':').unwrap_or_default();
        html! {
            .buttons {
                a.button href={ "webcal:" (without_scheme) } { "Subscribe in your calendar" }
                button type="button" data-copy=(feed) { "Copy its address" }
            }
        }
    }

    fn form(&self, grid: &Grid, agenda: &Report) -> Markup {
        html! {
            section #availability {
                h2 { "When can you not come?" }
                p.quiet { "Tap or drag over the times that you cannot make, then save." }
                (grid.picker(&self.visit.query))
                form.card method="post" action=(self.visit.query.with(|_| {})) {
                    (grid.fields(agenda.bookings()))
                    .buttons.foot {
                        button.primary { "Save" }
                        @if self.visit.query.saved.is_some() {
                            p.saved role="status" { "Saved. Any change to your agenda will show here once it is published." }
                        }
                    }
                }
            }
        }
    }

    fn save(&self, form: &[u8]) -> Answer {
        let unlisted =
            || Refusal::conflict("the event does not list you now, so nothing was saved");
        let marks = self.grid().ok_or_else(unlisted)?.read(form)?;
        let admitted = self.guests.saves().admit(&self.name, Instant::now());
        if let Err(wait) = admitted {
            let seconds = wait.as_secs() + 1;
            let wait = words::count(seconds, "second", "seconds");
            let message =
                format!("you have saved many times in a row: go back, and save again in {wait}");
            let refusal = Refusal::new(StatusCode::TOO_MANY_REQUESTS, message);
            return Ok(
                warp::reply::with_header(refusal, header::RETRY_AFTER, seconds).into_response(),
            );
        }
        let failed = "your times could not be saved. Try again, or tell the organiser";
        let saved = self.handle.mark(&self.name, time_set(&marks));
        saved.map_err(|refusal| Refusal::new(refusal.status, failed))?;
        Ok(see_other(&self.visit.query.after_saving()))
    }

    fn calendar(&self, request: &HeaderMap) -> Answer {
        let published = self.snapshot.published.as_ref();
        let (agenda, no_history) = (self.agenda(), CalendarHistory::default());
        let history = published.map_or(&no_history, |it| &it.calendar);
        let stamp = published.map(|it| it.version.published_at);
        let id = self.snapshot.calendar_id(&self.handle.id);
        let mut feed = Feed::new(id, history, stamp.unwrap_or_default());
        feed.person = Some(self.published_name());
        let mut file = Vec::new();
        let report = published.map_or(&agenda, |it| &it.report);
        report
            .write_calendar(&feed, &mut file)
            .map_err(Refusal::conflict)?;
        feed::feed(request, file)
    }
}
