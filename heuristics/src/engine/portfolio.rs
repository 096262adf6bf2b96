//! Runs workers and provers side by side on one problem.

use std::num::NonZero;
use std::thread;
use std::time::{Duration, Instant};

use super::cores::Account;
use super::lockstep::Lockstep;
use super::monitor::Monitor;
use super::{Control, Cores, Options, Prover, Stop, Worker, prover};
use crate::Problem;
use crate::bounds::{self, Counting};

/// The upper limit on threads, whatever is asked for. More would only cost memory.
const MOST_THREADS: usize = 256;

/// What all the threads of one call of [`solve`](crate::solve) share.
pub(crate) struct Search<'a> {
    pub(super) problem: &'a Problem,
    pub(super) options: &'a Options,
    pub(super) control: &'a Control,
    /// See [`Counting::fairest_seats`].
    pub(super) fairest_seats: Option<[u64; 2]>,
    pub(crate) workers: usize,
    provers: &'a [&'a dyn Prover],
    pub(super) account: Account,
}

impl<'a> Search<'a> {
    /// Resets `control` for a new search, and computes the counting bounds that it starts from.
    pub(crate) fn begin(
        problem: &'a Problem,
        options: &'a Options,
        control: &'a Control,
        provers: &'a [&'a dyn Prover],
    ) -> (Self, Counting) {
        let workers = match options.threads {
            0 => thread::available_parallelism().map_or(1, NonZero::get),
            threads => threads,
        }
        .min(MOST_THREADS);
        control.begin(workers);
        let counted = bounds::counting(problem);
        {
            let mut status = control.status();
            (status.bound, status.infeasible) = (counted.bound, counted.infeasible.clone());
            status.sized_bound = (counted.sizing, counted.sized_bound);
        }
        let cores = options.cores.clone().unwrap_or_else(|| Cores::new(workers));
        let search = Self {
            problem,
            options,
            control,
            fairest_seats: counted.fairest_seats,
            workers,
            provers: if options.repeats_exactly() {
                &[]
            } else {
                provers
            },
            account: Account::new(cores, workers),
        };
        (search, counted)
    }

    pub(crate) fn seed(&self) -> u64 {
        self.options.seed
    }

    /// The time until the nearer of the deadline and the limit on time.
    pub(super) fn time_left(&self) -> Option<Duration> {
        let Options { deadline, time, .. } = *self.options;
        let to_deadline = deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let to_limit = time.map(|time| time.saturating_sub(self.account.time()));
        to_deadline.into_iter().chain(to_limit).min()
    }

    /// Runs `job` on one thread per worker, and each prover on a thread of its own. The last
    /// `helpers` workers assist the first: see [`Team`](super::Team).
    pub(crate) fn run(&self, helpers: usize, job: &(dyn Fn(&mut Worker) + Sync)) {
        let lockstep = Lockstep::new(self.workers - helpers);
        let work = |number| {
            let _guard = StopOnPanic(self.control);
            let monitor = Monitor::new(self, &lockstep, number, helpers);
            job(&mut Worker::new(self, number, monitor));
        };
        thread::scope(|scope| {
            for &prover in self.provers {
                scope.spawn(move || {
                    let _guard = StopOnPanic(self.control);
                    prover::run(self, prover);
                });
            }
            thread::scope(|scope| {
                for number in 1..self.workers {
                    scope.spawn(move || work(number));
                }
                work(0);
            });
            self.control.stop(Stop::Moves);
        });
    }
}

/// Ends the other threads when one panics, so that the panic reaches the caller at once.
struct StopOnPanic<'a>(&'a Control);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.cancel();
        }
    }
}
