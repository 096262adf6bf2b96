//! A mask for the longest days, of several machine words.

use std::array::from_fn;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Shl, Shr};

use super::Word;
use crate::random::Rng;

/// Enough 64-bit words for a day of five-minute slots.
const LIMBS: usize = 5;

/// An unsigned number, with its lowest limb first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wide([u64; LIMBS]);

impl Wide {
    /// The limb at `index`, or 0 if that is out of range.
    fn limb(self, index: usize) -> u128 {
        self.0.get(index).copied().unwrap_or(0).into()
    }
}

macro_rules! bitwise {
    ($($plain:ident $method:ident, $assigning:ident $assign:ident;)*) => {$(
        impl $plain for Wide {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(from_fn(|limb| self.0[limb].$method(other.0[limb])))
            }
        }

        impl $assigning for Wide {
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    )*};
}

bitwise! {
    BitAnd bitand, BitAndAssign bitand_assign;
    BitOr bitor, BitOrAssign bitor_assign;
    BitXor bitxor, BitXorAssign bitxor_assign;
}

impl Not for Wide {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(Not::not))
    }
}

impl Shl<u32> for Wide {
    type Output = Self;

    fn shl(self, by: u32) -> Self {
        Self(from_fn(|limb| {
            let from = limb.wrapping_sub(by as usize / 64);
            ((self.limb(from) << 64 | self.limb(from.wrapping_sub(1))) << (by % 64) >> 64) as u64
        }))
    }
}

impl Shr<u32> for Wide {
    type Output = Self;

    fn shr(self, by: u32) -> Self {
        Self(from_fn(|limb| {
            let from = limb + by as usize / 64;
            ((self.limb(from + 1) << 64 | self.limb(from)) >> (by % 64)) as u64
        }))
    }
}

impl Word for Wide {
    const BITS: u32 = 64 * LIMBS as u32;
    const ZERO: Self = Self([0; LIMBS]);
    const ONE: Self = {
        let mut one = Self::ZERO;
        one.0[0] = 1;
        one
    };

    fn count(self) -> u32 {
        self.0.iter().map(|limb| limb.count_ones()).sum()
    }

    fn first(self) -> u32 {
        let lowest = self.0.iter().position(|&limb| limb != 0);
        lowest.map_or(Self::BITS, |limb| 64 * limb as u32 + self.0[limb].first())
    }

    fn end(self) -> u32 {
        let highest = self.0.iter().rposition(|&limb| limb != 0);
        highest.map_or(0, |limb| 64 * limb as u32 + self.0[limb].end())
    }

    fn plus(self, other: Self) -> Self {
        let mut sum = 0;
        Self(from_fn(|limb| {
            sum = (sum >> 64) + self.limb(limb) + other.limb(limb);
            sum as u64
        }))
    }

    fn draw_any(self, rng: &mut Rng) -> u32 {
        let (mut rank, mut limb) = (rng.below(self.count() as usize) as u32, 0);
        while let Some(left) = rank.checked_sub(self.0[limb].count_ones()) {
            (rank, limb) = (left, limb + 1);
        }
        64 * limb as u32 + rng.one_of(self.0[limb])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_shift_and_carry_across_limbs() {
        for (start, length) in [(0, 1), (60, 8), (63, 130), (127, 1), (0, 288), (200, 120)] {
            let run = Wide::run(start, length);
            assert!(run.ones().eq(start..start + length));
            assert_eq!((run.count(), run.end()), (length, start + length));
            assert_eq!(run >> start, Wide::below(length));
            let carried = run.plus(Wide::ONE << start);
            assert!(
                carried
                    .ones()
                    .eq(Some(start + length).filter(|&it| it < Wide::BITS))
            );
            assert!(run.has(run.draw_any(&mut Rng::new(start.into(), 0))));
        }
    }
}
