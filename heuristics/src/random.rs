//! Random draws for the searches. Each takes one step of a fast generator and no division.

use std::iter::Chain;
use std::slice::Iter;

use rand::seq::SliceRandom;
use rand::{Rng as _, SeedableRng};
use rand_pcg::{Pcg64, Pcg64Mcg};

/// A worker's random number generator. A copy replays the same draws.
#[derive(Clone, Debug)]
pub(crate) struct Rng {
    stream: Pcg64Mcg,
    position: u32,
    /// Whether the processor has BMI2. It is cached, because detecting it would put a call into the
    /// innermost loops.
    #[cfg(target_arch = "x86_64")]
    has_pdep: bool,
}

impl Rng {
    pub(crate) fn new(seed: u64, stream: usize) -> Self {
        let stream = Pcg64Mcg::from_rng(&mut Pcg64::new(seed.into(), stream as u128));
        Self {
            stream,
            position: 0,
            #[cfg(target_arch = "x86_64")]
            has_pdep: std::arch::is_x86_feature_detected!("bmi2"),
        }
    }

    #[inline(always)]
    pub(crate) fn bits(&mut self) -> u64 {
        self.stream.next_u64()
    }

    /// A uniform number below `count`. The bias is less than `count` in 2³², which does not matter
    /// to a search.
    #[inline(always)]
    pub(crate) fn below(&mut self, count: usize) -> usize {
        (((self.bits() >> 32) * count as u64) >> 32) as usize
    }

    /// Cycles through the numbers below `count`. Over time this gives the same mix as random draws,
    /// but the processor can predict a branch on it.
    #[inline(always)]
    pub(crate) fn cycle(&mut self, count: u32) -> usize {
        self.position = if self.position + 1 < count {
            self.position + 1
        } else {
            0
        };
        self.position as usize
    }

    #[inline(always)]
    pub(crate) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    #[inline(always)]
    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// The position of a random set bit of `mask`, which must not be 0.
    #[inline(always)]
    pub(crate) fn one_of(&mut self, mask: u64) -> u32 {
        let rank = self.below(mask.count_ones() as usize);
        #[cfg(target_arch = "x86_64")]
        if self.has_pdep {
            #[expect(
                unsafe_code,
                reason = "one instruction instead of a loop that mispredicts"
            )]
            // SAFETY: `has_pdep` is true only if the processor was found to support BMI2.
            return unsafe { std::arch::x86_64::_pdep_u64(1 << rank, mask) }.trailing_zeros();
        }
        (0..rank)
            .fold(mask, |mask, _| mask & (mask - 1))
            .trailing_zeros()
    }

    /// All of `items`, from a random one to the end and then round from the start.
    #[inline(always)]
    pub(crate) fn rotated<'a, T>(&mut self, items: &'a [T]) -> Chain<Iter<'a, T>, Iter<'a, T>> {
        let (before, after) = items.split_at(self.below(items.len()));
        after.iter().chain(before)
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.stream);
    }

    /// An approximately exponential draw with mean 1. It uses the bit pattern of a float as a
    /// piecewise linear logarithm, which is much faster than `ln`.
    #[inline(always)]
    pub(crate) fn exponential(&mut self) -> f32 {
        const TOP: u32 = (127 + 32) << 23;
        const PER_BIT: f32 = std::f32::consts::LN_2 / (1 << 23) as f32;
        let draw = ((self.bits() >> 32) as u32 | 1) as f32;
        (TOP - draw.to_bits()) as f32 * PER_BIT
    }
}
