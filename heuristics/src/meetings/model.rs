//! The meetings problem as plain data. Each field's comment is the definition of its rule.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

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
    /// The first slot that has not begun.
    ///
    /// A meeting that was published to start before it is *frozen*. It stays as published, and
    /// breaks no rule by itself or with other frozen meetings. It still has its costs, and still
    /// constrains the other meetings. None of those may start before this slot.
    pub now: SlotId,
}

/// Anything that cannot be in two meetings at once.
#[derive(Clone, Debug, Default, Hash)]
#[non_exhaustive]
pub struct Person {
    /// Slots in which they can have no meeting. These can still count as idle.
    pub unavailable: SlotSet,
    /// Slots in which they are otherwise engaged. These take no meeting, and never count as idle.
    pub busy: SlotSet,
    /// If given, each meeting that is not wholly in these slots costs `not_preferred`.
    pub prefers: Option<SlotSet>,
    /// Each meeting that overlaps these slots costs `avoided`, instead of `not_preferred`.
    pub avoids: SlotSet,
    /// Each meeting that overlaps these slots also costs `day_off`.
    pub days_off: SlotSet,
    /// Their booth. A booth holds only meetings of its owners, and meetings that name it. If any
    /// attendee has a booth, the meeting is held at an attendee's booth, unless it names a place or
    /// a type.
    pub booth: Option<PlaceId>,
    /// The most slots in a row spent in meetings. A break ends a row.
    pub max_in_a_row: Option<u32>,
    /// The most meetings in a day.
    pub max_per_day: Option<u32>,
    /// The most meetings and granted requests in the whole event.
    pub max_meetings: Option<u32>,
    /// Having fewer than this costs `shortfall`. It is at most [`Self::MAX_MINIMUM`].
    pub min_meetings: u32,
    /// The least time between two of their meetings on one day. Free slots that start within this
    /// time are not idle if another meeting follows them, and the two meetings then count as next
    /// to each other.
    pub gap: Option<Span>,
    /// What each term costs for this person.
    pub weights: PersonalWeights,
}

impl Person {
    /// The greatest [`Self::min_meetings`]. It keeps every sum within 64 bits.
    pub const MAX_MINIMUM: u32 = 1_000;

    /// What a meeting in the slots `taken` costs for this person's preferences.
    #[doc(hidden)]
    pub fn minds(&self, taken: &Range<u32>) -> u64 {
        let weights = [self.weights.not_preferred, self.weights.avoided];
        let day_off = u32::from(self.days_off.overlaps(taken)) * self.weights.day_off;
        dislike(self.prefers.as_ref(), &self.avoids, weights, taken) + u64::from(day_off)
    }
}

fn dislike(
    prefers: Option<&SlotSet>,
    avoids: &SlotSet,
    [not_preferred, avoided]: [u32; 2],
    taken: &Range<u32>,
) -> u64 {
    match prefers {
        _ if avoids.overlaps(taken) => avoided.into(),
        Some(prefers) if !prefers.covers(taken) => not_preferred.into(),
        _ => 0,
    }
}

/// The weights of the terms that a person bears. Two slots of a day count as next to each other
/// even across a break, since a break has no slots.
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
    /// Being k meetings short of [`Person::min_meetings`] costs this 1 + 2 + … + k times.
    pub shortfall: u32,
    /// Each pair of their meetings that overlap, if they are optional in at least one. Also each
    /// optional meeting that overlaps time when they are unavailable or busy.
    pub clash: u32,
    /// Being picked k times costs this 0 + 1 + … + (k − 1) times.
    pub uneven_load: u32,
    /// Each day with a meeting, beyond one.
    pub extra_day: u32,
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
            shortfall: 1000,
            clash: 1,
            uneven_load: 1,
            extra_day: 0,
        }
    }
}

/// The weights of the terms that a meeting or a course bears.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Weights {
    /// Each attendee above a place's capacity. With `None`, capacity is a hard rule.
    pub overflow: Option<u32>,
    /// Each day by which a course's placed meetings fall short of [`Course::min_days`].
    pub min_days: u32,
    /// Each place of a course beyond its first.
    pub course_places: u32,
    /// Each placed meeting that does not start in its published slot, and each of its
    /// [`Meeting::published_picks`] who is no longer picked.
    pub moved: u32,
    /// Each meeting in its published slot but not its published place.
    pub moved_place: u32,
    /// Each unit of [`Meeting::value`] that is not granted.
    pub declined: u32,
    /// See [`Meeting::prefers`].
    pub not_preferred: u32,
    /// See [`Meeting::avoids`].
    pub avoided: u32,
}

impl Weights {
    /// The greatest weight, priority, value, size or capacity. It keeps every sum within 64 bits.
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
            declined: 10,
            not_preferred: 1,
            avoided: 2,
        }
    }
}

/// One table, room or booth.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// What kind of place it is.
    pub place_type: Option<PlaceTypeId>,
    /// Further types that it also has.
    pub other_types: Box<[PlaceTypeId]>,
    /// Whether it holds only meetings that name it or one of its types, or whose attendee has it as
    /// a booth.
    pub reserved: bool,
    /// See [`Meeting::setup`]. If both have a setup time, the longer one applies.
    pub setup: Option<Span>,
    /// How many it seats, or `None` for any number.
    pub capacity: Option<u32>,
    /// Where it is, and so where its meetings are.
    pub location: Option<LocationId>,
    /// Slots in which it cannot be used.
    pub unavailable: SlotSet,
}

impl Place {
    /// Every kind of place that it is.
    pub fn types(&self) -> impl Iterator<Item = PlaceTypeId> + Clone {
        (self.place_type.iter().chain(&self.other_types)).copied()
    }
}

/// Something that needs a time and a place. It may be a request, which need not be held.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Meeting {
    /// Its attendees, each once. There may be none.
    pub people: Vec<PersonId>,
    /// Its further attendees, who are to be picked. None of the candidates is among `people`.
    pub choose: Box<[Pick]>,
    /// People who would like to be there. Each is listed once, and is neither an attendee nor a
    /// candidate. The meeting affects only their `clash` cost.
    pub optional: Box<[PersonId]>,
    /// What granting it is worth, if it is a request. Leaving a request out costs `declined`, and
    /// leaves the schedule complete.
    pub value: Option<u32>,
    /// How long it is; see [`Slots::taken`].
    pub duration: Span,
    /// The slots that it must lie in.
    pub within: Option<SlotSet>,
    /// If given, the meeting costs `not_preferred` unless it lies wholly in these slots.
    pub prefers: Option<SlotSet>,
    /// The meeting's own weight for that, in place of [`Weights::not_preferred`].
    pub not_preferred: Option<u32>,
    /// If the meeting overlaps these slots, it costs `avoided` instead of `not_preferred`.
    pub avoids: SlotSet,
    /// The slot that it must start in. All other rules still apply to a pinned meeting.
    pub slot: Option<SlotId>,
    /// The place that it must be in.
    pub place: Option<PlaceId>,
    /// Further places that it may be in instead of `place`.
    pub other_places: Box<[PlaceId]>,
    /// The type that its place must have, if the event has places.
    pub place_type: Option<PlaceTypeId>,
    /// Further types that its place may have instead of `place_type`.
    pub other_place_types: Box<[PlaceTypeId]>,
    /// Whether it needs a place. A meeting that needs none is ignored when changes of place are
    /// counted.
    pub needs_place: bool,
    /// The least time for which its place must be empty after the previous meeting there on that
    /// day.
    pub setup: Option<Span>,
    /// The seats that it needs.
    pub size: u32,
    /// The location that its place must have or, if it takes no place, where it is.
    pub location: Option<LocationId>,
    /// Meetings that must end before it starts, if both are placed.
    pub after: Vec<MeetingId>,
    /// What leaving it unplaced counts for, at least 1. A request has its value instead.
    pub priority: u32,
    /// The course that it is an occurrence of.
    pub course: Option<CourseId>,
    /// Where attendees were last told that it is.
    pub published: Option<Published>,
    /// Who was picked when it was published. If it is frozen, they count as picked whatever a
    /// schedule says.
    pub published_picks: Box<[PersonId]>,
}

/// Attendees who are picked for a meeting. Once picked they are attendees in every respect.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pick {
    /// How many are picked. Nobody is picked twice for one meeting.
    pub count: u32,
    /// The candidates, each once.
    pub from: Arc<[PersonId]>,
    /// The team that the candidates represent. A team attends nothing itself, and is named at most
    /// once in a meeting. Its booth, its free time, its `min_meetings` and its `max_meetings` apply
    /// as an attendee's do.
    pub team: Option<PersonId>,
}

impl Pick {
    /// Any `count` of the people in `from`.
    pub fn new(count: u32, from: impl Into<Arc<[PersonId]>>) -> Self {
        Self {
            count,
            from: from.into(),
            team: None,
        }
    }
}

impl Meeting {
    /// A meeting of one slot that is bound by nothing but its `people`.
    pub fn new(people: Vec<PersonId>) -> Self {
        Self {
            size: people.len() as u32,
            people,
            choose: Box::default(),
            optional: Box::default(),
            value: None,
            duration: Span::Slots(1),
            within: None,
            prefers: None,
            not_preferred: None,
            avoids: SlotSet::default(),
            slot: None,
            place: None,
            other_places: Box::default(),
            place_type: None,
            other_place_types: Box::default(),
            needs_place: true,
            setup: None,
            location: None,
            after: Vec::new(),
            priority: 1,
            course: None,
            published: None,
            published_picks: Box::default(),
        }
    }

    /// Where it was published, if the event still has that slot.
    #[doc(hidden)]
    pub fn home(&self) -> Option<Placement> {
        let Published { slot, place } = self.published?;
        slot.map(|slot| Placement { slot, place })
    }

    /// Whether it need not take place.
    pub fn is_request(&self) -> bool {
        self.value.is_some()
    }

    /// The places that it names, if any. It must be in one of them.
    pub fn places(&self) -> impl Iterator<Item = PlaceId> + Clone {
        self.place.iter().chain(&self.other_places).copied()
    }

    /// The types that it names, if any. Its place must have one of them.
    pub fn place_types(&self) -> impl Iterator<Item = PlaceTypeId> + Clone {
        (self.place_type.iter().chain(&self.other_place_types)).copied()
    }

    /// The teams for which someone attends.
    pub fn teams(&self) -> impl Iterator<Item = PersonId> + Clone {
        self.choose.iter().filter_map(|pick| pick.team)
    }

    /// Its people and its teams: everyone whom it involves regardless of who is picked.
    pub fn parties(&self) -> impl Iterator<Item = PersonId> + Clone {
        self.people.iter().copied().chain(self.teams())
    }

    /// Everyone who could be picked. Someone who is a candidate of several picks appears once for
    /// each.
    pub fn candidates(&self) -> impl Iterator<Item = PersonId> + Clone {
        self.choose.iter().flat_map(|pick| &*pick.from).copied()
    }

    /// What lying outside [`Self::prefers`] costs.
    #[doc(hidden)]
    pub fn not_preferred(&self, weights: &Weights) -> u32 {
        self.not_preferred.unwrap_or(weights.not_preferred)
    }

    /// What being in the slots `taken` costs for its own preferences.
    #[doc(hidden)]
    pub fn minds(&self, taken: &Range<u32>, weights: &Weights) -> u64 {
        let weights = [self.not_preferred(weights), weights.avoided];
        dislike(self.prefers.as_ref(), &self.avoids, weights, taken)
    }
}

/// A meeting's published time and place, as far as the current event still has them.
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

/// The time that a person needs between any two of their meetings on one day, by the meetings'
/// locations.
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
    /// Its place, if it takes one.
    pub place: Option<PlaceId>,
}

/// Each meeting's placement by [`MeetingId`], or `None` where it is unplaced.
///
/// Where attendees are picked, further entries follow that say who: see
/// [`Candidates`](super::Candidates).
pub type Schedule = Vec<Option<Placement>>;

impl Problem {
    /// Where a meeting stays because it has begun; see [`Self::now`].
    pub fn frozen(&self, meeting: MeetingId) -> Option<Placement> {
        let home = self.meetings[meeting.index()].home();
        home.filter(|at| at.slot < self.now)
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

    /// Whether a meeting must be given a place.
    pub fn takes_place(&self, meeting: MeetingId) -> bool {
        !self.places.is_empty() && self.meetings[meeting.index()].needs_place
    }

    /// The slots that a meeting must lie in by its own `within` and its teams' free time.
    #[doc(hidden)]
    pub fn within(&self, meeting: &Meeting) -> Option<SlotSet> {
        let teams = meeting.teams().map(|team| &self.people[team.index()]);
        let blocked = teams
            .flat_map(|it| [&it.unavailable, &it.busy])
            .filter(|it| !it.is_empty());
        let free = blocked.map(|it| it.complement(self.slots.len()));
        meeting
            .within
            .clone()
            .into_iter()
            .chain(free)
            .reduce(|a, b| a.intersection(&b))
    }

    /// Whether any meeting is a request.
    pub fn has_requests(&self) -> bool {
        self.meetings.iter().any(Meeting::is_request)
    }

    /// The first slot in which a meeting that begins in `start` needs `place` to be empty.
    #[doc(hidden)]
    pub fn claims_from(&self, meeting: MeetingId, start: SlotId, place: PlaceId) -> SlotId {
        let setups = [
            self.meetings[meeting.index()].setup,
            self.places[place.index()].setup,
        ];
        let firsts = setups
            .into_iter()
            .flatten()
            .map(|it| self.slots.before(start, it));
        firsts.min().unwrap_or(start)
    }

    /// Where a meeting is when it is held in `place`.
    pub fn location(&self, meeting: MeetingId, place: Option<PlaceId>) -> Option<LocationId> {
        match place {
            Some(place) => self.places[place.index()].location,
            None => self.meetings[meeting.index()].location,
        }
    }
}
