//! `check`, on schedules that a person has edited.

use serde_json::{Value, json};

use super::{LUNCHES, PINNED, published};
use crate::binary::{Folder, assert_has, items};

/// The verdict on before.json after `edit` of its meetings, which are first, second and third.
fn verdict(edit: impl FnOnce(&mut Vec<Value>), status: i32) -> String {
    let folder = published();
    let mut result: Value = serde_json::from_str(&folder.read("before.json")).unwrap();
    edit(result["meetings"].as_array_mut().unwrap());
    folder.write("edited.json", result.to_string());
    folder.run("check event.yaml edited.json", status).out
}

#[test]
fn a_valid_event_is_counted() {
    let printed = Folder::with_event(PINNED).run("check event.yaml", 0);
    assert_has(
        &printed.out,
        &["4 people, 3 meetings, 2 places, 6 slots, 1 day"],
    );
}

#[test]
fn each_cost_has_its_bearer() {
    let audit = published()
        .run("check event.yaml before.json --json", 0)
        .json();
    let charge = json!({
        "term": "idle_period", "bearer": "Ana", "when": "Tue 12 Mar 2030 09:30-10:00",
        "count": 1, "cost": 1,
    });
    assert_eq!(audit["charges"], json!([charge]));
}

#[test]
fn each_broken_rule_has_its_people_places_and_times() {
    let text = verdict(
        |it| it[2] = json!({"id": "THIRD", "slot": 2, "place": "table 2"}),
        3,
    );
    assert_has(
        &text,
        &[
            "Cy is in two meetings at once on Tue 12 Mar 2030 09:30-10:00: second (Cy + Di) and third (Ana + Cy)",
            "Table 2 holds two meetings at once on Tue 12 Mar 2030 09:30-10:00: second (Cy + Di) and third (Ana + Cy)",
            "breaks 2 rules",
        ],
    );
}

#[test]
fn what_the_event_lacks_is_a_fault_with_a_suggestion() {
    let edit = |it: &mut Vec<Value>| {
        it[0]["place"] = json!("Tabel 1");
        it[1] = json!({"id": "second", "slot": 7});
        it.push(it[2].clone());
        it.push(json!({"id": "thrid", "slot": 1}));
    };
    let faults = [
        "no place Tabel 1 (did you mean Table 1?)",
        "second is in slot 7, and the event has slots 1 to 6",
        "third is listed twice",
        "no meeting thrid (did you mean third?)",
    ];
    assert_has(&verdict(edit, 3), &faults);
}

#[test]
fn a_slot_edited_without_its_time_is_not_passed_over() {
    let text = verdict(|it| it[2]["slot"] = json!(6), 3);
    assert_has(
        &text,
        &["third (Ana and Cy) has slot 6, which does not start at 2030-03-12T10:00"],
    );
}

#[test]
fn times_decide_once_the_event_has_other_slots() {
    let folder = published();
    folder.edit("event.yaml", "09:00", "08:00");
    let audit = folder.run("check event.yaml before.json --json", 0).json();
    assert_eq!(audit["cost"], 1);
    assert_eq!(items(&audit, "notes").len(), 1);
}

#[test]
fn a_legal_schedule_that_leaves_something_out_is_partial() {
    let text = verdict(|it| drop(it.pop()), 3);
    assert_has(
        &text,
        &[
            "third (Ana + Cy): ",
            "would fit",
            "is legal, but leaves out 1 meeting",
        ],
    );
}

#[test]
fn the_cost_that_a_result_claims_is_not_believed() {
    let folder = published();
    folder.edit("before.json", r#""cost": 1"#, r#""cost": 0"#);
    assert_eq!(
        folder.run("check event.yaml before.json --json", 0).json()["cost"],
        1
    );
}

#[test]
fn groups_are_judged_too() {
    let folder = Folder::with_event(&format!("{LUNCHES}apart: [[Ana, Ben]]"));
    let groups = json!([{"slot": 1, "people": ["Ana", "Ben"]}, {"slot": 2, "people": ["Cy"]}]);
    folder.write("edited.json", json!({ "groups": groups }).to_string());
    let faults = [
        "Ana and Ben must be kept apart",
        "has 1 member, and must have from 2 to 2",
    ];
    assert_has(&folder.run("check event.yaml edited.json", 3).out, &faults);
}
