//! The `closed` of an event, a person or a place, and what it takes from each class.

use std::ops::Range;

use convene_heuristics::meetings::Meeting;
use convene_heuristics::{PersonId, PlaceId, SlotSet};
use rustc_hash::FxHashSet;

use super::Reader;
use super::time_sets::{self, Sense};
use crate::decode::document::{Record, Spot};
use crate::error::{quote, quote_all};

/// The `closed` of each listed person and of each place.
#[derive(Default)]
pub(super) struct Closures {
    pub(super) people: Vec<SlotSet>,
    pub(super) places: Vec<SlotSet>,
}

/// What closures take from one session of a class.
pub(super) struct Loss {
    /// Whether the event or one of its people is closed, so that its time is of no use.
    pub(super) of_time: bool,
    pub(super) of_place: bool,
}

/// The closures in which some class has fallen so far.
#[derive(Default)]
pub(super) struct Struck {
    event: bool,
    people: FxHashSet<PersonId>,
    places: FxHashSet<PlaceId>,
}

impl Struck {
    /// What a session in `slots` loses to the event's `closed` and to the other `closures`. Those
    /// that it falls in are recorded.
    pub(super) fn loss(
        &mut self,
        (closed, closures): (&SlotSet, &Closures),
        (class, place): (&Meeting, Option<PlaceId>),
        slots: &Range<u32>,
    ) -> Loss {
        let is_away = |person: &&PersonId| {
            let own = closures.people.get(person.index());
            own.is_some_and(|it| it.overlaps(slots))
        };
        let away: Vec<_> = class.people.iter().filter(is_away).copied().collect();
        let place = place.filter(|it| closures.places[it.index()].overlaps(slots));
        let is_closed = closed.overlaps(slots);
        self.event |= is_closed;
        self.people.extend(&away);
        self.places.extend(place);
        Loss {
            of_time: is_closed || !away.is_empty(),
            of_place: place.is_some(),
        }
    }
}

impl Reader<'_> {
    /// Warns of an entry of the record's `closed` that matches no slot. A holiday that is left out
    /// of `slots` has no classes to make up, which is seldom intended.
    pub(super) fn note_closures_without_slots(&mut self, record: &Record) {
        // Any error has been reported when the whole set was read.
        let entries = record
            .get("closed")
            .and_then(|it| time_sets::entries(it).ok());
        let without_slots = entries.into_iter().flatten().find(|&entry| {
            let slots = self.sets.read(&self.event.timeline, entry, Sense::Touched);
            slots.is_ok_and(|it| it.is_empty())
        });
        if let Some(entry) = without_slots {
            let text = quote(entry.as_text().unwrap_or_default());
            let remark = format!("{text} has no slots, and so no classes to make up");
            self.note(entry.at, remark);
        }
    }

    /// Warns of each `closed` that has slots but no class. Its dates or the timetable's may be
    /// wrong.
    pub(super) fn note_closures_without_classes(
        &mut self,
        at: Spot,
        closed: &SlotSet,
        struck: &Struck,
    ) {
        let people = (self.event.people.iter().zip(&self.closures.people))
            .filter(|((person, _), own)| !own.is_empty() && !struck.people.contains(person))
            .map(|((_, name), _)| name);
        let places = (self.event.places.iter().zip(&self.closures.places))
            .filter(|((place, _), own)| !own.is_empty() && !struck.places.contains(place))
            .map(|((_, name), _)| name);
        let names: Vec<_> = people.chain(places).collect();
        let owners = [
            (!closed.is_empty() && !struck.event).then(|| "the event".to_owned()),
            (!names.is_empty()).then(|| quote_all(names)),
        ];
        for owner in owners.into_iter().flatten() {
            let remark =
                format!("no class falls in the `closed` of {owner}, so none is made up for it");
            self.note(at, remark);
        }
    }
}
