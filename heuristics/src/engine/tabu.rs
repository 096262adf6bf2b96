//! Tabu search: always make a move, even an uphill one, and forbid undoing it for a while.
//!
//! While something is left out, each step takes the best of all the ways to place one of several
//! such things. Otherwise a step samples moves, and takes the first that improves or else the least
//! bad.

use super::Neighbourhood;
use super::dispatch::{accept, propose};
use super::monitor::Monitor;
use crate::random::Rng;

/// The moves that are sampled for each step. Most moves are aimed at a flaw, so a small sample
/// usually has a good one.
const CANDIDATES: u64 = 48;
/// The least number of steps for which undoing a move is forbidden. Up to as many again are added
/// at random, which breaks cycles of any fixed length.
const TENURE: usize = 6;
/// A step may raise the energy by at most this many times the cold temperature. A sample often has
/// only bad moves, and it is then better to draw another.
const CLIMB: f64 = 6.0;
/// The search is shaken after this many steps without a new record, per thing that can move.
const STALE: u64 = 40;
/// The random moves of one shake.
const SHAKE: usize = 8;

/// The tabu list: for each attribute, the step until which it may not be entered.
struct Memory {
    until: Vec<u32>,
    step: u32,
}

impl Memory {
    /// The size of the table. Attributes beyond it share entries, which at worst forbids a harmless
    /// move.
    const ENTRIES: usize = 1 << 15;

    fn new() -> Self {
        Self {
            until: vec![0; Self::ENTRIES],
            step: 0,
        }
    }

    fn forbids(&self, space: &impl Neighbourhood) -> bool {
        space.attributes().any(|(_, enters)| self.is_tabu(enters))
    }

    fn is_tabu(&self, attribute: usize) -> bool {
        self.until[attribute % Self::ENTRIES] > self.step
    }

    fn make(&mut self, space: &mut impl Neighbourhood, rng: &mut Rng) {
        let until = self
            .step
            .saturating_add((TENURE + rng.below(TENURE)) as u32);
        for (leaves, _) in space.attributes() {
            self.until[leaves % Self::ENTRIES] = until;
        }
        accept(space);
    }
}

/// Places what is left out of `space`, for about `moves` evaluations or until all is placed.
/// Weights are not adapted here, because their growth would hide how much is left out.
pub(super) fn place(
    space: &mut impl Neighbourhood,
    rng: &mut Rng,
    monitor: &mut Monitor,
    moves: u64,
) {
    let (mut memory, end) = (Memory::new(), monitor.moves + moves);
    while monitor.moves < end && space.scales().is_placing {
        memory.step = memory.step.wrapping_add(1);
        let effort = if space
            .propose_placing(rng, |it| memory.is_tabu(it))
            .is_some()
        {
            memory.make(space, rng);
            (CANDIDATES, 1)
        } else {
            let climb = (CLIMB * space.scales().cold) as i64;
            steps(space, rng, &mut memory, climb, CANDIDATES)
        };
        if !monitor.tick(space, effort, 0.0) {
            return;
        }
    }
}

/// Searches `space` for about `moves` evaluations.
pub(super) fn search(
    space: &mut impl Neighbourhood,
    rng: &mut Rng,
    monitor: &mut Monitor,
    moves: u64,
) {
    let scales = space.scales();
    let mut memory = Memory::new();
    let (end, climb) = (monitor.moves + moves, (CLIMB * scales.cold) as i64);
    let (mut record, mut stale) = (space.record(), 0);
    let shake_limit = (4.0 * scales.cold * scales.range) as i64 + climb;
    shake(space, rng, &mut memory, shake_limit);
    while monitor.moves < end {
        let before = memory.step;
        let effort = steps(space, rng, &mut memory, climb, scales.batch);
        space.adapt(rng);
        stale += u64::from(memory.step.wrapping_sub(before));
        if space.record() != record {
            (record, stale) = (space.record(), 0);
        } else if stale > STALE * scales.size as u64 {
            shake(space, rng, &mut memory, shake_limit);
            stale = 0;
        }
        if !monitor.tick(space, effort, 0.0) {
            return;
        }
    }
}

/// Takes steps until `moves` candidates have been evaluated. Returns how many moves were evaluated
/// and how many made.
fn steps(
    space: &mut impl Neighbourhood,
    rng: &mut Rng,
    memory: &mut Memory,
    climb: i64,
    moves: u64,
) -> (u64, u64) {
    let (mut evaluated, mut made) = (0, 0);
    while evaluated < moves {
        memory.step = memory.step.wrapping_add(1);
        // A candidate is stored as the state of the generator that drew it, and is drawn again to
        // be made.
        let mut chosen = None;
        let mut limit = climb;
        for _ in 0..CANDIDATES {
            evaluated += 1;
            let drawn_by = rng.clone();
            let Some(delta) = propose(space, rng, limit) else {
                continue;
            };
            // The aspiration criterion: a tabu move is allowed if it sets a new record.
            if !memory.forbids(space) || space.breaks_record() {
                (chosen, limit) = (Some(drawn_by), delta - 1);
            }
            space.reject();
            // Take the first improving move. Searching on for a better one costs more than it
            // gains.
            if limit < -1 {
                break;
            }
        }
        if chosen.is_some_and(|mut drawn_by| propose(space, &mut drawn_by, climb).is_some()) {
            memory.make(space, rng);
            made += 1;
        }
    }
    (evaluated, made)
}

/// Diversifies: makes a few random moves of up to `limit` each, and forbids undoing them.
fn shake(space: &mut impl Neighbourhood, rng: &mut Rng, memory: &mut Memory, limit: i64) {
    let mut left = SHAKE;
    for _ in 0..SHAKE * CANDIDATES as usize {
        if left > 0 && propose(space, rng, limit).is_some() {
            memory.make(space, rng);
            left -= 1;
        }
    }
}
