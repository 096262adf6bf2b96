//! One thread of the portfolio: a series of ever longer rounds of annealing or tabu search.

use std::sync::Arc;
use std::time::Duration;

use super::anneal::{self, Cooling};
use super::monitor::Monitor;
use super::portfolio::Search;
use super::{Algorithm, CoolingHooks, Incumbent, Neighbourhood, Round, tabu};
use crate::Schedule;
use crate::random::Rng;

/// The moves of a first round, for each thing that can move. Easy events end within it.
const FIRST_ROUND: usize = 100;
/// Caps the first round at a fixed number of moves plus a number per thing that can move, so that a
/// large event gets a first schedule soon.
const LARGE_FIRST_ROUND: (usize, usize) = (300_000, 20);
/// How much longer each round is than the one before.
const GROWTH: f64 = 1.3;
/// How far a round reheats when it starts from the best schedule. This is low enough to keep that
/// schedule's overall structure.
const REHEAT: f64 = 0.5;
/// Once everything is placed, the portfolio uses tabu search for one round in this many.
const TABU_EVERY: u64 = 5;
/// Those tabu rounds are this many times shorter than annealing rounds, because their moves take
/// longer and gain less.
const TABU_SHARE: u64 = 12;

/// How long constructing the first schedule may overrun the deadline. A half-built schedule is of
/// no use.
const GRACE: Duration = Duration::from_millis(400);

/// The schedule that a round starts from.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    /// The neighbourhood's current schedule.
    Own,
    /// The current schedule, without reheating.
    Cold,
    /// The best of all workers.
    Best,
    /// The best of all workers in every third round, and otherwise the current one, which keeps the
    /// workers diverse.
    InTurn,
}

/// A series of ever longer rounds of one kind.
#[derive(Default)]
pub(crate) struct Series {
    rounds: u64,
    moves_a_second: Option<f64>,
}

impl Series {
    pub(crate) fn rounds(&self) -> u64 {
        self.rounds
    }
}

pub(crate) struct Worker<'a> {
    pub rng: Rng,
    /// Its place among the workers, from 0.
    pub number: usize,
    search: &'a Search<'a>,
    pub(super) monitor: Monitor<'a>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(search: &'a Search<'a>, number: usize, mut monitor: Monitor<'a>) -> Self {
        monitor.take_turn();
        Self {
            rng: Rng::new(search.options.seed, number),
            number,
            search,
            monitor,
        }
    }

    /// The schedule that the caller wants the search to start from.
    pub(crate) fn start(&self) -> Option<&'a Schedule> {
        self.search.options.start.as_ref()
    }

    pub(crate) fn goes_on(&self) -> bool {
        self.monitor.goes_on()
    }

    /// The moves that this worker has made.
    pub(crate) fn moves(&self) -> u64 {
        self.monitor.moves
    }

    /// Whether the best cost is proved optimal.
    pub(crate) fn is_proved(&self) -> bool {
        self.monitor.is_proved()
    }

    /// Counts `moves` that were spent outside any round, on building a start. Returns whether to go
    /// on.
    pub(crate) fn constructs(&mut self, moves: u64) -> bool {
        self.monitor.tick_outside_rounds(moves)
    }

    /// Whether it is proved that no complete schedule exists.
    pub(crate) fn is_infeasible(&self) -> bool {
        self.search.control.status().infeasible.is_some()
    }

    /// Returns a test that tells a long computation outside any round when it must stop.
    pub(crate) fn must_stop(&self) -> impl Fn() -> bool + use<'a> {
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
        self.monitor.best.clone()
    }

    /// Offers a schedule that was built outside any round.
    pub(crate) fn offer(&mut self, schedule: Schedule) {
        self.monitor.begin_round(super::control::CONSTRUCT);
        self.monitor.offer(schedule);
        self.monitor.sync();
    }

    /// Ends this worker's search. Worker 0 then runs `polish` on the best schedule, and offers the
    /// result.
    pub(crate) fn finish(&mut self, polish: impl FnOnce(&Schedule) -> Option<Schedule>) {
        self.monitor.finish();
        let best = self.search.control.best().filter(|_| self.number == 0);
        if let Some(polished) = best.and_then(|best| polish(&best.schedule)) {
            self.search
                .control
                .offer(self.search.problem, polished, super::control::CONSTRUCT);
        }
    }

    /// Runs the next round of `series`. It may be stretched to the end of the search.
    pub(crate) fn round<N: Neighbourhood>(
        &mut self,
        space: &mut N,
        series: &mut Series,
        hooks: &mut impl CoolingHooks<N>,
    ) {
        self.run(space, series, (Start::InTurn, true), hooks);
    }

    /// Like [`Self::round`], from a given `start`.
    pub(crate) fn round_from<N: Neighbourhood>(
        &mut self,
        space: &mut N,
        series: &mut Series,
        start: Start,
        hooks: &mut impl CoolingHooks<N>,
    ) {
        self.run(space, series, (start, true), hooks);
    }

    /// Runs the next round of `series`, and never stretches it, so that time is left for other
    /// work.
    pub(crate) fn interim_round<N: Neighbourhood>(
        &mut self,
        space: &mut N,
        series: &mut Series,
        start: Start,
        hooks: &mut impl CoolingHooks<N>,
    ) {
        self.run(space, series, (start, false), hooks);
    }

    fn run<N: Neighbourhood>(
        &mut self,
        space: &mut N,
        series: &mut Series,
        (start, may_be_last): (Start, bool),
        hooks: &mut impl CoolingHooks<N>,
    ) {
        if !self.goes_on() {
            return;
        }
        let round = Round {
            number: series.rounds,
            variant: series.rounds + self.number as u64,
        };
        let from_best = match start {
            Start::InTurn => round.number % 3 == 2 || self.is_proved(),
            Start::Best => true,
            Start::Own | Start::Cold => false,
        };
        let best = self.best().filter(|_| from_best);
        space.begin(
            round,
            best.as_ref().map(|best| &best.schedule),
            &mut self.rng,
        );

        let scales = space.scales();
        let moves = round_length(round, scales.size);
        let last_moves = self
            .moves_left(series)
            .filter(|&left| may_be_last && moves as f64 > scales.last_cooling * left);
        let is_last = last_moves.is_some();
        // Tabu search looks only at which meetings are in the way, and annealing copes better with
        // the other rules. So they take turns while meetings are left out.
        let is_placing = scales.is_placing && round.variant % 2 == 1;
        let is_tabu_turn =
            (is_placing || round.variant % TABU_EVERY == 3) && !is_last && !hooks.has_helpers();
        let algorithm = match self.search.options.algorithm {
            Algorithm::Portfolio if is_tabu_turn => Algorithm::Tabu,
            Algorithm::Portfolio => Algorithm::Anneal,
            alone => alone,
        };

        self.monitor.begin_round(algorithm.key());
        if algorithm == Algorithm::Tabu {
            self.tabu_round(space, moves, is_placing);
        } else {
            let reheat = match start {
                Start::Cold => 0.0,
                _ if from_best && !is_last => REHEAT,
                _ => 1.0,
            };
            let speed = self.annealing_round(space, hooks, Cooling { moves, reheat }, last_moves);
            series.moves_a_second = Some(speed);
        }
        series.rounds += 1;
    }

    fn tabu_round(&mut self, space: &mut impl Neighbourhood, moves: u64, is_placing: bool) {
        let (rng, monitor) = (&mut self.rng, &mut self.monitor);
        if is_placing {
            tabu::place(space, rng, monitor, moves);
        } else {
            let is_alone = self.search.options.algorithm == Algorithm::Tabu;
            let share = if is_alone { 1 } else { TABU_SHARE };
            tabu::search(space, rng, monitor, moves / share);
        }
        monitor.end_round(space);
    }

    /// Runs one cooling, and returns the moves that it made per second. With `last_moves`, an
    /// estimate of the moves that the worker has left, it is stretched to the end of the search.
    fn annealing_round<N: Neighbourhood>(
        &mut self,
        space: &mut N,
        hooks: &mut impl CoolingHooks<N>,
        mut cooling: Cooling,
        last_moves: Option<f64>,
    ) -> f64 {
        let (monitor, account) = (&mut self.monitor, &self.search.account);
        let (first_move, began) = (monitor.moves, account.time());
        let expected_moves = last_moves.unwrap_or(cooling.moves as f64);
        if last_moves.is_some() {
            cooling.moves = u64::MAX;
            monitor.commit();
        }
        cooling.moves = cooling.moves.min(monitor.moves_left().unwrap_or(u64::MAX));
        hooks.begin_cooling(space, space.scales().size, expected_moves);
        anneal::cool(space, &mut self.rng, monitor, hooks, cooling);
        monitor.end_round(space);
        (monitor.moves - first_move) as f64 / account.time().saturating_sub(began).as_secs_f64()
    }

    /// Estimates how many moves this worker has left. Returns `None` if there is no limit, or if
    /// the search has stopped improving and so may run out of patience first.
    fn moves_left(&self, series: &Series) -> Option<f64> {
        if self.search.options.patience.is_some() && !self.monitor.is_improving() {
            return None;
        }
        let time = self.monitor.time_left().zip(series.moves_a_second);
        let in_time = time.map(|(time, speed)| time.as_secs_f64() * speed);
        let in_quota = self.monitor.moves_left().map(|left| left as f64);
        in_time.into_iter().chain(in_quota).reduce(f64::min)
    }
}

/// The moves of a round, in a problem where `size` things can move.
fn round_length(round: Round, size: usize) -> u64 {
    let first = (FIRST_ROUND * size.max(8)).min(LARGE_FIRST_ROUND.0 + LARGE_FIRST_ROUND.1 * size);
    (first as f64 * GROWTH.powf(round.number as f64).min(1e9)) as u64
}
