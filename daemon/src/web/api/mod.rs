//! The routes for programs.

mod downloads;
mod links;

use std::sync::Arc;

use convene_formats::Event;
use convene_heuristics::{PersonId, SlotSet};
use serde::Deserialize;
use serde_json::{Value, json};
use warp::reply::Response;
use warp::{Filter, path};

use super::address::Address;
use super::http::method::{delete, get, post, put};
use super::http::request::{self, Segment};
use super::http::response::{Answer, JSON, blocking, json, typed};
use super::http::{Routes, any_of};
use crate::serve::{Daemon, EventHandle, Marks, Refusal, metrics};

type Handle = Arc<EventHandle>;

pub(super) fn routes(daemon: &Arc<Daemon>, public: Option<&Address>) -> Routes {
    let shared = daemon.clone();
    let shared = warp::any().map(move || shared.clone());
    let event = path!("api" / "events" / ..).and(request::event(daemon));
    let at = |name: &'static str| event.clone().and(path(name));
    let plain = |name, handler: fn(&EventHandle) -> Answer| {
        let route = at(name).and(path::end()).and(get());
        route
            .then(move |event: Handle| blocking(move || handler(&event)))
            .boxed()
    };
    let person = at("people").and(path!(Segment / "availability"));

    any_of([
        links::routes(daemon, public),
        downloads::routes(daemon),
        (path!("metrics").and(get()).and(shared.clone()))
            .then(|daemon: Arc<Daemon>| blocking(move || scrape(&daemon)))
            .boxed(),
        (path!("api" / "events").and(get()).and(shared.clone()))
            .then(|daemon: Arc<Daemon>| blocking(move || Ok(list(&daemon))))
            .boxed(),
        (event.clone().and(path::end()).and(get()))
            .then(|event: Handle| blocking(move || Ok(json(&event.summary()))))
            .boxed(),
        plain("draft", |event| {
            Ok(typed(JSON, event.snapshot().draft()?.json()))
        }),
        plain("published", |event| {
            Ok(typed(JSON, event.snapshot().published()?.json()))
        }),
        plain("versions", |event| Ok(json(&*event.snapshot().versions))),
        plain("history", |event| Ok(json(&*event.snapshot().history))),
        plain("availability", all_marks),
        (at("versions").and(path!(u32)).and(get()))
            .then(|event: Handle, n| blocking(move || Ok(typed(JSON, event.version(n)?.json()))))
            .boxed(),
        (at("publish")
            .and(path::end())
            .and(post())
            .and(warp::query()))
        .then(|event: Handle, seen| blocking(move || Ok(released(&event, event.publish(seen)?))))
        .boxed(),
        (at("rollback").and(path!(u32)).and(post()))
            .then(|event: Handle, n| blocking(move || Ok(released(&event, event.rollback(n)?))))
            .boxed(),
        (at("replan").and(path::end()).and(post()))
            .then(|event: Handle| blocking(move || event.replan().map(|()| json(&event.summary()))))
            .boxed(),
        (at("replan").and(path::end()).and(delete()))
            .then(|event: Handle| {
                blocking(move || event.discard_replan().map(|()| json(&event.summary())))
            })
            .boxed(),
        (person.clone().and(get()))
            .then(|event: Handle, Segment(name)| blocking(move || own_marks(&event, &name)))
            .boxed(),
        (person.clone().and(put()).and(request::json()))
            .then(
                |event: Handle, Segment(name), Availability { unavailable }| {
                    blocking(move || mark(&event, &name, unavailable))
                },
            )
            .boxed(),
        (person.and(delete()))
            .then(|event: Handle, Segment(name)| blocking(move || mark(&event, &name, json!([]))))
            .boxed(),
        (at("what-if").and(path::end()).and(post()))
            .and(shared)
            .and(request::json())
            .then(|event: Handle, daemon: Arc<Daemon>, edits| {
                blocking(move || Ok(json(&daemon.what_if(&event.snapshot(), edits)?)))
            })
            .boxed(),
    ])
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Availability {
    unavailable: Value,
}

fn scrape(daemon: &Daemon) -> Answer {
    let text = metrics::render(daemon).map_err(Refusal::internal)?;
    Ok(typed("text/plain; version=0.0.4; charset=utf-8", text))
}

fn list(daemon: &Daemon) -> Response {
    let summaries: Vec<_> = daemon.events().iter().map(|e| e.summary()).collect();
    json(&summaries)
}

/// The summary, with the version that this request made: a later one may be out already.
fn released(event: &EventHandle, version: u32) -> Response {
    let mut summary = json!(event.summary());
    summary["version"] = version.into();
    json(&summary)
}

fn mark(event: &EventHandle, name: &str, unavailable: Value) -> Answer {
    event.mark(name, unavailable)?;
    own_marks(event, name)
}

fn own_marks(event: &EventHandle, name: &str) -> Answer {
    let snapshot = event.snapshot();
    let event = snapshot.draft()?.event();
    let person = event.find_person(name).map_err(Refusal::missing)?;
    Ok(json(&describe(
        event,
        person,
        &snapshot.marks.of(event, person),
    )))
}

fn all_marks(event: &EventHandle) -> Answer {
    let snapshot = event.snapshot();
    let event = snapshot.draft()?.event();
    let marks = snapshot.marks.iter(event);
    let people: Value = marks
        .map(|(person, slots)| describe(event, person, &slots))
        .collect();
    Ok(json(&people))
}

fn describe(event: &Event, person: PersonId, slots: &SlotSet) -> Value {
    let numbers: Vec<u32> = slots.iter().map(|slot| slot.0 + 1).collect();
    let unavailable = Marks::describe(&event.timeline, slots);
    json!({"name": &event.people[person], "unavailable": unavailable, "slots": numbers})
}
