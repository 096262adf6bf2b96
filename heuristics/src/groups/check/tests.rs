use super::*;
use crate::groups::{Person, Place};
use crate::{PlaceId, Slot, SlotId, SlotSet, Slots, testing};

/// Five people in groups of 2 or 3. The first day has two slots that overlap and one that does
/// not, and the second day has one.
fn event() -> Problem {
    let times = [(0, 0, 60), (0, 30, 90), (0, 90, 150), (1, 1440, 1500)];
    let slots = Slots::new(times.map(|(day, from, to)| Slot::new(day, from, to)).into());
    let mut problem = Problem::new(slots.unwrap(), 2, 3);
    problem.people = vec![Person::default(); 5];
    problem
}

fn people(ids: &[u32]) -> Vec<PersonId> {
    ids.iter().copied().map(PersonId).collect()
}

fn first_slot() -> SlotSet {
    [SlotId(0)].into_iter().collect()
}

type Edit = fn(&mut Problem);
type Groups = &'static [(u32, &'static [u32])];

/// Every group is in the first place, if there is one.
fn judge(edit: Edit, groups: Groups) -> Verdict {
    let mut problem = event();
    edit(&mut problem);
    let place = problem.places.first().map(|_| PlaceId(0));
    let group = |&(slot, ids)| Group::new(SlotId(slot), place, people(ids));
    let mut schedule: Schedule = groups.iter().map(group).collect();
    problem.match_to_published(&mut schedule);
    check(&problem, &schedule)
}

fn place(problem: &mut Problem) -> &mut Place {
    problem.places.push(Place::default());
    &mut problem.places[0]
}

fn publish(problem: &mut Problem, ids: &[u32]) {
    problem
        .published
        .push(Group::new(SlotId(0), None, people(ids)));
}

#[test]
fn each_rule_passes_one_schedule_and_names_its_fault_in_another() {
    #[rustfmt::skip]
    let cases: [(Edit, Groups, Groups, &str); 14] = [
        (|_| {}, &[(0, &[0, 4])], &[(0, &[0, 5])], "OutOfRange"),
        (|_| {}, &[(0, &[0, 1])], &[(0, &[0, 0])], "ListedTwice"),
        (|_| {}, &[(0, &[0, 1])], &[(0, &[0])], "WrongSize"),
        (|_| {}, &[(0, &[0, 1, 2])], &[(0, &[0, 1, 2, 3])], "WrongSize"),
        (|p| p.people[0].unavailable = first_slot(), &[(1, &[0, 1])], &[(0, &[0, 1])], "PersonNotFree"),
        (|p| place(p).unavailable = first_slot(), &[(1, &[0, 1])], &[(0, &[0, 1])], "PlaceUnavailable"),
        (|p| place(p).capacity = Some(2), &[(0, &[0, 1])], &[(0, &[0, 1, 2])], "OverCapacity"),
        (|p| _ = place(p), &[(0, &[0, 1]), (2, &[2, 3])], &[(0, &[0, 1]), (1, &[2, 3])], "PlaceClash"),
        (|p| p.apart = vec![people(&[0, 1, 2])], &[(0, &[0, 3])], &[(0, &[0, 2])], "NotApart"),
        (|p| p.together = vec![people(&[0, 1])], &[(0, &[0, 1])], &[(0, &[0, 2])], "NotTogether"),
        (|p| p.people[0].max_per_day = 2, &[(1, &[0, 1]), (2, &[0, 2])], &[(1, &[0, 1]), (0, &[0, 2])], "PersonClash"),
        (|_| {}, &[(0, &[0, 1]), (3, &[0, 2])], &[(0, &[0, 1]), (2, &[0, 2])], "TooManyInADay"),
        (|p| { publish(p, &[0]); p.now = SlotId(1); }, &[(0, &[0])], &[(0, &[0, 1])], "PastChanged"),
        (|p| p.hosts = Some(people(&[0, 4])), &[(0, &[0, 1])], &[(0, &[1, 2])], "NoHost"),
    ];
    for (edit, legal, illegal, name) in cases {
        let faults = |schedule| judge(edit, schedule).faults;
        testing::assert_rule(name, &faults(legal), &faults(illegal));
    }
}

#[test]
fn pairs_seats_and_repeats_are_counted_once() {
    let edit: Edit = |problem| {
        problem.met = vec![people(&[0, 2])];
        problem.people[1].if_need_be = first_slot();
    };
    let verdict = judge(edit, &[(0, &[0, 1, 2]), (3, &[0, 1])]);
    assert_eq!((verdict.attendance, verdict.pairs_met), (5, 2));
    assert_eq!(verdict.costs, [(Term::PairsUnmet, 10 - 3)]);
    let (seats_squared, repeats_squared) = (4 + 4 + 1, 4 + 1 + 1);
    assert_eq!(
        verdict.score.ties,
        [10 - 5, 1, seats_squared + repeats_squared]
    );
}

#[test]
fn a_lost_seat_costs_and_a_gained_one_does_not() {
    let verdict = judge(|problem| publish(problem, &[0, 1, 2]), &[(0, &[0, 1, 3])]);
    assert!(verdict.costs.contains(&(Term::Moved, 5)));
}

#[test]
fn members_beyond_a_sets_share_of_a_group_cost() {
    // The set of three has a share of 2 in a group of either size. The set of two has a share of 1
    // in a pair and of 2 in a trio.
    let edit: Edit = |problem| problem.spread = vec![people(&[0, 1, 2]), people(&[3, 4])];
    let unbalanced = |groups| judge(edit, groups).costs[1];
    assert_eq!(
        unbalanced(&[(0, &[0, 1]), (0, &[2, 3, 4])]),
        (Term::Unbalanced, 0)
    );
    assert_eq!(
        unbalanced(&[(0, &[0, 1, 2]), (0, &[3, 4])]),
        (Term::Unbalanced, 20)
    );
}

#[test]
fn seats_rank_before_the_preferred_size_and_that_before_pairs() {
    let score = |groups| judge(|problem| problem.preferred_size = Some(2), groups).score;
    assert!(score(&[(0, &[0, 1]), (0, &[2, 3, 4])]) < score(&[(0, &[0, 1]), (0, &[2, 3])]));
    let pairs = score(&[(0, &[0, 1]), (0, &[2, 3]), (3, &[0, 1])]);
    let trios = score(&[(0, &[0, 1, 2]), (3, &[0, 3, 4])]);
    assert!(pairs < trios && pairs.cost > trios.cost);
}

#[test]
fn a_tie_goes_to_the_pair_who_met_least_often_and_then_longest_ago() {
    let edit: Edit = |problem| {
        problem.met = [[0, 1], [0, 1], [0, 2], [0, 3]]
            .map(|it| people(&it))
            .into();
    };
    let scores: [Groups; 4] = [
        &[(3, &[0, 2])],
        &[(0, &[0, 2])],
        &[(0, &[0, 3])],
        &[(0, &[0, 1])],
    ];
    assert!(
        scores
            .map(|groups| judge(edit, groups).score)
            .is_sorted_by(|a, b| a < b)
    );
}
