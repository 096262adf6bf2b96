//! `places`.

use convene_heuristics::LocationId;
use convene_heuristics::meetings::Place;

use super::Reader;
use super::people::repeated;
use crate::decode::document::{Node, Record, keys};
use crate::error::Result;
use crate::limits;

impl Reader<'_> {
    pub(super) fn places(&mut self, top: &Record) -> Result<Vec<Place>> {
        let Some(node) = top.get("places") else {
            return Ok(Vec::new());
        };
        let list = self.list(node, "places", &keys::PLACE)?;
        let mut places = Vec::new();
        self.each(&list, limits::PLACES, |reader, record| {
            let node = record.need("name")?;
            let name = node.name()?;
            let count = record.read("count", |count| count.count(limits::PLACES))?;
            let total = limits::PLACES.check(places.len() + count.unwrap_or(1) as usize)?;
            places.resize(total as usize, reader.place(record)?);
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
        // An event without places needs none, which is the opposite of having run out of them.
        if places.is_empty() && node.entries().next().is_some() {
            return Err(node
                .error("`places` comes to no place at all")
                .cure("Add one, or remove the key if none is needed"));
        }
        Ok(places)
    }

    fn place(&mut self, record: &Record) -> Result<Place> {
        let mut place = Place::default();
        place.place_type = record
            .read("type", Node::name)?
            .map(|name| self.event.place_types.intern(name));
        place.capacity = record.read("capacity", Node::number)?;
        place.location = record.read("location", |node| self.location(node))?;
        place.unavailable = self.unavailable(record)?;
        Ok(place)
    }

    /// A location that a meeting or `travel` names. If there are places, it is one of theirs.
    pub(super) fn site(&mut self, node: Node) -> Result<LocationId> {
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
