//! The edits made at the desk: how they are requested, and how they are stored.

use std::fmt;

use convene_formats::Event;
use convene_formats::desk::{Edit, Numbered};
use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// An edit, as it is asked for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "give one of {add: MEETING}, {add_person: PERSON}, {cancel: ID}, \
                 {move: ID, slot, place}, {missed: ID} and {seat: NAME, group, swap}"
)]
#[schemars(rename = "EditRequest")]
pub(crate) enum Request {
    /// Adds a meeting.
    Add { add: Written },
    /// Adds a person.
    AddPerson { add_person: Written },
    /// Cancels a meeting that has not begun.
    Cancel { cancel: Name },
    /// Pins a meeting to a slot, given by its number or its start, and perhaps to a place.
    Move {
        r#move: Name,
        slot: Name,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        place: Option<Name>,
    },
    /// Says that a meeting which has begun did not happen, and books it again.
    Missed { missed: Name },
    /// Seats someone in another group, from which one member may go the other way.
    Seat {
        seat: Name,
        group: Name,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        swap: Option<Name>,
    },
}

/// An id or a name. As in the event file, it may be written as a number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Name {
    Text(String),
    Number(serde_json::Number),
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

/// A meeting or a person, as the event file has them: by their keys, or by names alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Written {
    Keys(Map<String, Value>),
    Names(Vec<Name>),
    Name(Name),
}

/// An edit that is in force.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) number: u32,
    pub(crate) at: Timestamp,
    /// The version that was published when the edit was made.
    pub(crate) version: Option<u32>,
    pub(crate) request: Request,
    pub(crate) edit: Edit,
    /// The attendee who made the edit by declining a meeting.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) by: Option<String>,
}

impl Entry {
    /// Describes the edit, and names the attendee if one declined.
    pub(crate) fn in_words(&self) -> String {
        let words = self.edit.in_words();
        self.by
            .as_ref()
            .map_or_else(|| words.clone(), |by| format!("{words}, declined by {by}"))
    }
}

/// An event's edits, oldest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edits {
    /// The highest number used so far. The number of an undone edit is not reused.
    last: u32,
    edits: Vec<Entry>,
}

impl Edits {
    /// The name of the file in the store.
    pub(super) const FILE: &str = "edits.json";

    pub(crate) fn all(&self) -> &[Entry] {
        &self.edits
    }

    pub(crate) fn get(&self, number: u32) -> Option<&Entry> {
        self.edits.iter().find(|it| it.number == number)
    }

    pub(super) fn has_had_any(&self) -> bool {
        self.last > 0
    }

    /// Adds an edit, and returns its number.
    pub(super) fn push(
        &mut self,
        request: Request,
        edit: Edit,
        by: Option<String>,
        at: Timestamp,
        version: Option<u32>,
    ) -> u32 {
        self.last += 1;
        self.edits.push(Entry {
            number: self.last,
            at,
            version,
            request,
            edit,
            by,
        });
        self.last
    }

    pub(super) fn retain(&mut self, keeps: impl Fn(&Entry) -> bool) {
        self.edits.retain(keeps);
    }

    /// The edits in the form that planning takes. Those made since `version` was published are
    /// pending.
    pub(super) fn numbered(&self, version: Option<u32>) -> Vec<Numbered> {
        let numbered = |it: &Entry| Numbered {
            number: it.number,
            edit: it.edit.clone(),
            is_pending: it.version == version,
        };
        self.edits.iter().map(numbered).collect()
    }

    /// The names of the people whom the edits may have added to the event.
    pub(super) fn newcomers(&self) -> impl Iterator<Item = &str> {
        let names = self.edits.iter().flat_map(|it| it.edit.newcomers());
        names.map(String::as_str)
    }

    pub(super) fn follow_renames(&mut self, event: &Event) {
        for entry in &mut self.edits {
            entry.edit.follow_renames(event);
        }
    }
}
