//! Infeasibility that counting cannot see is told in a few facts.

use convene_heuristics::meetings::{self, Meeting, Place};
use convene_heuristics::{
    Fact, MeetingId, PersonId, PlaceId, Problem, SlotId, SlotSet, Span, bounds,
};

use crate::stand_in::StandIn;
use crate::{PROVERS, pairs};

fn set(slots: &[u32]) -> SlotSet {
    slots.iter().copied().map(SlotId).collect()
}

fn assert_why(problem: meetings::Problem, expected: &[Fact]) {
    let problem = Problem::Meetings(problem);
    assert_eq!(bounds::counting(&problem).infeasible, None);
    for prover in PROVERS {
        assert_eq!(StandIn::new(&problem).run(prover).why.unwrap(), expected);
    }
}

#[test]
fn a_triangle_in_two_slots_is_told_without_what_surrounds_it() {
    let mut problem = pairs(3, [[3, 4], [0, 1], [0, 3], [1, 2], [2, 0], [4, 1]]);
    problem.places = vec![Place::default(); 3];
    problem.fairness = Some(1);
    problem.meetings[0].slot = Some(SlotId(0));
    problem.meetings[1].within = Some(set(&[0, 1]));
    problem.people[2].unavailable = set(&[2]);
    let attends = |person, meetings: [u32; 2]| Fact::Attends {
        person: PersonId(person),
        meetings: meetings.map(MeetingId).into(),
    };
    let expected = [
        Fact::Within {
            meeting: MeetingId(1),
            slots: set(&[0, 1]),
        },
        attends(0, [1, 4]),
        attends(1, [1, 3]),
        attends(2, [3, 4]),
        Fact::NotFree {
            person: PersonId(2),
            slots: set(&[2]),
        },
    ];
    assert_why(problem, &expected);
}

#[test]
fn fairness_is_named_where_nothing_else_fails() {
    let mut problem = pairs(3, [[0, 1], [1, 2], [2, 0], [3, 4]]);
    problem.fairness = Some(0);
    problem.meetings[0].slot = Some(SlotId(0));
    assert_why(problem, &[Fact::Fairness { limit: 0 }]);
}

#[test]
fn time_that_is_not_free_is_told_with_the_meeting_that_it_affects() {
    // Ana's gap puts her two meetings in the first and the last slot, which leaves Ben the one that
    // he cannot make.
    let (ana, ben) = (PersonId(0), PersonId(1));
    let mut problem = pairs(3, [[0, 1]]);
    problem.meetings = [ana, ana, ben].map(|it| Meeting::new(vec![it])).into();
    problem.places = vec![Place::default()];
    problem.people[0].gap = Some(Span::Slots(1));
    problem.people[1].unavailable = set(&[1]);
    let attends = |person, meetings: &[u32]| Fact::Attends {
        person,
        meetings: meetings.iter().copied().map(MeetingId).collect(),
    };
    let expected = [
        attends(ana, &[0, 1]),
        Fact::Gap { person: ana },
        attends(ben, &[2]),
        Fact::NotFree {
            person: ben,
            slots: set(&[1]),
        },
        Fact::Places {
            places: vec![PlaceId(0)],
        },
    ];
    assert_why(problem, &expected);
}
