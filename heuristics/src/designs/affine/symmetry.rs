//! The affine symmetries that a design could have, and how hard each would be to search.

use crate::arithmetic::{divisors, gcd, lcm};
use crate::designs::Shape;
use crate::designs::field::Ring;

/// With more levels than this for each seat of a group, a symmetry is too small to help.
const LEVELS_PER_SEAT: usize = 3;
/// The classes of pairs that a search can have. Its other items take the rest of a `u128`.
const MOST_CLASSES: usize = 100;

/// A group of permutations: the shifts of a ring, and the powers of one *twist*.
///
/// Person `level * ring + x` is element `x` of a level, and those after the last level are at
/// infinity. A shift adds to `x`. The twist multiplies `x`, and cycles levels and those at infinity.
#[derive(Clone, Debug)]
pub(super) struct Symmetry {
    /// The order of the ring.
    pub ring: usize,
    pub levels: usize,
    multiplier: usize,
    /// The length of the twist's cycles of levels, and of those at infinity. Any left over stay.
    level_cycle: usize,
    infinite_cycle: usize,
    /// The order of the twist.
    pub twists: usize,
    pub base_rounds: Vec<BaseRound>,
}

/// A round that stands for all its images.
#[derive(Clone, Copy, Debug)]
pub(super) struct BaseRound {
    /// Whether every shift leaves it as it is. If not, each gives another round.
    pub is_standing: bool,
    /// The least power of the twist that leaves it as it is.
    pub period: usize,
}

impl Symmetry {
    /// Those that give at least `rounds`, as far as quick counting can tell.
    pub(super) fn all(shape: Shape, rounds: usize) -> Vec<Self> {
        let (people, mut all) = (shape.people(), Vec::new());
        for ring in 3..=people {
            let (levels, infinite) = (people / ring, people % ring);
            let never_meet = infinite * infinite.saturating_sub(1) / 2;
            if levels > LEVELS_PER_SEAT * shape.size || infinite > shape.groups {
                continue;
            }
            // A standing round is made of groups with one member from each of several levels.
            let can_stand = infinite == 0 && levels.is_multiple_of(shape.size);
            for turning in 0..=rounds.div_ceil(ring) {
                let standing = rounds.saturating_sub(turning * ring);
                let spare = shape.spare_pairs(turning * ring + standing);
                if (standing == 0 || can_stand) && spare.is_some_and(|it| it >= never_meet) {
                    for twisted in Self::twisted(ring, levels, infinite) {
                        all.extend(twisted.with_rounds(turning, standing));
                    }
                }
            }
        }
        all.retain(|it| shape.pairs() / it.order() <= MOST_CLASSES);
        all
    }

    fn twisted(order: usize, levels: usize, infinite: usize) -> Vec<Self> {
        let (ring, mut all) = (Ring::new(order), Vec::new());
        let units = (ring.fields.iter()).fold(1, |all, field| lcm(all, field.order() - 1));
        for period in divisors(units) {
            let multiplier = ring.element(|field| {
                let units = field.order() - 1;
                field.power(units / gcd(units, period))
            });
            for level_cycle in (1..=levels).filter(|cycle| levels % cycle <= 2) {
                let twists = lcm(period, level_cycle);
                all.extend(divisors(twists).filter(|&it| it <= infinite.max(1)).map(
                    |infinite_cycle| Self {
                        ring: order,
                        levels,
                        multiplier,
                        level_cycle,
                        infinite_cycle,
                        twists,
                        base_rounds: Vec::new(),
                    },
                ));
            }
        }
        all
    }

    /// The ways for the twist to cycle so many rounds of each kind.
    fn with_rounds(&self, turning: usize, standing: usize) -> impl Iterator<Item = Self> {
        let ways = |count: usize, is_standing: bool| {
            let periods = divisors(self.twists).filter(move |&it| it <= count.max(1));
            periods.map(move |period| {
                let periods = std::iter::repeat_n(period, count / period)
                    .chain(std::iter::repeat_n(1, count % period));
                periods.map(move |period| BaseRound {
                    is_standing,
                    period,
                })
            })
        };
        ways(turning, false).flat_map(move |turning| {
            ways(standing, true).map(move |standing| Self {
                base_rounds: standing.chain(turning.clone()).collect(),
                ..self.clone()
            })
        })
    }

    pub(super) fn order(&self) -> usize {
        self.ring * self.twists
    }

    /// The number of permutations that leave a base round as it is.
    pub(super) fn keeping(&self, round: BaseRound) -> usize {
        self.twists / round.period * if round.is_standing { self.ring } else { 1 }
    }

    pub(super) fn rounds(&self) -> usize {
        let images = |&round: &BaseRound| self.order() / self.keeping(round);
        self.base_rounds.iter().map(images).sum()
    }

    /// Who each person becomes under the twist.
    pub(super) fn twist(&self, ring: &Ring, people: usize) -> Vec<usize> {
        let next = |at: usize, count: usize, cycle: usize| {
            if at < count / cycle * cycle {
                at / cycle * cycle + (at + 1) % cycle
            } else {
                at
            }
        };
        let finite = self.levels * self.ring;
        let image = |person: usize| match person.checked_sub(finite) {
            Some(at) => finite + next(at, people - finite, self.infinite_cycle),
            None => {
                next(person / self.ring, self.levels, self.level_cycle) * self.ring
                    + ring.multiply(person % self.ring, self.multiplier)
            }
        };
        (0..people).map(image).collect()
    }

    /// About how many dead ends a search meets before it finds a design, or has tried everything.
    ///
    /// If pairs fell into classes at random, the last few groups could be completed in so many ways
    /// on average. The search must get past the point where that number is least.
    pub(super) fn difficulty(&self, shape: Shape) -> f64 {
        let (size, pairs) = (shape.size, shape.size * (shape.size - 1) / 2);
        let classes = shape.pairs() as f64 / self.order() as f64;
        let spare = shape.spare_pairs(self.rounds()).unwrap_or(0);
        let (mut free, mut ways, mut least) = (spare as f64 / self.order() as f64, 1.0, 1.0_f64);
        for &round in self.base_rounds.iter().rev() {
            let keeping = self.keeping(round);
            for placed in 0..(2 * shape.groups + keeping) / (2 * keeping) {
                for seat in 1..size {
                    ways *= ((placed * size + seat) * keeping) as f64 / seat as f64;
                }
                for _ in 0..pairs {
                    free += 1.0;
                    ways *= (free / classes).min(1.0);
                }
                least = least.min(ways);
            }
        }
        1.0 / least
    }
}
