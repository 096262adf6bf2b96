//! `places`.

use convene_heuristics::meetings::Place;
use convene_heuristics::{LocationId, PlaceId, PlaceTypeId, SlotSet};

use super::people::repeated;
use super::{Reader, settings};
use crate::decode::document::{Node, Record, keys};
use crate::error::Result;
use crate::limits;

/// Splits `ids` into the first and the others, which are sorted and distinct.
pub(super) fn first_and_others<Id: Copy + Ord>(mut ids: Vec<Id>) -> (Option<Id>, Box<[Id]>) {
    let first = ids.first().copied();
    ids.retain(|&it| Some(it) != first);
    ids.sort_unstable();
    ids.dedup();
    (first, ids.into())
}

impl Reader<'_> {
    pub(super) fn places(&mut self, top: &Record) -> Result<Vec<Place>> {
        let Some(node) = top.get("places") else {
            return Ok(Vec::new());
        };
        let lists = self.lists(top, "places", &keys::PLACE)?;
        let mut places = Vec::new();
        self.each_of_all(&lists, limits::PLACES, |reader, record| {
            let node = record.need("name")?;
            let name = node.name()?;
            let count = record.read("count", |count| count.count(limits::PLACES))?;
            let total = limits::PLACES.check(places.len() + count.unwrap_or(1) as usize)?;
            let closed = reader.touched(record, "closed")?;
            if top.get("timetable").is_some() {
                reader.note_closures_without_slots(record);
            }
            let particulars = reader.particulars(record)?;
            if particulars.size() > 0 {
                let own = (places.len()..total as usize).map(PlaceId::new);
                (reader.event.of_places).extend(own.map(|place| (place, particulars.clone())));
            }
            if count.is_none() {
                reader.enter_room(PlaceId::new(places.len()), record)?;
            }
            places.resize(total as usize, reader.place(record, &closed)?);
            reader.closures.places.resize(total as usize, closed);
            let mut add = |name: &str| {
                reader
                    .event
                    .places
                    .insert(name)
                    .map(drop)
                    .ok_or_else(|| repeated(node, name))
            };
            match count {
                Some(count) => (1..=count).try_for_each(|number| add(&format!("{name} {number}"))),
                None => add(name),
            }
        })?;
        // An empty list of places would mean that meetings need none, which is the opposite of what
        // `count: 0` means.
        if places.is_empty() && node.entries().next().is_some() {
            return Err(node
                .error("`places` comes to no place at all")
                .cure("Add one, or remove the key if none is needed"));
        }
        Ok(places)
    }

    fn place(&mut self, record: &Record, closed: &SlotSet) -> Result<Place> {
        let mut place = Place::default();
        let types = record.read("type", |node| self.types(node))?;
        (place.place_type, place.other_types) = first_and_others(types.unwrap_or_default());
        place.reserved = record.read("reserved", settings::flag)?.unwrap_or(false);
        place.setup = record.read("setup", |node| self.pause(node))?.flatten();
        place.capacity = record.read("capacity", Node::number)?;
        place.location = record.read("location", |node| self.location(node))?;
        let unavailable = self.unavailable(record)?;
        place.unavailable = self.sets.union(record.at, &unavailable, closed)?;
        Ok(place)
    }

    /// The types of a place. A text with commas gives each part as a type, and also the whole text.
    fn types(&mut self, node: Node) -> Result<Vec<PlaceTypeId>> {
        let whole = node.as_text().map(|_| node);
        let names = whole.into_iter().chain(node.items()?).map(Node::name);
        names
            .map(|name| Ok(self.event.place_types.intern(name?)))
            .collect()
    }

    /// Resolves a location that a meeting or `travel` names. If the event has places, it must be
    /// the location of one of them.
    pub(super) fn known_location(&mut self, node: Node) -> Result<LocationId> {
        if self.event.places.is_empty() {
            self.location(node)
        } else {
            node.one_of(&self.event.locations, "location")
        }
    }

    /// A location, which is added if it is new.
    fn location(&mut self, node: Node) -> Result<LocationId> {
        let location = self.event.locations.intern(node.name()?);
        node.at
            .check(limits::LOCATIONS.check(self.event.locations.len()))?;
        Ok(location)
    }
}
