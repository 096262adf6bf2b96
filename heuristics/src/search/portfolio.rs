//! Runs workers and provers side by side on one problem.

use std::num::NonZero;
use std::sync::Arc;
use std::thread;

use super::lockstep::Lockstep;
use super::{Control, Cores, Options, Outcome, Prover, Stop, Worker, prover};
use crate::{Problem, bounds, groups, meetings};

/// More threads than this would only cost memory, whatever is asked for.
const MOST_THREADS: usize = 256;

/// Searches for the best schedule of `problem` until a limit in `options` is reached, the cost
/// meets a proven bound, or `control` is cancelled. However soon that is, there is a schedule.
///
/// The counting bounds always run first. `provers` run beside the search.
pub fn solve(
    problem: &Problem,
    options: &Options,
    control: &Control,
    provers: &[&dyn Prover],
) -> Outcome {
    let workers = match options.threads {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        threads => threads,
    }
    .min(MOST_THREADS);
    control.begin(workers);
    let counted = bounds::counting(problem);
    {
        let mut board = control.board();
        (board.bound, board.infeasible) = (counted.bound, counted.infeasible);
    }
    let search = Search {
        problem,
        options,
        control,
        workers,
        provers: if options.repeats_exactly() {
            &[]
        } else {
            provers
        },
        cores: options.cores.clone().unwrap_or_else(|| Cores::new(workers)),
        lockstep: Lockstep::new(workers),
    };
    match problem {
        Problem::Meetings(problem) => {
            meetings::search::prepare(problem, &counted.least_idle, &|job| search.run(job));
        }
        Problem::Groups(problem) => groups::search::prepare(problem, &|job| search.run(job)),
    }
    control.outcome()
}

/// What each worker does with its thread.
pub(crate) type Job<'a> = &'a (dyn Fn(&mut Worker) + Sync);

pub(super) struct Search<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub control: &'a Control,
    pub workers: usize,
    pub provers: &'a [&'a dyn Prover],
    pub cores: Arc<Cores>,
    pub lockstep: Lockstep,
}

impl Search<'_> {
    fn run(&self, job: Job) {
        let work = |number| {
            let _guard = StopOnPanic(self.control);
            job(&mut Worker::new(self, number));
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
