use super::*;
use crate::meetings::{Meeting, Person, Place, Published};
use crate::{MeetingId, PersonId, SlotId, Slots, groups, meetings, testing};

const ANA: PersonId = PersonId(0);

/// Ana has three meetings in a day of six slots, and Ben none.
fn count(edit: impl FnOnce(&mut meetings::Problem)) -> Counting {
    let mut problem = meetings::Problem {
        slots: Slots::uniform(1, 6).unwrap(),
        people: vec![Person::default(); 2],
        meetings: vec![Meeting::new(vec![ANA]); 3],
        ..meetings::Problem::default()
    };
    edit(&mut problem);
    counting(&Problem::Meetings(problem))
}

fn set(slots: &[u32]) -> SlotSet {
    slots.iter().copied().map(SlotId).collect()
}

#[test]
fn no_bound_is_above_the_optimum_and_most_reach_it() {
    let kinds: [fn(u64) -> Problem; 4] = [
        |seed| Problem::Meetings(testing::requests_with_quotas(seed)),
        |seed| Problem::Meetings(testing::meetings(seed)),
        |seed| Problem::Meetings(testing::brokerage(seed)),
        |seed| Problem::Groups(testing::groups(seed)),
    ];
    for (kind, generate) in kinds.iter().enumerate() {
        let mut exact = 0;
        for seed in 0..300 {
            let problem = generate(seed);
            let Counting {
                bound, infeasible, ..
            } = counting(&problem);
            if let Some(optimum) = testing::optimum(&problem).complete_cost() {
                assert_eq!(infeasible, None, "kind {kind}, seed {seed}");
                assert!(
                    bound <= optimum,
                    "kind {kind}, seed {seed}: {bound} > {optimum}"
                );
                exact += u32::from(bound == optimum);
            } else {
                exact += u32::from(infeasible.is_some_and(|facts| !facts.is_empty()));
            }
        }
        assert!(exact > 150, "kind {kind}: {exact}");
    }
}

#[test]
fn no_schedule_has_better_sizes_than_counting_allows_or_costs_less_with_those() {
    let (mut reached, mut exact) = (0, 0);
    for seed in 0..300 {
        let mut problem = testing::groups(seed);
        problem.preferred_size =
            Some(problem.min_size + seed as u32 % (1 + problem.max_size - problem.min_size));
        let problem = Problem::Groups(problem);
        let (counted, best) = (counting(&problem), testing::optimum(&problem).score);
        assert!(counted.sizing <= best.sizing, "seed {seed}");
        if let Some(fairest) = counted.fairest_seats {
            assert!(
                fairest <= [best.ties[0], best.mixing.seat_squares],
                "seed {seed}"
            );
        }
        if counted.sizing == best.sizing {
            assert!(counted.sized_bound <= best.cost, "seed {seed}");
            reached += 1;
            exact += u32::from(counted.sized_bound == best.cost);
        }
    }
    assert!(reached > 120 && exact > 90, "{reached}, {exact}");
}

#[test]
fn no_schedule_grants_more_than_the_most_value_and_the_best_mostly_reach_it() {
    let mut exact = 0;
    for seed in 0..300 {
        // With no other cost, the best schedule is one that grants the most.
        let mut problem = testing::requests_with_quotas(seed);
        for person in &mut problem.people {
            (person.weights.idle_period, person.min_meetings) = (0, 0);
        }
        problem.weights.declined = 1;
        let asked: u32 = problem.meetings.iter().filter_map(|it| it.value).sum();
        let most = most_value(&problem);
        if let Some(declined) = testing::optimum(&Problem::Meetings(problem)).complete_cost() {
            assert!(u64::from(asked) - declined <= most, "seed {seed}");
            exact += u32::from(u64::from(asked) - declined == most);
        }
    }
    assert!(exact > 180, "{exact}");
}

#[test]
fn pins_and_unavailable_slots_force_idle_periods() {
    let pinned = count(|problem| {
        problem.meetings[0].slot = Some(SlotId(0));
        problem.meetings[1].slot = Some(SlotId(5));
        problem.people[0].weights.idle_slot = 10;
    });
    assert_eq!(pinned.bound, 1 + 3 * 10);
    assert_eq!(
        count(|it| it.people[0].unavailable = set(&[1, 3, 5])).bound,
        2
    );
}

#[test]
fn a_limit_on_rows_forces_idle_periods_unless_something_else_parts_them() {
    let limited = |most, busy: &[u32]| {
        let counting = count(|it| {
            (it.people[0].max_in_a_row, it.people[0].busy) = (Some(most), set(busy));
        });
        counting.bound
    };
    assert_eq!([1, 2, 3].map(|most| limited(most, &[])), [2, 1, 0]);
    assert_eq!(limited(2, &[2]), 0);
}

#[test]
fn a_published_meeting_that_cannot_stay_costs_a_move() {
    let counting = count(|problem| {
        problem.people[0].unavailable = set(&[0]);
        let (slot, place) = (Some(SlotId(0)), None);
        problem.meetings[0].published = Some(Published { slot, place });
    });
    assert_eq!(counting.bound, 5);
}

#[test]
fn too_few_free_slots_are_named_with_their_cause() {
    let counting = count(|problem| problem.people[0].busy = set(&[0, 1, 2, 3]));
    let expected = vec![
        Fact::PersonOverbooked {
            person: ANA,
            meetings: [0, 1, 2].map(MeetingId).into(),
            needs: 3,
            slots: set(&[4, 5]),
        },
        Fact::NotFree {
            person: ANA,
            slots: set(&[0, 1, 2, 3]),
        },
    ];
    assert_eq!(counting.infeasible, Some(expected));
}

#[test]
fn a_shortage_of_places_names_only_the_meetings_in_it() {
    let counting = count(|problem| {
        problem.places = vec![Place::default()];
        problem.meetings[1].people.clear();
        problem.meetings[1].slot = Some(SlotId(2));
        problem.meetings[2].slot = Some(SlotId(2));
    });
    let facts = counting.infeasible.unwrap();
    let Fact::PlacesOverbooked {
        meetings,
        needs: 2,
        room: 1,
        ..
    } = &facts[0]
    else {
        panic!("{facts:?}");
    };
    assert_eq!(meetings, &[MeetingId(1), MeetingId(2)]);
}

#[test]
fn a_pin_before_what_it_must_follow_is_three_facts() {
    let (meeting, after, slot) = (MeetingId(0), MeetingId(1), SlotId(2));
    let counting = count(|problem| {
        problem.meetings[0].slot = Some(slot);
        problem.meetings[0].after = vec![after];
        problem.meetings[1].within = Some(set(&[3, 4, 5]));
        problem.people[0].unavailable = set(&[5]);
    });
    let expected = vec![
        Fact::PinnedSlot { meeting, slot },
        Fact::After { meeting, after },
        Fact::Within {
            meeting: after,
            slots: set(&[3, 4, 5]),
        },
    ];
    assert_eq!(counting.infeasible, Some(expected));
}

#[test]
fn golfers_meet_three_new_partners_a_round() {
    let mut problem = groups::Problem::new(Slots::uniform(7, 1).unwrap(), 4, 4);
    problem.people = vec![groups::Person::default(); 32];
    assert_eq!(
        counting(&Problem::Groups(problem)).bound,
        32 * (31 - 7 * 3) / 2
    );
}
