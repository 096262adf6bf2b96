use std::sync::Arc;
use std::time::Duration;

use convene_heuristics::{Fact, Incumbent, Problem, Schedule, testing};

use super::*;

/// A search that finds nothing and waits for ever.
struct Alone;

impl Link for Alone {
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
        0
    }
    fn offer(&self, _: Schedule) {}
    fn raise_bound(&self, _: u64) {}
    fn prove_infeasible(&self, _: Vec<Fact>) {}
    fn note(&self, _: String) {}
    fn fault(&self, contradiction: String) {
        panic!("{contradiction}");
    }
}

#[test]
fn asking_outright_reaches_the_optimum_where_every_try_runs_out() {
    let allowance = Allowance {
        size: 100_000,
        keep_going: &|| true,
    };
    for seed in 0..120 {
        let generate = [testing::meetings, testing::brokerage][seed as usize % 2];
        let problem = Problem::Meetings(generate(seed));
        let model = Model::new(&problem, allowance).unwrap();
        let mut search = Search::new(&model, &Alone, allowance).unwrap();
        search.conflicts = 0;
        let found = (search.run() == Ok(End::Done)).then_some(search.ceiling);
        assert_eq!(
            found,
            testing::optimum(&problem).complete_cost(),
            "seed {seed}"
        );
    }
}
