//! Lower bounds and proofs of infeasibility that need only counting.

mod flow;
mod groups;
mod meetings;
#[cfg(test)]
mod tests;

use std::cell::Cell;

use crate::groups::Sizing;
use crate::{Fact, MeetingId, Problem, SlotSet};

/// What counting proves about a problem.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counting {
    /// No complete schedule costs less.
    pub bound: u64,
    /// Facts that cannot all hold, if counting shows that no schedule is complete.
    pub infeasible: Option<Vec<Fact>>,
    /// The idle periods that each person must have. It is empty if that is not known.
    pub(crate) least_idle: Vec<u32>,
    /// The requests that the flow relaxation grants.
    pub(crate) favoured: Vec<MeetingId>,
    /// A lower bound on the sum of `declined` and `shortfall`.
    pub(crate) least_stake: u64,
    /// No schedule of groups has a better sizing.
    pub sizing: Sizing,
    /// No schedule with that sizing costs less.
    pub(crate) sized_bound: u64,
    /// If the objective is pairs: the fewest seats missed, and with that the least sum of each
    /// person's seats squared.
    pub(crate) fairest_seats: Option<[u64; 2]>,
}

/// Bounds a problem in roughly linear time. An argument that would take longer is skipped, which
/// only weakens the bound.
pub fn counting(problem: &Problem) -> Counting {
    match problem {
        Problem::Groups(problem) => groups::count(problem),
        Problem::Meetings(problem) => meetings::count(problem),
    }
}

/// No complete schedule grants requests of more value than this.
pub fn most_value(problem: &crate::meetings::Problem) -> u64 {
    meetings::most_value(problem)
}

/// The steps that one argument may still take.
struct Budget(Cell<usize>);

impl Budget {
    /// The steps that every argument gets. A step takes a few nanoseconds, so this is some tens of
    /// milliseconds.
    const BASE: usize = 4_000_000;
    /// The further steps for each meeting or person, which is several times what a typical one
    /// needs.
    const EACH: usize = 40;

    fn new(items: usize) -> Self {
        Self(Cell::new(Self::BASE + Self::EACH * items))
    }

    /// Spends `steps` if that many are left, and returns whether it did.
    fn afford(&self, steps: usize) -> bool {
        let left = self.0.get().checked_sub(steps);
        left.inspect(|&left| self.0.set(left)).is_some()
    }
}

/// For each of the first `slots` slots, how many of `sets` contain it.
fn coverage<'a>(slots: usize, sets: impl Iterator<Item = &'a SlotSet>) -> Vec<usize> {
    let mut steps = vec![0_isize; slots + 1];
    for run in sets.flat_map(SlotSet::runs) {
        steps[slots.min(run.start as usize)] += 1;
        steps[slots.min(run.end as usize)] -= 1;
    }
    let add = |sum: &mut isize, step: &isize| {
        *sum += step;
        Some(*sum as usize)
    };
    steps[..slots].iter().scan(0, add).collect()
}
