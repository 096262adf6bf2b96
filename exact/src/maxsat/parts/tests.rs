use convene_heuristics::{PersonId, Problem, Schedule, meetings, testing};

use super::relaxation::Index;

/// The best schedule is also one of each part, and the parts' optima sum to no more than its cost.
#[test]
fn however_people_are_divided_the_parts_cost_no_more_than_the_whole() {
    let mut reached = 0;
    for seed in 0..500 {
        let problem = testing::meetings(seed);
        let best = testing::optimum(&Problem::Meetings(problem.clone()));
        let (Some(cost), Schedule::Meetings(schedule)) = (best.complete_cost(), &best.schedule)
        else {
            continue;
        };
        if problem.has_requests() {
            continue;
        }
        let (index, everyone) = (Index::new(&problem), 0..problem.people.len());
        let (one, other) = everyone
            .map(PersonId::new)
            .partition(|it| seed >> it.0 & 1 == 1);
        let least = |people: Vec<PersonId>| {
            let part = index.relax(&people);
            let verdict = meetings::check(&part.problem, &index.project(schedule, &part));
            assert!(
                verdict.faults.is_empty() && verdict.score.is_complete(),
                "seed {seed}"
            );
            testing::optimum(&Problem::Meetings(part.problem))
                .score
                .cost
        };
        let sum = least(one) + least(other);
        assert!(sum <= cost, "seed {seed}: {sum} > {cost}");
        reached += u32::from(sum == cost && cost > 0);
    }
    assert!(reached > 20, "{reached}");
}
