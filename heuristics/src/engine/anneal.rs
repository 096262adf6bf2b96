//! Simulated annealing: one cooling, from a calibrated temperature down to a quench.

use super::dispatch::{batch, propose};
use super::monitor::Monitor;
use super::{CoolingHooks, Neighbourhood, Scales};
use crate::random::Rng;

/// The final share of a cooling, called the quench. In it the temperature falls linearly to zero,
/// so that the search ends in a local optimum.
const QUENCH: f64 = 0.02;
/// The moves that are sampled to calibrate the temperature.
const SAMPLES: usize = 256;

/// The settings of one cooling. Its progress is the share of its moves or of the remaining time
/// that has been used, whichever is greater.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cooling {
    pub moves: u64,
    /// How far to reheat first, from 0 for not at all to 1 for the calibrated temperature.
    pub reheat: f64,
}

pub(super) fn cool<N: Neighbourhood>(
    space: &mut N,
    rng: &mut Rng,
    monitor: &mut Monitor,
    hooks: &mut impl CoolingHooks<N>,
    cooling: Cooling,
) {
    let scales = space.scales();
    let range = (calibrate(space, rng, &scales) / scales.cold).powf(cooling.reheat);
    let (first_move, time) = (monitor.moves, monitor.time_left());
    let mut is_quenching = false;
    loop {
        let by_time = (monitor.time_left().zip(time)).map_or(0.0, |(left, time)| {
            1.0 - left.div_duration_f64(time).max(0.0)
        });
        let done = by_time.max((monitor.moves - first_move) as f64 / cooling.moves as f64);
        let temperature = match 1.0 - hooks.before_batch(space, done) {
            left if left > QUENCH => scales.cold * range.powf((left - QUENCH) / (1.0 - QUENCH)),
            left if left > 0.0 => scales.cold * left / QUENCH,
            _ => break,
        };
        if temperature < scales.cold && !std::mem::replace(&mut is_quenching, true) {
            space.quench();
        }
        let own = batch(space, rng, temperature, scales.batch);
        space.adapt(rng);
        let others = hooks.after_batch(space, rng, temperature);
        if !monitor.tick(space, (own.0 + others.0, own.1 + others.1), temperature) {
            break;
        }
    }
    hooks.end_cooling(space);
}

/// Draws the Metropolis threshold: the greatest rise in energy that the next move may cause.
/// Drawing it before the move lets a neighbourhood abandon a bad move halfway.
pub(super) fn threshold(temperature: f64) -> impl Fn(&mut Rng) -> i64 {
    move |rng| (temperature as f32 * rng.exponential()) as i64
}

/// Samples moves from the current state, and finds by bisection the temperature at which the share
/// [`Scales::uphill`] of the uphill ones would be accepted.
fn calibrate(space: &mut impl Neighbourhood, rng: &mut Rng, scales: &Scales) -> f64 {
    let mut rises = Vec::with_capacity(SAMPLES);
    for _ in 0..SAMPLES {
        if let Some(delta) = propose(space, rng, i64::MAX / 2) {
            space.reject();
            rises.extend((delta > 0).then_some(delta as f64));
        }
    }
    let (mut low, mut high) = (scales.cold, scales.cold * scales.range);
    for _ in 0..6 {
        let middle = (low * high).sqrt();
        let taken: f64 = rises.iter().map(|rise| (-rise / middle).exp()).sum();
        if taken > scales.uphill * rises.len() as f64 {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}
