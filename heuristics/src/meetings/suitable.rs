//! Which places suit a meeting, regardless of time. The search, the bounds, the explanations and
//! the exact model all use this.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Problem;
use crate::{LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId};

/// Finds the places that suit meetings. Meetings with the same needs share one list.
pub struct Suitable<'a> {
    problem: &'a Problem,
    booths: Booths<'a>,
    capacities: Vec<u32>,
    known: FxHashMap<Option<Needs>, usize>,
    lists: Vec<Rc<[PlaceId]>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Needs {
    named: Vec<PlaceId>,
    /// The booths of everyone who attends or could be picked.
    booths: Vec<PlaceId>,
    /// Whether the meeting must be in one of those booths.
    is_at_a_booth: bool,
    types: Vec<PlaceTypeId>,
    location: Option<LocationId>,
    /// The greatest capacity of any place that is too small. Meetings of different sizes that fit
    /// the same places then have equal needs.
    over: Option<u32>,
}

impl<'a> Suitable<'a> {
    /// Prepares for the meetings of `problem`.
    pub fn new(problem: &'a Problem) -> Self {
        let mut capacities = Vec::new();
        if problem.weights.overflow.is_none() {
            capacities.extend(problem.places.iter().filter_map(|place| place.capacity));
            capacities.sort_unstable();
            capacities.dedup();
        }
        Self {
            problem,
            booths: Booths::new(problem),
            capacities,
            known: FxHashMap::default(),
            lists: Vec::new(),
        }
    }

    /// Returns an index for the needs of `meeting`, and the sorted places that suit it. Indices
    /// count up from 0 as new needs are seen. If candidates have booths, [`Booths`] says which of
    /// the places go with which candidates.
    pub fn places(&mut self, meeting: MeetingId) -> (usize, Rc<[PlaceId]>) {
        let wanted = &self.problem.meetings[meeting.index()];
        let booth = |person| self.booths.of(person);
        let too_small = (self.capacities).partition_point(|&seats| seats < wanted.size);
        let needs = wanted.needs_place.then(|| Needs {
            named: sorted(wanted.places()),
            booths: sorted(
                wanted
                    .parties()
                    .chain(wanted.candidates())
                    .filter_map(booth),
            ),
            is_at_a_booth: wanted.place_types().next().is_none()
                && wanted.parties().any(|it| booth(it).is_some()),
            types: sorted(wanted.place_types()),
            location: wanted.location,
            over: self.capacities[..too_small].last().copied(),
        });
        let number = self.known.get(&needs).copied().unwrap_or_else(|| {
            self.lists
                .push(needs.as_ref().map(|it| self.find(it)).unwrap_or_default());
            self.known.insert(needs, self.lists.len() - 1);
            self.lists.len() - 1
        });
        (number, Rc::clone(&self.lists[number]))
    }

    fn find(&self, needs: &Needs) -> Rc<[PlaceId]> {
        let suits = |id: &PlaceId| {
            let place = &self.problem.places[id.index()];
            (needs.types.is_empty() || place.types().any(|it| needs.types.contains(&it)))
                && (needs.location.is_none() || needs.location == place.location)
                && place.capacity.is_none_or(|seats| Some(seats) > needs.over)
        };
        let is_open = |id: &PlaceId| {
            let is_reserved = self.problem.places[id.index()].reserved && needs.types.is_empty();
            !(self.booths.is_booth[id.index()] || is_reserved)
                || needs.booths.binary_search(id).is_ok()
        };
        if !needs.named.is_empty() {
            needs.named.iter().copied().filter(suits).collect()
        } else if needs.is_at_a_booth {
            needs.booths.iter().copied().filter(suits).collect()
        } else {
            let all = (0..self.problem.places.len()).map(PlaceId::new);
            all.filter(is_open).filter(suits).collect()
        }
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// The rules on booths that depend on who is picked.
pub struct Booths<'a> {
    problem: &'a Problem,
    is_booth: Vec<bool>,
}

/// What holding a meeting in some place requires of the people who are picked for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terms {
    /// Nothing.
    Anyone,
    /// One of them must have that place as their booth.
    AnOwner,
    /// None of them may have a booth.
    NoOwners,
}

impl<'a> Booths<'a> {
    /// Prepares for the meetings of `problem`.
    pub fn new(problem: &'a Problem) -> Self {
        let mut is_booth = vec![false; problem.places.len()];
        for booth in problem.people.iter().filter_map(|person| person.booth) {
            is_booth[booth.index()] = true;
        }
        Self { problem, is_booth }
    }

    fn of(&self, person: PersonId) -> Option<PlaceId> {
        self.problem.people[person.index()].booth
    }

    /// Whether who is picked for a meeting can decide where it is.
    pub fn matter_to(&self, meeting: MeetingId) -> bool {
        let wanted = &self.problem.meetings[meeting.index()];
        wanted.candidates().any(|it| self.of(it).is_some())
            && wanted.needs_place
            && wanted.places().next().is_none()
    }

    /// The terms on which a place suits a meeting that booths [matter to](Self::matter_to).
    pub fn terms(&self, meeting: MeetingId, place: PlaceId) -> Terms {
        let wanted = &self.problem.meetings[meeting.index()];
        if wanted.parties().any(|it| self.of(it) == Some(place)) {
            Terms::Anyone
        } else if self.is_booth[place.index()] {
            Terms::AnOwner
        } else if wanted.place_types().next().is_some() {
            Terms::Anyone
        } else {
            Terms::NoOwners
        }
    }

    /// Whether `attendees` meet the [terms](Self::terms) on which `place` suits the meeting.
    pub(crate) fn allow(
        &self,
        meeting: MeetingId,
        place: PlaceId,
        attendees: impl Iterator<Item = PersonId>,
    ) -> bool {
        let mut booths = attendees.filter_map(|it| self.of(it));
        match self.terms(meeting, place) {
            Terms::Anyone => true,
            Terms::AnOwner => booths.any(|it| it == place),
            Terms::NoOwners => booths.next().is_none(),
        }
    }
}
