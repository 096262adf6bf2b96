//! An event's files, and new events. All of these need `--uploads`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::desk::{Outcome, Previewing, Trial, propose};
use super::payload::{Binary, File, Json, Query, Upload};
use super::route::{Call, Route};
use crate::serve::{Origin, Proposal, Refusal, Summary};
use crate::starter::Starter;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET ~/files", "The names of the event's files", list),
        Route::new("GET ~/files/{name}", "One of them", read),
        Route::new(
            "PUT ~/files/{name}",
            "Replaces it, if the event then loads",
            replace,
        ),
        Route::new("PUT ~", "Starts an event from a template or a poll", create).at_once(1),
    ]
}

fn list(call: &Call, (): ()) -> Result<Json<Vec<String>>, Refusal> {
    call.daemon.uploads()?;
    Ok(Json(
        call.event()?
            .snapshot()
            .named_files()
            .map(|it| it.0)
            .collect(),
    ))
}

fn read(call: &Call, (): ()) -> Result<File<Binary>, Refusal> {
    call.daemon.uploads()?;
    let content = call.event()?.snapshot().read_file(call.name())?;
    Ok(File::new(content).named(call.name()))
}

fn replace(
    call: &Call,
    (trial, Upload(content)): (Trial, Upload),
) -> Result<Json<Outcome<Summary>>, Refusal> {
    call.daemon.uploads()?;
    let (name, content) = (call.name().to_owned(), content.into());
    propose(
        call,
        trial,
        Proposal::File { name, content },
        |summary, _| summary,
    )
}

#[derive(Deserialize, JsonSchema)]
struct Start {
    /// The kind of event to start from, as for `convene init`.
    template: Option<Starter>,
    /// Or the name of the poll that is the body, such as `lunch.csv`. That makes a groups event.
    poll: Option<String>,
    /// With a poll, the least and greatest size of a group. It is `3-5` unless given.
    group_size: Option<String>,
    /// With a poll, the event's time zone.
    timezone: Option<String>,
}

/// A new event, as it was read.
#[derive(Serialize, JsonSchema)]
struct Started {
    name: String,
    people: usize,
    meetings: usize,
    slots: usize,
    /// What the organiser should know of how its files were read.
    notes: Vec<String>,
}

fn create(
    call: &Call,
    ((Query(previewing), Query(start)), Upload(content)): (
        (Query<Previewing>, Query<Start>),
        Upload,
    ),
) -> Result<Json<Started>, Refusal> {
    call.daemon.uploads()?;
    let origin = match (start.template, start.poll) {
        (Some(kind), None) => Origin::Template(kind.template()),
        (None, Some(file)) => Origin::Poll {
            file,
            content,
            group_size: start.group_size.unwrap_or_else(|| "3-5".into()),
            timezone: start.timezone,
        },
        _ => return Err(Refusal::invalid("give either `template` or `poll`")),
    };
    let event = call
        .daemon
        .create(call.name(), origin, previewing.is_on())?;
    Ok(Json(Started {
        people: event.people.len(),
        meetings: event.meetings.len(),
        slots: event.timeline.slots().len(),
        name: event.name,
        notes: event.notes,
    }))
}
