//! Simulated annealing: one cooling, from a calibrated temperature down to a quench.

use std::time::Instant;

use super::dispatch::{accept, propose};
use super::pace::Pace;
use super::{Climate, Dice, Neighbourhood};

/// The last part of a cooling, in which the temperature falls on to nothing and ties settle.
const QUENCH: f64 = 0.02;
/// The moves that are sampled to calibrate the temperature.
const SAMPLES: usize = 256;

/// One cooling. It ends with its moves or at its deadline, and is paced by whichever is nearer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cooling {
    pub moves: u64,
    pub deadline: Option<Instant>,
    /// How far to reheat first, from 0 for not at all to 1 for the calibrated temperature.
    pub warmth: f64,
}

pub(super) fn cool(
    space: &mut impl Neighbourhood,
    dice: &mut Dice,
    pace: &mut Pace,
    cooling: Cooling,
) {
    let climate = space.climate();
    let range = (calibrate(space, dice, &climate) / climate.cold).powf(cooling.warmth);
    let (first_move, began) = (pace.moves, Instant::now());
    let mut winds_up = false;
    loop {
        let by_time = cooling
            .deadline
            .map_or(0.0, |end| began.elapsed().div_duration_f64(end - began));
        let done = by_time.max((pace.moves - first_move) as f64 / cooling.moves as f64);
        let temperature = match 1.0 - done {
            left if left > QUENCH => climate.cold * range.powf((left - QUENCH) / (1.0 - QUENCH)),
            left if left > 0.0 => climate.cold * left / QUENCH,
            _ => return,
        };
        if temperature < climate.cold && !std::mem::replace(&mut winds_up, true) {
            space.wind_up();
        }
        let accepted = batch(space, dice, temperature as f32, climate.batch);
        space.adapt(dice);
        if !pace.tick(space, (climate.batch, accepted), temperature) {
            return;
        }
    }
}

/// Tries `moves` moves, and says how many it made. The Metropolis test is drawn first, as the most
/// that a move may cost, so that a neighbourhood can give up on a bad move halfway.
fn batch(space: &mut impl Neighbourhood, dice: &mut Dice, temperature: f32, moves: u64) -> u64 {
    let mut accepted = 0;
    for _ in 0..moves {
        let limit = (temperature * dice.exponential()) as i64;
        if propose(space, dice, limit).is_some() {
            accept(space);
            accepted += 1;
        }
    }
    accepted
}

/// The temperature at which the climate's share of uphill moves from here would be taken.
fn calibrate(space: &mut impl Neighbourhood, dice: &mut Dice, climate: &Climate) -> f64 {
    let mut rises = Vec::with_capacity(SAMPLES);
    for _ in 0..SAMPLES {
        if let Some(delta) = propose(space, dice, i64::MAX / 2) {
            space.reject();
            rises.extend((delta > 0).then_some(delta as f64));
        }
    }
    let (mut low, mut high) = (climate.cold, climate.cold * climate.range);
    for _ in 0..6 {
        let middle = (low * high).sqrt();
        let taken: f64 = rises.iter().map(|rise| (-rise / middle).exp()).sum();
        if taken > climate.uphill * rises.len() as f64 {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}
