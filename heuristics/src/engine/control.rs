//! What the threads of one search share with each other and with its caller.

use std::fmt::Debug;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Algorithm, Outcome, Stop};
use crate::{Fact, Problem, Schedule, Score, groups, meetings};

/// The algorithm name under which constructed schedules are counted.
pub(super) const CONSTRUCT: &str = "construct";

/// A schedule that the checker has passed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Incumbent {
    /// The schedule.
    pub schedule: Schedule,
    /// The score that the checker gave it.
    pub score: Score,
    /// How long the search took to find it.
    pub found_after: Duration,
}

impl Incumbent {
    /// Wraps a schedule that did not come from a search.
    #[doc(hidden)]
    pub fn new(schedule: Schedule, score: Score) -> Self {
        Self {
            schedule,
            score,
            found_after: Duration::ZERO,
        }
    }
}

/// What one algorithm has done since the search began.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    /// `construct`, `anneal`, `tabu`, or a prover's name.
    pub algorithm: &'static str,
    /// Moves evaluated.
    pub moves: u64,
    /// Moves made.
    pub accepted: u64,
    /// How often it improved on the best schedule.
    pub improvements: u64,
}

/// Where a search stands.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The score of the best schedule.
    pub best: Option<Score>,
    /// A proven lower bound on the cost of any complete schedule.
    pub bound: u64,
    /// The time since the search began.
    pub elapsed: Duration,
    /// The work of each algorithm.
    pub efforts: Vec<Effort>,
    /// Each worker's temperature in units of cost, or 0 while it is not annealing.
    pub temperatures: Vec<f64>,
}

/// A handle with which other threads watch and cancel a call of [`solve`](crate::solve).
///
/// It may be used for several calls in sequence. Each call resets it, except that once it is
/// cancelled it stays cancelled.
#[derive(Debug, Default)]
pub struct Control {
    status: Mutex<Status>,
    stopped: AtomicBool,
    changed: Condvar,
}

#[derive(Debug, Default)]
pub(super) struct Status {
    pub began: Option<Instant>,
    pub best: Option<Arc<Incumbent>>,
    pub cancelled: bool,
    /// Whether a worker has begun its last cooling.
    pub is_committed: bool,
    pub bound: u64,
    /// The best sizing that counting allows, and a bound on the cost that applies once a schedule
    /// reaches that sizing.
    pub sized_bound: (groups::Sizing, u64),
    pub infeasible: Option<Vec<Fact>>,
    pub stop: Option<Stop>,
    pub efforts: Vec<Effort>,
    pub temperatures: Vec<f64>,
    /// How many workers have lent their core to a prover.
    pub lent: usize,
    pub notes: Vec<String>,
    pub faults: Vec<String>,
}

impl Status {
    pub(super) fn effort(&mut self, algorithm: &'static str) -> &mut Effort {
        let known = self
            .efforts
            .iter()
            .position(|effort| effort.algorithm == algorithm);
        let index = known.unwrap_or_else(|| {
            self.efforts.push(Effort {
                algorithm,
                ..Effort::default()
            });
            self.efforts.len() - 1
        });
        &mut self.efforts[index]
    }

    pub(super) fn score(&self) -> Option<Score> {
        self.best.as_ref().map(|best| best.score)
    }

    pub(super) fn fault(&mut self, contradiction: String) {
        /// The most faults that are kept. A defect tends to repeat, so the first few reports
        /// suffice.
        const MOST: usize = 8;
        if self.faults.len() < MOST && !self.faults.contains(&contradiction) {
            self.faults.push(contradiction);
        }
    }

    /// Withdraws any bound or proof of infeasibility that a checked schedule refutes, and records
    /// the contradiction as a fault.
    pub(super) fn reconcile(&mut self) {
        let Some(Score { cost, .. }) = self.score().filter(Score::is_complete) else {
            return;
        };
        if self.bound > cost {
            self.fault(format!(
                "a bound of {} is above a checked cost of {cost}",
                self.bound
            ));
            self.bound = 0;
        }
        if self.infeasible.take().is_some() {
            self.fault("an event that was proved infeasible has a complete schedule".into());
        }
    }

    fn elapsed(&self) -> Duration {
        self.began.map(|began| began.elapsed()).unwrap_or_default()
    }
}

impl Control {
    /// A handle for a search that has not begun.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the search return its best schedule as soon as it can.
    pub fn cancel(&self) {
        self.status().cancelled = true;
        self.stop(Stop::Cancelled);
    }

    /// The best schedule so far.
    pub fn best(&self) -> Option<Arc<Incumbent>> {
        self.status().best.clone()
    }

    /// Facts that cannot all hold, once it is proved that no complete schedule exists.
    pub fn infeasible(&self) -> Option<Vec<Fact>> {
        self.status().infeasible.clone()
    }

    /// Where the search stands.
    pub fn progress(&self) -> Progress {
        let status = self.status();
        Progress {
            best: status.score(),
            bound: status.bound,
            elapsed: status.elapsed(),
            efforts: status.efforts.clone(),
            temperatures: status.temperatures.clone(),
        }
    }

    pub(super) fn begin(&self, workers: usize) {
        let mut status = self.status();
        let cancelled = status.cancelled;
        *status = Status {
            began: Some(Instant::now()),
            cancelled,
            stop: cancelled.then_some(Stop::Cancelled),
            temperatures: vec![0.0; workers],
            ..Status::default()
        };
        self.stopped.store(cancelled, Relaxed);
        for algorithm in [CONSTRUCT, Algorithm::Anneal.key(), Algorithm::Tabu.key()] {
            status.effort(algorithm);
        }
    }

    pub(super) fn status(&self) -> MutexGuard<'_, Status> {
        lock(&self.status)
    }

    pub(super) fn stop(&self, why: Stop) {
        let mut status = self.status();
        status.stop.get_or_insert(why);
        self.stopped.store(true, Relaxed);
        self.wake();
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    /// Wakes the threads in [`Self::sleep_while`] after the status has changed.
    pub(super) fn wake(&self) {
        self.changed.notify_all();
    }

    /// Sleeps while `condition` holds and the search goes on, for at most `time`.
    pub(super) fn sleep_while(&self, time: Duration, condition: impl Fn(&Status) -> bool) {
        let asleep = |status: &mut Status| status.stop.is_none() && condition(status);
        drop(self.changed.wait_timeout_while(self.status(), time, asleep));
    }

    /// Has the checker score `schedule`, and keeps it if it is the best so far.
    pub(super) fn offer(&self, problem: &Problem, schedule: Schedule, algorithm: &'static str) {
        let checked = check(problem, &schedule);
        let mut status = self.status();
        match checked {
            Err(fault) => status.fault(format!("{algorithm} gave an illegal schedule: {fault}")),
            Ok(score) if status.score().is_none_or(|best| score < best) => {
                let found_after = status.elapsed();
                status.best = Some(Arc::new(Incumbent {
                    schedule,
                    score,
                    found_after,
                }));
                status.effort(algorithm).improvements += 1;
                if score.sizing == status.sized_bound.0 {
                    status.bound = status.bound.max(status.sized_bound.1);
                }
                status.reconcile();
            }
            Ok(_) => {}
        }
    }

    /// The result of the search.
    ///
    /// # Panics
    ///
    /// If no schedule at all has passed the checker, not even the empty one.
    pub(crate) fn outcome(&self) -> Outcome {
        let mut status = self.status();
        status.temperatures.fill(0.0);
        Outcome {
            best: status
                .best
                .clone()
                .unwrap_or_else(|| panic!("no schedule: {:?}", status.faults)),
            bound: status.bound,
            infeasible: status.infeasible.clone(),
            stop: status.stop.unwrap_or(Stop::Moves),
            elapsed: status.elapsed(),
            moves: status.efforts.iter().map(|effort| effort.moves).sum(),
            notes: status.notes.clone(),
            faults: status.faults.clone(),
        }
    }
}

/// The checker's score for a schedule, or its first fault as text.
pub(super) fn check(problem: &Problem, schedule: &Schedule) -> Result<Score, String> {
    match (problem, schedule) {
        (Problem::Meetings(problem), Schedule::Meetings(schedule)) => {
            let verdict = meetings::check(problem, schedule);
            score_if_legal(verdict.score, &verdict.faults)
        }
        (Problem::Groups(problem), Schedule::Groups(schedule)) => {
            let verdict = groups::check(problem, schedule);
            score_if_legal(verdict.score, &verdict.faults)
        }
        _ => Err("it is of the other kind".into()),
    }
}

fn score_if_legal(score: Score, faults: &[impl Debug]) -> Result<Score, String> {
    faults
        .first()
        .map_or(Ok(score), |fault| Err(format!("{fault:?}")))
}

/// Locks a mutex even if it is poisoned. None of the engine's locks guards data that a panic could
/// leave inconsistent.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
