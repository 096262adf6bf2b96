//! Measures the moves evaluated per second on one thread, for each search and each kind of event.

use std::time::Duration;

use convene_heuristics::meetings::{Course, Meeting, Place};
use convene_heuristics::{
    Algorithm, Control, CourseId, Options, PersonId, Problem, SlotId, SlotSet, Slots, groups,
    meetings, solve,
};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

const MOVES: u64 = 2_000_000;

/// 78 people and 300 pair meetings at 22 tables in 22 slots, half of them bound to half the day.
fn forum(rng: &mut Pcg64Mcg) -> Problem {
    let mut problem = meetings::Problem::default();
    problem.slots = Slots::uniform(1, 22).unwrap_or_default();
    problem.people.resize_with(78, Default::default);
    problem.places.resize_with(22, Default::default);
    problem.fairness = Some(2);
    for index in 0..300 {
        let first = rng.random_range(0..78);
        let second = (first + rng.random_range(1..78)) % 78;
        let mut meeting = Meeting::new(vec![PersonId(first), PersonId(second)]);
        meeting.within = [0..12, 12..22]
            .get(index % 4)
            .map(|half| SlotSet::from_runs([half.clone()]));
        problem.meetings.push(meeting);
    }
    Problem::Meetings(problem)
}

/// 80 courses of 3 or 4 lectures, for 70 teachers and 60 curricula, in 16 rooms and 25 slots.
fn courses(rng: &mut Pcg64Mcg) -> Problem {
    let mut problem = meetings::Problem::default();
    problem.slots = Slots::uniform(5, 5).unwrap_or_default();
    (problem.weights.overflow, problem.weights.course_places) = (Some(1), 1);
    problem.people.resize_with(130, Default::default);
    for (index, person) in problem.people.iter_mut().enumerate() {
        (person.weights.idle_period, person.weights.isolated) = (0, if index < 70 { 0 } else { 2 });
    }
    for room in 1..=16 {
        let mut place = Place::default();
        place.capacity = Some(20 * room);
        problem.places.push(place);
    }
    for index in 0..80 {
        let people = [
            index % 70,
            70 + index % 20,
            90 + index / 4,
            110 + index * 7 / 3 % 20,
        ];
        let mut lecture = Meeting::new(people.map(PersonId).into());
        (lecture.size, lecture.course) = (rng.random_range(10..300), Some(CourseId(index)));
        let mut course = Course::default();
        course.min_days = 3;
        problem.courses.push(course);
        problem
            .meetings
            .extend(vec![lecture; rng.random_range(3..=4)]);
    }
    Problem::Meetings(problem)
}

/// 60 people who are free half the time, in groups of 3 to 6 over 20 days of 2 slots.
fn lunches(rng: &mut Pcg64Mcg) -> Problem {
    let mut problem = groups::Problem::new(Slots::uniform(20, 2).unwrap_or_default(), 3, 6);
    problem.people.resize_with(60, Default::default);
    for person in &mut problem.people {
        person.unavailable = (0..40).filter(|_| rng.random()).map(SlotId).collect();
    }
    Problem::Groups(problem)
}

/// The time of [`MOVES`] moves, scaled from however many the search made before it stopped.
fn time(problem: &Problem, algorithm: Algorithm, seed: u64) -> Duration {
    let mut options = Options::default();
    (options.algorithm, options.threads) = (algorithm, 1);
    (options.seed, options.moves) = (seed, Some(MOVES));
    let outcome = solve(problem, &options, &Control::new(), &[]);
    outcome.elapsed.mul_f64(MOVES as f64 / outcome.moves as f64)
}

fn moves(criterion: &mut Criterion) {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    for (name, problem) in [
        ("forum", forum(rng)),
        ("courses", courses(rng)),
        ("lunches", lunches(rng)),
    ] {
        let mut group = criterion.benchmark_group(name);
        group
            .throughput(Throughput::Elements(MOVES))
            .sample_size(10);
        group.warm_up_time(Duration::from_millis(200));
        for algorithm in [Algorithm::Anneal, Algorithm::Tabu] {
            group.bench_function(algorithm.key(), |bencher| {
                bencher.iter_custom(|runs| {
                    (0..runs).map(|seed| time(&problem, algorithm, seed)).sum()
                });
            });
        }
        group.finish();
    }
}

criterion_group!(benches, moves);
criterion_main!(benches);
