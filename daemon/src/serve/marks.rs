//! Unavailability that came through the API, and not from the event's files.

use std::collections::BTreeMap;

use convene_formats::{Event, Timeline};
use convene_heuristics::{PersonId, SlotSet};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The time set that each person has marked, by name. Where slots have times it holds those, so it
/// stays put when slots are added.
///
/// A mark whose person or time the event does not have is kept, in case it has them again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Marks(BTreeMap<String, Vec<Value>>);

impl Marks {
    /// Its file in the store.
    pub(super) const FILE: &str = "availability.json";

    /// Each person of `event` who has marks, with the slots that those take.
    pub(crate) fn iter<'a>(
        &'a self,
        event: &'a Event,
    ) -> impl Iterator<Item = (PersonId, SlotSet)> + 'a {
        self.0.iter().filter_map(|(name, marks)| {
            Some((event.people.find(name)?, slots_of(marks, &event.timeline)))
        })
    }

    /// The slots that one person's marks take.
    pub(crate) fn of(&self, event: &Event, person: PersonId) -> SlotSet {
        let mut people = self.0.iter();
        let own = people.find(|(name, _)| event.people.find(name) == Some(person));
        own.map_or_else(SlotSet::default, |(_, marks)| {
            slots_of(marks, &event.timeline)
        })
    }

    /// Replaces a person's marks.
    pub(super) fn set(&mut self, event: &Event, person: PersonId, slots: &SlotSet) {
        self.0
            .retain(|name, _| event.people.find(name) != Some(person));
        let marks: Vec<Value> = if event.timeline.is_dated() {
            event
                .timeline
                .describe(slots)
                .into_iter()
                .map(Value::from)
                .collect()
        } else {
            // One by one, so that an event which loses its last slot keeps the others' marks.
            slots.iter().map(|slot| Value::from(slot.0 + 1)).collect()
        };
        if !marks.is_empty() {
            self.0.insert(event.people[person].to_owned(), marks);
        }
    }

    /// The event with these marks added to what its files say.
    pub(super) fn applied_to(&self, event: &Event) -> Event {
        let mut marked = event.clone();
        for (person, slots) in self.iter(event) {
            marked.add_unavailable(person, &slots);
        }
        marked
    }
}

fn slots_of(marks: &[Value], timeline: &Timeline) -> SlotSet {
    let sets = marks.iter().filter_map(|mark| timeline.time_set(mark).ok());
    SlotSet::from_runs(sets.flat_map(|set| set.runs().to_vec()))
}
