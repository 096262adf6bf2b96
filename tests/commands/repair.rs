//! `solve --from`: the smallest repair, and whom to tell.

use serde_json::{Value, json};

use super::{LUNCHES, published};
use crate::binary::{Folder, assert_has, item, items};

/// The result after replacing `old` in the published event.
fn repaired(old: &str, new: &str, status: i32) -> Value {
    let folder = published();
    folder.edit("event.yaml", old, new);
    let result = folder.solve("--from before.json", status);
    assert_eq!(
        folder.solve("--from before.csv", status)["cost"],
        result["cost"]
    );
    result
}

#[test]
fn rows_slots_places_and_spellings_may_change_without_moving_anything() {
    let folder = published();
    folder.write(
        "event.yaml",
        r#"
timezone: Europe/London
slots: [{date: 2030-03-12, from: "07:00", to: "12:00", minutes: 30}]
places: [{name: Sofa}, {name: TABLE, count: 3}]
people: [Eve, DI, CY, BEN, ANA]
meetings: [{id: Third, people: [Cy, Ana]}, {id: Second, people: [Di, Cy]}, {id: First, people: [Ben, Ana]}]
"#,
    );
    let result = folder.solve("--from before.json", 0);
    assert_eq!(result["changes"], json!([]));
    assert_eq!(result["costs"]["moved"], 0);
    assert_eq!(item(&result, "meetings", "First")["slot"], 3);
}

#[test]
fn a_lost_slot_moves_one_meeting() {
    let result = repaired("[Ana, Ben, Cy", "[Ana, {name: Ben, available: [2]}, Cy", 0);
    let spot = |slot, start: &str, end: &str| {
        let [start, end] = [start, end].map(|time| format!("2030-03-12T{time}:00+01:00"));
        json!({"slot": slot, "start": start, "end": end, "place": "Table 1"})
    };
    let change = json!({
        "id": "first", "change": "moved", "people": ["Ana", "Ben"],
        "from": spot(1, "09:00", "09:30"), "to": spot(2, "09:30", "10:00"),
    });
    assert_eq!(result["changes"], json!([change]));
    assert_eq!(result["cost"], 5);
}

#[test]
fn a_lost_place_moves_only_places() {
    let result = repaired(
        "{name: Table, count: 2}",
        "{name: Table 2}, {name: Sofa}",
        0,
    );
    let [change] = items(&result, "changes") else {
        panic!("{result:#}")
    };
    assert_eq!(
        (&change["id"], &change["change"]),
        (&json!("first"), &json!("moved_place"))
    );
    assert_eq!(result["costs"]["moved_place"], 1);
}

#[test]
fn no_meeting_vanishes() {
    let deleted = repaired(
        "id: second, people: [Cy, Di]",
        "id: fourth, people: [Di]",
        0,
    );
    let change = item(&deleted, "changes", "second");
    assert_eq!(
        (&change["change"], &change["to"]),
        (&json!("cancelled"), &Value::Null)
    );
    assert_eq!(change["people"], json!(["Cy", "Di"]));
    assert_eq!(change["reason"], "it is no longer in the event");
    assert_eq!(item(&deleted, "changes", "fourth")["change"], "added");

    let impossible = repaired("[Ana, Ben, Cy", "[Ana, {name: Ben, busy: [1..6]}, Cy", 3);
    let change = item(&impossible, "changes", "first");
    assert_eq!(change["change"], "cancelled");
    assert_eq!(change["reason"], "Ben is not free at any time");
}

#[test]
fn people_who_join_or_leave_a_meeting_are_told() {
    let result = repaired(
        "id: second, people: [Cy, Di]",
        "id: second, people: [Cy, Ben]",
        0,
    );
    let told = items(&result, "changes")
        .iter()
        .map(|it| json!([it["change"], it["people"]]));
    assert_eq!(
        told.collect::<Value>(),
        json!([["cancelled", ["Di"]], ["added", ["Ben"]]])
    );
}

#[test]
fn sorting_a_sheet_without_ids_swaps_no_talks() {
    let folder = Folder::with_event(
        "slots: [{date: 2030-03-12, from: '09:00', to: '11:00', minutes: 60}]\nmeetings: talks.csv",
    );
    folder.write("talks.csv", "Title,People\nFerns,Ana\nMoss,Ana\n");
    folder.write(
        "before.csv",
        "Id,Title,Date,Start\nAna,Moss,2030-03-12,09:00\nAna #2,Ferns,2030-03-12,10:00\n",
    );
    let result = folder.solve("--from before.csv", 0);
    let titles = items(&result, "meetings")
        .iter()
        .map(|it| it["title"].clone());
    assert_eq!(titles.collect::<Value>(), json!(["Moss", "Ferns"]));
}

#[test]
fn what_was_left_out_displaces_nothing_until_a_replan() {
    let folder = Folder::with_event(
        "slots: {days: 1, per_day: 1}
meetings: [{id: small, people: [Ana]}, {id: great, people: [Ana], priority: 9}]",
    );
    folder.write("before.csv", "Id,Slot\nsmall,1\ngreat,\n");
    assert_eq!(folder.solve("--from before.csv", 3)["changes"], json!([]));
    let afresh = folder.solve("--from before.csv --replan", 3);
    assert_eq!(item(&afresh, "changes", "great")["change"], "added");
}

#[test]
fn groups_keep_their_ids_and_report_seats() {
    let folder = Folder::with_event(&LUNCHES.replace("max: 2", "max: 3"));
    folder.write(
        "before.csv",
        "Date,Time,Ana,Ben,Cy,Di\n2030-03-18,12:00,1,1,,\n2030-03-18,12:00,,,1,1\n",
    );
    folder.edit(
        "event.yaml",
        "2030-03-18..2030-03-19",
        "2030-03-18..2030-03-18",
    );
    folder.edit(
        "event.yaml",
        "[Ana, Ben",
        "[{name: Ana, unavailable: [1]}, Ben",
    );
    let result = folder.solve("--from before.csv", 0);
    assert_eq!(
        item(&result, "groups", "g2")["people"],
        json!(["Ben", "Cy", "Di"])
    );
    assert_eq!(result["costs"]["moved"], 10);
    let (moved, cancelled) = (
        item(&result, "changes", "g2"),
        item(&result, "changes", "g1"),
    );
    assert_eq!(
        (&moved["change"], &moved["people"]),
        (&json!("moved"), &json!(["Ben"]))
    );
    assert_eq!(
        (&cancelled["change"], &cancelled["people"]),
        (&json!("cancelled"), &json!(["Ana"]))
    );
    assert_has(&cancelled["reason"].to_string(), &["Ana is not free"]);
}
