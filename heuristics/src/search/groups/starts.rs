//! Designs as starts, for events in which most people come to most rounds.
//!
//! The design is that of the nearest regular event. Seats in it that nobody takes, and those of
//! people who are away, are left out as it is loaded, and the search mends what that leaves.

use super::layout::Layout;
use super::pairs::Pairs;
use crate::designs::{self, Design, Round, Shape};
use crate::groups::{Division, Group};
use crate::random::Rng;
use crate::{PersonId, SlotId};

/// A slot is a round of the design if this percentage of the people are free in it.
const QUORUM: usize = 75;

pub(super) struct Starts<'a> {
    layout: &'a Layout<'a>,
    shape: Shape,
    /// Who takes each seat of the design. The last seats may have nobody.
    people: Vec<u32>,
    slots: Vec<u32>,
    /// The design that a formula gives.
    direct: Design,
}

impl<'a> Starts<'a> {
    /// `None` if the event is too irregular. The same `seed` gives people the same seats, so that
    /// an event whose history began with a design goes on with it.
    pub(super) fn new(layout: &'a Layout<'a>, seed: u64) -> Option<Self> {
        let problem = layout.problem;
        if !problem.published.is_empty() || layout.has_parties {
            return None;
        }
        let slots = rounds(layout);
        let comes = |&person: &u32| {
            2 * slots
                .iter()
                .filter(|&&it| layout.is_free(person, it))
                .count()
                > slots.len()
        };
        let mut people: Vec<u32> = (0..layout.people() as u32).filter(comes).collect();
        let shape = shape(layout, people.len())?;
        Rng::new(seed, 0).shuffle(&mut people);
        // In a transversal design, neighbours in this order never meet.
        people.sort_by_key(|&it| std::cmp::Reverse((layout.apart.of(it), layout.spread.of(it))));
        let mut sets = problem.apart.iter().chain(&problem.spread);
        let has_levels = sets.any(|set| 2 * set.len() > shape.groups);
        let formula = if has_levels {
            designs::transversal
        } else {
            designs::construct
        };
        let mut direct = formula(shape, layout.rounds_met + slots.len());
        let mut starts = Self {
            layout,
            shape,
            people,
            slots,
            direct: Design::new(),
        };
        starts.sort_by_history(&mut direct);
        starts.direct = direct;
        Some(starts)
    }

    /// Puts first the rounds whose pairs have met least often before the event.
    fn sort_by_history(&self, design: &mut Design) {
        if self.layout.problem.met.is_empty() {
            return;
        }
        let earlier = Pairs::new(self.layout.problem);
        let meetings = |group: Vec<u32>| -> u64 {
            let counts = |&one: &u32| {
                let row = earlier.row(one);
                group.iter().map(move |&it| row[it as usize])
            };
            group.iter().flat_map(counts).map(u64::from).sum()
        };
        design.sort_by_cached_key(|round| self.groups(round).map(meetings).sum::<u64>());
    }

    /// The search for a longer design, which has nothing to seek if people are not all alike.
    pub(super) fn search(&self) -> designs::Search {
        let problem = self.layout.problem;
        let are_alike = problem.met.is_empty() && problem.spread.is_empty();
        let wanted = if are_alike { self.slots.len() } else { 0 };
        designs::Search::new(self.shape, self.direct.len(), wanted)
    }

    /// The schedule of the design that a formula gives.
    pub(super) fn direct(&self) -> Vec<Group> {
        self.seat(&self.direct)
    }

    /// Puts each round in a slot. Where everyone meets everyone in them, they then begin again.
    pub(super) fn seat(&self, rounds: &[Round]) -> Vec<Group> {
        let is_complete = rounds.len() * (self.shape.size - 1) + 1 == self.shape.people();
        let count = if is_complete {
            usize::MAX
        } else {
            rounds.len()
        };
        let seated = (rounds.iter().cycle().take(count)).zip(&self.slots);
        let groups = seated.flat_map(|(round, &slot)| {
            let people = |group: Vec<u32>| group.into_iter().map(PersonId).collect();
            (self.groups(round)).map(move |group| Group::new(SlotId(slot), None, people(group)))
        });
        groups.collect()
    }

    fn groups(&self, round: &Round) -> impl Iterator<Item = Vec<u32>> {
        let person = |&seat: &usize| self.people.get(seat).copied();
        (round.chunks(self.shape.size)).map(move |seats| seats.iter().filter_map(person).collect())
    }
}

/// The slots in which most people are free, as many on each day as most people may attend.
fn rounds(layout: &Layout) -> Vec<u32> {
    let (problem, everyone) = (layout.problem, 0..layout.people() as u32);
    let mut limits: Vec<_> = problem.people.iter().map(|it| it.max_per_day).collect();
    limits.sort_unstable();
    let per_day = limits.get(limits.len() / 2).copied().unwrap_or(0) as usize;
    let ever_comes = |&person: &u32| {
        layout
            .open_slots
            .iter()
            .any(|&it| layout.is_free(person, it))
    };
    let quorum = everyone.clone().filter(ever_comes).count() * QUORUM;
    let mut rounds: Vec<u32> = Vec::new();
    for day in (layout.open_slots).chunk_by(|&a, &b| layout.day(a) == layout.day(b)) {
        let first = rounds.len();
        for &slot in day {
            let free = || {
                everyone
                    .clone()
                    .filter(|&it| layout.is_free(it, slot))
                    .count()
            };
            let overlaps = |it| layout.overlapping.of(slot).contains(it);
            if rounds.len() - first < per_day
                && !rounds.last().is_some_and(overlaps)
                && 100 * free() >= quorum
            {
                rounds.push(slot);
            }
        }
    }
    rounds
}

/// The fewest equal groups that seat `people`, if they are enough for two rounds with no repeat.
fn shape(layout: &Layout, people: usize) -> Option<Shape> {
    let problem = layout.problem;
    let seats = |it: &crate::groups::Place| it.capacity.unwrap_or(u32::MAX) as usize;
    let largest = problem.places.iter().map(seats).max().unwrap_or(usize::MAX);
    let size = match problem.preferred_size {
        // With an odd number in pairs, whoever has the bye joins a pair.
        Some(2) => 2,
        Some(preferred) if people >= layout.min_size => {
            Division::nearest(problem, preferred, people as u64, u64::MAX).largest() as usize
        }
        _ => layout.max_size,
    };
    let size = Some(size.min(layout.max_size).min(largest)).filter(|&size| size >= 2)?;
    let groups = people.div_ceil(size);
    let has_places = problem.places.is_empty() || people / size <= problem.places.len();
    let has_hosts = (problem.hosts.as_ref()).is_none_or(|hosts| people / size <= hosts.len());
    (groups >= size && has_places && has_hosts).then_some(Shape { groups, size })
}
