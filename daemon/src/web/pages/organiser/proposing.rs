//! Parses the query of a preview's URL into a proposal. The field `do` names the action, so that a
//! link or a plain form can lead to any action.

use convene_heuristics::SlotSet;
use serde_json::{Map, Value};

use crate::serve::{Name, Proposal, Refusal, Request, Written};
use crate::web::http::form::fields;
use crate::web::pages::visit::Visit;

pub(super) fn proposal(visit: &Visit) -> Result<Proposal, Refusal> {
    let all = |wanted: &'static str| {
        let values = fields(visit.sent.as_bytes(), wanted).map(|it| it.trim().to_owned());
        values.filter(|it| !it.is_empty())
    };
    let field = |name| all(name).next();
    let named = |name| Name::Text(field(name).unwrap_or_default());
    let keys = |names: &[&'static str]| -> Map<_, _> {
        let given = names
            .iter()
            .filter_map(|&it| Some((it.to_owned(), field(it)?.into())));
        given.collect()
    };
    let (name, number) = (
        visit.query.name.clone(),
        visit.query.number.unwrap_or_default(),
    );
    let request = match field("do").as_deref().unwrap_or_default() {
        "undo" => return Ok(Proposal::Undo(number)),
        "rollback" => return Ok(Proposal::Rollback(number)),
        "clear" => {
            return Ok(Proposal::Marks {
                name,
                slots: SlotSet::default(),
            });
        }
        "file" => {
            let content = field("upload").and_then(|it| visit.site.uploaded.get(&it));
            let content = content
                .ok_or_else(|| Refusal::conflict("that upload is gone: choose the file again"))?;
            return Ok(Proposal::File { name, content });
        }
        "add" => {
            let mut meeting = keys(&["title", "duration"]);
            meeting.insert("people".into(), all("who").collect::<Value>());
            Request::Add {
                add: Written::Keys(meeting),
            }
        }
        "add_person" => Request::AddPerson {
            add_person: Written::Keys(keys(&["name", "unavailable"])),
        },
        "cancel" => Request::Cancel {
            cancel: named("id"),
        },
        "missed" => Request::Missed {
            missed: named("id"),
        },
        "move" => Request::Move {
            r#move: named("id"),
            slot: named("slot"),
            place: field("place").map(Name::Text),
        },
        "seat" => {
            // The value is a group's id, optionally followed by a space and the person to swap
            // with.
            let to = field("to").unwrap_or_default();
            let mut parts = to.splitn(2, ' ').map(|it| Name::Text(it.into()));
            let group = parts.next().unwrap_or_else(|| named("to"));
            Request::Seat {
                seat: named("name"),
                group,
                swap: parts.next(),
            }
        }
        _ => return Err(Refusal::missing("there is no such action")),
    };
    Ok(Proposal::Edit(request))
}
