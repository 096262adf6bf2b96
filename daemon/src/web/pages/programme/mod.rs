//! The public programme: the published version of a `public` event, for anyone.
//!
//! A crowd asks for the same few files, so each is made once for a version. Every further answer is
//! a look-up, and never waits for a planner or takes a thread from a search.

mod history;
mod page;
mod prose;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use convene_formats::{Feed, Format, WriteError};
use tokio::sync::OnceCell;
use warp::http::header::{self, HeaderMap, HeaderValue};
use warp::{Filter, Reply, path};

use super::frame::POLICY;
use super::site::Site;
use crate::mutex::lock;
use crate::serve::{EventHandle, EventId, Published, Refusal};
use crate::web::http::feed::Tagged;
use crate::web::http::method::get;
use crate::web::http::request::Segment;
use crate::web::http::response::Answer;
use crate::web::http::{Routes, any_of};
use history::History;

/// A proxy may cache a file for ten seconds, so a change reaches visitors at most that late.
const CACHE_CONTROL: &str = "public, max-age=10";

/// The files below a programme's URL. The empty name is the page itself.
const FILES: [(&str, Format); 4] = [
    ("", Format::Html),
    ("schedule.xml", Format::FrabXml),
    ("schedule.frab.json", Format::FrabJson),
    ("schedule.ics", Format::Ics),
];

/// The routes below `/programme`. They own the cache of rendered files, which their clones share.
pub(in crate::web) fn routes(site: &Arc<Site>) -> Routes {
    let editions = Arc::new(Editions::default());
    let route = |position: usize| {
        let (site, editions, name) = (site.clone(), editions.clone(), FILES[position].0);
        let address = match name {
            "" => path!(Segment).boxed(),
            _ => path::param().and(path(name)).and(path::end()).boxed(),
        };
        let serve = move |Segment(id), request: HeaderMap| {
            let (site, editions) = (site.clone(), editions.clone());
            async move {
                let answer = answer(site, &editions, &id, position, &request).await;
                answer.unwrap_or_else(Reply::into_response)
            }
        };
        let request = address.and(get()).and(warp::header::headers_cloned());
        request.then(serve).boxed()
    };
    any_of((0..FILES.len()).map(route))
}

async fn answer(
    site: Arc<Site>,
    editions: &Editions,
    id: &str,
    position: usize,
    request: &HeaderMap,
) -> Answer {
    // A private event gets the same answer as a missing one, so that nobody can discover which
    // exist.
    let missing = || Refusal::missing("there is no such programme");
    let event = site.daemon.event(id).map_err(|_| missing())?;
    let edition = editions.current(&event).ok_or_else(missing)?;
    let format = FILES[position].1;
    if !edition.files[position].initialized() {
        // The file is rendered in its own task, so that the work is not lost if this visitor
        // disconnects.
        let edition = edition.clone();
        let making = tokio::spawn(async move {
            let own = edition.clone();
            let make = || async {
                let made = tokio::task::spawn_blocking(move || own.make(format, &site, &event));
                made.await.unwrap_or_else(|why| Err(Refusal::internal(why)))
            };
            edition.files[position].get_or_init(make).await;
        });
        making.await.map_err(Refusal::internal)?;
    }
    let file = edition.files[position].get().ok_or_else(missing)?;
    let file = file.as_ref().map_err(Refusal::clone)?;
    let mut response = file.answer(request, CACHE_CONTROL)?;
    let (name, value) = match format {
        Format::Html => (header::CONTENT_SECURITY_POLICY, POLICY),
        _ => (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
    };
    response
        .headers_mut()
        .insert(name, HeaderValue::from_static(value));
    Ok(response)
}

/// The latest edition of each programme that has been asked for.
#[derive(Default)]
struct Editions(Mutex<HashMap<EventId, Arc<Edition>>>);

impl Editions {
    /// The edition of the version that the public may currently see, if there is one.
    fn current(&self, event: &EventHandle) -> Option<Arc<Edition>> {
        let mut all = lock(&self.0);
        let snapshot = event.snapshot();
        let Some(published) = snapshot.public() else {
            all.remove(&event.id);
            return None;
        };
        let known = all.get(&event.id);
        if let Some(known) = known.filter(|it| Arc::ptr_eq(&it.published, published)) {
            return Some(known.clone());
        }
        let edition = Arc::new(Edition {
            published: published.clone(),
            calendar_id: snapshot.calendar_id(&event.id).to_owned(),
            history: known.map(|it| it.history.clone()).unwrap_or_default(),
            files: Default::default(),
        });
        // Drop the editions of removed events and superseded versions, which nothing else refers
        // to.
        all.retain(|_, it| Arc::strong_count(&it.published) > 1);
        all.insert(event.id.clone(), edition.clone());
        Some(edition)
    }
}

/// The public files of one version.
struct Edition {
    published: Arc<Published>,
    calendar_id: String,
    /// The cache of changes, which each edition passes on to the next.
    history: Arc<History>,
    /// Each of [`FILES`], once it has been asked for.
    files: [OnceCell<Result<Tagged, Refusal>>; FILES.len()],
}

impl Edition {
    fn make(&self, format: Format, site: &Site, event: &EventHandle) -> Result<Tagged, Refusal> {
        let Published {
            version,
            report,
            calendar,
            ..
        } = &*self.published;
        let mut file = Vec::new();
        let written = match format {
            Format::FrabXml => report.write_frab_xml(Some(version.number), &mut file),
            Format::FrabJson => report.write_frab_json(Some(version.number), &mut file),
            Format::Ics => {
                let feed = Feed::new(&self.calendar_id, calendar, version.published_at);
                report.for_public().write_calendar(&feed, &mut file)
            }
            _ => {
                let steps = self.history.up_to(&self.published, event);
                file = page::page(site.root(), &event.id, &self.published, &steps)
                    .0
                    .into();
                Ok(())
            }
        };
        written.map_err(|why: WriteError| Refusal::missing(why))?;
        Ok(Tagged::for_many(format.media_type(), file))
    }
}
