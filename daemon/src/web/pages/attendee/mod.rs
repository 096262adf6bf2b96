//! One attendee's page and calendar. They are made from that person's agenda alone, and never show
//! an error message that is meant for the organiser.

mod agenda;
mod agent;
mod declining;
mod page;
mod saving;
mod weekly;

use std::future::ready;
use std::sync::Arc;
use std::time::Instant;

use convene_formats::{CalendarHistory, Feed, Report};
use convene_heuristics::PersonId;
use warp::http::{HeaderMap, StatusCode, header};
use warp::reply::Response;
use warp::{Filter, Rejection, Reply, path};

use super::availability::{Grid, now};
use super::cache::EventCache;
use super::site::Site;
use super::visit::{Visit, visit};
use super::words;
use crate::serve::{Author, Digest, Draft, EventHandle, Refusal, Snapshot};
use crate::web::http::form::field;
use crate::web::http::method::{get, post, put};
use crate::web::http::response::{Answer, blocking};
use crate::web::http::{Routes, any_of, feed, request};

/// The routes below `/me`.
pub(in crate::web) fn routes(site: &Arc<Site>) -> Routes {
    let find = |token: String, visit| ready(Attendee::find(&token, visit).map_err(Rejection::from));
    let me = path::param().and(visit(site)).and_then(find);
    let page = me.clone().and(path::end());
    let routes = any_of([
        (page.clone().and(get()))
            .then(|attendee: Attendee| blocking(move || attendee.page()))
            .boxed(),
        (page.and(post()).and(request::body()))
            .then(|attendee: Attendee, form: Vec<u8>| blocking(move || attendee.receive(&form)))
            .boxed(),
        (me.clone().and(path!("agent")).and(get()))
            .then(|attendee: Attendee| blocking(move || attendee.show_to_agent()))
            .boxed(),
        (me.clone()
            .and(path!("agent"))
            .and(put())
            .and(request::body()))
        .then(|attendee: Attendee, body: Vec<u8>| {
            blocking(move || attendee.receive_from_agent(&body))
        })
        .boxed(),
        (me.and(path!("calendar.ics")).and(get()))
            .and(warp::header::headers_cloned())
            .then(|attendee: Attendee, headers| blocking(move || attendee.calendar(&headers)))
            .boxed(),
    ]);
    // Keep-alive is off, or a hall full of phones would hold every connection that the daemon
    // allows.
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
    /// The attendee's current name.
    name: String,
    cache: Arc<EventCache>,
}

impl Attendee {
    fn find(written: &str, visit: Visit) -> Result<Self, Refusal> {
        // A link that is copied from a sentence often takes the full stop or a bracket with it.
        let token = written.split(|c: char| !c.is_ascii_alphanumeric()).next();
        let token = token.unwrap_or_default().to_ascii_lowercase();
        let (handle, name) = visit.site.daemon.holder(&token)?;
        let mut attendee = Self {
            cache: visit.site.caches.of(&handle.id, &visit.site.daemon),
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

    /// The draft and the attendee's id in it, unless the event no longer lists them.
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

    /// The attendee's name in the published version, which may predate a rename.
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

    fn require_listed(&self) -> Result<(&Draft, PersonId), Refusal> {
        self.listed().ok_or_else(unlisted)
    }

    /// Whether the published schedule may be about to change by itself.
    fn is_repairing(&self) -> bool {
        self.snapshot.searching && self.snapshot.published.is_some() && !self.snapshot.is_replan
    }

    /// The page's `ETag`. It changes whenever the page may, and is computed without reading the
    /// schedule.
    fn stamp(&self) -> Digest {
        let now = self.listed().map(|(draft, _)| now(draft.event()));
        let (version, revision) = (self.snapshot.published_number(), self.snapshot.revision);
        Digest::of([format!(
            "{:?}",
            (version, revision, now, self.is_repairing())
        )])
    }

    /// Handles a submission of one of the page's forms.
    fn receive(&self, form: &[u8]) -> Answer {
        let field = |name| field(form, name).unwrap_or_default();
        match &*field("do") {
            "decline" => self.decline(&field("id")),
            "forget" => self.forget_agent(),
            _ => self.save(form),
        }
    }

    /// Counts a change against the rate limit, and returns the refusal if it is exceeded. An agent
    /// has its own allowance, so that it cannot use up the person's.
    fn throttle(&self, author: Author) -> Option<Response> {
        let wait = self
            .cache
            .saves()
            .admit(&self.name, author, Instant::now())
            .err()?;
        let seconds = wait.as_secs() + 1;
        let wait = words::count(seconds, "second", "seconds");
        let message = format!("you have saved many times in a row: try again in {wait}");
        let refusal = Refusal::new(StatusCode::TOO_MANY_REQUESTS, message);
        Some(warp::reply::with_header(refusal, header::RETRY_AFTER, seconds).into_response())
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

fn unlisted() -> Refusal {
    Refusal::conflict("the event does not list you just now, so nothing can be changed")
}
