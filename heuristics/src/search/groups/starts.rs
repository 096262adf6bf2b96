//! Combinatorial designs as starting schedules, for events in which most people come to most
//! rounds.
//!
//! The design is made for the most similar regular event. Loading it drops the seats that nobody
//! takes and those of people who are away, and the local search then repairs the groups.

use super::layout::Layout;
use super::pairs::Pairs;
use crate::designs::{self, Design, Round, Shape};
use crate::groups::{Division, Group};
use crate::random::Rng;
use crate::{PersonId, SlotId};

/// A slot is used for a round of the design if at least this percentage of the people are free in
/// it.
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
    /// Returns `None` if the event is too irregular for a design. The same `seed` gives people the
    /// same seats, so an event whose history began with a design continues that design.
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
        // A transversal design never seats people together who are in one block of this order.
        // Sorting puts the members of each `apart` or `spread` set into such blocks.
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

    /// The search for a design with more rounds. It has no target if a history or `spread` sets
    /// make people differ.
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

    /// Assigns the rounds to the slots. If everyone meets everyone in the design, its rounds are
    /// repeated to fill the remaining slots.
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

/// The slots to use for rounds: those in which most people are free, up to the median `max_per_day`
/// on each day.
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

/// The shape with the fewest equal groups that seat `people`. Returns `None` if there are too few
/// places or hosts, or too few groups for a second round without repeats.
fn shape(layout: &Layout, people: usize) -> Option<Shape> {
    let problem = layout.problem;
    let seats = |it: &crate::groups::Place| it.capacity.unwrap_or(u32::MAX) as usize;
    let largest = problem.places.iter().map(seats).max().unwrap_or(usize::MAX);
    let size = match problem.preferred_size {
        // Pairs stay pairs even for an odd number of people. Whoever is left over joins a pair
        // later.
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
