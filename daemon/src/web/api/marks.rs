//! People's marks, and what-ifs.

use convene_formats::{Event, Report};
use convene_heuristics::{PersonId, SlotSet};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::payload::Json;
use super::route::{Call, Route};
use crate::serve::{Marks, Refusal, WhatIf};

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET ~/availability", "Everyone's marks", all),
        Route::new(
            "GET ~/people/{name}/availability",
            "One person's marks",
            own,
        ),
        Route::new("PUT ~/people/{name}/availability", "Replaces them", replace),
        Route::new("DELETE ~/people/{name}/availability", "Clears them", clear),
        Route::new(
            "POST ~/what-if",
            "The result that some edits would give",
            what_if,
        ),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Availability {
    /// A time set, as in the event file.
    unavailable: Value,
}

/// The time that someone has marked.
#[derive(Serialize, JsonSchema)]
struct Marked {
    name: String,
    /// As a time set.
    unavailable: Vec<String>,
    /// As slots, numbered from 1.
    slots: Vec<u32>,
}

impl Marked {
    fn new(event: &Event, person: PersonId, slots: &SlotSet) -> Self {
        Self {
            name: event.people[person].to_owned(),
            unavailable: Marks::describe(&event.timeline, slots),
            slots: slots.iter().map(|slot| slot.0 + 1).collect(),
        }
    }
}

fn all(call: &Call, (): ()) -> Result<Json<Vec<Marked>>, Refusal> {
    let snapshot = call.event()?.snapshot();
    let event = snapshot.draft()?.event();
    let marks = snapshot.marks.iter(event);
    Ok(Json(
        marks
            .map(|(person, slots)| Marked::new(event, person, &slots))
            .collect(),
    ))
}

fn own(call: &Call, (): ()) -> Result<Json<Marked>, Refusal> {
    let snapshot = call.event()?.snapshot();
    let event = snapshot.draft()?.event();
    let person = event.find_person(call.name()).map_err(Refusal::missing)?;
    Ok(Json(Marked::new(
        event,
        person,
        &snapshot.marks.of(event, person),
    )))
}

fn replace(call: &Call, Json(given): Json<Availability>) -> Result<Json<Marked>, Refusal> {
    call.event()?.mark(call.name(), given.unavailable)?;
    own(call, ())
}

fn clear(call: &Call, (): ()) -> Result<Json<Marked>, Refusal> {
    replace(
        call,
        Json(Availability {
            unavailable: json!([]),
        }),
    )
}

fn what_if(call: &Call, Json(edits): Json<WhatIf>) -> Result<Json<Report>, Refusal> {
    call.daemon
        .what_if(&call.event()?.snapshot(), edits)
        .map(Json)
}
