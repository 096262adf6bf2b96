//! A search on threads of its own, which others can watch and cancel.

mod queue;

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use convene_formats::{Event, Findings, Illegal, Repair, Report};
use convene_heuristics::{Control, Cores, Options, Outcome, Problem, Prover, Schedule};

use super::memory::release_free_memory;
use crate::provers;
use queue::SearchQueue;

const TIME: Duration = Duration::from_mins(1);
const PATIENCE: Duration = Duration::from_secs(5);

/// Above this many meetings or seats, improvements come less often, so the default time and
/// patience grow in proportion, up to [`LONGEST_STRETCH`] times.
const LARGE: f64 = 20_000.0;
const LONGEST_STRETCH: f64 = 10.0;

const SEED: u64 = 1;

/// The move limit for the placeholder draft, which an event shows while its search is queued.
const PLACEHOLDER_MOVES: u64 = 20_000;

/// How long a search may run while others are queued.
const TURN: Duration = Duration::from_mins(1);

/// What a search is for. Each purpose has its own queue, so no repair waits for a first plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Plan,
    Repair,
    WhatIf,
}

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
    queues: [Arc<SearchQueue>; 3],
    /// Tests put another solver here.
    pub(super) solve: Solve,
}

impl Engine {
    pub(crate) fn new(threads: usize) -> Self {
        Self {
            threads,
            cores: Cores::new(threads),
            queues: Default::default(),
            solve: convene_heuristics::solve,
        }
    }

    pub(super) fn threads(&self) -> usize {
        self.threads
    }

    /// Searches from `start`, or else from the published schedule, and calls `on_end` afterwards.
    pub(super) fn start(
        &self,
        repair: Arc<Repair>,
        start: Option<Schedule>,
        purpose: Purpose,
        limits: Limits,
        on_end: impl FnOnce() + Send + 'static,
    ) -> Result<Search, String> {
        let mut options = Options::default();
        options.threads = self.threads;
        options.cores = Some(self.cores.clone());
        options.seed = SEED;
        options.time = Some(limits.time);
        options.patience = Some(limits.patience);
        // A client is waiting for a what-if, so its limit is in wall time, even if other searches
        // have the cores.
        options.deadline = (purpose == Purpose::WhatIf).then(|| Instant::now() + limits.time);
        options.start = start;
        let task = Arc::new(Task {
            repair: repair.clone(),
            options,
            solve: self.solve,
        });

        let ((sender, end), control) = (mpsc::channel(), Arc::new(Control::new()));
        // The queue holds a weak reference, so a search that is dropped while queued frees its
        // memory and never starts.
        let (queued, shared) = (Arc::downgrade(&task), control.clone());
        let work = move || {
            if let Some(task) = Weak::upgrade(&queued) {
                let _ = sender.send(catch_panic(|| task.run(&shared)));
                drop(task);
                on_end();
                release_free_memory();
            }
        };
        let queue = self.queues[purpose as usize].clone();
        let has_begun = queue.enter(Box::new(work));
        Ok(Search {
            is_queued: !has_begun.map_err(|why| format!("the search cannot start: {why}"))?,
            repair,
            control,
            task,
            limits,
            queue,
            end,
        })
    }
}

struct Task {
    repair: Arc<Repair>,
    options: Options,
    solve: Solve,
}

impl Task {
    fn run(&self, control: &Control) -> Outcome {
        let provers = provers::for_event(self.repair.planning().event());
        let provers: Vec<&dyn Prover> = provers.iter().map(|p| &**p as _).collect();
        (self.solve)(self.repair.problem(), &self.options, control, &provers)
    }

    /// A brief search on the caller's own thread.
    fn placeholder(&self) -> Outcome {
        let mut options = Options::default();
        (options.threads, options.seed, options.moves) = (1, SEED, Some(PLACEHOLDER_MOVES));
        options.start.clone_from(&self.options.start);
        (self.solve)(self.repair.problem(), &options, &Control::new(), &[])
    }
}

/// A search that is running or queued. Dropping it cancels it, without waiting for its threads.
pub(super) struct Search {
    pub(super) repair: Arc<Repair>,
    pub(super) control: Arc<Control>,
    task: Arc<Task>,
    limits: Limits,
    queue: Arc<SearchQueue>,
    /// Whether the search had to wait for its turn.
    is_queued: bool,
    end: Receiver<Result<Outcome, String>>,
}

impl Search {
    /// A quick result to show in the meantime, if the search was queued.
    pub(super) fn placeholder(&self) -> Option<Result<Report, String>> {
        self.is_queued
            .then(|| self.result(&self.task.placeholder()))
    }

    /// If the search has used its turn and others are queued, the limits with which to queue it
    /// again.
    pub(super) fn should_give_way(&self) -> Option<Limits> {
        let elapsed = self.control.progress().elapsed;
        // The queue is full, so the search has shared the cores, and is charged only its share of
        // the time.
        let time = self.limits.time.saturating_sub(elapsed / queue::AT_ONCE);
        (elapsed >= TURN && self.queue.has_waiting()).then_some(Limits {
            time,
            ..self.limits
        })
    }

    /// The outcome, if the search ends within `timeout`. It is returned only once.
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

    /// The checked result of the search's outcome.
    pub(super) fn result(&self, outcome: &Outcome) -> Result<Report, String> {
        self.checked(&outcome.best.schedule, &Findings::of(outcome, SEED))
    }

    fn checked(&self, schedule: &Schedule, findings: &Findings) -> Result<Report, String> {
        self.repair
            .report(schedule, findings)
            .map_err(|why| refused(&why))
    }
}

pub(super) fn refused(why: &Illegal) -> String {
    format!("internal error: the checker refused a schedule: {why}")
}

impl Drop for Search {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

/// Runs `work`, and turns a panic into an error message, so that it affects one event and not the
/// daemon.
pub(super) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic: Box<dyn Any + Send>| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let message = owned.or_else(|| panic.downcast_ref::<&str>().copied());
        format!("internal error: {}", message.unwrap_or("a thread panicked"))
    })
}
