//! Make-up classes for a closed room.

use super::{changes, planning, repaired, search};
use crate::Report;
use crate::fixtures::event;

/// Two weeks of three slots a day, with a hall that is closed on the first Monday. Slot 1 is the
/// usual time of `a`, and leaves both its people idle until `b`.
const FLOOD: &str = "timezone: UTC
slots: [{dates: 2030-04-01..2030-04-12, weekdays: [Mon..Fri], from: '09:00', to: '12:00', minutes: 60}]
places: [{name: H1, type: hall, closed: 2030-04-01}, {name: H2, type: hall}, Lab]
timetable:
- {id: a, people: [Ana, Ben], weekday: Mon, at: '09:00', place: H1}
- {id: b, people: [Ana, Ben], weekday: Mon, at: '11:00', place: Lab}\n";

fn first(text: &str) -> Report {
    search(planning(event(text).unwrap(), None, None))
}

#[test]
fn a_class_that_loses_only_its_room_keeps_its_time_despite_idle_periods() {
    let report = first(FLOOD);
    let class = &report.meetings[0];
    assert_eq!((class.slot, class.place.as_deref()), (1, Some("H2")));
    assert_eq!((report.cost, report.notes.len()), (2, 0));
    let free = first(&format!("{FLOOD}make_up: {{other_time: 0}}"));
    assert_eq!(free.cost, 0);
}

#[test]
fn another_time_is_charged_and_explained_only_if_the_usual_one_was_of_use() {
    let report = first(&format!(
        "{FLOOD}meetings: [{{people: Cy, place: H2, slot: 1}}]"
    ));
    assert_eq!((report.cost, report.costs["not_preferred"]), (100, 100));
    assert!(report.notes[0].contains("is not at the usual time"));
    for text in [
        format!("{FLOOD}closed: 1"),
        format!("{FLOOD}people: [{{name: Ana, closed: 1}}, Ben]"),
        FLOOD.replace("hall}", "hall, unavailable: 1}"),
    ] {
        let report = first(&text);
        assert_eq!((report.cost, report.costs.get("not_preferred")), (0, None));
    }
}

#[test]
fn nothing_that_is_published_moves_for_the_sake_of_a_usual_time() {
    let mut earlier = first(&FLOOD.replace("hall}", "hall, unavailable: 1}"));
    earlier.costs.clear();
    assert_eq!(changes(&repaired(FLOOD, &earlier, None)), [""; 0]);

    let text = format!("{FLOOD}meetings: [{{id: m, people: Cy, place: H2, slot: 1}}]");
    let earlier = first(&text.replace(", closed: 2030-04-01", ""));
    let report = repaired(&text.replace(", slot: 1", ""), &earlier, None);
    let changed: Vec<_> = report.changes.iter().map(|it| &it.id).collect();
    assert_eq!(changed, ["a@2030-04-01"]);
}

/// Only Tuesdays are free, and the first two are closed. So 14 days leave room for one of the two
/// make-ups, in slot 6, and the other needs slot 8.
#[test]
fn a_wider_window_takes_a_make_up_off_the_waiting_list() {
    let text = "timezone: UTC
slots: [{dates: 2030-04-01..2030-04-23, weekdays: [Mon, Tue], from: '08:00', to: '10:00'}]
closed: 2030-04-01..2030-04-09
timetable: [{id: a, people: Ana, weekday: Mon, at: '08:00'}]\n";
    let earlier = first(text);
    assert_eq!(earlier.unplaced[0].id, "a@2030-04-01");
    let report = repaired(
        &format!("{text}make_up: {{days_after: 42}}"),
        &earlier,
        None,
    );
    assert_eq!(
        changes(&report),
        ["a@2030-04-01 added 6", "a@2030-04-08 moved 8"]
    );
}
