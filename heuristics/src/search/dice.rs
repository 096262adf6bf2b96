//! The few kinds of random draw that moves need, each at the price of one multiplication.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::{Pcg64, Pcg64Mcg};

/// A worker's random stream. A copy replays the same draws.
#[derive(Clone, Debug)]
pub(crate) struct Dice(Pcg64Mcg);

impl Dice {
    pub(crate) fn new(seed: u64, stream: usize) -> Self {
        Self(Pcg64Mcg::from_rng(&mut Pcg64::new(
            seed.into(),
            stream as u128,
        )))
    }

    #[inline(always)]
    pub(crate) fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number below `count`. Its bias, under `count` in 2³², does not matter to a search.
    #[inline(always)]
    pub(crate) fn below(&mut self, count: usize) -> usize {
        (((self.bits() >> 32) * count as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(crate) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    #[inline(always)]
    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.0);
    }

    /// Close to −ln of a uniform draw. A float's bits are a piecewise linear logarithm.
    #[inline(always)]
    pub(crate) fn exponential(&mut self) -> f32 {
        const TOP: u32 = (127 + 32) << 23;
        const PER_BIT: f32 = std::f32::consts::LN_2 / (1 << 23) as f32;
        let draw = ((self.bits() >> 32) as u32 | 1) as f32;
        (TOP - draw.to_bits()) as f32 * PER_BIT
    }
}
