//! A schedule as a sheet, a calendar or a programme.

use std::borrow::Cow;

use convene_formats::{Feed, Format, Report};
use schemars::JsonSchema;
use serde::Deserialize;

use super::payload::{Calendar, Csv, File, FrabJson, FrabXml, Media, Query, Workbook, is_on};
use super::route::{Call, Route};
use crate::serve::{Refusal, Snapshot};
use crate::web::http::feed::feed;

/// How many workbooks are made at once. A large one takes a core for seconds, so others wait.
const WORKBOOKS: usize = 2;

#[derive(Deserialize, JsonSchema)]
struct Selection {
    /// Give the draft, and not the published version.
    draft: Option<String>,
    /// Give only this person's agenda.
    person: Option<String>,
}

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new(
            "GET ~/schedule.csv",
            "The schedule as a sheet",
            |call, Query(it)| download::<Csv>(call, "csv", Format::Csv, &it),
        ),
        Route::new(
            "GET ~/schedule.ics",
            "The schedule as a calendar",
            |call, Query(it)| download::<Calendar>(call, "ics", Format::Ics, &it),
        ),
        Route::new(
            "GET ~/schedule.xml",
            "The schedule as the XML that schedule apps read",
            |call, Query(it)| download::<FrabXml>(call, "xml", Format::FrabXml, &it),
        ),
        Route::new(
            "GET ~/schedule.frab.json",
            "The schedule as the JSON that schedule apps read",
            |call, Query(it)| download::<FrabJson>(call, "frab.json", Format::FrabJson, &it),
        ),
        Route::new(
            "GET ~/schedule.xlsx",
            "The schedule as a workbook",
            |call, Query(it)| download::<Workbook>(call, "xlsx", Format::Xlsx, &it),
        )
        .at_once(WORKBOOKS),
    ]
}

/// The published schedule or the draft, whole or as one person's agenda.
fn download<M: Media>(
    call: &Call,
    extension: &str,
    format: Format,
    selection: &Selection,
) -> Result<File<M>, Refusal> {
    let (is_draft, person) = (
        is_on(selection.draft.as_deref()),
        selection.person.as_deref(),
    );
    let event = call.event()?;
    let snapshot = event.snapshot();
    let report = if is_draft {
        &*snapshot.draft()?.report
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
        let version = snapshot.published_number().filter(|_| !is_draft);
        let part = agenda.as_ref().unwrap_or(report);
        match format {
            Format::FrabXml => report.programme_of(part).write_frab_xml(version, &mut file),
            Format::FrabJson => report
                .programme_of(part)
                .write_frab_json(version, &mut file),
            _ => part.write(format, &mut file),
        }
    };
    written.map_err(Refusal::conflict)?;

    let parts = [Some(event.id.as_str()), person, is_draft.then_some("draft")];
    let stem = parts.into_iter().flatten().collect::<Vec<_>>().join("-");
    let file = match format {
        Format::Ics => File::from(feed(&call.headers, file)?),
        _ => File::new(file),
    };
    Ok(file.named(&format!("{stem}.{extension}")))
}

/// One person's agenda, which may be empty. An unknown name is refused.
fn agenda(snapshot: &Snapshot, report: &Report, name: &str) -> Result<Report, Refusal> {
    let agenda = report.agenda(name);
    if agenda.bookings().is_empty() && agenda.changes.is_empty() {
        let event = snapshot.draft()?.event();
        event.find_person(name).map_err(Refusal::missing)?;
    }
    Ok(agenda)
}
