//! A worker's dealings with the rest of the search: reporting, sharing, taking turns, stopping.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::control::CONSTRUCT;
use super::cores::Turn;
use super::lockstep::Lockstep;
use super::portfolio::Search;
use super::{Incumbent, Neighbourhood, Stop, UNIT};
use crate::{Problem, Schedule, Score};

/// The moves between two polls of the clock and the shared status. They take a millisecond or less.
const MOVES_PER_POLL: u64 = 2048;
/// A worker spends at most one part in this many of its time on having schedules checked.
const CHECKING_SHARE: u32 = 20;
/// In lockstep, the least moves between two visits to the shared status.
const EPOCH: u64 = 1 << 15;
/// Once the cost is proved optimal, a worker stops after this many moves without a better
/// tie-break.
const TIE_PATIENCE: u64 = 1_000_000;

pub(super) struct Monitor<'a> {
    search: &'a Search<'a>,
    lockstep: &'a Lockstep,
    number: usize,
    turn: Turn<'a>,
    algorithm: &'static str,
    /// The best schedule of all workers, as of this worker's last poll.
    pub best: Option<Arc<Incumbent>>,
    bound: u64,
    /// All the moves of this worker, and those that its helpers draw for it.
    pub moves: u64,
    quota: u64,
    reported: u64,
    accepted: u64,
    /// The move count and the account's time at which this worker last saw the best schedule
    /// improve.
    improved_at: (u64, Duration),
    /// The score of the last record that was sent to the checker.
    offered: Option<Score>,
    next_offer: Instant,
    /// In lockstep: how often this worker has visited the shared status. Schedules wait in `held`
    /// until its next visit.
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

    /// The moves that this worker has left, if the search has a limit on moves.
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

    /// Records that a last cooling has begun, which [patience](super::Options::patience) must not
    /// cut short.
    pub(super) fn commit(&self) {
        self.search.control.status().is_committed = true;
    }

    pub(super) fn repeats_exactly(&self) -> bool {
        self.search.options.repeats_exactly()
    }

    /// Reports a helper's temperature, and lets other threads have the core. A helper reports no
    /// moves, because the leader counts them.
    pub(super) fn tick_as_helper(&mut self, temperature: f64) {
        self.search.control.status().temperatures[self.number] = temperature / UNIT as f64;
        self.take_turn();
    }

    /// Releases this worker's core while it runs `wait`.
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

    /// Fetches the best schedule and the bound. In lockstep it does so only if the worker has no
    /// schedule yet, and otherwise leaves that to the next regular visit.
    pub(super) fn sync(&mut self) {
        if !self.repeats_exactly() {
            self.poll();
        } else if self.best.is_none() {
            self.visit();
        }
    }

    /// In lockstep, offers the schedules that are still held. The worker keeps taking its turns
    /// until all have finished, because the others would otherwise wait for it for ever.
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
        // The search for meetings leaves ties at 0, so they are ignored here. Otherwise every
        // schedule of equal cost would look better than the best.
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

    /// Reads the shared status, and stops the search if it has reached a proof or a limit.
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
            // The only tie-break that this search works on is how evenly requests are granted.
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

    /// Blocks until this worker holds a core. If a prover has borrowed its core, it waits for that
    /// first.
    pub(super) fn take_turn(&mut self) {
        let control = self.search.control;
        if self.stands_aside(control.status().lent) {
            self.turn.release();
            control.sleep_while(Duration::MAX, |status| self.stands_aside(status.lent));
        }
        self.hold_core();
    }

    /// Whether this worker must pause while `lent` cores are with provers. The highest-numbered
    /// workers pause first, and worker 0 never does.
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
