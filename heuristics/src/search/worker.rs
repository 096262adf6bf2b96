//! One thread of the portfolio: a series of ever longer rounds of annealing or tabu search.

use std::sync::Arc;
use std::time::Instant;

use super::anneal::{self, Length};
use super::pace::Pace;
use super::portfolio::Search;
use super::{Algorithm, Dice, Incumbent, Neighbourhood, Round, tabu};
use crate::{Schedule, Score};

/// The moves of a first round, for each thing that can move. Easy events end within it.
const FIRST_ROUND: f64 = 60.0;
/// How much longer each round is than the one before.
const GROWTH: f64 = 1.5;
/// A round that would take more than this part of the time left takes all of it, since one slow
/// cooling beats several quick ones.
const LAST_ROUND: f64 = 0.08;

/// A neighbourhood, with what a worker has learnt about it.
pub(crate) struct Engine<N> {
    pub space: N,
    rounds: u64,
    /// The best score that it has been in, by its own work or by adoption.
    best: Option<Score>,
    moves_a_second: Option<f64>,
}

impl<N> Engine<N> {
    pub(crate) fn new(space: N) -> Self {
        Self {
            space,
            rounds: 0,
            best: None,
            moves_a_second: None,
        }
    }
}

pub(crate) struct Worker<'a> {
    pub dice: Dice,
    /// Its place among the workers, from 0.
    pub number: usize,
    search: &'a Search<'a>,
    pace: Pace<'a>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(search: &'a Search<'a>, number: usize) -> Self {
        let mut pace = Pace::new(search, number);
        pace.take_turn();
        Self {
            dice: Dice::new(search.options.seed, number),
            number,
            search,
            pace,
        }
    }

    /// The schedule that the caller wants the search to start from.
    pub(crate) fn start(&self) -> Option<&'a Schedule> {
        self.search.options.start.as_ref()
    }

    pub(crate) fn goes_on(&self) -> bool {
        self.pace.goes_on()
    }

    /// Whether a long computation outside any round should be cut short.
    pub(crate) fn hurry(&self) -> impl Fn() -> bool + use<'a> {
        let Search {
            control, options, ..
        } = *self.search;
        move || {
            let cancelled = control.is_stopped() && !options.repeats_exactly();
            cancelled
                || options
                    .deadline
                    .is_some_and(|deadline| Instant::now() >= deadline)
        }
    }

    /// The best schedule of all workers, as far as this one knows.
    pub(crate) fn best(&self) -> Option<Arc<Incumbent>> {
        self.pace.best.clone()
    }

    /// Shares a schedule that no round gave.
    pub(crate) fn offer(&mut self, schedule: Schedule) {
        self.pace.begin_round(super::control::CONSTRUCT);
        self.pace.offer(schedule);
        self.pace.sync();
    }

    /// Ends this worker's part. The first worker then gets the best schedule to put a last polish
    /// on.
    pub(crate) fn finish(&mut self, polish: impl FnOnce(&Schedule) -> Option<Schedule>) {
        self.pace.finish();
        let best = self.search.control.best().filter(|_| self.number == 0);
        if let Some(polished) = best.and_then(|best| polish(&best.schedule)) {
            self.search
                .control
                .offer(self.search.problem, polished, super::control::CONSTRUCT);
        }
    }

    /// Runs the next round on `engine`.
    pub(crate) fn round(&mut self, engine: &mut Engine<impl Neighbourhood>) {
        let number = engine.rounds;
        let algorithm = self.algorithm(number);
        let best = self.best();
        let ties_only = self.pace.is_proved();
        // Every third round works on the best schedule, and the others go their own way.
        let intensifies = number % 3 == 2 || ties_only;
        let from = best
            .as_ref()
            .filter(|_| intensifies)
            .map(|best| &best.schedule);
        engine
            .space
            .begin(Round { number, ties_only }, from, &mut self.dice);
        self.pace.begin_round(algorithm.key());

        let size = engine.space.climate().size.max(8) as f64;
        let moves = FIRST_ROUND * size * GROWTH.powf(number as f64).min(1e9);
        let (first_move, began) = (self.pace.moves, Instant::now());
        if algorithm == Algorithm::Tabu {
            tabu::search(
                &mut engine.space,
                &mut self.dice,
                &mut self.pace,
                moves as u64,
            );
        } else {
            let length = self.length(moves, engine.moves_a_second);
            let last = !matches!(length, Length::Moves(planned) if planned == moves as u64);
            let warmth = if intensifies && !last { 0.4 } else { 1.0 };
            anneal::cool(
                &mut engine.space,
                &mut self.dice,
                &mut self.pace,
                length,
                warmth,
            );
        }
        self.pace.end_round(&engine.space);
        let made = (self.pace.moves - first_move) as f64;
        engine.moves_a_second = Some(made / began.elapsed().as_secs_f64());
        engine.best = engine.best.into_iter().chain(engine.space.record()).min();
        engine.rounds += 1;
    }

    fn algorithm(&self, round: u64) -> Algorithm {
        match self.search.options.algorithm {
            Algorithm::Portfolio if (round + self.number as u64) % 4 == 1 => Algorithm::Tabu,
            Algorithm::Portfolio => Algorithm::Anneal,
            alone => alone,
        }
    }

    /// How long a cooling of about `moves` should be, so that the last one ends with the search.
    fn length(&self, moves: f64, moves_a_second: Option<f64>) -> Length {
        let options = self.search.options;
        if let Some(left) = self
            .pace
            .moves_left()
            .filter(|&left| moves > LAST_ROUND * left as f64)
        {
            return Length::Moves(left.max(1));
        }
        if let Some((deadline, speed)) = options.deadline.zip(moves_a_second) {
            let left = deadline.saturating_duration_since(Instant::now());
            let left_in_moves = left.as_secs_f64() * speed;
            if options.patience.is_none() && moves > LAST_ROUND * left_in_moves {
                return Length::Until(deadline);
            }
        }
        Length::Moves(moves as u64)
    }
}
