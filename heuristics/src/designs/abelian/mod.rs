//! Designs with an abelian symmetry, found by annealing their base rounds.
//!
//! This finds designs that leave many pairs unmet, where a small symmetry is enough.

mod base;
mod symmetry;

use self::base::Base;
use self::symmetry::Symmetry;
use super::{Design, Shape};
use crate::random::Rng;

/// The least and the greatest length of an attempt, in batches. Attempts grow longer as more of
/// them fail.
const BATCHES: (u64, u64) = (4, 100);
/// Each attempt draws this many symmetries, and uses the one that has come closest to a design.
const TOURNAMENT: usize = 6;

/// The search for one number of rounds.
pub(super) struct Abelian {
    shape: Shape,
    /// Each symmetry, with the least excess that it has reached, or 0 if it is untried.
    symmetries: Vec<(Symmetry, i32)>,
    attempts: u64,
}

impl Abelian {
    pub(super) fn new(shape: Shape, rounds: usize) -> Self {
        let symmetries = Symmetry::all(shape.people(), shape.size, rounds);
        Self {
            shape,
            symmetries: symmetries.into_iter().map(|it| (it, 0)).collect(),
            attempts: 0,
        }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.symmetries.is_empty()
    }

    /// Anneals the base rounds of one symmetry. It reports its moves to `go_on`, which may cut it
    /// short.
    pub(super) fn attempt(
        &mut self,
        rng: &mut Rng,
        go_on: impl FnMut(u64) -> bool,
    ) -> Option<Design> {
        let rivals = (0..TOURNAMENT).map(|_| rng.below(self.symmetries.len()));
        let chosen = rivals.min_by_key(|&index| self.symmetries[index].1)?;
        let (symmetry, closest) = &mut self.symmetries[chosen];
        let mut base = Base::random(symmetry, self.shape.people(), self.shape.size, rng);
        self.attempts += 1;
        let excess = base.anneal((BATCHES.0 + self.attempts / 2).min(BATCHES.1), rng, go_on);
        *closest = if *closest == 0 {
            excess
        } else {
            excess.min(*closest)
        };
        (excess == 0).then(|| base.develop().iter().map(|round| round.concat()).collect())
    }
}
