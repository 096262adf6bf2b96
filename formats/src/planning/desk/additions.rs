//! Adds the desk's people and meetings to an event, through the same reader as the event file.

use std::collections::BTreeMap;

use convene_heuristics::{MeetingId, PersonId};
use serde_json::{Value, json};

use super::{Desk, Edit, Numbered, Target};
use crate::event::entry::Naming;
use crate::results::report::same_name;
use crate::{Error, Event, Report};

/// The most meetings that one edit may add, counting each repetition.
const MOST_ADDED: usize = 1000;

type Add = fn(&mut Event, &Value) -> Result<(), Error>;

/// Applies the additions among `edits`. Returns the reason for each one that fails, by its number.
pub(super) fn make(event: &mut Event, edits: &[Numbered]) -> BTreeMap<u32, String> {
    let (mut people, mut meetings, mut lapses) = (Vec::new(), Vec::new(), BTreeMap::new());
    for Numbered { number, edit, .. } in edits {
        match edit {
            Edit::AddPerson { name, .. } if event.people.find(name).is_some() => {
                lapses.insert(*number, format!("the files now have {name}"));
            }
            Edit::Add { meeting, .. } if event.meetings.find(&meeting.id).is_some() => {
                lapses.insert(*number, format!("the files now have {}", meeting.id));
            }
            Edit::AddPerson { entry, .. } => people.push((*number, entry)),
            Edit::Add { entry, .. } => meetings.push((*number, entry)),
            _ => {}
        }
    }
    add_all(event, Event::add_people, &people, &mut lapses);
    add_all(event, Event::add_meetings, &meetings, &mut lapses);
    lapses
}

/// Adds `entries` in one batch, because each call of `add` copies the event. A batch that fails is
/// bisected to find the entries at fault.
fn add_all(
    event: &mut Event,
    add: Add,
    entries: &[(u32, &Value)],
    lapses: &mut BTreeMap<u32, String>,
) {
    let list = entries.iter().map(|it| it.1.clone()).collect();
    match (add(event, &list), entries) {
        (Ok(()), _) | (_, []) => {}
        (Err(why), [(number, _)]) => drop(lapses.insert(*number, why.to_string())),
        (Err(_), _) => {
            let (first, second) = entries.split_at(entries.len() / 2);
            add_all(event, add, first, lapses);
            add_all(event, add, second, lapses);
        }
    }
}

impl Desk {
    /// The edit that adds a person.
    ///
    /// # Errors
    ///
    /// If the entry would not be valid in the event file.
    pub fn adding_person(mut self, entry: Value) -> Result<Edit, String> {
        let person = PersonId::new(self.event.people.len());
        let added = self.event.add_people(&json!([entry]));
        added.map_err(|why| why.to_string())?;
        if self.event.people.len() <= person.index() {
            return Err("a person needs a name".into());
        }
        let name = self.event.people[person].to_owned();
        Ok(Edit::AddPerson { entry, name })
    }

    /// The edit that adds a meeting. The meeting gets an explicit id that neither the event nor the
    /// `draft` uses, so that a row added to the files later cannot take it.
    ///
    /// # Errors
    ///
    /// If the entry would not be valid in the event file.
    pub fn adding(mut self, entry: Value, draft: &Report) -> Result<Edit, String> {
        let mut entry = if entry.is_object() {
            entry
        } else {
            json!({"people": entry})
        };
        let before = self.event.meetings.clone();
        let added = self.event.add_meetings_up_to(&json!([entry]), MOST_ADDED);
        added.map_err(|why| why.to_string())?;
        if self.event.meetings.len() <= before.len() {
            return Err("that adds no meeting, since one of its people has withdrawn".into());
        }
        let first = MeetingId::new(before.len());
        let mut meeting = Target::of(&self.event, first);
        if meeting.people.is_empty()
            && self.event.title(first).is_none()
            && entry.get("id").is_none()
        {
            return Err("a meeting needs people, a title or an id".into());
        }
        let placed = draft.meetings.iter().map(|it| &it.id);
        let drafted = placed
            .chain(draft.unplaced.iter().map(|it| &it.id))
            .chain(draft.declined.iter().map(|it| &it.id));
        let is_taken =
            |id: &str| before.find(id).is_some() || drafted.clone().any(|it| same_name(it, id));
        if self.event.entry(first).naming != Naming::Given {
            // The meetings of a course have ids of the form `course/1`, `course/2` and so on.
            let is_course =
                self.event.meetings.len() > before.len() + 1 || entry.get("repeat").is_some();
            let occurrence = if is_course { "/1" } else { "" };
            let own = meeting.id.strip_suffix(occurrence).unwrap_or(&meeting.id);
            let stem = own.rsplit_once(" #").map_or(own, |it| it.0);
            let numbered = (2..).map(|number: u32| format!("{stem} #{number}"));
            let mut ids = std::iter::once(own.to_owned()).chain(numbered);
            let id = ids
                .find(|id| !is_taken(&format!("{id}{occurrence}")))
                .unwrap_or_default();
            meeting.id = format!("{id}{occurrence}");
            entry["id"] = id.into();
        } else if is_taken(&meeting.id) {
            return Err(format!("the id {} is taken. Give it another", meeting.id));
        }
        Ok(Edit::Add { entry, meeting })
    }
}
