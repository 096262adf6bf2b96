mod exports;
mod groups;
mod lists;
mod particulars;
mod phrases;
mod refusals;
mod requests;
mod rules;
mod sheets;
mod timetables;
mod tracks;

use std::time::Duration;

use convene_heuristics::groups::Objective;
use convene_heuristics::{LocationId, MeetingId, PersonId, PlaceId, SlotId, Span};
use serde_json::json;

use crate::fixtures::{event, groups_of, meetings, meetings_of, numbers};
use crate::{Event, Publish};

/// Monday and Tuesday. Slots 1 to 4 and 7 to 10 are 09:00-11:00; the others are 14:00-15:00.
const DAYS: &str = "timezone: Europe/Madrid
slots:
  - {dates: 2030-03-11..2030-03-12, from: 14:00, to: 15:00, minutes: 30, tags: [Afternoon]}
  - {dates: [2030-03-12, 2030-03-11], from: '09:00', to: '11:00', minutes: 30}
";

fn ids(event: &Event) -> Vec<&str> {
    event.meetings.iter().map(|(_, id)| id).collect()
}

#[test]
fn a_set_excludes_what_it_overlaps_and_admits_what_it_covers() {
    for (set, excluded, admitted) in [
        ("[3, 5..6]", &[3, 5, 6][..], &[3, 5, 6][..]),
        ("[afternoon]", &[5, 6, 11, 12], &[5, 6, 11, 12]),
        ("[Tue]", &[7, 8, 9, 10, 11, 12], &[7, 8, 9, 10, 11, 12]),
        (
            "[2030-03-01..2030-03-11]",
            &[1, 2, 3, 4, 5, 6],
            &[1, 2, 3, 4, 5, 6],
        ),
        ("[09:10-10:00]", &[1, 2, 7, 8], &[2, 8]),
        (
            "[Mon 09:00-09:45, 2030-03-11 09:45-10:10]",
            &[1, 2, 3],
            &[1, 2],
        ),
        ("[Mon-Tue 14:00-14:30]", &[5, 11], &[5, 11]),
        ("[14:30-09:30]", &[1, 6, 7, 12], &[1, 6, 7, 12]),
        (
            "'1, Tuesday, March 12, 2030 9-10am'",
            &[1, 7, 8],
            &[1, 7, 8],
        ),
        ("[2031-01-01, Sun]", &[], &[]),
        ("[]", &[], &[]),
    ] {
        let (_, problem) = meetings(&format!(
            "{DAYS}people: [{{name: A, busy: {set}, prefers: {set}}}]\nmeetings: []"
        ));
        let person = &problem.people[0];
        assert_eq!(numbers(&person.busy), excluded, "{set}");
        assert_eq!(numbers(person.prefers.as_ref().unwrap()), admitted, "{set}");
    }
}

#[test]
fn slots_keep_their_length_when_the_clocks_change() {
    let starts = |date| {
        let (event, problem) = meetings(&format!(
            "timezone: Europe/Berlin\nmeetings: []\nslots: {{date: {date}, from: 01:00, to: 04:00, minutes: 60}}"
        ));
        let time = &event.timeline;
        let all = problem.slots.ids().map(|slot| {
            let alone = [slot].into_iter().collect();
            assert_eq!(time.time_set(&json!(time.describe(&alone))).unwrap(), alone);
            let start = time.start(slot).unwrap();
            start.strftime("%H:%M%:z").to_string().replace(":00", "")
        });
        all.collect::<Vec<_>>()
    };
    assert_eq!(starts("2030-03-31"), ["01+01", "03+02"]);
    assert_eq!(starts("2030-10-27"), ["01+02", "02+02", "02+01", "03+01"]);
}

#[test]
fn names_stay_as_typed() {
    let (event, _) = meetings(
        "slots: {days: 1, per_day: 3}
people: [007, No, 3.10, # 3.1 is another
  3.1, TRUE, 0x1F, +34, 1e3, \"Zo\\u00eb\", 2.50, {name: 12}, 99999999999999999999999]
meetings: [[no, '007 '], {people: [3.10, ZOË]}]",
    );
    let names: Vec<_> = event.people.iter().map(|(_, name)| name).collect();
    assert_eq!(
        names.join(" "),
        "007 No 3.10 3.1 TRUE 0x1F +34 1e3 Zoë 2.50 12 99999999999999999999999"
    );
    assert_eq!(ids(&event), ["007 + No", "3.10 + Zoë"]);
}

#[test]
fn default_ids_make_way_for_given_ones() {
    let (event, problem) = meetings(
        "slots: {days: 1, per_day: 3}
meetings:
  - {people: [ben, Ana]}
  - {people: [Ana, Ben]}
  - {id: 'Ana + Ben #2', after: [maths]}
  - {id: maths, title: Algebra, repeat: 2, min_days: 2, after: Ana + Ben}
  - {title: Lunch}",
    );
    assert_eq!(
        ids(&event),
        [
            "Ana + ben",
            "Ana + ben #3",
            "Ana + Ben #2",
            "maths/1",
            "maths/2",
            "Lunch"
        ]
    );
    assert_eq!(problem.meetings[2].after, [MeetingId(3), MeetingId(4)]);
    assert_eq!(problem.meetings[4].after, [MeetingId(0)]);
    assert_eq!(
        (event.title(MeetingId(4)), problem.courses[0].min_days),
        (Some("Algebra"), 2)
    );
}

#[test]
fn every_key_of_a_meetings_event_reaches_the_problem() {
    let (event, problem) = meetings(&format!(
        "{DAYS}name: Fair
publish: manual
search: {{time: 2m, patience: 0.5, bound: milp}}
rules: {{fairness: 1, max_in_a_row: 3, max_per_day: 4}}
weights: {{idle_slot: 7, overflow: 2, moved: 9, course_places: 4}}
closed: [12]
places:
  - &room {{name: Room, count: 2, type: lab, capacity: 0, location: North, available: [Mon]}}
  - {{<<: *room, name: Booth, count: null, location: South, unavailable: 1}}
people:
  - {{name: Ana, place: booth, max_per_day: 2, weights: {{avoided: 8}}, avoids: 1, days_off: 2}}
travel: {{North: {{South: 20m}}}}
meetings:
  - {{people: Ana, duration: 40m, within: [9..12], slot: 2030-03-12 09:30, place: Room 2,
     place_type: Lab, size: 30, location: south, priority: 3}}"
    ));
    assert_eq!(
        (event.name.as_str(), event.publish, event.search.milp),
        ("Fair", Publish::Manual, true)
    );
    assert_eq!(event.search.time, Some(Duration::from_mins(2)));
    assert_eq!(event.search.patience, Some(Duration::from_millis(500)));
    let weights = problem.weights;
    assert_eq!(
        (
            problem.fairness,
            weights.overflow,
            weights.moved,
            weights.course_places
        ),
        (Some(1), Some(2), 9, 4)
    );
    let booth = &problem.places[2];
    assert_eq!(
        (booth.capacity, booth.location),
        (Some(0), Some(LocationId(1)))
    );
    assert_eq!(numbers(&booth.unavailable), [1, 7, 8, 9, 10, 11, 12]);
    let ana = &problem.people[0];
    assert_eq!(
        (ana.booth, ana.max_in_a_row, ana.max_per_day),
        (Some(PlaceId(2)), Some(3), Some(2))
    );
    assert_eq!(
        (
            ana.weights.idle_slot,
            ana.weights.avoided,
            ana.weights.day_off
        ),
        (7, 8, 3)
    );
    assert_eq!([numbers(&ana.avoids), numbers(&ana.days_off)], [[1], [2]]);
    assert_eq!(
        problem.travel.between(LocationId(1), LocationId(0)),
        Some(Span::Minutes(20))
    );
    let meeting = &problem.meetings[0];
    assert_eq!(
        (meeting.duration, meeting.size, meeting.priority),
        (Span::Minutes(40), 30, 3)
    );
    assert_eq!(
        (meeting.slot, meeting.place),
        (Some(SlotId(7)), Some(PlaceId(1)))
    );
    assert_eq!(
        (meeting.place_type, meeting.location),
        (booth.place_type, booth.location)
    );
    assert_eq!(numbers(meeting.within.as_ref().unwrap()), [9, 10, 11]);
}

#[test]
fn travel_given_both_ways_may_differ() {
    let (_, problem) = meetings(
        "slots: {per_day: 3}\ntravel: {North: {South: 2}, South: {North: 0}}
meetings: [{location: North}, {location: South}]",
    );
    let times: Vec<_> = problem.travel.iter().collect();
    assert_eq!(times, [(LocationId(0), LocationId(1), Span::Slots(2))]);
}

#[test]
fn closed_classes_are_made_up_and_the_rest_keep_everyone_busy() {
    let (event, problem) = meetings(
        "slots: {dates: 2030-03-04..2030-03-13, weekdays: [Mon, Wed], from: 9, to: 12, minutes: 60}
places: [{name: H1, type: hall}, {name: L1, type: lab}]
timetable:
  - {id: lab, people: [Mona, T1], weekday: Mon, at: 10:00, place: L1, duration: 2}
  - {id: lab, people: [Mona], weekday: Wed, at: 09:00, place: H1}
closed: [2030-03-11 11:00-12:00]
make_up: {days_before: 5, days_after: 1}",
    );
    assert_eq!(ids(&event), ["lab@2030-03-11"]);
    let class = &problem.meetings[0];
    assert_eq!(numbers(class.within.as_ref().unwrap()), [4, 5, 6, 7, 8]);
    assert_eq!(
        (class.place, class.place_type),
        (None, problem.places[1].place_type)
    );
    assert_eq!(numbers(&problem.people[0].busy), [2, 3, 4, 10]);
    assert_eq!(numbers(&problem.places[1].unavailable), [2, 3]);
}

#[test]
fn every_key_of_a_groups_event_reaches_the_problem() {
    let event = event(
        "kind: groups
objective: attendance
group_size: {min: 2, max: 3}
slots:
  - {date: 2030-03-12, from: 12:00, to: 14:00, minutes: 60}
  - {date: 2030-03-12, from: 12:30, to: 13:30}
people: [{name: Ana, busy: [13:30-14:00], if_need_be: [12:00-12:10]}, {name: Ben, max_per_day: 1}, Cy]
places: [{name: Table, count: 2, capacity: 3}]
apart: [[Ana, Ben]]
hosts: [Ben, Cy]
together: [[Ana, Cy]]
met: [[Cy, Ben, Ana]]
rules: {max_per_day: 2}
weights: {moved: 3}",
    )
    .unwrap();
    let problem = groups_of(&event);
    let [ana, ben, cy] = [0, 1, 2].map(PersonId);
    assert_eq!(
        (
            problem.objective,
            problem.min_size,
            problem.max_size,
            problem.moved
        ),
        (Objective::Attendance, 2, 3, 3)
    );
    assert_eq!(problem.apart, [[ana, ben], [ben, cy]]);
    assert_eq!(
        (&problem.together, &problem.met),
        (&vec![vec![ana, cy]], &vec![vec![cy, ben, ana]])
    );
    let people = &problem.people;
    assert_eq!(
        [
            numbers(&people[0].unavailable),
            numbers(&people[0].if_need_be)
        ],
        [[3], [1]]
    );
    assert_eq!((people[0].max_per_day, people[1].max_per_day), (2, 1));
    assert_eq!(problem.places[1].capacity, Some(3));
}

#[test]
fn added_meetings_are_read_like_the_files_own_or_not_at_all() {
    let (mut event, _) = meetings(&format!(
        "{DAYS}rules: {{max_per_day: 2}}\nmeetings: [[Ana, Ben]]"
    ));
    let refused = event.add_meetings(&json!([{"people": ["Di"]}, {"within": "afternon"}]));
    assert!(
        refused
            .unwrap_err()
            .to_string()
            .ends_with("Did you mean `Afternoon`?")
    );
    event
        .add_meetings(&json!([["ben", "ana"], {"people": ["Cy"], "after": ["Ana + Ben"]}]))
        .unwrap();
    assert_eq!(ids(&event), ["Ana + Ben", "Ana + Ben #2", "Cy"]);
    assert_eq!(meetings_of(&event).people[2].max_per_day, Some(2));

    let away = event.timeline.time_set(&json!("3..5")).unwrap();
    assert_eq!(
        event.timeline.describe(&away),
        ["2030-03-11 10:00-11:00", "2030-03-11 14:00-14:30"]
    );
    event.add_unavailable(event.find_person("CY").unwrap(), &away);
    assert_eq!(meetings_of(&event).people[2].unavailable, away);
}

#[test]
fn what_is_seldom_meant_gets_one_note() {
    let class =
        |id, at| format!("{{id: {id}, people: [Ana], weekday: Mon, at: '{at}', duration: 2}}");
    let timetable = |at| format!("timetable: [{}, {}]", class("a", "09:00"), class("b", at));
    for (keys, note) in [
        (
            "meetings: [{duration: 30}, {duration: 45}]",
            Some("write `30m`"),
        ),
        ("meetings: [{duration: 30m}, {duration: 6}]", None),
        (
            "meetings: []\ntravel: {North: {South: 25}}",
            Some("write `25m`"),
        ),
        (
            "meetings: [{people: [A, B]}, {people: [B, A]}, {people: [A, B]}]",
            Some("as `A + B #2`"),
        ),
        (
            "meetings: [{people: [A, B]}, {people: [A, B], title: Review}]",
            None,
        ),
        (&timetable("09:30"), Some("`Ana` has two classes at once")),
        (&timetable("10:00"), None),
    ] {
        let notes = event(&format!("{DAYS}{keys}")).unwrap().notes;
        assert_eq!(
            notes.len(),
            usize::from(note.is_some()),
            "{keys}: {notes:?}"
        );
        assert!(note.is_none_or(|note| notes[0].contains(note)), "{notes:?}");
    }
}
