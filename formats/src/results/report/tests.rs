//! Comparing reports, and what each person is shown of them.

use jiff::Timestamp;
use serde_json::{Value, json};

use super::{CalendarHistory, Report, changes};
use crate::Feed;

/// A report of meetings given as id, starting hour and people.
fn report(meetings: &[(&str, u32, &[&str])]) -> Report {
    let meeting = |&(id, hour, people): &(&str, u32, &[&str])| {
        let [start, end] = [hour, hour + 1].map(|hour| format!("2030-03-12T{hour:02}:00Z"));
        json!({"id": id, "slot": hour, "start": start, "end": end, "people": people})
    };
    let meetings: Value = meetings.iter().map(meeting).collect();
    serde_json::from_value(json!({ "meetings": meetings })).unwrap()
}

/// Each entry of the feed after `versions`, as its summary, sequence and status.
fn feed(versions: &[Report], person: Option<&str>) -> Vec<String> {
    let mut history = CalendarHistory::default();
    for step in versions.windows(2) {
        history.record(&step[0], &step[1]);
        history = serde_json::from_value(json!(history)).unwrap();
    }
    let feed = Feed {
        event_id: "fair",
        history: &history,
        person,
        stamp: Timestamp::UNIX_EPOCH,
    };
    let mut text = Vec::new();
    versions
        .last()
        .unwrap()
        .write_calendar(&feed, &mut text)
        .unwrap();
    let text = String::from_utf8(text).unwrap();
    let values = |name| text.lines().filter_map(move |line| line.strip_prefix(name));
    (values("SUMMARY:")
        .zip(values("SEQUENCE:"))
        .zip(values("STATUS:")))
    .map(|((summary, sequence), status)| format!("{summary} {sequence} {status}"))
    .collect()
}

#[test]
fn a_sequence_rises_with_each_change_and_survives_a_cancellation() {
    let versions = [
        report(&[("a", 9, &["Ana"]), ("b", 10, &["Ben"])]),
        report(&[("b", 10, &["Ben"]), ("a", 11, &["Ana"])]),
        report(&[("b", 10, &["Ben"])]),
        report(&[("b", 10, &["Ben"]), ("A", 11, &["Ana"])]),
    ];
    assert_eq!(
        feed(&versions[..2], None),
        ["b 0 CONFIRMED", "a 1 CONFIRMED"]
    );
    assert_eq!(
        feed(&versions[..3], None),
        ["b 0 CONFIRMED", "Cancelled: a 2 CANCELLED"]
    );
    assert_eq!(feed(&versions, None), ["b 0 CONFIRMED", "A 3 CONFIRMED"]);
}

#[test]
fn a_meeting_is_cancelled_only_for_the_person_who_left_it() {
    let versions = [
        report(&[("a", 9, &["Ana", "Ben"])]),
        report(&[("a", 9, &["Ana"])]),
    ];
    assert_eq!(feed(&versions, Some("ben")), ["Cancelled: a 1 CANCELLED"]);
    assert_eq!(feed(&versions, Some("Ana")), ["a 1 CONFIRMED"]);
    assert_eq!(feed(&versions, None), ["a 1 CONFIRMED"]);
    assert_eq!(feed(&versions, Some("Cy")), [""; 0]);
}

#[test]
fn order_and_slot_numbers_make_no_difference_to_attendees() {
    let first = report(&[("a", 9, &["Ana", "Ben"]), ("b", 10, &[])]);
    let mut second = report(&[("b", 10, &[]), ("a", 9, &["Ben", "Ana"])]);
    second.meetings[0].slot = 77;
    assert!(first.same_schedule(&second));
    second.meetings[0].title = Some("Lunch".to_owned());
    assert!(!first.same_schedule(&second));
}

#[test]
fn only_whole_meetings_count_towards_a_mass_cancellation() {
    let earlier = report(&[
        ("a", 9, &["Ana", "Ben"]),
        ("b", 10, &["Cy"]),
        ("c", 11, &["Cy"]),
    ]);
    let mut later = report(&[
        ("a", 9, &["Ana", "Di"]),
        ("b", 12, &["Cy"]),
        ("d", 13, &["Cy"]),
    ]);
    later.changes = changes(&earlier, &later);
    assert_eq!(later.cancelled_share(), (1, 3));
}

#[test]
fn an_agenda_tells_nothing_of_other_peoples_time() {
    let earlier = report(&[
        ("a", 9, &["Ana", "Ben"]),
        ("b", 10, &["Ana"]),
        ("c", 11, &["Cy"]),
    ]);
    let mut later = report(&[("b", 10, &["Ana"]), ("c", 12, &["Cy"])]);
    later.changes = changes(&earlier, &later);
    later.why = vec!["Ben is not free".to_owned()];
    for change in &mut later.changes {
        change.reason = Some("Ben is not free".to_owned());
    }
    let agenda = later.agenda("ANA");
    assert_eq!((agenda.meetings.len(), agenda.changes.len()), (1, 1));
    let text = json!(agenda).to_string();
    assert!(!text.contains("not free") && !text.contains("Cy"), "{text}");
}
