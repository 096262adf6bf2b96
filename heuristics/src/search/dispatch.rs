//! The two calls in which a search spends its time, each compiled twice. The version with popcount
//! and BMI instructions is chosen at run time, so a plain build is fast and runs on any processor.

use multiversion::multiversion;

use super::{Dice, Neighbourhood};

#[multiversion(targets("x86_64+popcnt+lzcnt+bmi1+bmi2"))]
pub(super) fn propose<N: Neighbourhood>(space: &mut N, dice: &mut Dice, limit: i64) -> Option<i64> {
    space.propose(dice, limit)
}

#[multiversion(targets("x86_64+popcnt+lzcnt+bmi1+bmi2"))]
pub(super) fn accept<N: Neighbourhood>(space: &mut N) {
    space.accept();
}
