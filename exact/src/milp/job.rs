//! Runs the MILP solver on a thread of its own.
//!
//! Neither solver can be interrupted while it sets up, which may take seconds. So a search that is
//! stopped does not wait for it: the solver ends by itself at its next report.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use super::linear::Linear;
use super::solver;

/// How long a stop can go unnoticed.
const POLL: Duration = Duration::from_millis(5);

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
    /// Passes on a dual bound, and says whether to go on. It blocks while others have the core.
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

/// Solves for as long as `go_on` holds, which is asked often and told the dual bound.
pub(super) fn run(
    linear: Arc<Linear>,
    start: Option<Vec<bool>>,
    time_left: Option<Duration>,
    mut go_on: impl FnMut(f64) -> bool,
) -> Ending {
    let (bounds, reports) = mpsc::sync_channel(0);
    let job = Job {
        linear,
        start,
        time_left,
        bounds,
    };
    let solving = match thread::Builder::new().spawn(move || solver::solve(&job)) {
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
            return Ending::Stopped;
        }
    }
}
