//! What a search is asked to do, and what it gives back.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Cores, Incumbent};
use crate::{Fact, Schedule};

/// Which searches run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Both of the others, sharing their best schedules.
    #[default]
    Portfolio,
    /// Simulated annealing on every thread.
    Anneal,
    /// Tabu search on every thread.
    Tabu,
}

impl Algorithm {
    /// Its name on the command line and in metrics.
    pub fn key(self) -> &'static str {
        match self {
            Self::Portfolio => "portfolio",
            Self::Anneal => "anneal",
            Self::Tabu => "tabu",
        }
    }
}

/// The limits and settings of a search. With no limit, it ends at a proof or when cancelled.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which searches run.
    pub algorithm: Algorithm,
    /// How many cores to use, or 0 for all.
    pub threads: usize,
    /// The seed of every random choice.
    pub seed: u64,
    /// When to stop.
    pub deadline: Option<Instant>,
    /// How long to search. Only time during which the search holds its cores counts, so a search
    /// that shares [`Self::cores`] with others gets as far as it would alone.
    pub time: Option<Duration>,
    /// How long to go on without an improvement, counted like [`Self::time`].
    ///
    /// A search that is still improving when its coolings have grown long spends its remaining time
    /// on one last cooling. Patience does not cut that one short, because a cooling finds its best
    /// schedules at its end.
    pub patience: Option<Duration>,
    /// How many moves to evaluate, over all threads. If there is no deadline, time or patience as
    /// well, the search is exactly repeatable and provers do not run.
    pub moves: Option<u64>,
    /// The cost at which a complete schedule is good enough.
    pub target: Option<u64>,
    /// A schedule to start from. Any illegal part is dropped. The default is the published
    /// schedule.
    pub start: Option<Schedule>,
    /// Cores on which this search takes turns with others.
    pub cores: Option<Arc<Cores>>,
}

impl Options {
    pub(super) fn repeats_exactly(&self) -> bool {
        self.moves.is_some() && self.deadline.is_none() && self.time.or(self.patience).is_none()
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The cost met the bound.
    Optimal,
    /// The cost met [`Options::target`].
    Target,
    /// [`Options::deadline`] came, or [`Options::time`] ran out.
    Time,
    /// [`Options::patience`] ran out.
    Patience,
    /// [`Options::moves`] were made.
    Moves,
    /// It was cancelled.
    Cancelled,
}

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best schedule, which the checker has passed.
    pub best: Arc<Incumbent>,
    /// A proven lower bound on the cost of any complete schedule.
    pub bound: u64,
    /// Facts that cannot all hold, if no complete schedule exists and that was proved.
    pub infeasible: Option<Vec<Fact>>,
    /// Why it ended.
    pub stop: Stop,
    /// How long it ran.
    pub elapsed: Duration,
    /// How many moves it evaluated.
    pub moves: u64,
    /// Remarks from the provers, such as that a model was too large to build.
    pub notes: Vec<String>,
    /// Contradictions between the search, the checker and the provers. Each is a defect in one of
    /// them, and should be shown.
    pub faults: Vec<String>,
}
