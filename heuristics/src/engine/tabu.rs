//! Tabu search: keep moving, also uphill, and do not go straight back.
//!
//! While the task is to place what is left out, a step is the best of every way to place some of
//! that. Otherwise it is the first of a sample of moves that gains, or else the least bad.

use super::Neighbourhood;
use super::dispatch::{accept, propose};
use super::monitor::Monitor;
use crate::random::Rng;

/// The moves drawn for each step. Most are aimed at a flaw, so a short list holds a good one.
const CANDIDATES: u64 = 48;
/// The steps for which a return is forbidden: this many, and up to as many again at random, which
/// breaks cycles of any fixed length.
const TENURE: usize = 6;
/// A step may climb this many times the cold temperature. A sampled list often holds nothing
/// better than a bad move, and it is then better to draw again.
const CLIMB: f64 = 6.0;
/// The steps without a new record, for each thing that can move, before the search is shaken.
const STALE: u64 = 40;
/// The random moves of one shake.
const SHAKE: usize = 8;

/// Which returns are forbidden, and until when.
struct Memory {
    until: Vec<u32>,
    step: u32,
}

impl Memory {
    /// Attributes share entries where there are more than this. A false tabu does no harm.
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

/// Places what is left out of `space`, for about `moves` evaluations or until all is placed. Weights
/// stay as they are: their growth would drown out the count of what is left out.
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

/// Takes steps until `moves` candidates are evaluated, and gives the moves evaluated and made.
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
        // A candidate is remembered as the rng that drew it.
        let mut chosen = None;
        let mut limit = climb;
        for _ in 0..CANDIDATES {
            evaluated += 1;
            let drawn_by = rng.clone();
            let Some(delta) = propose(space, rng, limit) else {
                continue;
            };
            // Aspiration: nothing is forbidden that beats the record.
            if !memory.forbids(space) || space.breaks_record() {
                (chosen, limit) = (Some(drawn_by), delta - 1);
            }
            space.reject();
            // Looking on for a greater gain costs more steps than it saves.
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
