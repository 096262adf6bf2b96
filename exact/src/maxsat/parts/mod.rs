//! A bound by parts, for events whose whole model is too large or too slow.
//!
//! Each cost is borne by one person, so bounds on disjoint sets of people add up. Parts of a few
//! people are bounded first. They are then joined in pairs and bounded again, for as long as that
//! raises the bound and their models are small enough.

mod merging;
mod relaxation;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use convene_heuristics::{Fact, Incumbent, Link, PersonId, Problem, Schedule, bounds, meetings};

use self::relaxation::Index;
use super::cores::Search;
use crate::model::{Allowance, Model, Unbuilt, complete_best};

/// Parts are first bounded after this many rounds of joining, when they have up to four people.
const FIRST_JOINS: usize = 2;
/// How long a solver may go without raising the bound of a part, for each person in it.
const PATIENCE: Duration = Duration::from_millis(3);
/// The solver is no longer used on the parts of one size once it has gained nothing for this long,
/// plus half the time that it took to make its last gain.
const GRACE: Duration = Duration::from_millis(120);
/// The prover stops after this many rounds of joining in a row without a gain.
const FRUITLESS: usize = 3;

/// People, and a bound on the costs that they bear.
struct Part {
    /// Its people, sorted.
    people: Vec<PersonId>,
    bound: u64,
    /// Whether these same people have been bounded already.
    is_done: bool,
}

impl Part {
    fn join(mut self, other: Self) -> Self {
        self.people.extend(other.people);
        self.people.sort_unstable();
        Self {
            people: self.people,
            bound: self.bound + other.bound,
            is_done: false,
        }
    }
}

/// Raises the bound of `link` as far as parts of the event allow.
pub(super) fn prove(problem: &meetings::Problem, link: &dyn Link, size: usize) {
    // A part could decline all its requests, so its bound would be weaker than the counting bound's
    // flow.
    if problem.has_requests() {
        return;
    }
    // The bound is on complete schedules, so it is useless unless there is one.
    if !link.wait_for_a_schedule() {
        return;
    }
    let alone = |person| Part {
        people: vec![person],
        bound: 0,
        is_done: false,
    };
    let mut prover = Prover {
        index: Index::new(problem),
        link,
        size,
        total: 0,
        began: Instant::now(),
        gained_after: None,
    };
    let mut parts: Vec<_> = prover.index.bearers().into_iter().map(alone).collect();
    for _ in 0..FIRST_JOINS {
        parts = merging::merge(&prover.index, parts);
    }
    let mut fruitless = 0;
    while fruitless < FRUITLESS && parts.iter().any(|part| !part.is_done) {
        let before = prover.gained_after;
        if prover.raise_all(&mut parts).is_err() {
            return;
        }
        fruitless = if prover.gained_after == before {
            fruitless + 1
        } else {
            0
        };
        parts = merging::merge(&prover.index, parts);
    }
}

struct Prover<'a> {
    index: Index<'a>,
    link: &'a dyn Link,
    /// The largest circuit of a part.
    size: usize,
    /// The sum of the parts' bounds.
    total: u64,
    began: Instant,
    /// When a solver last proved more than counting does.
    gained_after: Option<Duration>,
}

impl Prover<'_> {
    /// Bounds the parts that have changed. It fails if a part is too large, or the search ends.
    fn raise_all(&mut self, parts: &mut [Part]) -> Result<(), Unbuilt> {
        let started = self.began.elapsed();
        for part in parts.iter_mut().filter(|part| !part.is_done) {
            let gained = self.gained_after.unwrap_or_default();
            let is_hopeful = self.began.elapsed() < gained.max(started) + gained / 2 + GRACE;
            // Bounding the remaining parts by counting alone is useful only if the solver has
            // already gained something to add them to.
            if !is_hopeful && self.gained_after.is_none() {
                break;
            }
            let others = self.total - part.bound;
            let ending = self.raise(part, is_hopeful);
            (self.total, part.is_done) = (others + part.bound, true);
            self.link.raise_bound(self.total);
            ending?;
            if !self.link.keep_going() {
                return Err(Unbuilt::Stopped);
            }
        }
        Ok(())
    }

    /// Bounds one part by counting, and then with the SAT solver if `solver` is true.
    fn raise(&mut self, part: &mut Part, solver: bool) -> Result<(), Unbuilt> {
        let best = complete_best(self.link).ok_or(Unbuilt::Stopped)?;
        let Schedule::Meetings(whole) = &best.schedule else {
            return Ok(());
        };
        let (relaxation, others) = (self.index.relax(&part.people), self.total - part.bound);
        let schedule = self.index.project(whole, &relaxation);
        let score = meetings::check(&relaxation.problem, &schedule).score;
        let problem = Problem::Meetings(relaxation.problem);
        if score.cost > part.bound {
            part.bound = part.bound.max(bounds::counting(&problem).bound);
        }
        if score.cost <= part.bound || !solver {
            return Ok(());
        }
        let own = PartLink {
            whole: self.link,
            best: Arc::new(Incumbent::new(Schedule::Meetings(schedule), score)),
            others,
            bound: AtomicU64::new(0),
            began: Instant::now(),
            patience: PATIENCE * (part.people.len() as u32).max(8),
            raised_at: AtomicU64::new(0),
        };
        let allowance = Allowance {
            size: self.size,
            keep_going: &|| own.keep_going(),
        };
        let ending = Model::new(&problem, allowance)
            .and_then(|model| Search::new(&model, &own, allowance)?.run());
        if own.bound() > part.bound {
            (part.bound, self.gained_after) = (own.bound(), Some(self.began.elapsed()));
        }
        match ending {
            Err(Unbuilt::TooLarge) => Err(Unbuilt::TooLarge),
            _ => Ok(()),
        }
    }
}

/// The [`Link`] that a part's solver sees. It passes the part's bound on to the search of the whole
/// event.
struct PartLink<'a> {
    whole: &'a dyn Link,
    /// The best schedule of the event, restricted to this part.
    best: Arc<Incumbent>,
    others: u64,
    bound: AtomicU64,
    began: Instant,
    /// How long the solver may go without raising the bound. `raised_at` is when it last did, in
    /// microseconds since `began`.
    patience: Duration,
    raised_at: AtomicU64,
}

impl Link for PartLink<'_> {
    fn keep_going(&self) -> bool {
        let raised_at = Duration::from_micros(self.raised_at.load(Relaxed));
        self.whole.keep_going() && self.began.elapsed() < raised_at + self.patience
    }

    fn time_left(&self) -> Option<Duration> {
        self.whole.time_left()
    }

    fn best(&self) -> Option<Arc<Incumbent>> {
        Some(Arc::clone(&self.best))
    }

    fn bound(&self) -> u64 {
        self.bound.load(Relaxed)
    }

    /// Ignores the schedule, since one of a part is not a schedule of the event.
    fn offer(&self, _: Schedule) {}

    fn raise_bound(&self, bound: u64) {
        if self.bound.fetch_max(bound, Relaxed) < bound {
            self.raised_at
                .store(self.began.elapsed().as_micros() as u64, Relaxed);
            self.whole.raise_bound(self.others + bound);
        }
    }

    fn prove_infeasible(&self, _: Vec<Fact>) {
        self.fault("it has no schedule, though the event has one".to_owned());
    }

    fn note(&self, remark: String) {
        self.whole.note(remark);
    }

    fn fault(&self, contradiction: String) {
        self.whole
            .fault(format!("in a part of the event, {contradiction}"));
    }
}
