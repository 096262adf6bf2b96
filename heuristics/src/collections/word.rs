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
    fn widen(self) -> u128;
    fn count(self) -> u32;
    /// The position of the lowest set bit.
    fn first(self) -> u32;
    /// The position after the highest set bit.
    fn end(self) -> u32;
    fn plus(self, other: Self) -> Self;
    /// The position of the set bit that has `rank` set bits below it.
    fn select(self, rank: u32) -> u32;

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

    /// The position of a set bit, at random.
    #[inline(always)]
    fn draw(self, dice: &mut Dice) -> Option<u32> {
        self.any()
            .then(|| self.select(dice.below(self.count() as usize) as u32))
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
            fn widen(self) -> u128 {
                self.into()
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
            fn select(self, rank: u32) -> u32 {
                let (low, high) = (self as u64, (self.widen() >> 64) as u64);
                match rank.checked_sub(low.count_ones()) {
                    Some(rank) if Self::BITS > 64 => 64 + select(high, rank),
                    _ => select(low, rank),
                }
            }
        }
    )*};
}

word!(u64, u128);

#[inline(always)]
fn select(bits: u64, rank: u32) -> u32 {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("bmi2") {
        #[expect(
            unsafe_code,
            reason = "one instruction instead of a loop that mispredicts"
        )]
        // SAFETY: the processor has the instruction, as was just checked.
        return unsafe { std::arch::x86_64::_pdep_u64(1 << rank, bits) }.trailing_zeros();
    }
    (0..rank)
        .fold(bits, |bits, _| bits & (bits - 1))
        .trailing_zeros()
}
