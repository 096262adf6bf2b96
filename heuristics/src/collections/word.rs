//! A day as a bit mask, with its first slot as the lowest bit.

use std::fmt::Debug;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Shl, Shr};

use crate::random::Rng;

/// A bit mask of one day: `u64` for most events, and `u128` or [`Wide`](super::Wide) for those with
/// longer days.
pub(crate) trait Word:
    Copy
    + Debug
    + Default
    + Eq
    + Send
    + Sync
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + BitAndAssign
    + BitOrAssign
    + BitXorAssign
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;
    const ZERO: Self;
    const ONE: Self;

    fn count(self) -> u32;
    /// The position of the lowest set bit.
    fn first(self) -> u32;
    /// The position after the highest set bit.
    fn end(self) -> u32;
    fn plus(self, other: Self) -> Self;
    /// The position of a random set bit. There must be one.
    fn draw_any(self, rng: &mut Rng) -> u32;

    #[inline(always)]
    fn any(self) -> bool {
        self != Self::ZERO
    }

    #[inline(always)]
    fn has(self, bit: u32) -> bool {
        (self >> bit & Self::ONE).any()
    }

    /// A run of `length` set bits from bit `start`. The length must be at least 1.
    #[inline(always)]
    fn run(start: u32, length: u32) -> Self {
        !Self::ZERO >> (Self::BITS - length) << start
    }

    /// The lowest `count` bits, which may be none or all.
    #[inline(always)]
    fn below(count: u32) -> Self {
        let some = !(!Self::ZERO << (count % Self::BITS));
        std::hint::select_unpredictable(count < Self::BITS, some, !Self::ZERO)
    }

    /// These bits if there are any, and otherwise those of `other`.
    #[inline(always)]
    fn or_else(self, other: Self) -> Self {
        std::hint::select_unpredictable(self.any(), self, other)
    }

    /// The lowest run of set bits.
    #[inline(always)]
    fn first_run(self) -> Self {
        self & !self.plus(self & (!self).plus(Self::ONE))
    }

    /// The highest run of set bits.
    #[inline(always)]
    fn last_run(self) -> Self {
        let starts = self & !(self << 1);
        self & !Self::ZERO << ((starts | Self::ONE).end() - 1)
    }

    /// The bits next to a set bit, and not set themselves.
    #[inline(always)]
    fn fringe(self) -> Self {
        (self << 1 | self >> 1) & !self
    }

    /// The starts at which a run of `length` bits would come directly after or directly before a
    /// set bit.
    #[inline(always)]
    fn beside(self, length: u32) -> Self {
        self << 1 | self >> length.clamp(1, Self::BITS - 1)
    }

    /// The position of a set bit, at random.
    #[inline(always)]
    fn draw(self, rng: &mut Rng) -> Option<u32> {
        if self.any() {
            Some(self.draw_any(rng))
        } else {
            None
        }
    }

    /// The positions of the set bits, lowest first.
    #[inline(always)]
    fn ones(mut self) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let bit = self.any().then(|| self.first())?;
            self &= self.plus(!Self::ZERO);
            Some(bit)
        })
    }
}

macro_rules! word {
    ($($word:ty),*) => {$(
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;
            const ZERO: Self = 0;
            const ONE: Self = 1;

            #[inline(always)]
            fn count(self) -> u32 {
                self.count_ones()
            }

            #[inline(always)]
            fn first(self) -> u32 {
                self.trailing_zeros()
            }

            #[inline(always)]
            fn end(self) -> u32 {
                Self::BITS - self.leading_zeros()
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn draw_any(self, rng: &mut Rng) -> u32 {
                let (low, high) = (self as u64, (u128::from(self) >> 64) as u64);
                if Self::BITS > 64 && rng.below(self.count() as usize) >= low.count_ones() as usize {
                    64 + rng.one_of(high)
                } else {
                    rng.one_of(low)
                }
            }
        }
    )*};
}

word!(u64, u128);
