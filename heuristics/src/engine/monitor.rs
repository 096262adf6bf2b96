//! A worker's dealings with the rest of the search: reporting, sharing, taking turns, stopping.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::control::CONSTRUCT;
use super::cores::Turn;
use super::lockstep::Lockstep;
use super::portfolio::Search;
use super::{Incumbent, Neighbourhood, Stop, UNIT};
use crate::{Problem, Schedule, Score};

/// The moves between two looks at the clock and the shared status: a millisecond or less.
const MOVES_PER_POLL: u64 = 2048;
/// Checking a schedule may take one part in this many of a worker's time.
const CHECKING_SHARE: u32 = 20;
/// In lockstep, the least moves between two visits to the shared status.
const EPOCH: u64 = 1 << 15;
/// Once the cost is proved, the moves that a worker spends in vain on ties before it stops.
const TIE_PATIENCE: u64 = 1_000_000;

pub(super) struct Monitor<'a> {
    search: &'a Search<'a>,
    lockstep: &'a Lockstep,
    number: usize,
    turn: Turn<'a>,
    algorithm: &'static str,
    /// The best schedule as of this worker's last look.
    pub best: Option<Arc<Incumbent>>,
    bound: u64,
    /// All the moves of this worker, and those that its helpers draw for it.
    pub moves: u64,
    quota: u64,
    reported: u64,
    accepted: u64,
    /// The move, and the time on the search's account, at which it last saw the best improve.
    improved_at: (u64, Duration),
    /// The last record that went to the checker, and when the next may.
    offered: Option<Score>,
    next_offer: Instant,
    /// In lockstep, the visits made and what waits for the next.
    visits: usize,
    visited_at: u64,
    held: Vec<(Schedule, &'static str)>,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(
        search: &'a Search<'a>,
        lockstep: &'a Lockstep,
        number: usize,
        helpers: usize,
    ) -> Self {
        let shares = if number == 0 { 1 + helpers as u64 } else { 1 };
        let share = |moves: u64| moves.div_ceil(search.workers as u64).saturating_mul(shares);
        Self {
            search,
            lockstep,
            number,
            turn: Turn::new(&search.account),
            algorithm: CONSTRUCT,
            best: None,
            bound: search.control.status().bound,
            moves: 0,
            quota: search.options.moves.map_or(u64::MAX, share),
            reported: 0,
            accepted: 0,
            improved_at: (0, Duration::ZERO),
            offered: None,
            next_offer: Instant::now(),
            visits: 0,
            visited_at: 0,
            held: Vec::new(),
        }
    }

    pub(super) fn goes_on(&self) -> bool {
        self.moves < self.quota && !self.search.control.is_stopped()
    }

    pub(super) fn is_proved(&self) -> bool {
        self.best
            .as_ref()
            .is_some_and(|best| meets(best.score, self.bound))
    }

    /// The moves left to this worker, where a number of them is the limit.
    pub(super) fn moves_left(&self) -> Option<u64> {
        self.search
            .options
            .moves
            .map(|_| self.quota.saturating_sub(self.moves))
    }

    pub(super) fn time_left(&self) -> Option<Duration> {
        self.search.time_left()
    }

    /// Whether the best schedule was found in the later half of the search so far.
    pub(super) fn is_improving(&self) -> bool {
        self.time_since_improvement() < self.improved_at.1
    }

    fn time_since_improvement(&self) -> Duration {
        (self.search.account.time()).saturating_sub(self.improved_at.1)
    }

    /// Says that a last cooling begins, which patience must not cut short.
    pub(super) fn commit(&self) {
        self.search.control.status().is_committed = true;
    }

    pub(super) fn repeats_exactly(&self) -> bool {
        self.search.options.repeats_exactly()
    }

    /// Reports a helper's temperature, and lets others have their turn. The leader counts its moves.
    pub(super) fn tick_as_helper(&mut self, temperature: f64) {
        self.search.control.status().temperatures[self.number] = temperature / UNIT as f64;
        self.take_turn();
    }

    /// Lets others have this worker's core while it does `wait`.
    pub(super) fn while_idle<T>(&mut self, wait: impl FnOnce() -> T) -> T {
        self.turn.release();
        let result = wait();
        self.hold_core();
        result
    }

    pub(super) fn begin_round(&mut self, algorithm: &'static str) {
        self.algorithm = algorithm;
        self.offered = None;
    }

    /// Counts a batch of moves, and says whether to go on.
    #[inline]
    pub(super) fn tick(
        &mut self,
        space: &impl Neighbourhood,
        (moves, accepted): (u64, u64),
        temperature: f64,
    ) -> bool {
        self.moves += moves;
        self.accepted += accepted;
        if self.moves - self.reported < MOVES_PER_POLL && self.moves < self.quota {
            return true;
        }
        self.report(temperature);
        if self.repeats_exactly() {
            if self.moves - self.visited_at >= EPOCH.max(16 * space.scales().size as u64) {
                self.offer_record(space);
                self.visit();
            }
        } else {
            let enough = self.bound.max(self.search.options.target.unwrap_or(0));
            let decisive = |record| meets(record, enough) && !self.is_proved();
            if space.record().is_some_and(decisive) || Instant::now() >= self.next_offer {
                self.offer_record(space);
            }
            self.poll();
            self.take_turn();
        }
        self.goes_on()
    }

    pub(super) fn tick_outside_rounds(&mut self, moves: u64) -> bool {
        self.begin_round(CONSTRUCT);
        self.moves += moves;
        self.report(0.0);
        self.sync();
        self.take_turn();
        self.goes_on()
    }

    pub(super) fn end_round(&mut self, space: &impl Neighbourhood) {
        self.report(0.0);
        self.offer_record(space);
        self.sync();
    }

    /// Brings this worker up to date where that cannot make the search unrepeatable.
    pub(super) fn sync(&mut self) {
        if !self.repeats_exactly() {
            self.poll();
        } else if self.best.is_none() {
            self.visit();
        }
    }

    /// Hands in what is left. In lockstep, a worker keeps its turns until all have finished.
    pub(super) fn finish(&mut self) {
        if !self.repeats_exactly() {
            return;
        }
        let control = self.search.control;
        let mut counted = false;
        while !control.is_stopped() {
            self.visit_and(|monitor| {
                let last = !std::mem::replace(&mut counted, true) && monitor.lockstep.retire();
                if last {
                    control.stop(Stop::Moves);
                }
            });
        }
        if control.best().is_none() {
            self.offer_held();
        }
    }

    pub(super) fn offer(&mut self, schedule: Schedule) {
        if self.repeats_exactly() {
            self.held.push((schedule, self.algorithm));
        } else {
            self.search
                .control
                .offer(self.search.problem, schedule, self.algorithm);
        }
    }

    fn offer_record(&mut self, space: &impl Neighbourhood) {
        let Some(record) = space.record() else { return };
        // A neighbourhood that leaves ties at 0 would otherwise offer every equal schedule.
        let beats = |best: Score| match self.search.problem {
            Problem::Meetings(_) => {
                Score {
                    ties: best.ties,
                    ..record
                } < best
            }
            Problem::Groups(_) => record < best,
        };
        if self.offered != Some(record) && self.best.as_ref().is_none_or(|best| beats(best.score)) {
            let began = Instant::now();
            self.offered = Some(record);
            self.offer(space.export());
            self.next_offer = began + CHECKING_SHARE * began.elapsed();
        }
    }

    fn report(&mut self, temperature: f64) {
        let mut status = self.search.control.status();
        status.temperatures[self.number] = temperature / UNIT as f64;
        let effort = status.effort(self.algorithm);
        effort.moves += self.moves - self.reported;
        effort.accepted += std::mem::take(&mut self.accepted);
        self.reported = self.moves;
    }

    fn visit(&mut self) {
        self.visit_and(|_| {});
    }

    fn visit_and(&mut self, then: impl FnOnce(&Self)) {
        let turn = (self.number, self.visits);
        self.visits += 1;
        self.visited_at = self.moves;
        self.lockstep.in_turn(self.search.control, turn, || {
            self.offer_held();
            self.poll();
            then(self);
        });
    }

    fn offer_held(&mut self) {
        for (schedule, algorithm) in self.held.drain(..) {
            self.search
                .control
                .offer(self.search.problem, schedule, algorithm);
        }
    }

    /// Reads the shared status, and stops the search if it is time to.
    fn poll(&mut self) {
        let Search {
            control,
            options,
            problem,
            fairest_seats,
            ..
        } = *self.search;
        let status = control.status();
        if status.score() != self.best.as_ref().map(|best| best.score) {
            self.best.clone_from(&status.best);
            self.improved_at = (self.moves, self.search.account.time());
        }
        self.bound = status.bound;
        let is_committed = status.is_committed;
        drop(status);

        let Some(score) = self.best.as_ref().map(|best| best.score) else {
            return;
        };
        let has_best_ties = match problem {
            // The search sees only how evenly requests are shared.
            Problem::Meetings(_) => score.uneven == 0,
            Problem::Groups(_) => {
                let ([missed, if_need_be, _], mixing) = (score.ties, score.mixing);
                fairest_seats == Some([missed, mixing.seat_squares])
                    && if_need_be == 0
                    && !mixing.has_repeats()
            }
        };
        let ties_done = has_best_ties || self.moves - self.improved_at.0 > TIE_PATIENCE;
        let is_stale = |patience| !is_committed && self.time_since_improvement() >= patience;
        if self.is_proved() && ties_done {
            control.stop(Stop::Optimal);
        } else if options.target.is_some_and(|target| meets(score, target)) {
            control.stop(Stop::Target);
        } else if self.time_left() == Some(Duration::ZERO) {
            control.stop(Stop::Time);
        } else if options.patience.is_some_and(is_stale) {
            control.stop(Stop::Patience);
        }
    }

    /// Waits for a core, and first for any prover that has borrowed it.
    pub(super) fn take_turn(&mut self) {
        let control = self.search.control;
        if self.stands_aside(control.status().lent) {
            self.turn.release();
            control.sleep_while(Duration::MAX, |status| self.stands_aside(status.lent));
        }
        self.hold_core();
    }

    /// The last workers stand aside for provers, but the first never does.
    fn stands_aside(&self, lent: usize) -> bool {
        self.number > 0 && self.number + lent >= self.search.workers
    }

    fn hold_core(&mut self) {
        if !self.repeats_exactly() {
            let control = self.search.control;
            self.turn.hold(Instant::now(), || control.is_stopped());
        }
    }
}

fn meets(score: Score, cost: u64) -> bool {
    score.is_complete() && score.cost <= cost
}
