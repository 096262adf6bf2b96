//! How a meeting was written in the event's files, which helps to recognise it after an edit.

use std::sync::Arc;

use convene_heuristics::{PersonId, PlaceId};

use crate::decode::document::{Node, Record, keys};
use crate::fingerprint::fingerprint;
use crate::names::fold;

/// How a meeting was written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    /// A hash of the meeting's keys, except `id`, the descriptive keys, and those for its people,
    /// rank and value. Results store it, so it must not change between releases.
    pub(crate) digest: u32,
    pub(crate) naming: Naming,
    /// Who asked for it, if it is a request that says so.
    pub(crate) askers: [Option<Asker>; 2],
    pub(crate) make_up: Option<MakeUp>,
    /// Whether no other meeting may overlap it.
    pub(crate) is_plenary: bool,
}

impl Entry {
    pub(crate) fn of(record: &Record) -> Self {
        Self {
            digest: hash(&keys_and_values(record)),
            ..Self::default()
        }
    }

    /// The entry of a class's make-ups. The `days` before and after count as part of it, so that a
    /// new window takes them off the waiting list. They are `None` for the default window.
    pub(crate) fn of_class(record: &Record, days: Option<[u32; 2]>) -> Self {
        let window = days.map(|[before, after]| format!("make_up:{before},{after},"));
        Self {
            digest: hash(&(keys_and_values(record) + &window.unwrap_or_default())),
            ..Self::default()
        }
    }

    /// Whether it has none of the keys that go into its digest.
    pub(crate) fn is_bare(&self) -> bool {
        self.digest == hash("")
    }
}

/// One side of a request.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Asker {
    pub(crate) person: PersonId,
    pub(crate) rank: Option<u32>,
    pub(crate) value: u32,
}

/// A request that is written in the event's files, but has been taken out of the problem.
#[derive(Clone, Debug)]
pub(crate) struct DroppedRequest {
    pub(crate) id: String,
    pub(crate) title: Option<Arc<str>>,
    pub(crate) parties: Vec<PersonId>,
    pub(crate) value: u32,
    pub(crate) entry: Entry,
}

/// Marks a meeting as the make-up of a class.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MakeUp {
    /// The class's usual place, if the class has no `size` and that place must show how many seats
    /// it needs.
    pub(crate) sized_by: Option<PlaceId>,
}

/// Where a meeting's id comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Naming {
    /// The id is given, so it does not depend on any other entry.
    #[default]
    Given,
    /// The id is generated from the names of the meeting's people.
    MadeUp,
    /// The id is generated, and only a number distinguishes it from another entry's.
    Numbered,
}

/// The text that [`Entry::digest`] is a hash of. It ignores the order of keys, and whether a list
/// is written as a list or in one cell.
fn keys_and_values(record: &Record) -> String {
    let mut fields: Vec<_> = record.fields().collect();
    fields.retain(|(key, _)| !matches!(*key, "id" | "people" | "from" | "to" | "rank" | "value"));
    fields.retain(|(key, _)| !keys::is_descriptive(key));
    fields.sort_by_key(|&(key, _)| key);
    let mut text = String::new();
    for (key, value) in fields {
        text.extend([key, ":"]);
        let values = value.entries().filter_map(Node::as_text);
        for part in values.flat_map(|value| value.split([',', ';', '\n'])) {
            text.extend([&fold(part), ","]);
        }
    }
    text
}

fn hash(text: &str) -> u32 {
    // The middle bits of FNV hardly depend on the last bytes, so all four words are combined with
    // XOR.
    let words = fingerprint(text.bytes());
    (words ^ words >> 32 ^ words >> 64 ^ words >> 96) as u32
}

#[cfg(test)]
mod tests {
    use convene_heuristics::MeetingId;

    use crate::fixtures::load_files;

    /// Results store these digests, so a change would take every meeting off the waiting list. The
    /// value is the FNV-1a hash of `priority:2,within:1,3,`, with its four words combined with XOR.
    #[test]
    fn a_digest_is_the_same_in_a_list_in_a_sheet_and_in_every_release() {
        let sheet = b"Within,People,Priority\n1; 3,Ana,2\n";
        for meetings in ["[{id: a, priority: 2, within: [1, 3]}]", "m.csv"] {
            let text = format!("slots: {{days: 1, per_day: 3}}\nmeetings: {meetings}");
            let event = load_files(&[("e.yaml", text.as_bytes()), ("m.csv", sheet)]).unwrap();
            assert_eq!(event.entry_digest(MeetingId(0)), "11099439");
        }
    }
}
