//! The times of an event's slots and regular classes, in the types that results use. A result
//! itself lists neither.

use convene_heuristics::{PersonId, SlotId};

use super::Clock;
use crate::{Booking, Event, Moment, Particulars};

impl Event {
    /// The start and the end of each slot, if they have dates.
    #[doc(hidden)]
    pub fn slot_times(&self) -> Vec<[Moment; 2]> {
        Clock::new(&self.timeline).times
    }

    /// The sessions of a person's classes that take place at their regular time, grouped by class.
    #[doc(hidden)]
    pub fn classes_of(&self, person: PersonId) -> Vec<Booking> {
        let own = self.classes.iter().filter(|it| it.people.contains(&person));
        let (mut sessions, mut clock) = (Vec::new(), None);
        for class in own {
            let clock = clock.get_or_insert_with(|| Clock::new(&self.timeline));
            let place = class
                .place
                .map_or(Particulars::NONE, |it| self.place_particulars(it));
            sessions.extend(class.sessions.iter().map(|slots| {
                let booking = Booking {
                    id: class.id.clone(),
                    title: class.title.clone(),
                    place: class.place.map(|it| self.places[it].to_owned()),
                    people: (class.people.iter().map(|&it| self.people[it].to_owned())).collect(),
                    ..clock.booking(SlotId(slots.start), SlotId(slots.end - 1))
                };
                booking.described(&class.particulars, place)
            }));
        }
        sessions
    }
}
