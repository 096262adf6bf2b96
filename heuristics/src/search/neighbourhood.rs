//! What annealing and tabu search need to know of a problem.

use super::Dice;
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
    /// leaves the move pending. The same dice in the same state draw the same move.
    fn propose(&mut self, dice: &mut Dice, limit: i64) -> Option<i64>;

    /// Makes the pending move.
    fn accept(&mut self);

    /// Drops the pending move.
    fn reject(&mut self);

    /// Whether the pending move would set a new record.
    fn breaks_record(&self) -> bool;

    /// For each thing that the pending move shifts, a number for where it was and for where it
    /// goes. Tabu search forbids going back.
    fn attributes(&self) -> impl Iterator<Item = (usize, usize)>;

    /// Lets penalties follow the search. It is called between batches of moves.
    fn adapt(&mut self, dice: &mut Dice);

    /// Says that the round is about to end, which it should do in a legal state.
    fn wind_up(&mut self) {}

    /// Forgets the record and sets up a round, from what is legal of `from` or else from where
    /// the last round ended.
    fn begin(&mut self, round: Round, from: Option<&Schedule>, dice: &mut Dice);

    /// The score of the record, if there is one. Ties may be left at 0.
    fn record(&self) -> Option<Score>;

    /// The schedule of the record.
    fn export(&self) -> Schedule;

    /// How this problem is best searched.
    fn climate(&self) -> Climate;
}

/// What a neighbourhood is told as a round begins.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Round {
    /// How many rounds this neighbourhood has had.
    pub number: u64,
    /// That number plus the worker's, by which workers can try different things at one time.
    pub variant: u64,
    /// Whether the best cost is proved, so that only ties are left to win.
    pub ties_only: bool,
}

/// The scales of a problem, from which the searches derive their own settings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Climate {
    /// The number of things that can move.
    pub size: usize,
    /// The temperature at which the search has all but frozen.
    pub cold: f64,
    /// The share of uphill moves that annealing should take at its hottest.
    pub uphill: f64,
    /// The greatest ratio of the hottest temperature to `cold`.
    pub range: f64,
    /// A cooling that would take more than this part of the time left takes all of it. It is small
    /// where one slow cooling beats several quick ones.
    pub finale: f64,
    /// The moves between two calls of [`Neighbourhood::adapt`].
    pub batch: u64,
}
