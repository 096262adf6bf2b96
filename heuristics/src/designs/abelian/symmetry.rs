//! The symmetries that a schedule of equal groups could have.

use crate::arithmetic::prime_factors;

/// An abelian group that shifts people within orbits, and maps the schedule onto itself.
///
/// It is the product of a subgroup that fixes every round, and a cyclic subgroup that turns each
/// *base round* into `turns` rounds. Person `p` is element `p % order` of orbit `p / order`, and
/// people after the last orbit are fixed points.
#[derive(Clone, Debug)]
pub(super) struct Symmetry {
    /// The orders of the cyclic factors of the subgroup that fixes every round.
    factors: Vec<usize>,
    pub turns: usize,
    pub orbits: usize,
    pub fixed: usize,
    pub base_rounds: usize,
    /// The base rounds in which each group is its own image under a shift of order 2.
    pub doubled_rounds: usize,
}

impl Symmetry {
    /// Every symmetry that counting does not rule out, for `people` in groups of `size` over
    /// `rounds`.
    pub(super) fn all(people: usize, size: usize, rounds: usize) -> Vec<Self> {
        let mut all = Vec::new();
        let groups = people / size;
        for kept in (1..=groups * 2).filter(|&kept| people.is_multiple_of(kept)) {
            let primes = prime_factors(kept);
            let is_cyclic = primes.windows(2).all(|pair| pair[0] != pair[1]);
            for factors in [Some(primes), (!is_cyclic).then(|| vec![kept])]
                .into_iter()
                .flatten()
            {
                for turns in 1..people {
                    let (order, base_rounds) = (kept * turns, rounds.div_ceil(turns));
                    let fixed = people % order;
                    let doubled = if kept % 2 == 0 && size.is_multiple_of(2) {
                        base_rounds
                    } else {
                        0
                    };
                    for doubled_rounds in 0..=doubled {
                        let orbits = people / order;
                        let factors = factors.clone();
                        all.push(Self {
                            factors,
                            turns,
                            orbits,
                            fixed,
                            base_rounds,
                            doubled_rounds,
                        });
                    }
                }
            }
        }
        all.retain(|symmetry| symmetry.order() > 1 && symmetry.could_work(people, size));
        all
    }

    fn could_work(&self, people: usize, size: usize) -> bool {
        let (groups, kept) = (people / size, self.kept());
        let plain_rounds = self.base_rounds - self.doubled_rounds;
        // A pair that a shift of order 2 maps onto itself can only meet in a doubled group.
        let own_images = self.orbits * self.order() * self.involutions(self.order()).count() / 2;
        let met_as_images = self.doubled_rounds * self.turns * people / 2;
        let met = self.base_rounds * self.turns * people * (size - 1) / 2;
        let never = own_images + self.fixed * self.fixed.saturating_sub(1) / 2;
        (self.fixed == 0 || kept == 1 && self.fixed <= groups)
            && (plain_rounds == 0 || groups.is_multiple_of(kept))
            && (self.doubled_rounds == 0 || (2 * groups).is_multiple_of(kept))
            && met_as_images <= own_images
            && met - met_as_images + never <= people * (people - 1) / 2
    }

    /// The order of the subgroup that fixes every round. Its elements are the numbers below this.
    pub(super) fn kept(&self) -> usize {
        self.factors.iter().product()
    }

    pub(super) fn order(&self) -> usize {
        self.kept() * self.turns
    }

    /// The sum of two elements, digit by digit.
    pub(super) fn add(&self, mut a: usize, mut b: usize) -> usize {
        let (mut sum, mut place) = (0, 1);
        for &factor in self.factors.iter().chain([&self.turns]) {
            sum += (a + b) % factor * place;
            (a, b, place) = (a / factor, b / factor, place * factor);
        }
        sum
    }

    /// The elements of order 2 among those below `limit`.
    pub(super) fn involutions(&self, limit: usize) -> impl Iterator<Item = usize> {
        (1..limit).filter(|&element| self.add(element, element) == 0)
    }

    /// The image of a person under a shift.
    pub(super) fn shift(&self, person: usize, by: usize) -> usize {
        let order = self.order();
        if person >= self.orbits * order {
            person
        } else {
            person / order * order + self.add(person % order, by)
        }
    }
}
