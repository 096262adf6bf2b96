//! What a cooling has beside its one worker and its one schedule.

use crate::random::Rng;

/// Other workers on the same schedule, or other schedules for the same worker.
pub(crate) trait CoolingHooks<N> {
    /// Whether there are no other workers.
    fn has_helpers(&self) -> bool {
        false
    }

    /// Begins a cooling of about this many `moves`, for a `size` of things that can move.
    fn begin_cooling(&mut self, _: &N, _size: usize, _moves: f64) {}

    /// Precedes each batch of a cooling that is `done` so far, from 0 to 1. It may put another
    /// schedule into the space, and says how far that one has cooled.
    fn before_batch(&mut self, _: &mut N, done: f64) -> f64 {
        done
    }

    /// Follows each batch. Gives the moves that others have drawn since the last, and how many of
    /// them it has made.
    fn after_batch(&mut self, _: &mut N, _: &mut Rng, _temperature: f64) -> (u64, u64) {
        (0, 0)
    }

    /// Ends a cooling.
    fn end_cooling(&mut self, _: &mut N) {}
}

/// The crew of a worker that has no helpers.
pub(crate) struct NoHooks;

impl<N> CoolingHooks<N> for NoHooks {}
