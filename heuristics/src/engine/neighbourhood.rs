//! What annealing and tabu search need to know of a problem.

use crate::random::Rng;
use crate::{Schedule, Score};

/// The energy of one unit of cost. Terms that only guide the search weigh a fraction of this.
pub(crate) const UNIT: i64 = 256;

/// A current schedule, and the moves that change it.
///
/// The searches minimise an *energy*: the cost, plus penalties and guiding terms that the
/// neighbourhood may adapt. The *record* is the best legal schedule since the round began. It is
/// ranked by [`Score`] and not by energy.
pub(crate) trait Neighbourhood {
    /// Draws a move. If the move is allowed and raises the energy by at most `limit`, it is left
    /// pending and its change in energy is returned. Equal generators must draw the same move from
    /// the same state.
    fn propose(&mut self, rng: &mut Rng, limit: i64) -> Option<i64>;

    /// Tries about `moves` moves, and returns how many were tried and how many made. For each,
    /// `limit` draws the greatest rise in energy to accept. A neighbourhood may override this to
    /// process moves in bulk.
    #[inline(always)]
    fn try_moves(
        &mut self,
        rng: &mut Rng,
        moves: u64,
        limit: impl Fn(&mut Rng) -> i64,
    ) -> (u64, u64) {
        let mut made = 0;
        for _ in 0..moves {
            let limit = limit(rng);
            if self.propose(rng, limit).is_some() {
                self.accept();
                made += 1;
            }
        }
        (moves, made)
    }

    /// Like [`Self::propose`] with no limit, but finds the best way to place something that is left
    /// out. It skips any move that would enter an [attribute](Self::attributes) for which `is_tabu`
    /// holds.
    fn propose_placing(&mut self, _: &mut Rng, _is_tabu: impl Fn(usize) -> bool) -> Option<i64> {
        None
    }

    /// Makes the pending move.
    fn accept(&mut self);

    /// Drops the pending move.
    fn reject(&mut self);

    /// Whether the pending move would lead to a legal schedule that sets a new record.
    fn breaks_record(&self) -> bool;

    /// The tabu attributes of the pending move. Each thing that it shifts has one number for its
    /// old position and one for its new one. Tabu search forbids a return to the old one.
    fn attributes(&self) -> impl Iterator<Item = (usize, usize)>;

    /// Adapts the penalty weights to the current state. It is called between batches of moves.
    fn adapt(&mut self, rng: &mut Rng);

    /// Signals that the round is about to end, so that the neighbourhood can steer towards a legal
    /// state.
    fn quench(&mut self) {}

    /// Forgets the record and sets up a round. The round starts from the legal part of `from`, or
    /// without one from where the last round ended.
    fn begin(&mut self, round: Round, from: Option<&Schedule>, rng: &mut Rng);

    /// The score of the record, if there is one. Ties may be left at 0.
    fn record(&self) -> Option<Score>;

    /// The schedule of the record.
    fn export(&self) -> Schedule;

    /// The scales of this problem.
    fn scales(&self) -> Scales;
}

/// What a neighbourhood is told as a round begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Round {
    /// How many rounds this neighbourhood has had.
    pub number: u64,
    /// The round's number plus the worker's. It lets workers try different settings at the same
    /// time.
    pub variant: u64,
}

/// The scales of a problem, from which the searches derive their own settings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    /// The number of things that can move.
    pub size: usize,
    /// The temperature at which the search accepts almost no uphill move.
    pub cold: f64,
    /// The share of uphill moves that annealing should take at its hottest.
    pub uphill: f64,
    /// The greatest ratio of the hottest temperature to `cold`.
    pub range: f64,
    /// A cooling that would take more than this share of the remaining time becomes the last, and
    /// is stretched to take all of it. The share is small for problems where one slow cooling beats
    /// several quick ones.
    pub last_cooling: f64,
    /// The moves between two calls of [`Neighbourhood::adapt`].
    pub batch: u64,
    /// Whether the round's task is to place what is left out. See
    /// [`Neighbourhood::propose_placing`].
    pub is_placing: bool,
}
