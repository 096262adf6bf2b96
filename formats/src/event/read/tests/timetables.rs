//! Timetables as other systems export them, and closures that do nothing.

use convene_heuristics::MeetingId;

use super::ids;
use crate::Event;
use crate::fixtures::{assert_refused, event, load_files};

/// The Mondays are 1, 8, 15, 22 and 29 April.
const TERM: &str = "timezone: UTC
slots: [{dates: 2030-04-01..2030-04-30, weekdays: [Mon..Fri], from: '13:00', to: '17:00', minutes: 120}]\n";

/// A Monday class with these `headings` and `cells`, in a term that is closed throughout.
fn exported(columns: &str, headings: &str, cells: &str) -> Event {
    let text = format!("{TERM}closed: Mon\ntimetable: {{sheet: t.csv, columns: {columns}}}");
    let sheet = format!("Id;Day;Start;Lecturer;{headings}\na;Mon;13:00;Ana;{cells}\n");
    load_files(&[("e.yaml", text.as_bytes()), ("t.csv", sheet.as_bytes())]).unwrap()
}

fn days(event: &Event) -> Vec<u32> {
    let day = |id: &str| id["a@2030-04-".len()..].parse().unwrap();
    ids(event).into_iter().map(day).collect()
}

#[test]
fn a_start_date_and_an_end_date_are_a_range() {
    let (mapped, plain) = ("{Start date: dates, End date: dates}", "null");
    for columns in [mapped, plain] {
        for (cells, expected) in [
            ("08.04.2030;22.04.2030", &[8, 15, 22][..]),
            ("April 8, 2030;April 15, 2030", &[8, 15]),
            ("2030-04-16;", &[22, 29]),
            (";2030-04-08", &[1, 8]),
            (";", &[1, 8, 15, 22, 29]),
        ] {
            let event = exported(columns, "Start date;End date", cells);
            assert_eq!(days(&event), expected, "{columns} {cells}");
        }
    }
    for headings in ["Enddatum;Startdatum", "Date de fin;Date de début"] {
        let event = exported(plain, headings, "2030-04-22;2030-04-08");
        assert_eq!(days(&event), [8, 15, 22], "{headings}");
    }
}

#[test]
fn other_pairs_of_dates_are_no_range() {
    let cells = "2030-04-08;2030-04-22";
    let listed = exported("{Date 1: dates, Date 2: dates}", "Date 1;Date 2", cells);
    assert_eq!(days(&listed), [8, 22]);
    for (headings, cells) in [
        ("Start date;Last modified date", cells),
        ("Start date;End date", "spring;summer"),
    ] {
        assert_eq!(days(&exported("null", headings, cells)).len(), 5);
    }
}

#[test]
fn a_closure_without_classes_gets_a_note() {
    let notes = |keys: &str| {
        let class = "timetable: [{people: Ana, weekday: Mon, at: '13:00', place: H}]";
        event(&format!("{TERM}{keys}\n{class}")).unwrap().notes
    };
    for (keys, expected) in [
        ("places: [H]\nclosed: Tue", "the `closed` of the event"),
        ("places: [{name: H, closed: Tue}]", "the `closed` of `H`"),
        (
            "places: [H]\npeople: [{name: Ana, closed: Tue}]",
            "the `closed` of `Ana`",
        ),
        ("places: [{name: H, closed: 2031-04-07}]", "has no slots"),
    ] {
        let notes = notes(keys);
        assert!(notes.len() == 1 && notes[0].contains(expected), "{notes:?}");
    }
    let all = "closed: Mon\nplaces: [{name: H, closed: Mon}]\npeople: [{name: Ana, closed: Mon}]";
    assert_eq!(notes(all), [""; 0]);
}

#[test]
fn a_class_off_the_slots_gets_a_note_unless_it_cannot_be_read() {
    let class = |keys: &str| {
        event(&format!(
            "{TERM}timetable: [{{id: a, people: Ana, {keys}}}]"
        ))
    };
    for (keys, note, slots) in [
        ("weekday: Mon, at: '18:00'", "outside the slots", None),
        ("weekday: Sat, at: '13:00'", "outside the slots", None),
        (
            "weekday: Mon, at: '12:00', duration: 60m",
            "outside the slots",
            None,
        ),
        (
            "weekday: Mon, at: '14:30', duration: 60m",
            "starts when no slot does",
            Some(0..2),
        ),
    ] {
        let event = class(keys).unwrap();
        assert!(event.notes[0].contains(note), "{:?}", event.notes);
        assert_eq!(event.classes[0].sessions.first(), slots.as_ref());
    }
    for at in ["'13:10'", "'12:00'", "'3:00', duration: 60m"] {
        assert_refused(class(&format!("weekday: Mon, at: {at}")), "no slot starts");
    }
    assert_refused(class("weekday: Mon, at: late"), "a time of day");
}

#[test]
fn only_a_window_that_is_not_the_default_changes_a_make_ups_digest() {
    let digest = |keys: &str| {
        let class = "closed: Mon\ntimetable: [{people: Ana, weekday: Mon, at: '13:00'}]";
        let event = event(&format!("{TERM}{class}\n{keys}")).unwrap();
        event.entry_digest(MeetingId(0))
    };
    assert_eq!(digest("make_up: {days_after: 14}"), digest(""));
    assert_ne!(digest("make_up: {days_before: 1}"), digest(""));
}
