//! The meetings problem as plain data. Each field's comment is the definition of its rule.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::{
    CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId, SlotId, SlotSet, Slots, Span,
};

/// A meetings event in dense indices. Every id in it must be in range, and weights and priorities
/// at most [`Weights::MAX`].
#[derive(Clone, Debug, Default, Hash)]
#[non_exhaustive]
pub struct Problem {
    /// The slots, which do not overlap.
    pub slots: Slots,
    /// Everyone, with or without meetings.
    pub people: Vec<Person>,
    /// The places, each holding one meeting at a time. With none, meetings need none.
    pub places: Vec<Place>,
    /// What is to be placed.
    pub meetings: Vec<Meeting>,
    /// The courses that meetings belong to.
    pub courses: Vec<Course>,
    /// The time between locations.
    pub travel: Travel,
    /// The most by which two people's counts of idle periods may differ.
    pub fairness: Option<u32>,
    /// The weights that are not personal.
    pub weights: Weights,
    /// The first slot that has not begun. A meeting published before it is frozen: it stays as
    /// published, and breaks no rule by itself or with other frozen meetings. It still bears its
    /// costs and constrains the rest, none of which may start before this slot.
    pub now: SlotId,
}

/// Anything that cannot be in two meetings at once.
#[derive(Clone, Debug, Default, Hash)]
#[non_exhaustive]
pub struct Person {
    /// Slots that take no meeting, and can be idle.
    pub unavailable: SlotSet,
    /// Slots that take no meeting, and are never idle.
    pub busy: SlotSet,
    /// Where given, a meeting not wholly in it costs `not_preferred`.
    pub prefers: Option<SlotSet>,
    /// A meeting that overlaps it costs `avoided`, instead of `not_preferred`.
    pub avoids: SlotSet,
    /// A meeting that overlaps it costs `day_off` as well.
    pub days_off: SlotSet,
    /// A place kept for those who have it as their booth. A meeting in which anyone has a booth
    /// is held at the booth of one of its attendees.
    pub booth: Option<PlaceId>,
    /// The most slots in a row spent in meetings. A break ends a row.
    pub max_in_a_row: Option<u32>,
    /// The most meetings in a day.
    pub max_per_day: Option<u32>,
    /// What each term costs for this person.
    pub weights: PersonalWeights,
}

/// The weights of the terms that a person bears. Two slots of a day are next to each other also
/// across a break, which holds no slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct PersonalWeights {
    /// Each run of free slots in a day with a meeting on one side, and a meeting or busy slot on
    /// the other.
    pub idle_period: u32,
    /// Each slot of those runs.
    pub idle_slot: u32,
    /// See [`Person::prefers`].
    pub not_preferred: u32,
    /// See [`Person::avoids`].
    pub avoided: u32,
    /// See [`Person::days_off`].
    pub day_off: u32,
    /// Each meeting with no meeting or busy slot next to it.
    pub isolated: u32,
    /// Each two meetings next to each other in different places.
    pub place_change: u32,
}

impl Default for PersonalWeights {
    fn default() -> Self {
        Self {
            idle_period: 1,
            idle_slot: 0,
            not_preferred: 1,
            avoided: 2,
            day_off: 3,
            isolated: 0,
            place_change: 0,
        }
    }
}

/// The weights of the terms that a meeting or a course bears.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Weights {
    /// Each head above a place's capacity. With `None`, capacity is a hard rule.
    pub overflow: Option<u32>,
    /// Each day by which a course's placed meetings fall short of [`Course::min_days`].
    pub min_days: u32,
    /// Each place of a course beyond its first.
    pub course_places: u32,
    /// Each placed meeting that does not start in its published slot.
    pub moved: u32,
    /// Each meeting in its published slot but not its published place.
    pub moved_place: u32,
}

impl Weights {
    /// The greatest weight, priority, size or capacity. It keeps every sum within 64 bits.
    pub const MAX: u32 = 1_000_000;
}

impl Default for Weights {
    fn default() -> Self {
        Self {
            overflow: None,
            min_days: 5,
            course_places: 0,
            moved: 5,
            moved_place: 1,
        }
    }
}

/// One table, room or booth.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// What kind of place it is.
    pub place_type: Option<PlaceTypeId>,
    /// How many it seats, or `None` for any number.
    pub capacity: Option<u32>,
    /// Where it is, and so where its meetings are.
    pub location: Option<LocationId>,
    /// Slots in which it cannot be used.
    pub unavailable: SlotSet,
}

/// Something that needs a time and a place.
#[derive(Clone, Debug, Hash)]
#[non_exhaustive]
pub struct Meeting {
    /// Its attendees, each once. There may be none.
    pub people: Vec<PersonId>,
    /// How long it is; see [`Slots::taken`].
    pub duration: Span,
    /// The slots that it must lie in.
    pub within: Option<SlotSet>,
    /// The slot that it must start in. A pin lifts no other rule.
    pub slot: Option<SlotId>,
    /// The place that it must be in.
    pub place: Option<PlaceId>,
    /// The type that its place must have, if the event has places.
    pub place_type: Option<PlaceTypeId>,
    /// The seats that it needs.
    pub size: u32,
    /// The location that its place must have or, in an event without places, where it is.
    pub location: Option<LocationId>,
    /// Meetings that end before it starts, where both are placed.
    pub after: Vec<MeetingId>,
    /// What leaving it unplaced counts for, at least 1.
    pub priority: u32,
    /// The course that it is an occurrence of.
    pub course: Option<CourseId>,
    /// Where attendees were last told that it is.
    pub published: Option<Published>,
}

impl Meeting {
    /// A meeting of one slot that is bound by nothing but its `people`.
    pub fn new(people: Vec<PersonId>) -> Self {
        Self {
            size: people.len() as u32,
            people,
            duration: Span::Slots(1),
            within: None,
            slot: None,
            place: None,
            place_type: None,
            location: None,
            after: Vec::new(),
            priority: 1,
            course: None,
            published: None,
        }
    }
}

/// A meeting's published time and place, as far as today's event still has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Published {
    /// Its first slot, or `None` if no slot starts then any more.
    pub slot: Option<SlotId>,
    /// Its place, or `None` if it had none or that place is gone.
    pub place: Option<PlaceId>,
}

/// What the occurrences of a course share.
#[derive(Clone, Copy, Debug, Default, Hash)]
#[non_exhaustive]
pub struct Course {
    /// The days that they should spread over.
    pub min_days: u32,
}

/// The time that lies between the end and the start of any two meetings of a person on one day,
/// by their locations.
#[derive(Clone, Debug, Default)]
pub struct Travel(FxHashMap<(LocationId, LocationId), Span>);

impl Travel {
    /// Sets the time from one location to another, in that direction only.
    pub fn insert(&mut self, from: LocationId, to: LocationId, time: Span) {
        self.0.insert((from, to), time);
    }

    /// The time from one location to another, if it takes any.
    pub fn between(&self, from: LocationId, to: LocationId) -> Option<Span> {
        self.0.get(&(from, to)).copied()
    }

    /// Every journey, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (LocationId, LocationId, Span)> + '_ {
        self.0.iter().map(|(&(from, to), &time)| (from, to, time))
    }

    /// Whether no journey takes time.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Hash for Travel {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut journeys: Vec<_> = self.iter().collect();
        journeys.sort_unstable_by_key(|&(from, to, _)| (from, to));
        journeys.hash(state);
    }
}

/// When and where a meeting is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Placement {
    /// Its first slot.
    pub slot: SlotId,
    /// Its place, if the event has places.
    pub place: Option<PlaceId>,
}

/// Each meeting's placement by [`MeetingId`], or `None` where it is unplaced.
pub type Schedule = Vec<Option<Placement>>;

impl Problem {
    /// Where a meeting stays because it has begun; see [`Self::now`].
    pub fn frozen(&self, meeting: MeetingId) -> Option<Placement> {
        let Published { slot, place } = self.meetings[meeting.index()].published?;
        slot.filter(|&slot| slot < self.now)
            .map(|slot| Placement { slot, place })
    }

    /// The slots that a meeting takes from `start`, or `None` if it does not fit there. A frozen
    /// meeting that no longer fits takes its first slot.
    pub fn taken(&self, meeting: MeetingId, start: SlotId) -> Option<Range<u32>> {
        self.slots
            .taken(start, self.meetings[meeting.index()].duration)
            .or_else(|| {
                let frozen = self.frozen(meeting).filter(|at| at.slot == start);
                frozen.map(|_| start.0..start.0 + 1)
            })
    }

    /// Where a meeting is when it is held in `place`.
    pub fn location(&self, meeting: MeetingId, place: Option<PlaceId>) -> Option<LocationId> {
        match place {
            Some(place) => self.places[place.index()].location,
            None => self.meetings[meeting.index()].location,
        }
    }
}
