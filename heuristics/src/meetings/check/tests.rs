use super::*;
use crate::meetings::{Course, Meeting, Person, Place, Placement, Published};
use crate::{
    CourseId, LocationId, MeetingId, PersonId, PlaceId, PlaceTypeId, Slot, SlotId, SlotSet, Slots,
    Span, testing,
};

const ANA: PersonId = PersonId(0);
const FIRST: MeetingId = MeetingId(0);
const SECOND: MeetingId = MeetingId(1);

/// Ana has two meetings and Ben none. There are two places, and two days of six slots of 20
/// minutes, with a break of 30 minutes after the fourth.
fn event() -> Problem {
    let slot = |index: u32| {
        let start = index / 6 * 1440 + index % 6 * 20 + u32::from(index % 6 > 3) * 30;
        Slot::new(index / 6, start, start + 20)
    };
    Problem {
        slots: Slots::new((0..12).map(slot).collect()).unwrap(),
        people: vec![Person::default(); 2],
        places: vec![Place::default(); 2],
        meetings: vec![Meeting::new(vec![ANA]); 2],
        ..Problem::default()
    }
}

fn set(slots: &[u32]) -> SlotSet {
    slots.iter().copied().map(SlotId).collect()
}

fn judge(edit: impl FnOnce(&mut Problem), placements: [(u32, u32); 2]) -> Verdict {
    let mut problem = event();
    edit(&mut problem);
    let at = |(slot, place)| {
        let (slot, place) = (SlotId(slot), Some(PlaceId(place)));
        Some(Placement { slot, place })
    };
    check(&problem, &placements.map(at).into())
}

fn publish(problem: &mut Problem, meeting: MeetingId, slot: u32) {
    problem.meetings[meeting.index()].published = Some(Published {
        slot: Some(SlotId(slot)),
        place: Some(PlaceId(0)),
    });
}

type Edit = fn(&mut Problem);

fn travel(problem: &mut Problem, time: Span) {
    problem.places[0].location = Some(LocationId(0));
    problem.places[1].location = Some(LocationId(1));
    problem.travel.insert(LocationId(0), LocationId(1), time);
}

#[test]
fn each_rule_passes_one_schedule_and_names_its_fault_in_another() {
    #[rustfmt::skip]
    let cases: [(Edit, _, _, &str); 21] = [
        (|_| {}, [(0, 0), (1, 0)], [(0, 0), (0, 1)], "PersonClash"),
        (|p| p.meetings[1].people.clear(), [(0, 0), (0, 1)], [(0, 0), (0, 0)], "PlaceClash"),
        (|_| {}, [(0, 0), (11, 1)], [(0, 0), (12, 1)], "OutOfRange"),
        (|p| p.meetings[0].duration = Span::Minutes(21), [(2, 0), (4, 0)], [(3, 0), (0, 0)], "DoesNotFit"),
        (|p| p.meetings[0].within = Some(set(&[2])), [(2, 0), (0, 0)], [(1, 0), (0, 0)], "NotWithin"),
        (|p| p.meetings[0].slot = Some(SlotId(2)), [(2, 0), (0, 0)], [(1, 0), (0, 0)], "OffPinnedSlot"),
        (|p| p.meetings[0].place = Some(PlaceId(1)), [(1, 1), (0, 0)], [(1, 0), (0, 0)], "OffPinnedPlace"),
        (|p| p.people[0].busy = set(&[1]), [(2, 0), (0, 0)], [(1, 0), (0, 0)], "PersonNotFree"),
        (|p| p.places[0].unavailable = set(&[1]), [(1, 1), (0, 0)], [(1, 0), (0, 0)], "PlaceUnavailable"),
        (|p| { p.places[1].place_type = Some(PlaceTypeId(0)); p.meetings[0].place_type = Some(PlaceTypeId(0)); },
            [(1, 1), (0, 1)], [(1, 0), (0, 0)], "WrongPlaceType"),
        (|p| { p.places[1].location = Some(LocationId(0)); p.meetings[0].location = Some(LocationId(0)); },
            [(1, 1), (0, 1)], [(1, 0), (0, 0)], "WrongLocation"),
        (|p| { p.places[0].capacity = Some(1); p.meetings[0].size = 2; }, [(1, 1), (0, 0)], [(1, 0), (0, 0)], "OverCapacity"),
        (|p| p.people[0].booth = Some(PlaceId(0)), [(1, 0), (0, 0)], [(1, 1), (0, 0)], "AwayFromBooth"),
        (|p| p.people[1].booth = Some(PlaceId(1)), [(1, 0), (0, 0)], [(1, 1), (0, 0)], "InAnothersBooth"),
        (|p| p.meetings[0].after = vec![SECOND], [(1, 0), (0, 0)], [(0, 0), (1, 0)], "OutOfOrder"),
        (|p| travel(p, Span::Slots(1)), [(2, 0), (4, 1)], [(3, 0), (4, 1)], "NoTimeToTravel"),
        (|p| travel(p, Span::Minutes(30)), [(3, 0), (4, 1)], [(0, 0), (2, 1)], "NoTimeToTravel"),
        (|p| p.people[0].max_in_a_row = Some(1), [(3, 0), (4, 0)], [(2, 0), (3, 0)], "TooManyInARow"),
        (|p| p.people[0].max_per_day = Some(1), [(5, 0), (6, 0)], [(0, 0), (5, 0)], "TooManyInADay"),
        (|p| p.now = SlotId(1), [(1, 0), (2, 0)], [(0, 0), (2, 0)], "InThePast"),
        (|p| { publish(p, FIRST, 0); p.now = SlotId(1); }, [(0, 0), (2, 0)], [(1, 0), (2, 0)], "PastChanged"),
    ];
    for (edit, legal, illegal, name) in cases {
        let faults = |schedule| judge(edit, schedule).faults;
        testing::assert_rule(name, &faults(legal), &faults(illegal));
    }
}

#[test]
fn each_term_costs_what_arithmetic_gives() {
    fn course(problem: &mut Problem, min_days: u32) {
        problem.courses = vec![Course { min_days }];
        (problem.meetings.iter_mut()).for_each(|it| it.course = Some(CourseId(0)));
    }
    #[rustfmt::skip]
    let cases: [(Edit, _, _, u64); 15] = [
        (|_| {}, [(0, 0), (5, 0)], Term::IdlePeriod, 1),
        (|_| {}, [(3, 0), (4, 0)], Term::IdlePeriod, 0),
        (|_| {}, [(0, 0), (11, 0)], Term::IdlePeriod, 0),
        (|p| p.people[0].busy = set(&[3, 5]), [(0, 0), (1, 0)], Term::IdlePeriod, 1),
        (|p| p.people[0].weights.idle_slot = 2, [(0, 0), (4, 0)], Term::IdleSlot, 6),
        (|p| { p.people[0].prefers = Some(set(&[])); p.people[0].avoids = set(&[1]); }, [(0, 0), (1, 0)], Term::NotPreferred, 1),
        (|p| p.people[0].avoids = set(&[1]), [(0, 0), (1, 0)], Term::Avoided, 2),
        (|p| p.people[0].days_off = set(&[0, 1]), [(0, 0), (1, 0)], Term::DayOff, 6),
        (|p| { p.weights.overflow = Some(2); p.places[0].capacity = Some(1); p.meetings[0].size = 4; }, [(0, 0), (1, 0)], Term::Overflow, 6),
        (|p| course(p, 3), [(0, 0), (1, 0)], Term::MinDays, 10),
        (|p| { course(p, 0); p.weights.course_places = 3; }, [(0, 0), (1, 1)], Term::CoursePlaces, 3),
        (|p| { p.people[0].weights.isolated = 2; p.people[0].busy = set(&[7]); }, [(5, 0), (6, 0)], Term::Isolated, 2),
        (|p| p.people[0].weights.place_change = 4, [(3, 0), (4, 1)], Term::PlaceChange, 4),
        (|p| publish(p, FIRST, 2), [(0, 1), (1, 0)], Term::Moved, 5),
        (|p| publish(p, FIRST, 0), [(0, 1), (1, 0)], Term::MovedPlace, 1),
    ];
    for (edit, placements, term, cost) in cases {
        let costs = judge(edit, placements).costs;
        assert!(costs.contains(&(term, cost)), "{term:?} {cost}: {costs:?}");
    }
}

#[test]
fn someone_without_meetings_counts_for_fairness() {
    let verdict = judge(|problem| problem.fairness = Some(0), [(0, 0), (2, 0)]);
    assert_eq!(verdict.score.unfairness, 1);
}

#[test]
fn the_past_breaks_no_rule_by_itself() {
    let edit = |problem: &mut Problem| {
        publish(problem, FIRST, 0);
        publish(problem, SECOND, 0);
        problem.now = SlotId(1);
        problem.people[0].unavailable = set(&[0]);
        problem.people[0].max_per_day = Some(1);
        problem.meetings[0].after = vec![SECOND];
    };
    assert_eq!(judge(edit, [(0, 0), (0, 0)]).faults, []);
}

#[test]
fn any_schedule_gets_a_verdict_whose_lines_and_charges_add_up() {
    for seed in 0..2000_u32 {
        let problem = testing::meetings_of(seed.into(), 8, 9);
        let wild = |index: u32| {
            let (slot, place) = (seed * (index + 3) / 7 % 11, (seed + index * index) % 4);
            let (slot, place) = (SlotId(slot), place.checked_sub(1).map(PlaceId));
            (slot.0 < 10).then_some(Placement { slot, place })
        };
        let schedule = (0..7 + seed % 3).map(wild).collect();
        let Verdict { score, costs, .. } = check(&problem, &schedule);
        let charged = charges(&problem, &schedule).into_iter().map(|it| it.cost);
        assert_eq!(charged.sum::<u64>(), score.cost);
        assert_eq!(costs.iter().map(|line| line.1).sum::<u64>(), score.cost);
    }
}
