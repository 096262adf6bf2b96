//! A schedule as a sheet or a calendar.

use std::borrow::Cow;
use std::path::Path;

use convene_formats::{Feed, Format, Report};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use warp::Reply;
use warp::http::header::CONTENT_DISPOSITION;
use warp::reply::Response;

use super::response::typed;
use crate::serve::{EventHandle, Refusal, Snapshot};

/// The published schedule or the draft, whole or as one person's agenda, in the format that
/// `extension` stands for.
pub(crate) fn download(
    event: &EventHandle,
    extension: &str,
    is_draft: bool,
    person: Option<&str>,
) -> Result<Response, Refusal> {
    let format = Format::of(&Path::new("schedule").with_extension(extension));
    let format = format.ok_or_else(|| Refusal::missing("there is no such format"))?;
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
        let mut feed = Feed::new(event.id.as_str(), &history, stamp.unwrap_or_default());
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
    let response = typed(format.media_type(), file);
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
