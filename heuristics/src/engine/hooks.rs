//! The points at which a cooling can be extended to several workers or several schedules.

use crate::random::Rng;

/// Callbacks around each cooling and each batch of moves. [`Leader`](super::Leader) uses them to
/// work with helpers, and [`Population`](super::Population) to cool several schedules in turn.
pub(crate) trait CoolingHooks<N> {
    /// Whether other workers are helping with this schedule.
    fn has_helpers(&self) -> bool {
        false
    }

    /// Called before a cooling of about `moves` moves, in a problem where `size` things can move.
    fn begin_cooling(&mut self, _: &N, _size: usize, _moves: f64) {}

    /// Called before each batch, with the progress of the cooling from 0 to 1. It may swap another
    /// schedule into the neighbourhood, and returns the progress that applies to that schedule.
    fn before_batch(&mut self, _: &mut N, done: f64) -> f64 {
        done
    }

    /// Called after each batch. Returns how many moves the helpers have drawn since the last call,
    /// and how many of those were made.
    fn after_batch(&mut self, _: &mut N, _: &mut Rng, _temperature: f64) -> (u64, u64) {
        (0, 0)
    }

    /// Called after a cooling.
    fn end_cooling(&mut self, _: &mut N) {}
}

/// Plain annealing, by one worker on one schedule.
pub(crate) struct NoHooks;

impl<N> CoolingHooks<N> for NoHooks {}
