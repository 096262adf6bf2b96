//! Who attends, pauses, lists of places, and partial closures.

use convene_heuristics::{SlotId, Span};
use serde_json::json;

use super::ids;
use crate::fixtures::{assert_refused, event, load_files, meetings, meetings_of};

const TEAM: &str = "slots: {days: 1, per_day: 2}
people: [{name: Ana, team: Acme}, {name: Ben, team: acme}, Cy, Di]\n";

const TERM: &str = "timezone: UTC
slots: [{dates: 2030-04-01..2030-04-30, weekdays: [Mon..Fri], from: '09:00', to: '11:00', minutes: 60}]\n";

#[test]
fn choices_read_the_same_in_a_list_and_in_a_cell() {
    for list in [
        "[{people: Di, choose: [{count: 2, from: [Acme, Cy]}, {from: [Ana, Cy]}]}]",
        "m.csv",
    ] {
        let text = format!("{TEAM}meetings: {list}");
        let sheet = b"People,Choose\nDi,2 of Acme; Cy | Ana; Cy\n";
        let event = load_files(&[("e.yaml", text.as_bytes()), ("m.csv", sheet)]).unwrap();
        let meeting = &meetings_of(&event).meetings[0];
        let picks: Vec<_> = meeting
            .choose
            .iter()
            .map(|it| (it.count, it.from.len()))
            .collect();
        assert_eq!((picks, meeting.size), (vec![(2, 3), (1, 2)], 4));
    }
    assert_refused(
        event(&format!(
            "{TEAM}meetings: [{{people: Cy, choose: 2 of Cy; Di}}]"
        )),
        "2 cannot be picked from 1",
    );
}

#[test]
fn the_quotas_of_the_rules_are_for_members_and_a_walk_in_may_join() {
    let (mut event, problem) = meetings(&format!(
        "{TEAM}rules: {{max_meetings: 1}}\nmeetings: [[Acme, Cy]]"
    ));
    let most: Vec<_> = problem.people.iter().map(|it| it.max_meetings).collect();
    assert_eq!(most, [Some(1), Some(1), Some(1), Some(1), None]);
    event
        .add_people(&json!([{"name": "Eve", "team": "Acme"}]))
        .unwrap();
    assert_eq!(
        (
            ids(&event),
            meetings_of(&event).meetings[0].candidates().count()
        ),
        (vec!["Acme + Cy"], 3)
    );
}

#[test]
fn a_teams_meetings_go_on_until_its_last_member_withdraws() {
    let text = format!("{TEAM}meetings: [[Acme, Cy]]").replace("Ana,", "Ana, withdrawn: yes,");
    assert_eq!(meetings(&text).1.meetings[0].candidates().count(), 1);
    assert_eq!(
        meetings(&text.replace("Ben,", "Ben, withdrawn: yes,"))
            .1
            .meetings
            .len(),
        0
    );
}

#[test]
fn pauses_are_no_break_but_a_longer_one_is() {
    let (event, problem) = meetings(
        "timezone: UTC\nchangeover: 10m\nmeetings: [[A]]\nslots:
- {date: 2030-03-12, from: '09:00', to: '10:10', minutes: 20, every: 25}
- {date: 2030-03-12, from: '10:20', to: '10:40'}
- {date: 2030-03-12, from: '10:51', to: '11:11'}",
    );
    assert_eq!(
        (event.timeline.time_label(SlotId(2)), event.notes.len()),
        ("09:50-10:10".into(), 0)
    );
    let taken = |slots| problem.slots.taken(SlotId(0), Span::Slots(slots));
    assert_eq!((taken(4), taken(5)), (Some(0..4), None));
}

#[test]
fn a_night_belongs_to_the_day_before() {
    let text = "day_starts: '04:00'\nslots: [{dates: 2030-08-16..2030-08-17, from: '10:00', to: '02:00', minutes: 5}]\nmeetings: [[A]]";
    let (event, problem) = meetings(text);
    assert_eq!((problem.slots.days(), problem.slots.of_day(0)), (2, 0..192));
    assert_eq!(event.timeline.day_label(SlotId(191)), "Fri 16 Aug 2030");
}

#[test]
fn a_whole_name_comes_before_a_list() {
    let text = "slots: {days: 1, per_day: 1}\nplaces: [A, B, 'A, B']\nmeetings: [{place: 'A, B'}, {place: 'B, A'}]";
    let counts: Vec<_> = meetings(text)
        .1
        .meetings
        .iter()
        .map(|it| it.places().count())
        .collect();
    assert_eq!(counts, [1, 2]);
}

#[test]
fn columns_that_were_the_organisers_own_still_load() {
    let sheets: [(&str, &[u8]); 2] = [
        ("m.csv", b"People,Setup,Optional,Closes\nAna,theatre,no,x\n"),
        ("p.csv", b"Name,Teams,Team\nAna,Red,Blue\nBen,Red,Blue\n"),
    ];
    for text in [
        "meetings: m.csv",
        "kind: groups\ngroup_size: 2\npeople: p.csv",
    ] {
        let text = format!("slots: {{days: 1, per_day: 1}}\n{text}");
        let event = load_files(&[("e.yaml", text.as_bytes()), sheets[0], sheets[1]]).unwrap();
        assert!(event.notes[0].contains("are not used"), "{:?}", event.notes);
    }
}

#[test]
fn a_lecturers_closure_makes_up_their_classes_on_their_dates_and_in_order() {
    let (event, problem) = meetings(&format!(
        "{TERM}people: [{{name: Ana, closed: 2030-04-01..2030-04-24}}, Ben]\ntimetable:
- {{id: a, people: Ana, weekday: Wed, at: '09:00', dates: 2030-03-25..2030-04-30, every_weeks: 2}}
- {{id: a, people: Ana, at: '10:00', dates: [2030-04-04]}}
- {{id: b, people: Ben, weekday: Wed, at: '09:00'}}"
    ));
    assert_eq!(
        ids(&event),
        ["a@2030-04-10", "a@2030-04-24", "a@2030-04-04"]
    );
    let after: Vec<_> = problem.meetings.iter().map(|it| it.after.len()).collect();
    assert_eq!(after, [1, 2, 0]);
}

#[test]
fn a_class_that_stays_in_unavailable_time_gets_a_note() {
    let (event, _) = meetings(&format!(
        "{TERM}places: [{{name: Hall, unavailable: 2030-04-10}}]\ntimetable: [{{id: a, people: Ana, weekday: Wed, at: '09:00', place: Hall}}]"
    ));
    assert!(
        event.notes[0]
            .contains("stays on Wed 10 Apr 2030 09:00-10:00, when `Hall` is not available"),
        "{:?}",
        event.notes
    );
}
