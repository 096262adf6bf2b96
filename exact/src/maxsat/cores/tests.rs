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

const ALLOWANCE: Allowance = Allowance {
    size: 100_000,
    keep_going: &|| true,
};

#[test]
fn a_descent_never_goes_up_and_nearly_always_ends_at_the_optimum() {
    let (mut above, mut missed) = (0, 0);
    for seed in 0..200 {
        let generate = [testing::meetings, testing::brokerage][seed as usize % 2];
        let problem = Problem::Meetings(generate(seed));
        let Some(optimum) = testing::optimum(&problem).complete_cost() else {
            continue;
        };
        let model = Model::new(&problem, ALLOWANCE).unwrap();
        let mut sat = Sat::new(&model.circuit, ALLOWANCE).unwrap();
        sat.solve(&[], None);
        let (first, mut descent) = (sat.values(), Descent::default());
        let mut cost = model.circuit.cost(&first).unwrap();
        above += usize::from(cost > optimum);
        descent.restart(&model, &first);
        while descent.is_hopeful() {
            if let Step::Found(values) = descent.step(&model, &mut sat).unwrap() {
                let before = std::mem::replace(&mut cost, model.circuit.cost(&values).unwrap());
                assert!((optimum..=before).contains(&cost), "seed {seed}");
                if cost < before {
                    descent.restart(&model, &values);
                }
            }
        }
        missed += usize::from(cost > optimum);
    }
    assert!(above > 20 && 4 * missed < above, "{missed} of {above}");
}

#[test]
fn asking_outright_reaches_the_optimum_where_every_try_runs_out() {
    for seed in 0..120 {
        let generate = [testing::meetings, testing::brokerage][seed as usize % 2];
        let problem = Problem::Meetings(generate(seed));
        let model = Model::new(&problem, ALLOWANCE).unwrap();
        let mut search = Search::new(&model, &Alone, ALLOWANCE)
            .unwrap()
            .descending(seed % 3 == 0);
        search.conflicts = 0;
        let found = (search.run() == Ok(End::Done)).then_some(search.upper_bound);
        assert_eq!(
            found,
            testing::optimum(&problem).complete_cost(),
            "seed {seed}"
        );
    }
}
