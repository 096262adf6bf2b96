//! People's marks, and what-ifs.

use std::collections::HashMap;

use convene_formats::{Event, Report};
use convene_heuristics::{PersonId, SlotSet};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::payload::Json;
use super::route::{Call, Route};
use crate::serve::{Author, Marks, Refusal, WhatIf};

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
            "DELETE ~/people/{name}/agent",
            "Clears what their agent has marked",
            clear_agent,
        ),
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
    /// The slots that their agent has marked, which are apart from those.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    by_agent: Vec<u32>,
}

impl Marked {
    fn new(event: &Event, person: PersonId, slots: &SlotSet, by_agent: &SlotSet) -> Self {
        let numbers = |slots: &SlotSet| slots.iter().map(|slot| slot.0 + 1).collect();
        Self {
            name: event.people[person].to_owned(),
            unavailable: Marks::describe(&event.timeline, slots),
            slots: numbers(slots),
            by_agent: numbers(by_agent),
        }
    }
}

fn all(call: &Call, (): ()) -> Result<Json<Vec<Marked>>, Refusal> {
    let snapshot = call.event()?.snapshot();
    let event = snapshot.draft()?.event();
    let [by_hand, by_agent] = [Author::Hand, Author::Agent].map(|it| {
        snapshot
            .marks
            .iter(event, Some(it))
            .collect::<HashMap<_, _>>()
    });
    let marked = |(person, _)| {
        let [slots, by_agent] =
            [&by_hand, &by_agent].map(|it| it.get(&person).cloned().unwrap_or_default());
        Marked::new(event, person, &slots, &by_agent)
    };
    Ok(Json(snapshot.marks.iter(event, None).map(marked).collect()))
}

fn own(call: &Call, (): ()) -> Result<Json<Marked>, Refusal> {
    let snapshot = call.event()?.snapshot();
    let event = snapshot.draft()?.event();
    let person = event.find_person(call.name()).map_err(Refusal::missing)?;
    let [slots, by_agent] =
        [Author::Hand, Author::Agent].map(|it| snapshot.marks.of(event, person, it));
    Ok(Json(Marked::new(event, person, &slots, &by_agent)))
}

fn replace(call: &Call, Json(given): Json<Availability>) -> Result<Json<Marked>, Refusal> {
    call.event()?
        .planner
        .mark(call.name(), Author::Hand, given.unavailable)?;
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

fn clear_agent(call: &Call, (): ()) -> Result<Json<Marked>, Refusal> {
    call.event()?
        .planner
        .mark(call.name(), Author::Agent, json!([]))?;
    own(call, ())
}

fn what_if(call: &Call, Json(edits): Json<WhatIf>) -> Result<Json<Report>, Refusal> {
    call.daemon
        .what_if(&call.event()?.snapshot(), edits)
        .map(Json)
}
