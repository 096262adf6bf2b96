//! Which places suit a meeting, whatever the time.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Problem;
use crate::{LocationId, MeetingId, PlaceId, PlaceTypeId};

/// Finds the places that suit meetings. Meetings with the same needs share one list.
pub struct Suitable<'a> {
    problem: &'a Problem,
    is_booth: Vec<bool>,
    capacities: Vec<u32>,
    known: FxHashMap<Needs, usize>,
    lists: Vec<Rc<[PlaceId]>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Needs {
    pin: Option<PlaceId>,
    booths: Vec<PlaceId>,
    place_type: Option<PlaceTypeId>,
    location: Option<LocationId>,
    /// The greatest capacity that is too small.
    over: Option<u32>,
}

impl<'a> Suitable<'a> {
    /// Prepares for the meetings of `problem`.
    pub fn new(problem: &'a Problem) -> Self {
        let mut is_booth = vec![false; problem.places.len()];
        for booth in problem.people.iter().filter_map(|person| person.booth) {
            is_booth[booth.index()] = true;
        }
        let mut capacities = Vec::new();
        if problem.weights.overflow.is_none() {
            capacities.extend(problem.places.iter().filter_map(|place| place.capacity));
            capacities.sort_unstable();
            capacities.dedup();
        }
        Self {
            problem,
            is_booth,
            capacities,
            known: FxHashMap::default(),
            lists: Vec::new(),
        }
    }

    /// The places that suit `meeting` in order, and a number from 0 that stands for its needs.
    pub fn places(&mut self, meeting: MeetingId) -> (usize, Rc<[PlaceId]>) {
        let wanted = &self.problem.meetings[meeting.index()];
        let people = wanted.people.iter();
        let mut booths: Vec<_> =
            (people.filter_map(|person| self.problem.people[person.index()].booth)).collect();
        booths.sort_unstable();
        booths.dedup();
        let too_small = self
            .capacities
            .partition_point(|&seats| seats < wanted.size);
        let needs = Needs {
            pin: wanted.place,
            booths,
            place_type: wanted.place_type,
            location: wanted.location,
            over: self.capacities[..too_small].last().copied(),
        };
        let number = self.known.get(&needs).copied().unwrap_or_else(|| {
            self.lists.push(self.find(&needs));
            self.known.insert(needs, self.lists.len() - 1);
            self.lists.len() - 1
        });
        (number, Rc::clone(&self.lists[number]))
    }

    fn find(&self, needs: &Needs) -> Rc<[PlaceId]> {
        let suits = |id: &PlaceId| {
            let place = &self.problem.places[id.index()];
            let booths_allow = if needs.booths.is_empty() {
                !self.is_booth[id.index()]
            } else {
                needs.booths.contains(id)
            };
            booths_allow
                && (needs.place_type.is_none() || needs.place_type == place.place_type)
                && (needs.location.is_none() || needs.location == place.location)
                && place.capacity.is_none_or(|seats| Some(seats) > needs.over)
        };
        match needs.pin {
            Some(pin) => [pin].into_iter().filter(suits).collect(),
            None if !needs.booths.is_empty() => {
                needs.booths.iter().copied().filter(suits).collect()
            }
            None => (0..self.is_booth.len())
                .map(PlaceId::new)
                .filter(suits)
                .collect(),
        }
    }
}
