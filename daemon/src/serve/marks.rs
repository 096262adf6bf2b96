//! Unavailability that came through the API, and not from the event's files.

use std::collections::BTreeMap;

use convene_formats::{Event, Timeline};
use convene_heuristics::{PersonId, SlotId, SlotSet};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// The time set that each person has marked, by name. Where slots have times it holds those, so it
/// stays put when slots are added. A time would also take the slots that overlap it, so where slots
/// overlap, each marked one is held as `{"slot": TIME}`.
///
/// A mark whose person or time the event does not have is kept, in case it has them again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Marks(BTreeMap<String, Vec<Value>>);

impl Marks {
    /// Its file in the store.
    pub(super) const FILE: &str = "availability.json";

    /// Each person of `event` who has marks, with the slots that those take.
    pub(crate) fn iter(&self, event: &Event) -> impl Iterator<Item = (PersonId, SlotSet)> {
        let mut people: BTreeMap<PersonId, SlotSet> = BTreeMap::new();
        for (name, marks) in &self.0 {
            if let Some(person) = event.people.find(name) {
                let own = people.entry(person).or_default();
                *own = own.union(&slots_of(marks, &event.timeline));
            }
        }
        let mut people: Vec<_> = people.into_iter().collect();
        people.sort_by_key(|&(person, _)| &event.people[person]);
        people.into_iter()
    }

    /// The slots that one person's marks take.
    pub(crate) fn of(&self, event: &Event, person: PersonId) -> SlotSet {
        let own = self
            .0
            .iter()
            .filter(|(name, _)| event.people.find(name) == Some(person));
        slots_of(own.flat_map(|(_, marks)| marks), &event.timeline)
    }

    /// A time set that means exactly `slots` as a mark. It is in times, unless those take more.
    pub(crate) fn describe(timeline: &Timeline, slots: &SlotSet) -> Vec<String> {
        let numbers = || slots.iter().map(|slot| (slot.0 + 1).to_string()).collect();
        as_times(timeline, slots).unwrap_or_else(numbers)
    }

    /// Replaces a person's marks.
    pub(super) fn set(&mut self, event: &Event, person: PersonId, slots: &SlotSet) {
        self.retain(|name| event.people.find(name) != Some(person));
        let timeline = &event.timeline;
        let marks: Vec<Value> = if !timeline.is_dated() {
            // One by one, so that an event which loses its last slot keeps the others' marks.
            slots.iter().map(|slot| Value::from(slot.0 + 1)).collect()
        } else if let Some(times) = as_times(timeline, slots) {
            times.into_iter().map(Value::from).collect()
        } else {
            slots
                .iter()
                .map(|slot| json!({"slot": time_of(timeline, slot)}))
                .collect()
        };
        if !marks.is_empty() {
            self.0.insert(event.people[person].to_owned(), marks);
        }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub(super) fn retain(&mut self, keeps: impl Fn(&str) -> bool) {
        self.0.retain(|name, _| keeps(name));
    }

    /// Moves marks from an earlier name to today's.
    pub(super) fn follow_renames(&mut self, event: &Event) {
        for (name, marks) in std::mem::take(&mut self.0) {
            let today = event
                .people
                .successor(&name)
                .map(|it| event.people[it].to_owned());
            self.0
                .entry(today.unwrap_or(name))
                .or_default()
                .extend(marks);
        }
    }
}

fn as_times(timeline: &Timeline, slots: &SlotSet) -> Option<Vec<String>> {
    let times = timeline.describe(slots);
    let taken = timeline.marked_slots(&times.clone().into());
    taken.is_ok_and(|taken| taken == *slots).then_some(times)
}

fn time_of(timeline: &Timeline, slot: SlotId) -> String {
    timeline.describe(&SlotSet::from_iter([slot])).concat()
}

fn slots_of<'a>(marks: impl IntoIterator<Item = &'a Value>, timeline: &Timeline) -> SlotSet {
    let read = |mark: &Value| {
        let Some(time) = mark.get("slot") else {
            return timeline.marked_slots(mark).ok();
        };
        let touched = timeline.marked_slots(time).ok()?;
        let exact: SlotSet = touched
            .iter()
            .filter(|&it| *time == time_of(timeline, it))
            .collect();
        // If the event has lost that very slot, the mark still says that they are away then.
        Some(if exact.is_empty() { touched } else { exact })
    };
    let sets = marks.into_iter().filter_map(read);
    SlotSet::from_runs(sets.flat_map(|set| set.runs().to_vec()))
}
