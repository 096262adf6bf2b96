//! The routes that give personal links, and revoke them.

use convene_formats::{Event, write_csv};
use convene_heuristics::PersonId;
use schemars::JsonSchema;
use serde::Serialize;

use super::payload::{Csv, File, Json};
use super::route::{Call, Route};
use crate::serve::Refusal;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET ~/links", "Everyone's personal link", list),
        Route::new("GET ~/links.csv", "The same as a sheet", sheet),
        Route::new(
            "DELETE ~/links",
            "Revokes them all, and gives new ones",
            revoke_all,
        ),
        Route::new("GET ~/people/{name}/link", "One person's link", own),
        Route::new(
            "DELETE ~/people/{name}/link",
            "Revokes it, and gives a new one",
            revoke,
        ),
    ]
}

/// Someone's personal link.
#[derive(Serialize, JsonSchema)]
#[expect(clippy::struct_field_names, reason = "they are the names in the API")]
struct Link {
    name: String,
    link: String,
    /// Their address, if they have a valid one.
    #[serde(skip_serializing_if = "Option::is_none")]
    email: Option<String>,
}

impl Link {
    fn new(call: &Call, event: &Event, person: PersonId, token: &str) -> Self {
        Self {
            name: event.people[person].to_owned(),
            link: call.address.link(token),
            email: event.email(person).map(str::to_owned),
        }
    }
}

fn list(call: &Call, (): ()) -> Result<Json<Vec<Link>>, Refusal> {
    let handle = call.event()?;
    let snapshot = handle.snapshot();
    let draft = snapshot.draft()?;
    let people = draft
        .event()
        .people
        .iter()
        .zip(handle.planner.tokens(draft)?);
    let link = |((person, _), token): (_, String)| Link::new(call, draft.event(), person, &token);
    Ok(Json(people.map(link).collect()))
}

fn sheet(call: &Call, (): ()) -> Result<File<Csv>, Refusal> {
    let (header, mut file) = (["name", "link", "email"].map(String::from), Vec::new());
    let rows = list(call, ())?
        .0
        .into_iter()
        .map(|it| [it.name, it.link, it.email.unwrap_or_default()]);
    write_csv([header].into_iter().chain(rows), &mut file).map_err(Refusal::internal)?;
    Ok(File::new(file).named(&format!("{}-links.csv", call.name())))
}

fn revoke_all(call: &Call, (): ()) -> Result<Json<Vec<Link>>, Refusal> {
    call.event()?.planner.revoke_all_links()?;
    list(call, ())
}

fn own(call: &Call, (): ()) -> Result<Json<Link>, Refusal> {
    let handle = call.event()?;
    let snapshot = handle.snapshot();
    let draft = snapshot.draft()?;
    let person = draft
        .event()
        .find_person(call.name())
        .map_err(Refusal::missing)?;
    let token = &handle.planner.tokens(draft)?[person.index()];
    Ok(Json(Link::new(call, draft.event(), person, token)))
}

fn revoke(call: &Call, (): ()) -> Result<Json<Link>, Refusal> {
    call.event()?.planner.revoke_link(call.name())?;
    own(call, ())
}
