//! A search on threads of its own, which others can watch and cancel.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use convene_formats::{Event, Findings, Planning, Report};
use convene_heuristics::{Control, Cores, Options, Outcome, Problem, Prover, Schedule};

use crate::provers;

const TIME: Duration = Duration::from_mins(1);
const PATIENCE: Duration = Duration::from_secs(5);

/// Past this many meetings or seats, improvements come further apart, and the default time and
/// patience grow in proportion, up to [`LONGEST_STRETCH`] times.
const LARGE: f64 = 20_000.0;
const LONGEST_STRETCH: f64 = 10.0;

const SEED: u64 = 1;

/// When a search settles, if no proof ends it sooner.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) time: Duration,
    pub(super) patience: Duration,
}

impl Limits {
    pub(super) fn of(event: &Event) -> Self {
        let size = match &event.problem {
            Problem::Meetings(problem) => problem.meetings.len(),
            Problem::Groups(problem) => problem.people.len() * problem.slots.days() as usize,
        };
        let stretch = (size as f64 / LARGE).clamp(1.0, LONGEST_STRETCH);
        Self {
            time: event.search.time.unwrap_or(TIME.mul_f64(stretch)),
            patience: event.search.patience.unwrap_or(PATIENCE.mul_f64(stretch)),
        }
    }
}

type Solve = fn(&Problem, &Options, &Control, &[&dyn Prover]) -> Outcome;

/// Starts searches, which take fair turns on the daemon's cores.
#[derive(Clone)]
pub(crate) struct Engine {
    threads: usize,
    cores: Arc<Cores>,
    /// Tests put a solver that panics here.
    pub(super) solve: Solve,
}

impl Engine {
    pub(crate) fn new(threads: usize) -> Self {
        Self {
            threads,
            cores: Cores::new(threads),
            solve: convene_heuristics::solve,
        }
    }

    pub(super) fn threads(&self) -> usize {
        self.threads
    }

    /// Searches from `start`, or else from the published schedule, and calls `on_end` afterwards.
    pub(super) fn start(
        &self,
        planning: Arc<Planning>,
        start: Option<Schedule>,
        limits: Limits,
        on_end: impl FnOnce() + Send + 'static,
    ) -> Result<Search, String> {
        let mut options = Options::default();
        options.threads = self.threads;
        options.cores = Some(self.cores.clone());
        options.seed = SEED;
        options.deadline = Instant::now().checked_add(limits.time);
        options.patience = Some(limits.patience);
        options.start = start;

        let (sender, end) = mpsc::channel();
        let search = Search {
            planning: planning.clone(),
            control: Arc::new(Control::new()),
            end,
        };
        let (control, solve) = (search.control.clone(), self.solve);
        let work = move || {
            let outcome = contain(|| {
                let provers = provers::for_event(planning.event());
                let provers: Vec<&dyn Prover> = provers.iter().map(|p| &**p as _).collect();
                solve(planning.problem(), &options, &control, &provers)
            });
            let _ = sender.send(outcome);
            on_end();
            release_free_memory();
        };
        let thread = thread::Builder::new().name("search".into()).spawn(work);
        thread.map_err(|why| format!("the search cannot start: {why}"))?;
        Ok(search)
    }
}

/// glibc keeps what a thread has freed in that thread's arena. Each search has new threads, so in
/// time every arena would hold on to as much as the largest search took.
fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        #[expect(unsafe_code, reason = "std has no way to ask for this")]
        // SAFETY: this is its signature in malloc.h, and any thread may call it at any time.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// A running search. Dropping it cancels it, without waiting for its threads.
pub(super) struct Search {
    pub(super) planning: Arc<Planning>,
    pub(super) control: Arc<Control>,
    end: Receiver<Result<Outcome, String>>,
}

impl Search {
    /// How it ended, if it does within `timeout`. That is told once.
    pub(super) fn end(&self, timeout: Duration) -> Option<Result<Outcome, String>> {
        self.end.recv_timeout(timeout).ok()
    }

    /// The checked result of the best schedule so far, if there is one yet.
    pub(super) fn interim(&self) -> Option<Result<Report, String>> {
        let best = self.control.best()?;
        let progress = self.control.progress();
        let mut findings = Findings::default();
        findings.bound = progress.bound;
        findings.infeasible = self.control.infeasible();
        findings.search.seconds = progress.elapsed.as_secs_f64();
        findings.search.seconds_to_best = best.found_after.as_secs_f64();
        findings.search.moves = progress.efforts.iter().map(|effort| effort.moves).sum();
        findings.search.seed = SEED;
        Some(self.checked(&best.schedule, &findings))
    }

    /// The checked result that it ended with.
    pub(super) fn result(&self, outcome: &Outcome) -> Result<Report, String> {
        self.checked(&outcome.best.schedule, &Findings::of(outcome, SEED))
    }

    fn checked(&self, schedule: &Schedule, findings: &Findings) -> Result<Report, String> {
        let report = self.planning.report(schedule, findings);
        report.map_err(|why| format!("internal error: the checker refused a schedule: {why}"))
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

/// Runs `work`, and turns a panic into a message, so that it costs one event and not the daemon.
pub(super) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic: Box<dyn Any + Send>| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let message = owned.or_else(|| panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", message.unwrap_or("a thread panicked"))
    })
}
