//! What attendees and the organiser are told of teams, requests and changes.

use jiff::Timestamp;

use super::{MORNING, planning, repaired, search};
use crate::fixtures::event;
use crate::telling::Difference;
use crate::{CalendarHistory, Feed, Report, labels, wishes};

fn first(text: &str) -> Report {
    search(planning(event(text).unwrap(), None, None))
}

#[test]
fn each_picked_person_is_named_beside_their_own_team() {
    let text = "slots: {days: 1, per_day: 1}
people: [{name: Ana, team: Acme}, {name: Ben, team: Borealis}, Cy]
meetings: [[Acme, Borealis, Cy]]";
    let meeting = &first(text).meetings[0];
    for (viewer, company) in [
        ("Ana", "Cy, Ben (Borealis)"),
        ("Acme", "Cy, Ana (Acme), Ben (Borealis)"),
        ("Cy", "Ana (Acme), Ben (Borealis)"),
    ] {
        assert_eq!(labels::company(meeting, Some(viewer)), company);
        assert_eq!(labels::others(meeting, |it| it == viewer), company);
    }
}

#[test]
fn a_past_meeting_keeps_its_teams_through_a_rename() {
    let text = format!("{MORNING}people: [{{name: Ana, team: Acme}}]\nmeetings: [[Acme]]");
    let renamed = text.replace("Ana,", "Anna, was: Ana,");
    let report = repaired(&renamed, &first(&text), Some("12:00"));
    assert_eq!(labels::company(&report.meetings[0], None), "Anna (Acme)");
}

#[test]
fn a_calendar_names_the_people_of_a_titled_request() {
    let report = first(&format!(
        "{MORNING}requests: [{{from: Meyer, to: Art, title: Mia, slot: 1}}]
meetings: [{{title: Welcome, people: [Meyer, Art], slot: 2}}]"
    ));
    let titles = |report: &Report, person| {
        let (history, mut file) = (CalendarHistory::default(), Vec::new());
        let mut feed = Feed::new("e", &history, Timestamp::UNIX_EPOCH);
        feed.person = Some(person);
        report.write_calendar(&feed, &mut file).unwrap();
        let file = String::from_utf8(file).unwrap();
        let titles = file.lines().filter_map(|it| it.strip_prefix("SUMMARY:"));
        titles.collect::<Vec<_>>().join(" | ")
    };
    assert_eq!(titles(&report, "Meyer"), "Mia: Art | Welcome");
    assert_eq!(titles(&report.agenda("Art"), "Art"), "Mia: Meyer | Welcome");
}

const EVENING: &str = "slots: {days: 1, per_day: 2}\npeople: [{name: Teacher}, A, B]
requests: [{from: A, to: Teacher, within: 1}, {from: B, to: Teacher}]";

fn reason_told(earlier: &Report, later: &Report, name: &str) -> Option<String> {
    let mut updates = Difference::new(earlier, later).updates(name, None);
    updates.pop().unwrap().reason
}

#[test]
fn whoever_asked_is_told_that_a_request_has_lost_its_time() {
    let earlier = first(EVENING);
    let text = EVENING.replace("name: Teacher", "name: Teacher, unavailable: 2");
    let later = repaired(&text, &earlier, None);
    let reason = "Not everyone can make the time that it had any more. \
                  Teacher has another meeting at every time that everyone could make.";
    assert_eq!(reason_told(&earlier, &later, "B").unwrap(), reason);
    assert_eq!(reason_told(&earlier, &later, "Teacher"), None);
}

#[test]
fn a_wish_for_someone_who_has_withdrawn_stays_listed_and_costs_nothing() {
    let earlier = first(EVENING);
    let text = EVENING.replace("name: Teacher", "name: Teacher, withdrawn: yes");
    let later = repaired(&text, &earlier, None);
    let stored: Report = serde_json::from_value(serde_json::json!(later)).unwrap();
    let (agenda, reason) = (stored.agenda("B"), "Teacher is no longer taking part.");
    let [(_, own)] = &wishes(&agenda)[..] else {
        panic!("{agenda:?}");
    };
    assert_eq!((own.len(), own[0].status()), (1, "Lapsed"));
    assert_eq!(own[0].detail(), reason);
    assert_eq!(reason_told(&earlier, &later, "B").unwrap(), reason);
    assert_eq!((later.cost, later.declined.len()), (0, 0));
    assert!(later.agenda("Teacher").lapsed.is_empty());
}

#[test]
fn a_request_that_was_held_does_not_lapse() {
    let text = format!("{MORNING}people: [{{name: T}}, A]\nrequests: [{{from: A, to: T}}]");
    let withdrawn = text.replace("name: T", "name: T, withdrawn: yes");
    let report = repaired(&withdrawn, &first(&text), Some("12:00"));
    assert_eq!((report.meetings.len(), report.lapsed.len()), (1, 0));
}

#[test]
fn the_verdict_says_when_uneven_load_keeps_requests_out() {
    // Ana's second meeting would cost 11, and is worth 10.
    let text = "slots: {days: 1, per_day: 3}\nweights: {uneven_load: 11}
people: [{name: Ana, team: Acme}, B, C]\nrequests: [{from: B, to: Acme}, {from: C, to: Acme}]";
    let report = first(text);
    let advice = "1 declined request would fit, but `uneven_load` outweighs it: \
                  write `weights: {uneven_load: 0}`, or raise `declined`.";
    assert!(report.summary().ends_with(advice), "{}", report.summary());
    assert!(report.declined[0].reason.contains("many meetings already"));
    let full = first(&text.replace("per_day: 3", "per_day: 1"));
    assert!(!full.summary().contains("uneven_load"));
}

#[test]
fn a_change_of_group_names_the_new_company() {
    let groups = |groups: [&[&str]; 2]| -> Report {
        let group = |at: usize| serde_json::json!({"id": format!("g{at}"), "slot": 1, "people": groups[at]});
        serde_json::from_value(serde_json::json!({"groups": [group(0), group(1)]})).unwrap()
    };
    let later = groups([&["Cy"], &["Ana", "Ben"]]);
    let changes = later.changes_since(&groups([&["Ana", "Cy"], &["Ben"]]));
    assert_eq!(
        labels::ways(&later)(&changes[0]).map(Option::unwrap),
        ["their group in slot 1", "one with Ben"]
    );
}

#[test]
fn a_reason_leaves_out_the_past() {
    let text = format!(
        "{MORNING}people: [{{name: Ana, unavailable: 4..6}}]
meetings: [{{people: Ana, within: 1..5}}]"
    );
    let reason = |time| {
        let report = search(planning(event(&text).unwrap(), None, Some(time)));
        report.unplaced[0].reason.clone()
    };
    let rest = "Tue 12 Mar 2030 10:00-10:40";
    assert_eq!(
        reason("10:00"),
        format!("it must be within {rest}; Ana is not free on {rest}")
    );
    assert_eq!(
        reason("10:40"),
        "it is too late for Tue 12 Mar 2030 09:00-10:40"
    );
}

#[test]
fn a_long_reason_counts_slots_and_then_obstacles() {
    let reason = |people: usize| {
        let person = |it| {
            let slots: Vec<_> = (it + 1..=60).step_by(people).collect();
            format!("{{name: P{it}, unavailable: {slots:?}}}")
        };
        let all: Vec<_> = (0..people).map(person).collect();
        let names: Vec<_> = (0..people).map(|it| format!("P{it}")).collect();
        let mut report = first(&format!(
            "slots: [{{dates: 2030-03-01..2030-04-29, from: '09:00', to: '10:00'}}]
people: [{}]\nmeetings: [{names:?}]",
            all.join(", ")
        ));
        report.unplaced.remove(0).reason
    };
    assert_eq!(
        reason(2),
        "P0 is not free in 30 slots; P1 is not free in 30 slots"
    );
    let long = reason(30);
    assert!(
        long.len() < 350 && long.contains("more obstacles"),
        "{long}"
    );
}
