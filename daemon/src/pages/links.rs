//! Personal links. Each has a token of 128 random bits, which stands for one person in one event.

use std::collections::HashMap;
use std::sync::Arc;

use convene_formats::{Event, Format, write_csv};
use serde_json::{Value, json};
use tracing::info;
use warp::http::header::CONTENT_DISPOSITION;
use warp::{Filter, Reply, path};

use super::visit::{Visit, encoded, visit};
use super::{Answer, Site, lock};
use crate::serve::http::method::{delete, get};
use crate::serve::http::request::{self, Segment};
use crate::serve::http::response::{blocking, json, typed};
use crate::serve::http::{Routes, any_of};
use crate::serve::{EventHandle, Refusal};

/// Its file in the store: an object that gives the name for each token.
const FILE: &str = "links.json";

type Tokens = HashMap<String, String>;

/// An event's tokens, read from the store when they are first needed.
///
/// A token outlives its person's place in the event: a half-saved file must not end their link,
/// and their calendar has yet to learn what was cancelled.
#[derive(Default)]
pub(super) struct Links(Option<Tokens>);

impl Links {
    fn tokens(&mut self, event: &EventHandle) -> Result<&Tokens, Refusal> {
        if self.0.is_none() {
            self.0 = Some(event.shelf.load(FILE)?.unwrap_or_default());
        }
        Ok(self.0.get_or_insert_default())
    }

    /// No token is handed out, or taken for revoked, before that is on the disk.
    fn replace(&mut self, event: &EventHandle, tokens: Tokens) -> Result<(), Refusal> {
        event.shelf.save(FILE, &tokens)?;
        self.0 = Some(tokens);
        Ok(())
    }

    /// Everyone's token, by person. Those who have none get one.
    fn issue(&mut self, handle: &EventHandle, event: &Event) -> Result<Vec<String>, Refusal> {
        let known = self.tokens(handle)?;
        let mut tokens = vec![String::new(); event.people.len()];
        for (token, name) in known {
            if let Some(person) = event.people.find(name) {
                tokens[person.index()].clone_from(token);
            }
        }
        if tokens.iter().any(String::is_empty) {
            let mut all = known.clone();
            for (token, (_, name)) in tokens.iter_mut().zip(event.people.iter()) {
                if token.is_empty() {
                    *token = format!("{:032x}", rand::random::<u128>());
                    all.insert(token.clone(), name.into());
                }
            }
            self.replace(handle, all)?;
        }
        Ok(tokens)
    }
}

impl Site {
    /// The event and the name that a token stands for.
    pub(super) fn holder(&self, token: &str) -> Option<(Arc<EventHandle>, String)> {
        self.daemon.events().into_iter().find_map(|event| {
            let guests = self.guests(&event);
            let name = lock(&guests.links).tokens(&event).ok()?.get(token)?.clone();
            Some((event, name))
        })
    }
}

/// Everyone's link, by person.
pub(super) fn everyones(
    visit: &Visit,
    handle: &EventHandle,
    event: &Event,
) -> Result<Vec<String>, Refusal> {
    let tokens = lock(&visit.site.guests(handle).links).issue(handle, event)?;
    let link = |token| format!("{}/me/{token}", visit.origin);
    Ok(tokens.iter().map(link).collect())
}

pub(super) fn routes(site: &Arc<Site>) -> Routes {
    type Handle = Arc<EventHandle>;
    let event = path!("api" / "events" / ..).and(request::event(&site.daemon));
    let event = event.and(visit(site));
    let all = event.clone().and(path!("links"));
    let one = event.clone().and(path!("people" / Segment / "link"));
    any_of([
        (all.clone().and(get()))
            .then(|event: Handle, visit| blocking(move || list(&visit, &event)))
            .boxed(),
        (all.and(delete()))
            .then(|event: Handle, visit| blocking(move || revoke_all(&visit, &event)))
            .boxed(),
        (event.and(path!("links.csv")).and(get()))
            .then(|event: Handle, visit| blocking(move || sheet(&visit, &event)))
            .boxed(),
        (one.clone().and(get()))
            .then(|event: Handle, visit, Segment(name)| {
                blocking(move || own(&visit, &event, &name))
            })
            .boxed(),
        (one.and(delete()))
            .then(|event: Handle, visit, Segment(name)| {
                blocking(move || revoke(&visit, &event, &name))
            })
            .boxed(),
    ])
}

/// Each name with its link.
fn rows(visit: &Visit, handle: &EventHandle) -> Result<Vec<[String; 2]>, Refusal> {
    let snapshot = handle.snapshot();
    let event = snapshot.draft()?.event();
    let people = event.people.iter().zip(everyones(visit, handle, event)?);
    Ok(people
        .map(|((_, name), link)| [name.into(), link])
        .collect())
}

fn list(visit: &Visit, handle: &EventHandle) -> Answer {
    let entry = |[name, link]: [String; 2]| json!({"name": name, "link": link});
    let entries: Value = rows(visit, handle)?.into_iter().map(entry).collect();
    Ok(json(&entries))
}

fn sheet(visit: &Visit, handle: &EventHandle) -> Answer {
    let header = ["name", "link"].map(String::from);
    let mut file = Vec::new();
    let rows = [header].into_iter().chain(rows(visit, handle)?);
    write_csv(rows, &mut file).map_err(Refusal::internal)?;
    let id = encoded(handle.id.as_str());
    let disposition = format!("attachment; filename*=UTF-8''{id}-links.csv");
    let file = typed(Format::Csv.media_type(), file);
    Ok(warp::reply::with_header(file, CONTENT_DISPOSITION, disposition).into_response())
}

fn own(visit: &Visit, handle: &EventHandle, name: &str) -> Answer {
    let snapshot = handle.snapshot();
    let event = snapshot.draft()?.event();
    let person = event.find_person(name).map_err(Refusal::missing)?;
    let link = &everyones(visit, handle, event)?[person.index()];
    Ok(json(&json!({"name": &event.people[person], "link": link})))
}

/// Ends someone's link, and gives their new one.
fn revoke(visit: &Visit, handle: &EventHandle, name: &str) -> Answer {
    let snapshot = handle.snapshot();
    let event = snapshot.draft()?.event();
    let person = event.find_person(name).map_err(Refusal::missing)?;
    {
        let guests = visit.site.guests(handle);
        let mut links = lock(&guests.links);
        let mut tokens = links.tokens(handle)?.clone();
        tokens.retain(|_, name| event.people.find(name) != Some(person));
        links.replace(handle, tokens)?;
    }
    info!(event = %handle.id, "a personal link was revoked");
    own(visit, handle, name)
}

/// Ends every link, and gives the new ones. It is also the way on from a damaged file.
fn revoke_all(visit: &Visit, handle: &EventHandle) -> Answer {
    lock(&visit.site.guests(handle).links).replace(handle, Tokens::new())?;
    info!(event = %handle.id, "all personal links were revoked");
    list(visit, handle)
}
