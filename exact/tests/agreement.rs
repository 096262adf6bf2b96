//! Exhaustion, the search and both provers agree on small events that mix all the rules.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use convene_exact::{MaxSat, Milp};
use convene_heuristics::{
    Fact, Incumbent, Link, Problem, Prover, Schedule, groups, meetings, testing,
};

/// Stands in for the search, so that a prover has to do all of the work.
struct Alone<'a> {
    problem: &'a Problem,
    found: Mutex<Found>,
}

#[derive(Debug, Default)]
struct Found {
    bound: u64,
    cost: Option<u64>,
    why: Option<Vec<Fact>>,
}

impl Link for Alone<'_> {
    fn keep_going(&self) -> bool {
        true
    }

    fn time_left(&self) -> Option<Duration> {
        None
    }

    fn best(&self) -> Option<Arc<Incumbent>> {
        None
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
        panic!("{remark}");
    }

    fn fault(&self, contradiction: String) {
        panic!("{contradiction}");
    }
}

fn alone(prover: &dyn Prover, problem: &Problem) -> Found {
    let link = Alone {
        problem,
        found: Mutex::default(),
    };
    prover.run(problem, &link);
    link.found.into_inner().unwrap()
}

fn agree(seeds: u64, generate: fn(u64) -> Problem) {
    for seed in 0..seeds {
        let problem = generate(seed);
        let optimum = testing::optimum(&problem).complete_cost();
        for prover in [&MaxSat::always() as &dyn Prover, &Milp::new()] {
            let (found, name) = (alone(prover, &problem), prover.name());
            assert_eq!(found.cost, optimum, "{name}, seed {seed}");
            match optimum {
                Some(cost) => assert_eq!(
                    (found.bound, found.why),
                    (cost, None),
                    "{name}, seed {seed}"
                ),
                None => assert!(
                    found.why.is_some_and(|it| !it.is_empty()),
                    "{name}, seed {seed}"
                ),
            }
        }
    }
}

#[test]
fn provers_find_what_exhaustion_finds_for_meetings() {
    agree(500, |seed| Problem::Meetings(testing::meetings(seed)));
}

#[test]
fn provers_find_what_exhaustion_finds_for_brokerage() {
    agree(100, |seed| Problem::Meetings(testing::brokerage(seed)));
}

#[test]
fn provers_find_what_exhaustion_finds_for_groups() {
    agree(200, |seed| Problem::Groups(testing::groups(seed)));
}
