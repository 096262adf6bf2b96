//! Runs the MILP solver on a thread of its own.
//!
//! Neither solver can be interrupted during its setup, which may take seconds. So a search that is
//! stopped abandons the solver, which ends by itself at its next report. No other solver starts
//! until then, since a stream of edits would otherwise pile them up.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::linear::Linear;
use super::solver;

/// How long a stop can go unnoticed.
pub(super) const POLL: Duration = Duration::from_millis(5);

/// The solvers that were stopped, and may not have noticed yet.
static ABANDONED: Mutex<Vec<JoinHandle<Ending>>> = Mutex::new(Vec::new());

/// What a solver is given.
pub(super) struct Job {
    pub(super) linear: Arc<Linear>,
    pub(super) start: Option<Vec<bool>>,
    #[cfg_attr(
        not(feature = "highs"),
        expect(dead_code, reason = "microlp works in slices")
    )]
    pub(super) time_left: Option<Duration>,
    bounds: SyncSender<f64>,
}

impl Job {
    /// Reports a dual bound, and returns whether to go on. It blocks while other threads have the
    /// core.
    pub(super) fn report(&self, bound: f64) -> bool {
        self.bounds.send(bound).is_ok()
    }
}

/// How a solver ended.
pub(super) enum Ending {
    Optimal(Vec<bool>),
    Infeasible,
    Stopped,
    Failed(String),
}

/// Runs the solver for as long as `go_on` returns true. That is called often, with the dual bound.
pub(super) fn run(
    linear: Arc<Linear>,
    start: Option<Vec<bool>>,
    time_left: Option<Duration>,
    go_on: impl FnMut(f64) -> bool,
) -> Ending {
    let (bounds, reports) = mpsc::sync_channel(0);
    let job = Job {
        linear,
        start,
        time_left,
        bounds,
    };
    supervise(move || solver::solve(&job), &reports, go_on)
}

fn supervise(
    solve: impl FnOnce() -> Ending + Send + 'static,
    reports: &Receiver<f64>,
    mut go_on: impl FnMut(f64) -> bool,
) -> Ending {
    let abandoned = || ABANDONED.lock().unwrap_or_else(PoisonError::into_inner);
    let any_runs_on = || {
        let mut solvers = abandoned();
        solvers.retain(|solver| !solver.is_finished());
        !solvers.is_empty()
    };
    // Calling `go_on` holds this prover's core, which accounts for the abandoned solver's use of
    // it.
    while any_runs_on() {
        if !go_on(0.0) {
            return Ending::Stopped;
        }
        thread::sleep(POLL);
    }
    let solving = match thread::Builder::new().spawn(solve) {
        Ok(solving) => solving,
        Err(error) => return Ending::Failed(error.to_string()),
    };
    loop {
        let bound = match reports.recv_timeout(POLL) {
            Ok(bound) => bound,
            Err(RecvTimeoutError::Timeout) => 0.0,
            Err(RecvTimeoutError::Disconnected) => {
                return (solving.join())
                    .unwrap_or_else(|_| Ending::Failed("it panicked".to_owned()));
            }
        };
        if !go_on(bound) {
            abandoned().push(solving);
            return Ending::Stopped;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_solver_starts_while_an_abandoned_one_runs_on() {
        let (release, released) = mpsc::channel::<()>();
        let (_bounds, reports) = mpsc::channel();
        let stuck = move || {
            released
                .recv()
                .map_or(Ending::Stopped, |()| Ending::Infeasible)
        };
        assert!(matches!(
            supervise(stuck, &reports, |_| false),
            Ending::Stopped
        ));

        let next = |polls: usize| {
            let (_, reports) = mpsc::channel();
            let mut polls = 0..polls;
            supervise(|| Ending::Infeasible, &reports, |_| polls.next().is_some())
        };
        assert!(matches!(next(3), Ending::Stopped));
        drop(release);
        assert!(matches!(next(usize::MAX), Ending::Infeasible));
    }
}
