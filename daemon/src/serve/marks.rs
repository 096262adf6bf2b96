//! Unavailability that came through the API, and not from the event's files.

use std::collections::BTreeMap;

use convene_formats::{Event, Timeline};
use convene_heuristics::{PersonId, SlotId, SlotSet};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// The time set that each person has marked as unavailable, by name.
///
/// Dated slots are stored as times, so that a mark stays in place when slots are added. A time also
/// covers the slots that overlap it, so where slots overlap each is stored as `{"slot": TIME}`. A
/// mark by the person's agent is stored as `{"agent": MARK}`, so that neither overwrites the other.
///
/// A mark whose person or time the event lacks is kept, in case they come back.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Marks(BTreeMap<String, Vec<Value>>);

/// Who made a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Author {
    /// The person, or the organiser.
    Hand,
    /// The person's `convene agent`.
    Agent,
}

impl Author {
    fn of(mark: &Value) -> Self {
        mark.get("agent").map_or(Self::Hand, |_| Self::Agent)
    }
}

impl Marks {
    /// The name of the file in the store.
    pub(super) const FILE: &str = "availability.json";

    /// Each person of `event` who has marks, with the marked slots. If an `author` is given, only
    /// that author's marks count.
    pub(crate) fn iter(
        &self,
        event: &Event,
        author: Option<Author>,
    ) -> impl Iterator<Item = (PersonId, SlotSet)> {
        let mut people: BTreeMap<PersonId, SlotSet> = BTreeMap::new();
        for (name, marks) in &self.0 {
            let marks = marks
                .iter()
                .filter(|it| author.is_none_or(|by| Author::of(it) == by));
            if let Some(person) = event
                .people
                .find(name)
                .filter(|_| marks.clone().count() > 0)
            {
                let own = people.entry(person).or_default();
                *own = own.union(&slots_of(marks, &event.timeline));
            }
        }
        let mut people: Vec<_> = people.into_iter().collect();
        people.sort_by_key(|&(person, _)| &event.people[person]);
        people.into_iter()
    }

    /// The slots that `author` has marked for one person.
    pub(crate) fn of(&self, event: &Event, person: PersonId, author: Author) -> SlotSet {
        let own = self
            .own(event, person)
            .filter(|it| Author::of(it) == author);
        slots_of(own, &event.timeline)
    }

    /// The slots that any author has marked for one person.
    pub(crate) fn all_of(&self, event: &Event, person: PersonId) -> SlotSet {
        slots_of(self.own(event, person), &event.timeline)
    }

    fn own(&self, event: &Event, person: PersonId) -> impl Iterator<Item = &Value> {
        let own = self
            .0
            .iter()
            .filter(move |(name, _)| event.people.find(name) == Some(person));
        own.flat_map(|(_, marks)| marks)
    }

    /// A time set for exactly `slots`. It uses times, or slot numbers if the times would cover
    /// other slots too.
    pub(crate) fn describe(timeline: &Timeline, slots: &SlotSet) -> Vec<String> {
        let numbers = || slots.iter().map(|slot| (slot.0 + 1).to_string()).collect();
        as_times(timeline, slots).unwrap_or_else(numbers)
    }

    /// Replaces a person's marks by this `author`.
    pub(super) fn set(&mut self, event: &Event, person: PersonId, author: Author, slots: &SlotSet) {
        let kept = self
            .own(event, person)
            .filter(|it| Author::of(it) != author);
        let kept: Vec<_> = kept.cloned().collect();
        self.retain(|name| event.people.find(name) != Some(person));
        let timeline = &event.timeline;
        let marks: Vec<Value> = if !timeline.is_dated() {
            // Each slot is stored separately, so that removing one from the event invalidates only
            // its own mark.
            slots.iter().map(|slot| Value::from(slot.0 + 1)).collect()
        } else if let Some(times) = as_times(timeline, slots) {
            times.into_iter().map(Value::from).collect()
        } else {
            slots
                .iter()
                .map(|slot| json!({"slot": time_of(timeline, slot)}))
                .collect()
        };
        let marks: Vec<_> = match author {
            Author::Hand => marks.into_iter().chain(kept).collect(),
            Author::Agent => kept
                .into_iter()
                .chain(marks.iter().map(|it| json!({"agent": it})))
                .collect(),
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

    /// Moves the marks of renamed people to their current names.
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
        let mark = mark.get("agent").unwrap_or(mark);
        let Some(time) = mark.get("slot") else {
            return timeline.marked_slots(mark).ok();
        };
        let touched = timeline.marked_slots(time).ok()?;
        let exact: SlotSet = touched
            .iter()
            .filter(|&it| *time == time_of(timeline, it))
            .collect();
        // If that exact slot is gone, the person is still away then, so the overlapping slots
        // count.
        Some(if exact.is_empty() { touched } else { exact })
    };
    let sets = marks.into_iter().filter_map(read);
    SlotSet::from_runs(sets.flat_map(|set| set.runs().to_vec()))
}
