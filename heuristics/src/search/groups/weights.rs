//! How the parts of a score are blended into one energy.

use super::layout::Layout;
use super::state::State;
use crate::engine::UNIT;
use crate::groups::Objective;

/// The part of the score that a round optimises. Parts that rank above it weigh so much that they
/// hardly get worse. Parts below it weigh so little that they only break ties.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Focus {
    Sizes,
    Cost,
    /// The other objective, seats taken "if need be", and the evenness of sit-outs.
    Seats,
    Repeats,
    Gaps,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weights {
    pub pair: i64,
    seat: i64,
    moved: i64,
    moved_place: i64,
    pub unbalanced: i64,
    deviation: i64,
    if_need_be: i64,
    seat_squares: i64,
    repeat_squares: i64,
    gap: i64,
    /// The divisor for the unevenness terms. They are sums of squares, so they need a weight below
    /// 1.
    evenness: i64,
    /// The most energy that the other terms are likely to gain. A move is rejected early only if
    /// its pairs and its balance exceed the limit by more than this.
    pub slack: i64,
}

impl Weights {
    pub(crate) fn new(layout: &Layout, focus: Focus) -> Self {
        let problem = layout.problem;
        let size = layout.max_size.max(2) as i64;
        // About the most that one more meeting of a pair adds to the square of their repeats.
        let meetings = layout.rounds_met + problem.slots.len();
        let repeat = 3 + 2 * meetings as i64 * (size - 1) / layout.people().max(1) as i64;
        let (cost, tie) = match (focus, problem.objective) {
            (Focus::Sizes, _) => (UNIT / 64, 1),
            (Focus::Cost, Objective::Pairs) => (UNIT, UNIT / 16),
            (Focus::Cost, Objective::Attendance) => (UNIT, (UNIT / (4 * size)).max(1)),
            (Focus::Seats, Objective::Pairs) => (4 * UNIT, UNIT),
            (Focus::Seats, Objective::Attendance) => (2 * size * UNIT, UNIT),
            (Focus::Repeats | Focus::Gaps, _) => {
                let tie = 2 * size * repeat * UNIT;
                (2 * tie, tie)
            }
        };
        let (pair, seat) = if problem.objective == Objective::Pairs {
            (cost, tie)
        } else {
            (tie, cost)
        };
        // The repeats that each person must have. One more repeat changes the sum of squares in
        // proportion to them, so the divisor grows too.
        let repeats = (problem.slots.len() as i64 * (size - 1) - layout.people() as i64).max(0);
        let mut weights = Self {
            pair,
            seat,
            moved: i64::from(problem.moved) * cost,
            moved_place: i64::from(problem.moved_place) * cost,
            unbalanced: i64::from(problem.unbalanced) * cost,
            if_need_be: (tie / 4).max(1),
            evenness: (if focus == Focus::Seats { 1 } else { 64 }) * (1 + repeats / 4),
            ..Self::default()
        };
        match focus {
            Focus::Sizes => weights.rank_sizes_first(layout),
            Focus::Cost | Focus::Seats => {}
            Focus::Repeats => (weights.seat_squares, weights.repeat_squares) = (tie / 16, UNIT / 2),
            Focus::Gaps => {
                (weights.seat_squares, weights.repeat_squares) = (tie / 16, 2 * UNIT);
                weights.gap = UNIT / 2;
            }
        }
        let restored = 2 * weights.moved * i64::from(!problem.published.is_empty());
        weights.slack = restored + tie / 2;
        weights
    }

    fn rank_sizes_first(&mut self, layout: &Layout) {
        let preferred = layout.problem.preferred_size.map(|it| it as usize);
        let reach = [layout.min_size, layout.max_size]
            .map(|size| preferred.map_or(0, |it| size.abs_diff(it)));
        let reach = reach[0].max(reach[1]).min(layout.people()) as i64;
        self.deviation = UNIT / 2;
        // One seat must outweigh the greatest deviation that two groups can have.
        self.seat = 2 * (reach * reach + 1) * self.deviation;
        self.moved = self.moved.min(UNIT / 16);
        if preferred.is_some() && self.moved > 0 && !layout.problem.published.is_empty() {
            (self.moved, self.seat) = (self.seat, self.seat * (1 + layout.min_size as i64));
        }
        self.moved_place = self.moved_place.min(UNIT / 16);
        self.unbalanced = self.unbalanced.min(UNIT / 16);
    }

    #[inline(always)]
    pub(crate) fn energy(&self, state: &State) -> i64 {
        let (tally, pairs) = (&state.tally, &state.pairs);
        let shortfall = state.gaps.as_ref().map_or(0, |gaps| gaps.shortfall);
        let terms = [
            (pairs.unmet, self.pair),
            (tally.missed, self.seat),
            (tally.seats_moved, self.moved),
            (tally.places_moved, self.moved_place),
            (tally.unbalanced, self.unbalanced),
            (4 * tally.deviation + tally.oversized, self.deviation / 4),
            (tally.if_need_be, self.if_need_be),
            (tally.seat_squares, self.seat_squares),
            (pairs.repeat_squares, self.repeat_squares),
            (shortfall, self.gap),
        ];
        // Only differences of energies are used, so a sum that wraps does no harm.
        let guide = (tally.seat_squares + pairs.unevenness) * (UNIT / 16) / self.evenness;
        (terms.iter()).fold(guide, |sum, term| {
            sum.wrapping_add(term.0.wrapping_mul(term.1))
        })
    }
}
