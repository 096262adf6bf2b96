//! One thread of the portfolio: a series of ever longer rounds of annealing or tabu search.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::anneal::{self, Cooling};
use super::pace::Pace;
use super::portfolio::Search;
use super::{Algorithm, Dice, Incumbent, Neighbourhood, Round, tabu};
use crate::Schedule;

/// The moves of a first round, for each thing that can move. Easy events end within it.
const FIRST_ROUND: usize = 100;
/// A large event should have a first schedule soon, and gets at most this many moves and this many
/// for each thing.
const LARGE_FIRST_ROUND: (usize, usize) = (300_000, 20);
/// How much longer each round is than the one before.
const GROWTH: f64 = 1.3;
/// The warmth of a round that works on the best schedule, which keeps its outline.
const REHEAT: f64 = 0.5;
/// In a portfolio, one round in this many is tabu search.
const TABU_EVERY: u64 = 5;

/// How far a first schedule may overrun the deadline, since half of one is of no use.
const GRACE: Duration = Duration::from_millis(400);

/// The schedule that a round starts from.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    /// Where the neighbourhood is.
    Own,
    /// The best of all workers.
    Best,
    /// The best in every third round, and otherwise its own, which keeps the workers diverse.
    InTurn,
}

/// A neighbourhood, with what a worker has learnt about it.
pub(crate) struct Engine<N> {
    pub space: N,
    rounds: u64,
    moves_a_second: Option<f64>,
}

impl<N> Engine<N> {
    pub(crate) fn new(space: N) -> Self {
        Self {
            space,
            rounds: 0,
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

    /// The moves that this worker has made.
    pub(crate) fn moves(&self) -> u64 {
        self.pace.moves
    }

    /// Whether the best cost is proved to be the least.
    pub(crate) fn is_proved(&self) -> bool {
        self.pace.is_proved()
    }

    /// Counts `moves` that go into a start of some kind, and says whether to go on.
    pub(crate) fn constructs(&mut self, moves: u64) -> bool {
        self.pace.tick_outside_rounds(moves)
    }

    /// Whether it is proved that no complete schedule exists.
    pub(crate) fn is_infeasible(&self) -> bool {
        self.search.control.board().infeasible.is_some()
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
                    .is_some_and(|deadline| deadline.elapsed() > GRACE)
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

    /// Runs the next round on `engine`, which may be the last.
    pub(crate) fn round(&mut self, engine: &mut Engine<impl Neighbourhood>) {
        self.run(engine, Start::InTurn, true);
    }

    /// Runs the next round on `engine`, and leaves time for other work.
    pub(crate) fn interim_round(&mut self, engine: &mut Engine<impl Neighbourhood>, start: Start) {
        self.run(engine, start, false);
    }

    fn run(&mut self, engine: &mut Engine<impl Neighbourhood>, start: Start, may_be_last: bool) {
        if !self.goes_on() {
            return;
        }
        let (number, ties_only) = (engine.rounds, self.is_proved());
        let from_best = match start {
            Start::InTurn => number % 3 == 2 || ties_only,
            Start::Best => true,
            Start::Own => false,
        };
        let best = self.best().filter(|_| from_best);
        let round = Round {
            number,
            variant: number + self.number as u64,
            ties_only,
        };
        engine.space.begin(
            round,
            best.as_ref().map(|best| &best.schedule),
            &mut self.dice,
        );

        let climate = engine.space.climate();
        let first = (FIRST_ROUND * climate.size.max(8))
            .min(LARGE_FIRST_ROUND.0 + LARGE_FIRST_ROUND.1 * climate.size);
        let moves = (first as f64 * GROWTH.powf(number as f64).min(1e9)) as u64;
        let is_last = may_be_last
            && self
                .moves_left(engine)
                .is_some_and(|left| moves as f64 > climate.finale * left);
        let algorithm = match self.search.options.algorithm {
            Algorithm::Portfolio if round.variant % TABU_EVERY == 3 && !is_last => Algorithm::Tabu,
            Algorithm::Portfolio => Algorithm::Anneal,
            alone => alone,
        };
        self.pace.begin_round(algorithm.key());
        let (first_move, began) = (self.pace.moves, Instant::now());
        if algorithm == Algorithm::Tabu {
            tabu::search(&mut engine.space, &mut self.dice, &mut self.pace, moves);
        } else {
            let most = if is_last { u64::MAX } else { moves };
            let cooling = Cooling {
                moves: most.min(self.pace.moves_left().unwrap_or(u64::MAX)),
                deadline: self.search.options.deadline,
                warmth: if from_best && !is_last { REHEAT } else { 1.0 },
            };
            anneal::cool(&mut engine.space, &mut self.dice, &mut self.pace, cooling);
        }
        self.pace.end_round(&engine.space);
        engine.moves_a_second =
            Some((self.pace.moves - first_move) as f64 / began.elapsed().as_secs_f64());
        engine.rounds += 1;
    }

    /// About how many moves this worker has left, where that can be known.
    fn moves_left<N>(&self, engine: &Engine<N>) -> Option<f64> {
        let options = self.search.options;
        let deadline = options.deadline.filter(|_| options.patience.is_none());
        let in_time = deadline
            .zip(engine.moves_a_second)
            .map(|(deadline, speed)| {
                deadline
                    .saturating_duration_since(Instant::now())
                    .as_secs_f64()
                    * speed
            });
        in_time
            .into_iter()
            .chain(self.pace.moves_left().map(|left| left as f64))
            .reduce(f64::min)
    }
}
