//! A day as a bit mask, with its first slot as the lowest bit.

use std::fmt::Debug;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Shl, Shr};

use crate::search::Dice;

/// `u64` for most events, and `u128` for those with longer days.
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

    fn narrow(bits: u128) -> Self;
    fn count(self) -> u32;
    /// The position of the lowest set bit.
    fn first(self) -> u32;
    /// The position after the highest set bit.
    fn end(self) -> u32;
    fn plus(self, other: Self) -> Self;
    fn rotated(self, by: u32) -> Self;

    #[inline(always)]
    fn any(self) -> bool {
        self != Self::ZERO
    }

    #[inline(always)]
    fn has(self, bit: u32) -> bool {
        (self >> bit & Self::ONE).any()
    }

    /// `length` bits, at least one, from bit `start`.
    #[inline(always)]
    fn run(start: u32, length: u32) -> Self {
        !Self::ZERO >> (Self::BITS - length) << start
    }

    /// The bits next to a set bit, and not set themselves.
    #[inline(always)]
    fn fringe(self) -> Self {
        (self << 1 | self >> 1) & !self
    }

    /// A set bit at random, all of which lie below `width`. Bits after a gap are favoured, which
    /// is the price of drawing in constant time.
    #[inline(always)]
    fn draw(self, width: u32, dice: &mut Dice) -> Option<u32> {
        let from = dice.below(width as usize) as u32;
        self.any()
            .then(|| (self.rotated(from).first() + from) % Self::BITS)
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
            fn narrow(bits: u128) -> Self {
                bits as Self
            }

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
            fn rotated(self, by: u32) -> Self {
                self.rotate_right(by)
            }
        }
    )*};
}

word!(u64, u128);
