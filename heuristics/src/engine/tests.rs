//! The search against the checker and against exhaustion.

use std::ops::Range;
use std::time::{Duration, Instant};

use proptest::test_runner::{Config, RngSeed};

use super::{Algorithm, Control, Neighbourhood, Options, Outcome, Round, Stop};
use crate::random::Rng;
use crate::score::Mixing;
use crate::{Problem, Schedule, Score, solve, testing};

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Makes random moves in `space`, and has the checker confirm the running score after each.
///
/// `current` returns that score and its schedule, or `None` while the state breaks a rule on
/// purpose. `as_seen` removes from the checker's score whatever the neighbourhood does not track.
pub(crate) fn walk_against_the_checker<N: Neighbourhood>(
    problem: &Problem,
    space: &mut N,
    seed: u64,
    steps: usize,
    current: impl Fn(&N) -> Option<(Score, Schedule)>,
    as_seen: impl Fn(Score) -> Score,
) {
    let mut rng = Rng::new(seed, 0);
    space.begin(Round::default(), None, &mut rng);
    for step in 0..steps {
        let mut replay = rng.clone();
        if let Some(delta) = space.propose(&mut rng, i64::MAX / 2) {
            space.reject();
            assert_eq!(
                space.propose(&mut replay, i64::MAX / 2),
                Some(delta),
                "a rejected move left a trace"
            );
            if rng.percent(70) {
                let (record, breaks_record) = (space.record(), space.breaks_record());
                space.accept();
                assert_eq!(space.record() != record, breaks_record, "step {step}");
            } else {
                space.reject();
            }
        }
        if step % 16 == 0 {
            space.adapt(&mut rng);
        }
        let record = space.record().map(|score| (score, space.export()));
        for (score, schedule) in current(space).into_iter().chain(record) {
            let checked = super::control::check(problem, &schedule).unwrap();
            assert_eq!(score, as_seen(checked), "step {step}");
        }
    }
}

fn run(problem: &Problem, algorithm: Algorithm, threads: usize, moves: u64) -> Outcome {
    let options = Options {
        algorithm,
        threads,
        moves: Some(moves),
        ..Options::default()
    };
    let outcome = solve(problem, &options, &Control::new(), &[]);
    assert_eq!(outcome.faults, [""; 0]);
    outcome
}

fn reaches_the_optimum(seeds: Range<u64>, make: impl Fn(u64) -> Problem) {
    for seed in seeds {
        let problem = make(seed);
        let untied = |score| Score {
            ties: [0; 3],
            mixing: Mixing::default(),
            ..score
        };
        let optimum = untied(testing::optimum(&problem).score);
        for algorithm in [Algorithm::Portfolio, Algorithm::Anneal, Algorithm::Tabu] {
            let reaches = |moves| untied(run(&problem, algorithm, 1, moves).best.score) == optimum;
            assert!(
                reaches(10_000) || reaches(300_000),
                "{algorithm:?} missed {optimum:?}, seed {seed}: {problem:?}"
            );
        }
    }
}

#[test]
fn small_events_with_every_rule_reach_the_optimum() {
    reaches_the_optimum(0..300, |seed| Problem::Meetings(testing::meetings(seed)));
}

#[test]
fn small_brokerage_events_reach_the_optimum() {
    reaches_the_optimum(0..100, |seed| Problem::Meetings(testing::brokerage(seed)));
}

#[test]
fn small_groups_events_reach_the_optimum() {
    reaches_the_optimum(0..200, |seed| Problem::Groups(testing::groups(seed)));
}

#[test]
fn nearly_all_small_groups_events_reach_the_best_ties() {
    let but_the_last = |mut score: Score| {
        score.ties[2] = 0;
        score
    };
    let misses = |&seed: &u64| {
        let problem = Problem::Groups(testing::groups(seed));
        let optimum = but_the_last(testing::optimum(&problem).score);
        let found = |moves| but_the_last(run(&problem, Algorithm::Portfolio, 1, moves).best.score);
        found(30_000) != optimum && found(300_000) != optimum
    };
    let missed: Vec<_> = (200..400).filter(misses).collect();
    assert!(missed.len() <= 3, "{missed:?}");
}

#[test]
fn a_limit_on_moves_repeats_exactly_on_several_threads() {
    let meetings = Problem::Meetings(testing::meetings_of(3, 80, 24));
    let groups = Problem::Groups(testing::groups_of(3, 30, 12));
    for problem in [meetings, groups] {
        let schedule = || {
            run(&problem, Algorithm::Portfolio, 3, 300_000)
                .best
                .schedule
                .clone()
        };
        assert_eq!(schedule(), schedule());
    }
}

#[test]
fn a_search_cancelled_before_it_begins_still_gives_a_schedule() {
    let problem = Problem::Meetings(testing::meetings_of(1, 40, 12));
    for moves in [None, Some(u64::MAX)] {
        let control = Control::new();
        control.cancel();
        let outcome = solve(
            &problem,
            &Options {
                moves,
                ..Options::default()
            },
            &control,
            &[],
        );
        assert_eq!(outcome.stop, Stop::Cancelled);
        assert_eq!(
            super::control::check(&problem, &outcome.best.schedule),
            Ok(outcome.best.score)
        );
    }
}

#[test]
fn a_control_that_is_used_again_starts_afresh() {
    let (control, mut options) = (Control::new(), Options::default());
    options.moves = Some(10_000);
    for meetings in [3, 20] {
        let problem = Problem::Meetings(testing::meetings_of(1, meetings, 12));
        let again = solve(&problem, &options, &control, &[]);
        let fresh = solve(&problem, &options, &Control::new(), &[]);
        assert_eq!(
            (&again.best.schedule, again.stop),
            (&fresh.best.schedule, fresh.stop)
        );
    }
}

#[test]
fn time_counts_only_while_a_search_has_a_core() {
    let cores = super::Cores::new(1);
    let other = super::cores::Account::new(cores.clone(), 1);
    let mut turn = super::cores::Turn::new(&other);
    turn.hold(Instant::now(), || false);
    let problem = Problem::Groups(testing::groups_of(3, 30, 12));
    let options = Options {
        threads: 1,
        time: Some(Duration::from_millis(200)),
        cores: Some(cores),
        ..Options::default()
    };
    std::thread::scope(|scope| {
        let search = scope.spawn(|| solve(&problem, &options, &Control::new(), &[]));
        std::thread::sleep(Duration::from_millis(400));
        drop(turn);
        let outcome = search.join().unwrap();
        assert_eq!(outcome.stop, Stop::Time);
        // If the clock had run while it waited, the search would have had no time for any move.
        assert!(outcome.moves > 0);
    });
}

#[test]
fn an_event_with_nothing_in_it_is_optimal() {
    let meetings = Problem::Meetings(crate::meetings::Problem::default());
    let groups = Problem::Groups(crate::groups::Problem::new(crate::Slots::default(), 2, 3));
    for problem in [meetings, groups] {
        assert_eq!(
            solve(&problem, &Options::default(), &Control::new(), &[]).stop,
            Stop::Optimal
        );
    }
}

#[test]
fn a_prover_of_the_first_release_is_not_given_later_rules() {
    struct Sure;
    impl super::Prover for Sure {
        fn name(&self) -> &'static str {
            "sure"
        }

        fn run(&self, _: &Problem, link: &dyn super::Link) {
            link.note("it ran".into());
        }
    }
    let problem = Problem::Meetings(testing::requests_with_quotas(1));
    let options = Options {
        time: Some(Duration::from_millis(100)),
        ..Options::default()
    };
    let control = Control::new();
    solve(&problem, &options, &control, &[&Sure]);
    assert_eq!(
        control.status().notes,
        ["sure does not know all of this event's rules, and was skipped"]
    );
}
