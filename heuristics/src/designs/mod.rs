//! Resolvable designs: rounds of equal groups in which no two people meet twice.
//!
//! Near the greatest possible number of rounds, such schedules are too rare for a local search to
//! find. Some follow from a formula. Many others have a symmetry, which divides the size of the
//! search by its order. The method is chosen from the numbers of groups, seats and rounds alone.

mod abelian;
mod affine;
mod direct;
mod field;
#[cfg(test)]
mod tests;

pub(crate) use direct::{construct, transversal};

use self::abelian::Abelian;
use self::affine::Affine;
use crate::random::Rng;

/// The percentage of the work that goes into designs with fewer rounds than are wanted, in case the
/// full number is impossible.
const FALLBACK: u64 = 15;
/// Exact cover usually succeeds within this many moves or not at all. It gets most of the work
/// until then, and annealing gets most after that.
const EASY_COVERS: u64 = 6_000_000;

/// All people, listed group after group.
pub(crate) type Round = Vec<usize>;
pub(crate) type Design = Vec<Round>;

/// The number of groups in a round, and their size, which is at least 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub groups: usize,
    pub size: usize,
}

impl Shape {
    pub(crate) fn people(self) -> usize {
        self.groups * self.size
    }

    /// The most rounds that counting allows.
    pub(crate) fn most_rounds(self) -> usize {
        if self.groups < self.size {
            1
        } else {
            (self.people() - 1) / (self.size - 1)
        }
    }

    fn pairs(self) -> usize {
        self.people() * (self.people() - 1) / 2
    }

    /// How many pairs do not meet in this many `rounds`, or `None` if the rounds need more pairs
    /// than there are.
    fn spare_pairs(self, rounds: usize) -> Option<usize> {
        self.pairs()
            .checked_sub(rounds * self.people() * (self.size - 1) / 2)
    }
}

/// The search for ever longer symmetric designs.
pub(crate) struct Search {
    shape: Shape,
    /// One for each number of rounds that is still sought, in rising order.
    targets: Vec<Target>,
    /// The moves spent on the last target, and on all the others.
    spent: [u64; 2],
}

struct Target {
    rounds: usize,
    /// They are created at the first attempt, since most targets are surpassed before they get one.
    methods: Option<(Affine, Abelian)>,
    /// The moves spent on each method.
    spent: [u64; 2],
}

impl Search {
    /// With more people than this, symmetries that are large enough to help are rare.
    pub(crate) const MOST_PEOPLE: usize = 256;

    /// Looks for designs with more than `known` rounds, and at most `wanted`.
    pub(crate) fn new(shape: Shape, known: usize, wanted: usize) -> Self {
        let target = |rounds| Target {
            rounds,
            methods: None,
            spent: [0; 2],
        };
        let sought = known + 1..=wanted.min(shape.most_rounds());
        let sought = sought.filter(|_| shape.people() <= Self::MOST_PEOPLE);
        Self {
            shape,
            targets: sought.map(target).collect(),
            spent: [0; 2],
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.targets.is_empty()
    }

    /// Makes one attempt. It reports its work in moves to `go_on`, which may cut it short.
    pub(crate) fn attempt(
        &mut self,
        rng: &mut Rng,
        mut go_on: impl FnMut(u64) -> bool,
    ) -> Option<Design> {
        let last = self.targets.len().checked_sub(1)?;
        let falls_back =
            last > 0 && 100 * self.spent[1] < FALLBACK * (self.spent[0] + self.spent[1]);
        let index = if falls_back { rng.below(last) } else { last };
        let (shape, target) = (self.shape, &mut self.targets[index]);
        let rounds = target.rounds;
        let (affine, abelian) = (target.methods)
            .get_or_insert_with(|| (Affine::new(shape, rounds), Abelian::new(shape, rounds)));
        let [covering, annealing] = target.spent;
        let due = covering / 2 + 2 * covering.saturating_sub(EASY_COVERS);
        let anneals = affine.is_exhausted() || !abelian.is_exhausted() && annealing < due;
        let mut count = |moves| {
            target.spent[usize::from(anneals)] += moves;
            self.spent[usize::from(falls_back)] += moves;
            go_on(moves)
        };
        let design = if anneals {
            abelian.attempt(rng, count)
        } else {
            let (design, moves) = affine.attempt(rng);
            count(moves);
            design
        };
        if let Some(design) = &design {
            self.targets.retain(|it| it.rounds > design.len());
        } else if affine.is_exhausted() && abelian.is_exhausted() {
            self.targets.remove(index);
        }
        design
    }
}
