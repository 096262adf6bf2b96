//! Designs with an affine symmetry, found by exact cover.
//!
//! Such a symmetry is large, so that a handful of blocks settle a whole design. This finds designs
//! in which every pair, or nearly every pair, meets.

mod blocks;
mod cover;
mod family;
mod orbits;
mod symmetry;

use self::family::Family;
use self::symmetry::Symmetry;
use super::{Design, Shape};
use crate::random::Rng;

/// The steps that a symmetry gets at a time, which take about a millisecond.
const BATCH: u64 = 400_000;
/// The steps that take as long as a move of the local search.
const STEPS_A_MOVE: u64 = 64;
/// A symmetry whose estimated difficulty is above this is not tried.
const HARDEST: f64 = 1e13;

/// The search for one number of rounds.
pub(super) struct Affine {
    shape: Shape,
    candidates: Vec<Candidate>,
}

struct Candidate {
    symmetry: Symmetry,
    /// The steps that it is expected to need.
    expected: f64,
    spent: u64,
    family: Option<Family>,
}

impl Affine {
    pub(super) fn new(shape: Shape, rounds: usize) -> Self {
        let mut candidates = Vec::new();
        if shape.size <= blocks::MOST_SEATS {
            for symmetry in Symmetry::all(shape, rounds) {
                let difficulty = symmetry.difficulty(shape);
                candidates.extend((difficulty < HARDEST).then_some(Candidate {
                    symmetry,
                    // The power is below 1 because branching on the scarcest item avoids most dead
                    // ends.
                    expected: 10.0 * difficulty.powf(0.7),
                    spent: 0,
                    family: None,
                }));
            }
        }
        Self { shape, candidates }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.candidates.is_empty()
    }

    /// Runs one batch on the symmetry with the fewest expected and spent steps. Returns any design
    /// that it found, and the work that it took in moves.
    pub(super) fn attempt(&mut self, rng: &mut Rng) -> (Option<Design>, u64) {
        let cost = |it: &Candidate| it.expected as u64 + it.spent;
        let Some(chosen) = (0..self.candidates.len()).min_by_key(|&it| cost(&self.candidates[it]))
        else {
            return (None, 0);
        };
        let candidate = &mut self.candidates[chosen];
        if candidate.family.is_none() {
            candidate.family = Family::new(self.shape, &candidate.symmetry, rng);
        }
        let (mut design, before) = (None, candidate.spent);
        if let Some(family) = &mut candidate.family {
            while design.is_none() && !family.is_exhausted && family.steps < before + BATCH {
                design = family.attempt(rng);
            }
            candidate.spent = family.steps;
        }
        let steps = candidate.spent - before + 4 * self.shape.pairs() as u64;
        if candidate.family.as_ref().is_none_or(|it| it.is_exhausted) {
            self.candidates.swap_remove(chosen);
        }
        (design, steps / STEPS_A_MOVE)
    }
}
