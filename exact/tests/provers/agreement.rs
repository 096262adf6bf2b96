//! Exhaustion, the search and both provers agree on events that mix all the rules.

use std::sync::Arc;

use convene_exact::MaxSat;
use convene_heuristics::meetings::Place;
use convene_heuristics::{Control, Incumbent, Options, Problem, SlotId, bounds, solve, testing};

use crate::PROVERS;
use crate::stand_in::StandIn;

pub(crate) fn searched(problem: &Problem, moves: u64) -> Arc<Incumbent> {
    let mut options = Options::default();
    (options.threads, options.moves) = (1, Some(moves));
    solve(problem, &options, &Control::new(), &[]).best
}

/// Each prover works once alone, and once from the search's schedule, which it verifies.
fn agree(seeds: u64, generate: fn(u64) -> Problem) {
    for seed in 0..seeds {
        let problem = generate(seed);
        let optimum = testing::optimum(&problem).complete_cost();
        let mut tries = [50_000, 2_000_000]
            .into_iter()
            .map(|moves| searched(&problem, moves));
        let best = tries
            .find(|best| best.score.is_complete().then_some(best.score.cost) == optimum)
            .unwrap_or_else(|| panic!("the search misses the optimum of seed {seed}"));
        for (prover, helped) in PROVERS.iter().flat_map(|it| [(it, false), (it, true)]) {
            let mut search = StandIn::new(&problem);
            search.best = helped.then(|| Arc::clone(&best));
            let found = search.run(*prover);
            let context = format!("{}, seed {seed}: {found:?}", prover.name());
            assert!(
                found.faults.is_empty() && found.notes.is_empty(),
                "{context}"
            );
            assert!(helped || found.cost == optimum, "{context}");
            assert!(optimum.is_none_or(|cost| cost == found.bound), "{context}");
            assert_eq!(
                found.why.is_some_and(|it| !it.is_empty()),
                optimum.is_none(),
                "{context}"
            );
        }
    }
}

#[test]
fn all_find_the_same_optimum_for_meetings() {
    agree(400, |seed| Problem::Meetings(testing::meetings(seed)));
}

#[test]
fn all_find_the_same_optimum_where_meetings_are_equal() {
    agree(150, |seed| Problem::Meetings(testing::with_twins(seed)));
}

#[test]
fn all_find_the_same_optimum_for_brokerage() {
    agree(60, |seed| Problem::Meetings(testing::brokerage(seed)));
}

#[test]
fn all_find_the_same_optimum_for_requests_with_quotas() {
    agree(150, |seed| {
        Problem::Meetings(testing::requests_with_quotas(seed))
    });
}

#[test]
fn all_find_the_same_optimum_for_groups() {
    agree(150, |seed| {
        let mut problem = testing::groups(seed);
        problem.preferred_size = None;
        problem.spread.clear();
        Problem::Groups(problem)
    });
}

#[test]
fn where_groups_rank_by_sizing_provers_bound_the_schedules_that_have_the_best() {
    let mut raised = 0;
    let problems = (0..300).map(|seed| (seed, testing::groups(seed)));
    for (seed, problem) in problems.filter(|it| it.1.ranks_by_sizing()) {
        let problem = Problem::Groups(problem);
        let (optimum, best) = (testing::optimum(&problem).score, searched(&problem, 50_000));
        // With no schedule from a search, the prover's model allows any sizing.
        let alone = StandIn::new(&problem).run(PROVERS[0]);
        let least = alone.bound;
        assert_eq!(alone.cost, Some(least), "seed {seed}");
        let is_reached = best.score.sizing == bounds::counting(&problem).sizing;
        raised += u32::from(is_reached && optimum.cost > least);
        for prover in PROVERS {
            let mut search = StandIn::new(&problem);
            search.best = Some(Arc::clone(&best));
            let found = search.run(prover);
            assert_eq!(found.faults, [""; 0], "seed {seed}");
            assert_eq!(
                found.bound,
                if is_reached { optimum.cost } else { least },
                "seed {seed}"
            );
        }
    }
    assert!(raised > 2, "{raised}");
}

#[test]
fn beyond_exhaustion_maxsat_reaches_its_own_bound_from_a_poor_schedule() {
    let mut improved = 0;
    for seed in 0..200 {
        let problem = Problem::Meetings(testing::meetings_of(seed, 8, 14));
        let best = searched(&problem, 1);
        let given = best.score.is_complete().then_some(best.score.cost);
        let mut search = StandIn::new(&problem);
        search.best = Some(best);
        let found = search.run(&MaxSat::always());
        assert_eq!(found.faults, [""; 0], "seed {seed}");
        let least = found.cost.into_iter().chain(given).min();
        assert_eq!(
            least,
            found.why.is_none().then_some(found.bound),
            "seed {seed}"
        );
        improved += u32::from(least != given);
    }
    assert!(improved > 10, "{improved}");
}

#[test]
fn a_schedule_whose_cost_the_model_does_not_find_is_a_fault() {
    let mut problem = crate::pairs(2, [[0, 1]]);
    let free_of_cost = searched(&Problem::Meetings(problem.clone()), 1);
    problem.people[0].avoids = problem.slots.ids().collect();
    let problem = Problem::Meetings(problem);
    for prover in PROVERS {
        let mut search = StandIn::new(&problem);
        search.best = Some(Arc::clone(&free_of_cost));
        let expected = "the exact model finds a cost of 2 where the checker finds 0";
        assert_eq!(search.run(prover).faults, [expected]);
    }
}

#[test]
fn all_find_the_same_optimum_where_one_side_hosts_at_too_few_tables() {
    agree(60, |seed| {
        let requests = (0..8).filter(|bit| (37 * seed + 129) >> bit & 1 == 1);
        let pairs = requests.map(|bit| [bit % 3, 3 + bit / 3]);
        let mut problem = crate::pairs(3 + seed as u32 % 2, pairs.chain([[0, 6]]));
        problem.places = vec![Place::default(); 1 + seed as usize % 3 / 2 + seed as usize % 2];
        problem.people[3].unavailable = [SlotId(1)].into_iter().collect();
        Problem::Meetings(problem)
    });
}
