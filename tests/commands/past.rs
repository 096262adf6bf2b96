//! `--now`: what has begun stays as it was, whatever is edited afterwards.

use serde_json::{Value, json};

use super::{LUNCHES, published};
use crate::binary::{Folder, assert_has, item, items};

const AFTER_THE_FIRST_BEGAN: &str = "--from before.json --now 2030-03-12T09:10";

#[test]
fn no_edit_about_the_past_changes_it() {
    let edits = [
        ("[Ana, Ben, Cy", "[Ana, {name: Ben, unavailable: [1]}, Cy"),
        ("  - {id: first, people: [Ana, Ben]}\n", ""),
        (
            "first, people: [Ana, Ben]",
            "first, people: [Cy, Di], duration: 3, slot: 4",
        ),
        (r#"from: "09:00""#, r#"from: "09:30""#),
        ("{name: Table, count: 2}", "{name: Table 2}"),
    ];
    for (old, new) in edits {
        let folder = published();
        let before: Value = serde_json::from_str(&folder.read("before.json")).unwrap();
        folder.edit("event.yaml", old, new);
        let result = folder.solve(&format!("{AFTER_THE_FIRST_BEGAN} --out after.json"), 0);
        assert_eq!(
            item(&result, "meetings", "first"),
            &before["meetings"][0],
            "{new}"
        );
        assert_eq!(items(&result, "meetings").len(), 3, "{new}");
        assert_eq!(result["changes"], json!([]), "{new}");
        folder.run(
            &format!("check event.yaml after.json {AFTER_THE_FIRST_BEGAN}"),
            0,
        );
    }
}

#[test]
fn nothing_is_placed_in_the_past() {
    let folder = published();
    folder.edit(
        "event.yaml",
        "meetings:",
        "meetings:\n  - {id: late, people: [Di], within: [1]}",
    );
    let result = folder.solve(AFTER_THE_FIRST_BEGAN, 3);
    assert_has(
        &item(&result, "unplaced", "late")["reason"].to_string(),
        &["too late"],
    );
}

#[test]
fn a_deleted_meeting_keeps_its_people_until_it_ends() {
    let slots = r#"slots: [{date: 2030-03-12, from: "09:00", to: "10:30", minutes: 30}]"#;
    let event = |meeting| format!("{slots}\nmeetings: [{meeting}]");
    let folder = Folder::with_event(&event("{id: long, people: [Ana], slot: 1, duration: 2}"));
    folder.solve("--out before.json", 0);
    folder.write(
        "event.yaml",
        event("{id: next, people: [Ana], within: [2]}"),
    );
    let result = folder.solve(AFTER_THE_FIRST_BEGAN, 3);
    assert_eq!(item(&result, "meetings", "long")["last_slot"], 2);
}

#[test]
fn a_schedule_that_changes_the_past_fails_its_check() {
    let folder = published();
    folder.write(
        "after.csv",
        folder.read("before.csv").replace("09:00", "11:00"),
    );
    let printed = folder.run(
        &format!("check event.yaml after.csv {AFTER_THE_FIRST_BEGAN}"),
        3,
    );
    assert_has(
        &printed.out,
        &["first (Ana + Ben) began on Tue 12 Mar 2030 09:00-09:30"],
    );
}

#[test]
fn a_round_that_has_passed_counts_as_met_even_once_its_slot_is_deleted() {
    let folder = Folder::with_event(LUNCHES);
    let before = folder.solve("--out before.json", 0);
    folder.edit(
        "event.yaml",
        "2030-03-18..2030-03-19",
        "2030-03-19..2030-03-20",
    );
    let result = folder.solve("--from before.json --now 2030-03-19T08:00", 0);
    assert_eq!(items(&result, "groups")[..2], items(&before, "groups")[..2]);
    assert_eq!(
        (items(&result, "groups").len(), &result["cost"]),
        (6, &json!(0))
    );
}
