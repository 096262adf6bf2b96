//! The price of every move against a recount, and the schedules against the checker.

use proptest::prelude::*;

use super::*;
use crate::engine::tests::{seeded, walk_against_the_checker};
use crate::engine::{Replicated, Round};
use crate::meetings::Meeting;
use crate::random::Rng;
use crate::{Control, Options, PersonId, Slots, Span, testing};

const PHASES: [Phase; 6] = [
    Phase::PlaceAll,
    Phase::Exchange,
    Phase::Choose,
    Phase::Grant,
    Phase::Reconsider,
    Phase::Polish,
];

/// Runs `test` on the first schedule of a problem.
pub(super) fn constructed<W: Word>(
    problem: &Problem,
    seed: u64,
    test: impl FnOnce(Timetabling<W>),
) {
    let counted = crate::bounds::counting(&crate::Problem::Meetings(problem.clone()));
    let layout = Layout::<W>::new(problem, &counted);
    let tuning = Tuning::of(&layout);
    let mut space = Timetabling::new(&layout, &tuning, frozen_cost(problem));
    let rng = &mut Rng::new(seed, 1);
    space.load(&problem.published_schedule(), rng);
    space.construct(true, rng, || false);
    space.audit.checks_every_move = true;
    if !space.is_approximate() {
        test(space);
    }
}

/// Walks through every phase. Each move that is made is audited, and the checker must agree on
/// whether each state is legal.
fn walk<W: Word>(problem: &Problem, seed: u64) {
    let whole = crate::Problem::Meetings(problem.clone());
    constructed::<W>(problem, seed, |mut space| {
        for phase in PHASES {
            space.next_phase = phase;
            let current = |space: &Timetabling<W>| {
                let schedule = naming::name_places(
                    space.state.layout,
                    &space.state.spots,
                    &space.state.seated,
                );
                let score = space.rules.score();
                // Narrowed windows are stricter than the rules.
                if score.is_none()
                    && (phase != Phase::PlaceAll || space.state.layout.orders.is_empty())
                {
                    assert_ne!(check(problem, &schedule).faults, []);
                }
                Some((score?, Schedule::Meetings(schedule)))
            };
            let untied = |score| crate::Score {
                ties: [0; 3],
                ..score
            };
            walk_against_the_checker(&whole, &mut space, seed, 70, current, untied);
        }
    });
}

/// An event with any mix of rules, in which most meetings are plain pairs at equal tables.
fn mostly_pairs(seed: u64, meetings: u32, slots: u32) -> Problem {
    let mut problem = testing::meetings_of(seed, meetings, slots);
    let teams = problem.meetings.iter().flat_map(Meeting::teams);
    let people = teams
        .min()
        .map_or(problem.people.len() as u32, |team| team.0);
    if let Some(first) = problem.places.first().cloned() {
        problem.places.fill(first);
    }
    problem.weights.course_places = 0;
    for person in &mut problem.people {
        person.weights.place_change = 0;
    }
    let is_plain =
        |it: &Meeting| it.choose.len() + it.optional.len() + it.published_picks.len() == 0;
    for (index, meeting) in (0..)
        .zip(&mut problem.meetings)
        .filter(|it| it.0 % 5 != 0 && is_plain(it.1))
    {
        let first = meeting.people.first().map_or(0, |person| person.0);
        let second = (first + 1 + index % (people - 1)) % people;
        meeting.people = vec![PersonId(first), PersonId(second)];
        meeting.other_places = Box::default();
        (meeting.duration, meeting.place) = (Span::Slots(1), None);
    }
    problem
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_price_matches_a_recount(seed: u64, meetings in 1..24_u32, slots in 2..20_u32) {
        walk::<u64>(&testing::meetings_of(seed, meetings, slots), seed);
    }

    #[test]
    fn every_price_matches_a_recount_among_pairs(seed: u64, meetings in 1..40_u32, slots in 2..16_u32) {
        walk::<u64>(&mostly_pairs(seed, meetings, slots), seed);
    }

    #[test]
    fn every_price_matches_a_recount_on_long_days(seed: u64, slots in 60..=288_u32) {
        let problem = testing::meetings_of(seed, 12, slots);
        if slots <= u128::BITS {
            walk::<u128>(&problem, seed);
        } else {
            walk::<Wide>(&problem, seed);
        }
    }

    #[test]
    fn placing_and_screened_moves_match_a_recount(seed: u64, meetings in 8..30_u32, slots in 2..10_u32, phase in 0..2_usize) {
        constructed::<u64>(&testing::meetings_of(seed, meetings, slots), seed, |mut space| {
            let rng = &mut Rng::new(seed, 2);
            space.next_phase = PHASES[phase];
            space.begin(Round::default(), None, rng);
            for _ in 0..10 {
                if space.propose_placing(rng, |_| false).is_some() {
                    space.accept();
                }
                space.try_moves(rng, 1, |_| 0);
            }
            assert_eq!(space.rules.cost as u64, space.recount().cost);
        });
    }

    #[test]
    fn a_replica_follows_its_leader(seed: u64, phase in 0..PHASES.len()) {
        constructed::<u64>(&mostly_pairs(seed, 40, 24), seed, |mut leader| {
            let (layout, tuning) = (leader.state.layout, leader.rules.tuning);
            let mut replica = Timetabling::new(layout, tuning, frozen_cost(layout.problem));
            let rng = &mut Rng::new(seed, 2);
            leader.next_phase = PHASES[phase];
            for _ in 0..2 {
                leader.take_log(false);
                leader.begin(Round::default(), None, rng);
                leader.try_moves(rng, 64, |_| i64::MAX / 2);
                leader.take_log(true);
                replica.follow(&leader.snapshot(), rng);
                // The replica draws its moves from a state that is out of date.
                leader.try_moves(rng, 64, |_| i64::MAX / 2);
                leader.try_candidates(replica.candidates(rng, |_| i64::MAX / 2), rng);
                replica.follow(&leader.take_log(true), rng);
                assert_eq!(*replica.state.spots, *leader.state.spots);
                assert_eq!(*replica.state.seated, *leader.state.seated);
                assert_eq!(replica.rules.score(), leader.rules.score());
                assert_eq!(leader.rules.cost as u64, leader.recount().cost);
            }
        });
    }
}

fn solved(problem: Problem, threads: usize, moves: u64) -> std::sync::Arc<crate::Incumbent> {
    let options = Options {
        threads,
        moves: Some(moves),
        ..Options::default()
    };
    let outcome = crate::solve(
        &crate::Problem::Meetings(problem),
        &options,
        &Control::new(),
        &[],
    );
    assert_eq!(outcome.faults, [""; 0]);
    outcome.best
}

#[test]
fn a_chain_with_no_slot_to_spare_is_placed_whole() {
    let mut problem = Problem {
        slots: Slots::uniform(10, 40).unwrap(),
        ..Problem::default()
    };
    problem.people.resize_with(21, Default::default);
    // The chain runs against the order of the meetings.
    for index in 0..400 {
        let mut meeting = Meeting::new(vec![PersonId(0), PersonId(1 + index % 20)]);
        meeting
            .after
            .extend((index < 399).then_some(MeetingId(index + 1)));
        problem.meetings.push(meeting);
    }
    assert_eq!(solved(problem, 1, 1).score.unplaced, 0);
}

#[test]
fn the_lightest_start_has_the_fewest_meetings_in_its_way() {
    let mut problem = Problem {
        slots: Slots::uniform(1, 2).unwrap(),
        ..Problem::default()
    };
    problem.people.resize_with(3, Default::default);
    // In the first slot, one meeting blocks all three attendees. In the second, two meetings block
    // one each.
    for (people, slot, priority) in [
        (0..3, Some(0), 2),
        (0..1, Some(1), 2),
        (1..2, Some(1), 2),
        (0..3, None, 1),
    ] {
        let mut meeting = Meeting::new(people.map(PersonId).collect());
        (meeting.slot, meeting.priority) = (slot.map(crate::SlotId), priority);
        problem.meetings.push(meeting);
    }
    constructed::<u64>(&problem, 1, |space| {
        let lightest = |tabu_end| {
            let is_tabu = |_, end: crate::SlotId| end.0 == tabu_end;
            let found =
                moves::lightest_start(&space.state, &space.rules, &mut Rng::new(1, 0), is_tabu);
            found.map(|(meeting, start)| (meeting.0, start.0))
        };
        assert_eq!([lightest(0), lightest(1)], [Some((3, 0)), Some((3, 1))]);
    });
}

#[test]
fn a_pair_stays_plain_whatever_else_the_event_has() {
    let slot = |index: u32| crate::Slot::new(index / 50, 20 * index, 20 * index + 20);
    let mut problem = Problem {
        slots: Slots::new((0..150).map(slot).collect()).unwrap(),
        now: crate::SlotId(1),
        ..Problem::default()
    };
    problem.people.resize_with(3, Default::default);
    problem.people[0].max_in_a_row = Some(2);
    problem.places.resize_with(4, Default::default);
    problem.places[3].place_type = Some(crate::PlaceTypeId(0));
    problem.places[0].unavailable = [crate::SlotId(9)].into_iter().collect();
    let hall = crate::LocationId(0);
    problem.travel.insert(hall, hall, Span::Slots(1));
    let mut pair = Meeting::new(vec![PersonId(0), PersonId(1)]);
    pair.duration = Span::Minutes(20);
    pair.published = Some(crate::meetings::Published {
        slot: Some(crate::SlotId(5)),
        place: Some(crate::PlaceId(1)),
    });
    let mut trio = Meeting::new((0..3).map(PersonId).collect());
    (trio.duration, trio.place_type) = (Span::Slots(2), problem.places[3].place_type);
    problem.meetings = vec![pair, trio];
    constructed::<u64>(&problem, 1, |space| {
        let booking = space.state.booking(ResourceId(0), crate::SlotId(5));
        assert_eq!(booking.partner(), Some(ResourceId(1)));
    });
}

#[test]
fn a_seriation_finds_a_hidden_order_and_which_way_round_it_goes() {
    let mut problem = Problem {
        slots: Slots::uniform(1, 20).unwrap(),
        ..Problem::default()
    };
    // Each person meets the next 15. The first half must be gone by the last slot.
    problem.people.resize_with(100, Default::default);
    for person in &mut problem.people[..50] {
        person.unavailable = [crate::SlotId(19)].into_iter().collect();
    }
    let pairs = (0..100).flat_map(|a| (a + 1..100).take(15).map(move |b| [a, b]));
    (problem.meetings).extend(pairs.map(|pair| Meeting::new(pair.map(PersonId).into())));
    let counted = Counting::default();
    let layout = Layout::<u64>::new(&problem, &counted);
    for seed in 0..8 {
        let (targets, _) = seriation::targets(&layout, &layout.movable, &mut Rng::new(seed, 0));
        let (early, late) = (&(*targets)[..100], &(*targets)[targets.len() - 100..]);
        assert!(
            early.iter().all(|slot| slot.0 < 5),
            "seed {seed}: {early:?}"
        );
        assert!(
            late.iter().all(|slot| slot.0 >= 15),
            "seed {seed}: {late:?}"
        );
    }
}

#[test]
fn workers_that_share_a_schedule_repeat_exactly() {
    let mut problem = Problem {
        slots: Slots::uniform(1, 36).unwrap(),
        ..Problem::default()
    };
    problem.people.resize_with(5000, Default::default);
    let rng = &mut Rng::new(1, 0);
    problem.meetings.extend((0..SHARED_FROM).map(|_| {
        let first = rng.below(5000);
        Meeting::new(
            [first, (first + 1 + rng.below(4999)) % 5000]
                .map(PersonId::new)
                .into(),
        )
    }));
    let start = solved(problem.clone(), 3, 1);
    let (first, second) = (
        solved(problem.clone(), 3, 600_000),
        solved(problem, 3, 600_000),
    );
    assert!(first.score < start.score);
    assert_eq!(first.schedule, second.schedule);
}
