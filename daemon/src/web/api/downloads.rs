//! A schedule as a sheet or a calendar.

use std::borrow::Cow;
use std::sync::Arc;

use convene_formats::{Feed, Format, Report};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Deserialize;
use tokio::sync::Semaphore;
use warp::http::header::{CONTENT_DISPOSITION, HeaderMap};
use warp::{Filter, Reply, path};

use crate::serve::{Daemon, EventHandle, Refusal, Snapshot};
use crate::web::http::feed::feed;
use crate::web::http::method::get;
use crate::web::http::response::{Answer, blocking, typed};
use crate::web::http::{Routes, any_of, request};

/// How many workbooks are made at once. A large one takes a core for seconds, so others wait.
const WORKBOOKS: usize = 2;

#[derive(Deserialize)]
struct Selection {
    draft: Option<String>,
    person: Option<String>,
}

pub(super) fn routes(daemon: &Arc<Daemon>) -> Routes {
    let file = |extension: &'static str, format, at_once| {
        let turns = Arc::new(Semaphore::new(at_once));
        let answer = move |event: Arc<EventHandle>, selection, headers| {
            let turn = turns.clone().acquire_owned();
            async move {
                let turn = turn.await;
                blocking(move || {
                    // The work goes on when its client hangs up, and so keeps its turn.
                    let _turn = turn;
                    download(&event, extension, format, &selection, &headers)
                })
                .await
            }
        };
        let event = path!("api" / "events" / ..).and(request::event(daemon));
        let route = event.and(path(format!("schedule.{extension}")));
        let route = route.and(path::end()).and(get()).and(warp::query());
        route
            .and(warp::header::headers_cloned())
            .then(answer)
            .boxed()
    };
    any_of([
        file("csv", Format::Csv, Semaphore::MAX_PERMITS),
        file("ics", Format::Ics, Semaphore::MAX_PERMITS),
        file("xlsx", Format::Xlsx, WORKBOOKS),
    ])
}

/// The published schedule or the draft, whole or as one person's agenda.
fn download(
    event: &EventHandle,
    extension: &str,
    format: Format,
    selection: &Selection,
    request: &HeaderMap,
) -> Answer {
    let (draft, person) = (selection.draft.as_deref(), selection.person.as_deref());
    let is_draft = draft.is_some_and(|value| !matches!(value, "false" | "0"));
    let snapshot = event.snapshot();
    let report = if is_draft {
        &snapshot.draft()?.report
    } else {
        &*snapshot.published()?.report
    };
    let agenda = person
        .map(|name| agenda(&snapshot, report, name))
        .transpose()?;

    let mut file = Vec::new();
    let written = if format == Format::Ics {
        let (history, stamp) = match &snapshot.published {
            Some(published) if !is_draft => (
                Cow::Borrowed(&published.calendar),
                Some(published.version.published_at),
            ),
            published => {
                let history = published.as_ref().map(|p| p.calendar_after(report));
                let drafted_at = snapshot.history.back().map(|point| point.at);
                (Cow::Owned(history.unwrap_or_default()), drafted_at)
            }
        };
        let mut feed = Feed::new(
            snapshot.calendar_id(&event.id),
            &history,
            stamp.unwrap_or_default(),
        );
        feed.person = person;
        report.write_calendar(&feed, &mut file)
    } else {
        agenda.as_ref().unwrap_or(report).write(format, &mut file)
    };
    written.map_err(Refusal::conflict)?;

    let parts = [Some(event.id.as_str()), person, is_draft.then_some("draft")];
    let stem = parts.into_iter().flatten().collect::<Vec<_>>().join("-");
    let stem = stem.replace(['/', '\\'], "-");
    let stem = utf8_percent_encode(&stem, NON_ALPHANUMERIC)
        .to_string()
        .replace("%2D", "-");
    let disposition = format!("attachment; filename*=UTF-8''{stem}.{extension}");
    let response = match format {
        Format::Ics => feed(request, file)?,
        _ => typed(format.media_type(), file),
    };
    Ok(warp::reply::with_header(response, CONTENT_DISPOSITION, disposition).into_response())
}

/// One person's part. It may be empty, but a name that nobody has is refused.
fn agenda(snapshot: &Snapshot, report: &Report, name: &str) -> Result<Report, Refusal> {
    let agenda = report.agenda(name);
    if agenda.bookings().is_empty() && agenda.changes.is_empty() {
        let event = snapshot.draft()?.event();
        event.find_person(name).map_err(Refusal::missing)?;
    }
    Ok(agenda)
}
