//! The tuned settings of the search, which follow from an event's size and from what it weighs.

use super::{Layout, Word};
use crate::meetings::{Person, Problem};
use crate::search::UNIT;

/// From this many meetings, flaws are far apart, and each is mended by itself.
const LARGE: usize = 600;

/// Temperatures and penalties are in units of cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// Whether most meetings are published, so that the search has only damage to mend.
    pub is_repair: bool,
    pub is_large: bool,
    /// Whether most meetings are pairs, and people mind being idle. Costs then differ by little
    /// from move to move, and the search works in a narrow band of temperatures.
    pub is_brokerage: bool,
    /// The greatest weight that the event uses.
    pub heaviest: f64,
    pub hot: f64,
    pub cold: f64,
    /// The idle slots of a day that guide the search. In a large event, a meeting that is further
    /// off is no nearer to a cure for being a little closer, and should be free to hop.
    pub near: i32,
    /// The percent of moves that go to any meeting, and not to the gaps in someone's day.
    pub share_of_meetings: usize,
    /// The percent that stay near the published meetings that have moved.
    pub share_of_repairing: usize,
    /// The energy that the screen allows a chain to gain in a pool, before it looks that up.
    pub relief: i64,
    /// The least penalty for most hard rules, for an idle period too many, for a meeting beyond the
    /// places of its pool, and for one that is left out. The third is low since tables change hands
    /// through overfull slots.
    pub violation: f64,
    pub unfairness: f64,
    pub overload: f64,
    pub left_out: f64,
    /// See [`Scales::last_cooling`](crate::search::Scales::last_cooling).
    pub last_cooling: f64,
}

impl Tuning {
    pub(super) fn of<W: Word>(layout: &Layout<W>) -> Self {
        let (problem, movable) = (layout.problem, &layout.movable);
        let published = problem.meetings.iter().filter(|it| it.published.is_some());
        let published = published.count();
        let weights = || weights_in_use(problem, published > 0).map(f64::from);
        let lightest = weights().reduce(f64::min).unwrap_or(1.0);
        let heaviest = weights().reduce(f64::max).unwrap_or(1.0);
        let is_repair = problem.weights.moved > 0 && 2 * published > problem.meetings.len();
        let is_large = movable.len() >= LARGE;
        let by_size = |small: f64, large: f64| if is_large { large } else { small };
        // A move changes the cost for each attendee, so the more they are, the hotter it must be.
        let heads: usize = movable.iter().map(|&it| layout.attendees(it).len()).sum();
        let crowd = (heads as f64 / (2 * movable.len()) as f64).max(1.0);
        let minds = |person: &Person| person.weights.idle_period + person.weights.idle_slot > 0;
        let minds_idling = problem.people.iter().any(minds);
        let pairs = layout
            .needs
            .iter()
            .filter(|it| it.is_movable && it.pair.is_some());
        let is_brokerage = minds_idling && 2 * pairs.count() > movable.len();
        let (hot, cold, share_of_meetings, left_out) = match (is_brokerage, minds_idling) {
            (true, _) => (by_size(0.38, 0.42), by_size(0.21, 0.16), 1, 16.0),
            (false, true) => (1.0, 0.12, 30, 4.0),
            (false, false) => (1.0, 0.12, 100, 4.0),
        };
        let restarts_pay = is_repair || is_brokerage && !is_large;
        Self {
            is_repair,
            is_large,
            is_brokerage,
            heaviest,
            hot: hot * heaviest * crowd,
            cold: cold * lightest,
            near: if is_large { 3 } else { 14 },
            share_of_meetings,
            share_of_repairing: if is_repair { 90 } else { 40 },
            relief: heaviest as i64 * UNIT / 2,
            violation: by_size(0.95, 1.2) * heaviest,
            unfairness: by_size(1.2, 1.8) * heaviest,
            overload: by_size(0.32, 0.2) * heaviest,
            left_out: left_out * heaviest,
            last_cooling: if restarts_pay { 0.4 } else { 0.04 },
        }
    }
}

/// The weights of the terms that can arise in this event.
fn weights_in_use(problem: &Problem, any_published: bool) -> impl Iterator<Item = u32> {
    let personal = problem.people.iter().flat_map(|person| {
        let weights = person.weights;
        [
            (weights.idle_period, true),
            (weights.idle_slot, true),
            (weights.isolated, true),
            (weights.place_change, true),
            (weights.not_preferred, person.prefers.is_some()),
            (weights.avoided, !person.avoids.is_empty()),
            (weights.day_off, !person.days_off.is_empty()),
        ]
    });
    let shared = [
        (problem.weights.overflow.unwrap_or(0), true),
        (problem.weights.min_days, !problem.courses.is_empty()),
        (problem.weights.course_places, !problem.courses.is_empty()),
        (problem.weights.moved, any_published),
        (problem.weights.moved_place, any_published),
    ];
    let all = personal.chain(shared);
    all.filter_map(|(weight, used)| (used && weight > 0).then_some(weight))
}
