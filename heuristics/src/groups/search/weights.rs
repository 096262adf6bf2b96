//! How the parts of a score are blended into one energy.

use super::layout::Layout;
use super::state::State;
use crate::groups::Objective;
use crate::search::UNIT;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights {
    pub pair: i64,
    seat: i64,
    moved: i64,
    if_need_be: i64,
    /// Unevenness is in squares, so it is divided by this instead.
    evenness: i64,
    /// What the terms other than pairs might win back in a move that looks bad by its pairs.
    pub slack: i64,
}

impl Weights {
    /// With `for_ties`, the cost is all but frozen and the temperature works on the ties. Without,
    /// they only tilt the plateaus of the cost.
    pub(crate) fn new(layout: &Layout, for_ties: bool) -> Self {
        let problem = layout.problem;
        let size = layout.max_size.max(2) as i64;
        let (cost, tie) = match (problem.objective, for_ties) {
            (Objective::Pairs, false) => (UNIT, UNIT / 16),
            (Objective::Pairs, true) => (4 * UNIT, UNIT),
            (Objective::Attendance, false) => (UNIT, (UNIT / (4 * size)).max(1)),
            (Objective::Attendance, true) => (2 * size * UNIT, UNIT),
        };
        let (pair, seat) = if problem.objective == Objective::Pairs {
            (cost, tie)
        } else {
            (tie, cost)
        };
        let restored = if problem.published.is_empty() {
            0
        } else {
            2 * i64::from(problem.moved) * cost
        };
        // Someone with many repeats changes the sum of squares by as many times more.
        let repeats = (problem.slots.len() as i64 * (size - 1) - layout.people() as i64).max(0);
        Self {
            pair,
            seat,
            moved: cost,
            if_need_be: (tie / 4).max(1),
            evenness: (if for_ties { 1 } else { 64 }) * (1 + repeats / 4),
            slack: restored + tie / 2,
        }
    }

    #[inline(always)]
    pub(crate) fn energy(&self, state: &State) -> i64 {
        let unevenness = state.tally.unevenness + state.pairs.unevenness;
        state.pairs.unmet * self.pair
            + state.tally.missed * self.seat
            + state.tally.moved * self.moved
            + state.tally.if_need_be * self.if_need_be
            + unevenness * (UNIT / 16) / self.evenness
    }
}
