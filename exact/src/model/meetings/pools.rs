//! Places that no rule tells apart form a pool, and the model only counts its meetings in each
//! slot. This removes the symmetry between tables.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use convene_heuristics::meetings::{Meeting, Problem, Suitable};
use convene_heuristics::{MeetingId, PlaceId, SlotSet};

use super::twins;
use crate::model::{Allowance, Unbuilt};

/// About how much each slot of a person's agenda adds to the size of a circuit.
const PER_AGENDA_SLOT: usize = 24;

pub(crate) struct Pools {
    pub(crate) members: Vec<Vec<PlaceId>>,
    of_place: Vec<usize>,
    /// For each meeting, the pools that suit it. A meeting that takes no place has the single entry
    /// `None`.
    pub(super) suiting: Vec<Vec<Option<usize>>>,
    /// Whether the model omits a cost that depends on which place of a pool a meeting gets.
    pub(crate) omit_costs: bool,
    /// For each meeting, the run of its [`twins`].
    pub(super) twins: Vec<Range<usize>>,
}

impl Pools {
    /// Forms the pools, and fails if the model would then be too large. With `for_every_cost`,
    /// places that a cost tells apart get pools of their own.
    pub(super) fn new(
        problem: &Problem,
        for_every_cost: bool,
        allowance: Allowance,
    ) -> Result<Self, Unbuilt> {
        let mut size = problem.people.len() * problem.slots.len() * PER_AGENDA_SLOT;
        allowance.admit(size + problem.meetings.len() + problem.places.len())?;
        let told_apart = costs_tell_places_apart(problem);
        let named = named(problem);
        let (mut members, mut known) = (Vec::<Vec<_>>::new(), HashMap::new());
        let mut of_place = Vec::new();
        for (index, place) in problem.places.iter().enumerate() {
            let id = PlaceId::new(index);
            let alone = (told_apart && for_every_cost || named.contains(&id)).then_some(id);
            let pool = *known.entry((place, alone)).or_insert(members.len());
            members.resize_with(members.len().max(pool + 1), Vec::new);
            members[pool].push(id);
            of_place.push(pool);
        }
        let twins = twins::runs(problem);
        let mut suitable = Suitable::new(problem);
        let (mut by_needs, mut suiting) = (Vec::new(), Vec::new());
        for (index, meeting) in problem.meetings.iter().enumerate() {
            let id = MeetingId::new(index);
            let (needs, places) = suitable.places(id);
            if needs == by_needs.len() {
                let mut pools: Vec<_> =
                    places.iter().map(|it| Some(of_place[it.index()])).collect();
                pools.extend((!problem.takes_place(id)).then_some(None));
                pools.sort_unstable();
                pools.dedup();
                by_needs.push(pools);
            }
            let within = meeting
                .within
                .as_ref()
                .map_or(problem.slots.len(), SlotSet::len);
            let starts =
                meeting.slot.map_or(within, |_| 1) * usize::from(twins[index].start == index);
            size += starts * (4 * by_needs[needs].len() + meeting.people.len());
            size += starts
                * (4 * by_needs[needs].len() * meeting.candidates().count()
                    + meeting.optional.len());
            allowance.admit(size)?;
            suiting.push(by_needs[needs].clone());
        }
        let omit_costs = told_apart && members.len() < of_place.len();
        Ok(Self {
            members,
            of_place,
            suiting,
            omit_costs,
            twins,
        })
    }

    pub(super) fn of(&self, place: Option<PlaceId>) -> Option<usize> {
        place.map(|place| self.of_place[place.index()])
    }

    /// A place that stands for its whole pool.
    pub(super) fn sample(&self, pool: Option<usize>) -> Option<PlaceId> {
        pool.map(|pool| self.members[pool][0])
    }
}

pub(super) fn has_setups(problem: &Problem) -> bool {
    problem.places.iter().any(|it| it.setup.is_some())
        || problem.meetings.iter().any(|it| it.setup.is_some())
}

/// The places that need a pool of their own: booths, pinned places, and those where a frozen
/// meeting can block a later one.
fn named(problem: &Problem) -> HashSet<PlaceId> {
    let mut needed_from = problem.now.0;
    if has_setups(problem) && problem.now.index() < problem.slots.len() {
        needed_from = problem.slots.of_day(problem.slots[problem.now].day).start;
    }
    let held = (0..problem.meetings.len())
        .map(MeetingId::new)
        .filter_map(|meeting| {
            let at = problem.frozen(meeting)?;
            at.place.filter(|_| {
                problem
                    .taken(meeting, at.slot)
                    .is_some_and(|it| it.end > needed_from)
            })
        });
    (problem.people.iter().filter_map(|person| person.booth))
        .chain(problem.meetings.iter().flat_map(Meeting::places))
        .chain(held)
        .collect()
}

/// Whether some cost depends on which of several equal places a meeting gets. An ordinary repair
/// has no such cost: meetings of one slot can all keep their published places, unless two were
/// published in the same one.
fn costs_tell_places_apart(problem: &Problem) -> bool {
    let meetings = || problem.meetings.iter();
    let durations: HashSet<_> = meetings().map(|meeting| meeting.duration).collect();
    let is_long = |&duration| {
        let mut taken = problem
            .slots
            .ids()
            .filter_map(|it| problem.slots.taken(it, duration));
        taken.any(|taken| taken.len() > 1)
    };
    let seat = |meeting: &Meeting| meeting.published.and_then(|it| it.slot.zip(it.place));
    let seats: Vec<_> = meetings()
        .filter_map(seat)
        .filter(|seat| seat.0 >= problem.now)
        .collect();
    let is_shared = || seats.iter().collect::<HashSet<_>>().len() < seats.len();
    problem
        .people
        .iter()
        .any(|person| person.weights.place_change > 0)
        || problem.weights.course_places > 0 && !problem.courses.is_empty()
        || problem.weights.moved_place > 0
            && !seats.is_empty()
            && (is_shared() || has_setups(problem) || durations.iter().any(is_long))
}
