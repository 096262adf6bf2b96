//! The calls in which a search spends its time, each compiled twice. The version with popcount
//! and BMI instructions is chosen at run time, so a plain build is fast and runs on any processor.

use multiversion::multiversion;

use super::Neighbourhood;
use super::anneal::threshold;
use crate::random::Rng;

#[multiversion(targets("x86_64+popcnt+lzcnt+bmi1+bmi2"))]
pub(super) fn propose<N: Neighbourhood>(space: &mut N, rng: &mut Rng, limit: i64) -> Option<i64> {
    space.propose(rng, limit)
}

#[multiversion(targets("x86_64+popcnt+lzcnt+bmi1+bmi2"))]
pub(super) fn accept<N: Neighbourhood>(space: &mut N) {
    space.accept();
}

#[multiversion(targets("x86_64+popcnt+lzcnt+bmi1+bmi2"))]
pub(super) fn batch<N: Neighbourhood>(
    space: &mut N,
    rng: &mut Rng,
    temperature: f64,
    moves: u64,
) -> (u64, u64) {
    space.try_moves(rng, moves, threshold(temperature))
}
