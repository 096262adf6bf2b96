//! The tuned settings of the search, which are derived from an event's size and weights.

use super::{Layout, ResourceId, Word};
use crate::engine::UNIT;
use crate::meetings::{Meeting, Person, Problem};

/// An event counts as large from this many meetings. Its flaws are then far apart, and are repaired
/// independently.
const LARGE: usize = 600;
/// A timetable cools through a narrower range of temperatures if its mean lecture has more than
/// twice this many attendees.
const MANY_ATTENDEES: f64 = 5.0;

/// The settings for one event. Temperatures and penalties are in units of cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// Whether most meetings are published, so that the search only has to repair what has changed.
    pub is_repair: bool,
    /// An estimate of how many movable meetings a good schedule holds.
    pub size: usize,
    pub is_large: bool,
    /// Whether most meetings are pairs, and people mind being idle. Costs then differ by little
    /// from move to move, and the search works in a narrow band of temperatures.
    pub is_brokerage: bool,
    /// The greatest weight that the event uses.
    pub heaviest: f64,
    pub hot: f64,
    pub cold: f64,
    /// See [`Scales::uphill`](crate::engine::Scales::uphill).
    pub uphill: f64,
    /// The coldest and the hottest temperature at which requests are reconsidered.
    pub reconsidering: (f64, f64),
    /// The energy of one unit of unevenness. It is small enough never to outweigh granting a
    /// request.
    pub evenness: i64,
    /// How many idle slots of a day guide the search. It is low in a large event, where narrowing a
    /// long gap does not help to close it, and a distant meeting should be free to jump.
    pub near: i32,
    /// The percentage of moves that take a random meeting, instead of aiming at the gaps in
    /// someone's day.
    pub share_of_meetings: usize,
    /// The percentage of moves that stay near published meetings that have been displaced.
    pub share_of_repairing: usize,
    /// The share of moves, per mille, that give a seat to another candidate.
    pub share_of_trades: usize,
    /// The energy that the screen assumes a chain might gain in its pool. A chain that is over its
    /// limit by more is dropped without looking at the pool.
    pub relief: i64,
    /// The base penalty of most hard rules. The next three are those of an idle period too many, of
    /// a meeting beyond its pool's places, and of a left-out meeting. `overload` is low, because
    /// meetings exchange tables by passing through overfull slots.
    pub violation: f64,
    pub unfairness: f64,
    pub overload: f64,
    pub left_out: f64,
    /// See [`Scales::last_cooling`](crate::engine::Scales::last_cooling).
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
        let size = movable.len() - layout.requests.len() + layout.counted.favoured.len();
        let is_large = size >= LARGE;
        let by_size = |small: f64, large: f64| if is_large { large } else { small };
        // A move changes the cost for each attendee, so larger meetings need a higher temperature.
        let heads: usize = movable
            .iter()
            .map(|&it| layout.attendees(&layout.seats.first, it).len())
            .sum();
        let crowd = (heads as f64 / (2 * movable.len()) as f64).max(1.0);
        let minds = |person: &Person| person.weights.idle_period + person.weights.idle_slot > 0;
        let minds_idling = problem.people.iter().any(minds);
        let pairs = layout
            .needs
            .iter()
            .filter(|it| it.is_movable && it.is_pair());
        let is_brokerage = minds_idling && 2 * pairs.count() > movable.len();
        let is_timetable = layout.is_timetable();
        let (hot, cold, share_of_meetings, left_out) = match (is_brokerage, minds_idling) {
            (true, _) => (by_size(0.38, 0.42), by_size(0.21, 0.16), 1, 16.0),
            (false, true) => (1.0, 0.12, 30, 4.0),
            (false, false) if is_timetable => (0.6, 0.14, 100, 4.0),
            (false, false) => (1.0, 0.12, 100, 4.0),
        };
        // The screen prices only agendas. Costs that belong to meetings therefore need more
        // unscreened moves.
        let bears_costs =
            |it: &Meeting| it.prefers.is_some() || !it.avoids.is_empty() || !it.optional.is_empty();
        let bearers = problem.meetings.iter().filter(|it| bears_costs(it)).count();
        let share_of_meetings =
            share_of_meetings.max((28 * bearers).div_ceil(problem.meetings.len().max(1)));
        let (mut hot, mut cold) = (hot * heaviest * crowd, cold * lightest);
        if is_timetable && crowd > MANY_ATTENDEES {
            // With many attendees, gains and losses partly cancel, and the times freeze at a
            // temperature well above the lightest weight. So the cooling ends higher, and the
            // quench settles the rooms.
            hot *= (MANY_ATTENDEES / crowd).sqrt();
            cold = (cold * (crowd / MANY_ATTENDEES).powf(1.6)).min(hot / 8.0);
        }
        let stakes = Stakes::of(layout);
        let picked = layout.seats.all_picked.len().min(size);
        let restarts_pay = is_repair || is_brokerage && !is_large;
        Self {
            is_repair,
            size,
            is_large,
            is_brokerage,
            heaviest,
            hot,
            cold,
            // A timetable's structure forms at a higher temperature than its sampled moves suggest.
            uphill: if is_timetable { 0.6 } else { 0.2 },
            reconsidering: (cold.max(0.1 * stakes.least), hot.max(0.25 * stakes.mean)),
            evenness: ((stakes.least * UNIT as f64 / stakes.most_uneven) as i64).clamp(1, 16),
            share_of_trades: (picked * if is_brokerage { 40 } else { 200 }).div_ceil(size.max(1)),
            near: if is_large { 3 } else { 14 },
            share_of_meetings,
            share_of_repairing: if is_repair { 90 } else { 40 },
            relief: heaviest as i64 * UNIT / 2,
            violation: by_size(0.95, 1.2) * heaviest,
            unfairness: by_size(1.2, 1.8) * heaviest,
            overload: by_size(0.32, 0.2) * heaviest,
            left_out: (left_out * heaviest).max(2.0 * stakes.greatest).min(1e9),
            last_cooling: if restarts_pay { 0.4 } else { 0.04 },
        }
    }
}

/// Statistics of what granting one request gains.
struct Stakes {
    least: f64,
    mean: f64,
    /// The greatest gain, including the most that a grant can reduce two people's shortfalls.
    greatest: f64,
    /// Twice the most that one more grant adds to the unevenness of two people.
    most_uneven: f64,
}

impl Stakes {
    fn of<W: Word>(layout: &Layout<W>) -> Self {
        let (problem, stakes) = (
            layout.problem,
            layout.requests.iter().map(|&it| layout.stake(it) as f64),
        );
        let relief = problem
            .people
            .iter()
            .map(|it| f64::from(it.weights.shortfall) * f64::from(it.min_meetings));
        let relief = relief.fold(0.0, f64::max);
        let asked =
            (0..problem.people.len()).map(|it| layout.meetings_of.of(ResourceId::new(it)).len());
        Self {
            least: stakes.clone().reduce(f64::min).unwrap_or(0.0),
            mean: stakes.clone().sum::<f64>() / stakes.len().max(1) as f64,
            greatest: stakes
                .reduce(f64::max)
                .map_or(0.0, |most| most + 2.0 * relief),
            most_uneven: 8.0 * asked.max().unwrap_or(0).min(problem.slots.len()).max(1) as f64,
        }
    }
}

/// The weights of the terms that can arise in this event, other than those of requests.
fn weights_in_use(problem: &Problem, any_published: bool) -> impl Iterator<Item = u32> {
    let any = |has: fn(&Meeting) -> bool| problem.meetings.iter().any(has);
    let (has_guests, has_picks) = (
        any(|it| !it.optional.is_empty()),
        any(|it| !it.choose.is_empty()),
    );
    let personal = problem.people.iter().flat_map(move |person| {
        let weights = person.weights;
        [
            (weights.idle_period, true),
            (weights.idle_slot, true),
            (weights.isolated, true),
            (weights.place_change, true),
            (weights.extra_day, problem.slots.days() > 1),
            (weights.clash, has_guests),
            (weights.uneven_load, has_picks),
            (weights.not_preferred, person.prefers.is_some()),
            (weights.avoided, !person.avoids.is_empty()),
            (weights.day_off, !person.days_off.is_empty()),
        ]
    });
    let shared = [
        (problem.weights.overflow.unwrap_or(0), true),
        (problem.weights.min_days, !problem.courses.is_empty()),
        (problem.weights.course_places, !problem.courses.is_empty()),
        (problem.weights.avoided, any(|it| !it.avoids.is_empty())),
        (problem.weights.moved, any_published),
        (problem.weights.moved_place, any_published),
    ];
    let meetings = problem.meetings.iter();
    let own = meetings.map(|it| (it.not_preferred(&problem.weights), it.prefers.is_some()));
    let all = personal.chain(own).chain(shared);
    all.filter_map(|(weight, used)| (used && weight > 0).then_some(weight))
}
