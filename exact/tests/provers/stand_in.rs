//! Stands in for the search, and records what a prover tells it.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use convene_heuristics::{Fact, Incumbent, Link, Problem, Prover, Schedule, groups, meetings};

pub(crate) struct StandIn<'a> {
    problem: &'a Problem,
    /// What the search is said to have found.
    pub(crate) best: Option<Arc<Incumbent>>,
    /// How many times a prover may ask whether to go on before it is told to stop.
    pub(crate) patience: usize,
    found: Mutex<Found>,
}

#[derive(Debug, Default)]
pub(crate) struct Found {
    pub(crate) bound: u64,
    pub(crate) cost: Option<u64>,
    pub(crate) why: Option<Vec<Fact>>,
    pub(crate) notes: Vec<String>,
    pub(crate) faults: Vec<String>,
    pub(crate) asked: usize,
}

impl<'a> StandIn<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            best: None,
            patience: usize::MAX,
            found: Mutex::default(),
        }
    }

    pub(crate) fn run(self, prover: &dyn Prover) -> Found {
        prover.run(self.problem, &self);
        self.found.into_inner().unwrap()
    }
}

impl Link for StandIn<'_> {
    fn keep_going(&self) -> bool {
        let mut found = self.found.lock().unwrap();
        found.asked += 1;
        found.asked <= self.patience
    }

    fn time_left(&self) -> Option<Duration> {
        None
    }

    fn best(&self) -> Option<Arc<Incumbent>> {
        self.best.clone()
    }

    fn bound(&self) -> u64 {
        self.found.lock().unwrap().bound
    }

    fn offer(&self, schedule: Schedule) {
        let (legal, score) = match (self.problem, &schedule) {
            (Problem::Meetings(problem), Schedule::Meetings(schedule)) => {
                let verdict = meetings::check(problem, schedule);
                (verdict.faults.is_empty(), verdict.score)
            }
            (Problem::Groups(problem), Schedule::Groups(schedule)) => {
                let verdict = groups::check(problem, schedule);
                (verdict.faults.is_empty(), verdict.score)
            }
            _ => panic!("a schedule of the other kind"),
        };
        assert!(
            legal && score.is_complete(),
            "{schedule:?} of {:?}",
            self.problem
        );
        let cost = &mut self.found.lock().unwrap().cost;
        *cost = Some(cost.unwrap_or(u64::MAX).min(score.cost));
    }

    fn raise_bound(&self, bound: u64) {
        let mut found = self.found.lock().unwrap();
        found.bound = found.bound.max(bound);
    }

    fn prove_infeasible(&self, why: Vec<Fact>) {
        self.found.lock().unwrap().why = Some(why);
    }

    fn note(&self, remark: String) {
        self.found.lock().unwrap().notes.push(remark);
    }

    fn fault(&self, contradiction: String) {
        self.found.lock().unwrap().faults.push(contradiction);
    }
}
