//! The gaps, in slots, between consecutive meetings of each pair. They are tracked only in rounds
//! that work on them, because that is slow.

use super::layout::Layout;
use crate::collections::Grid;

pub(crate) struct Gaps {
    /// How many gaps there are of each length.
    lengths: Vec<u32>,
    /// No gap is shorter than this.
    floor: usize,
    /// The length that the search wants every gap to reach. `shortfall` sums how far the gaps are
    /// below it.
    goal: usize,
    pub shortfall: i64,
}

impl Gaps {
    /// Starts with no gap counted.
    pub(crate) fn new(layout: &Layout) -> Self {
        let oldest = layout
            .times_met
            .first()
            .map_or(0, |time| time.unsigned_abs());
        Self {
            lengths: vec![0; oldest as usize + layout.problem.slots.len()],
            floor: 0,
            goal: 0,
            shortfall: 0,
        }
    }

    pub(crate) fn shortest(&self) -> Option<u64> {
        let found = self.lengths[self.floor..].iter().position(|&it| it > 0);
        found.map(|above| (self.floor + above) as u64)
    }

    /// Once every gap has reached the goal, raises the goal to one slot more than the shortest gap.
    pub(crate) fn raise_goal(&mut self) {
        if let Some(shortest) = self.shortest().map(|it| it as usize) {
            self.floor = shortest;
            if self.shortfall == 0 {
                (self.goal, self.shortfall) = (shortest + 1, self.lengths[shortest].into());
            }
        }
    }

    /// Adds or removes, by `sign`, the gap that ends with a pair's meeting in `slot`. Returns when
    /// they last met before that.
    pub(crate) fn count_before(
        &mut self,
        (layout, seats): (&Layout, &Grid),
        pair: [u32; 2],
        slot: u32,
        sign: i16,
    ) -> Option<i64> {
        let earlier = (0..slot).rev().find(|&it| meet(seats, pair, it));
        let last = earlier.map(i64::from).or_else(|| layout.last_met(pair))?;
        self.count(i64::from(slot) - last, sign);
        Some(last)
    }

    /// Adds or removes, by `sign`, a pair's meeting in `slot`. That splits the gap between their
    /// neighbouring meetings, or joins its two halves.
    pub(crate) fn count_meeting(
        &mut self,
        (layout, seats): (&Layout, &Grid),
        pair: [u32; 2],
        slot: u32,
        sign: i16,
    ) {
        let last = self.count_before((layout, seats), pair, slot, sign);
        let mut later = slot + 1..layout.problem.slots.len() as u32;
        if let Some(next) = later.find(|&it| meet(seats, pair, it)) {
            self.count((next - slot).into(), sign);
            if let Some(last) = last {
                self.count(i64::from(next) - last, -sign);
            }
        }
    }

    fn count(&mut self, gap: i64, sign: i16) {
        let gap = gap as usize;
        self.lengths[gap] = self.lengths[gap].wrapping_add_signed(sign.into());
        self.floor = self.floor.min(gap);
        self.shortfall += i64::from(sign) * self.goal.saturating_sub(gap) as i64;
    }
}

fn meet(seats: &Grid, [one, other]: [u32; 2], slot: u32) -> bool {
    seats.get(one, slot) != 0 && seats.get(one, slot) == seats.get(other, slot)
}
