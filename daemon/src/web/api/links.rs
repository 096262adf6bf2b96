//! The routes that give personal links, and revoke them.

use std::sync::Arc;

use convene_formats::{Format, write_csv};
use serde_json::{Value, json};
use warp::http::header::CONTENT_DISPOSITION;
use warp::{Filter, Reply, path};

use crate::serve::{Daemon, EventHandle, Refusal};
use crate::web::address::{Address, encoded};
use crate::web::http::method::{delete, get};
use crate::web::http::request::{self, Segment};
use crate::web::http::response::{Answer, blocking, json, typed};
use crate::web::http::{Routes, any_of};

pub(super) fn routes(daemon: &Arc<Daemon>, public: Option<&Address>) -> Routes {
    type Handle = Arc<EventHandle>;
    let event = path!("api" / "events" / ..).and(request::event(daemon));
    let event = event.and(Address::of_request(public));
    let all = event.clone().and(path!("links"));
    let one = event.clone().and(path!("people" / Segment / "link"));
    any_of([
        (all.clone().and(get()))
            .then(|event: Handle, address| blocking(move || list(&event, &address)))
            .boxed(),
        (all.and(delete()))
            .then(|event: Handle, address| {
                blocking(move || {
                    event
                        .revoke_all_links()
                        .and_then(|()| list(&event, &address))
                })
            })
            .boxed(),
        (event.and(path!("links.csv")).and(get()))
            .then(|event: Handle, address| blocking(move || sheet(&event, &address)))
            .boxed(),
        (one.clone().and(get()))
            .then(|event: Handle, address, Segment(name)| {
                blocking(move || own(&event, &address, &name))
            })
            .boxed(),
        (one.and(delete()))
            .then(|event: Handle, address, Segment(name)| {
                blocking(move || {
                    event
                        .revoke_link(&name)
                        .and_then(|()| own(&event, &address, &name))
                })
            })
            .boxed(),
    ])
}

/// Each name with its link.
fn rows(handle: &EventHandle, address: &Address) -> Result<Vec<[String; 2]>, Refusal> {
    let snapshot = handle.snapshot();
    let draft = snapshot.draft()?;
    let people = draft.event().people.iter().zip(handle.tokens(draft)?);
    let row = |((_, name), token): ((_, &str), String)| [name.into(), address.link(&token)];
    Ok(people.map(row).collect())
}

fn list(handle: &EventHandle, address: &Address) -> Answer {
    let entry = |[name, link]: [String; 2]| json!({"name": name, "link": link});
    let entries: Value = rows(handle, address)?.into_iter().map(entry).collect();
    Ok(json(&entries))
}

fn sheet(handle: &EventHandle, address: &Address) -> Answer {
    let header = ["name", "link"].map(String::from);
    let mut file = Vec::new();
    let rows = [header].into_iter().chain(rows(handle, address)?);
    write_csv(rows, &mut file).map_err(Refusal::internal)?;
    let id = encoded(handle.id.as_str());
    let disposition = format!("attachment; filename*=UTF-8''{id}-links.csv");
    let file = typed(Format::Csv.media_type(), file);
    Ok(warp::reply::with_header(file, CONTENT_DISPOSITION, disposition).into_response())
}

fn own(handle: &EventHandle, address: &Address, name: &str) -> Answer {
    let snapshot = handle.snapshot();
    let draft = snapshot.draft()?;
    let event = draft.event();
    let person = event.find_person(name).map_err(Refusal::missing)?;
    let link = address.link(&handle.tokens(draft)?[person.index()]);
    Ok(json(&json!({"name": &event.people[person], "link": link})))
}
