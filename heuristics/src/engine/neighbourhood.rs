//! What annealing and tabu search need to know of a problem.

use crate::random::Rng;
use crate::{Schedule, Score};

/// The energy of one unit of cost. What only guides the search is a fraction of it.
pub(crate) const UNIT: i64 = 256;

/// A schedule under change, and the moves that change it.
///
/// The searches minimise an *energy*: the cost, plus penalties and guides that the neighbourhood
/// is free to adapt. Its *record*, the best legal schedule that it has been in since the round
/// began, goes by [`Score`] alone.
pub(crate) trait Neighbourhood {
    /// Draws a move. If it is legal and raises the energy by at most `limit`, gives that change and
    /// leaves the move pending. The same rng in the same state draw the same move.
    fn propose(&mut self, rng: &mut Rng, limit: i64) -> Option<i64>;

    /// Tries about `moves` moves, makes each that raises the energy by at most what `limit` draws
    /// for it, and gives the moves tried and made. It may be faster at that than one by one.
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

    /// As [`Self::propose`] with no limit, for the best way to place something that is left out. It
    /// passes over a move to where `is_tabu`, by the numbers of [`Self::attributes`].
    fn propose_placing(&mut self, _: &mut Rng, _is_tabu: impl Fn(usize) -> bool) -> Option<i64> {
        None
    }

    /// Makes the pending move.
    fn accept(&mut self);

    /// Drops the pending move.
    fn reject(&mut self);

    /// Whether the pending move would lead to a legal schedule that sets a new record.
    fn breaks_record(&self) -> bool;

    /// For each thing that the pending move shifts, a number for where it was and for where it
    /// goes. Tabu search forbids going back.
    fn attributes(&self) -> impl Iterator<Item = (usize, usize)>;

    /// Lets penalties follow the search. It is called between batches of moves.
    fn adapt(&mut self, rng: &mut Rng);

    /// Says that the round is about to end, which it should do in a legal state.
    fn quench(&mut self) {}

    /// Forgets the record and sets up a round, from what is legal of `from` or else from where
    /// the last round ended.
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
    /// That number plus the worker's, by which workers can try different things at one time.
    pub variant: u64,
}

/// The scales of a problem, from which the searches derive their own settings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scales {
    /// The number of things that can move.
    pub size: usize,
    /// The temperature at which the search has all but frozen.
    pub cold: f64,
    /// The share of uphill moves that annealing should take at its hottest.
    pub uphill: f64,
    /// The greatest ratio of the hottest temperature to `cold`.
    pub range: f64,
    /// A cooling that would take more than this share of the time left is the last, and takes all
    /// of it. The share is small where one slow cooling beats several quick ones.
    pub last_cooling: f64,
    /// The moves between two calls of [`Neighbourhood::adapt`].
    pub batch: u64,
    /// Whether the round is about placing what is left out. See [`Neighbourhood::propose_placing`].
    pub is_placing: bool,
}
