//! `bound`, on events whose optimum is plain to see.

use serde_json::json;

use super::{LUNCHES, PINNED};
use crate::binary::{Folder, assert_has};

/// Three people who all meet in three slots: whoever skips the middle one is idle.
const TRIANGLE: &str = "{slots: {days: 1, per_day: 3}, meetings: [{people: [A, B]}, {people: [B, C]}, {people: [A, C]}]}";

#[test]
fn each_method_proves_the_optimum() {
    for (event, method, optimum) in [
        (TRIANGLE, "sat", 1),
        (TRIANGLE, "milp", 1),
        (PINNED, "counting", 1),
        (LUNCHES, "milp", 2),
    ] {
        let arguments = format!("bound event.yaml --json --time 1m --method {method}");
        let proof = Folder::with_event(event).run(&arguments, 0).json();
        let found = json!([proof["status"], proof["bound"], proof["method"]]);
        assert_eq!(found, json!(["optimal", optimum, method]));
    }
}

#[test]
fn solve_ends_at_a_proof() {
    for options in ["", "--bound milp", "--algorithm tabu --bound sat"] {
        let arguments = format!("solve event.yaml --json --time 1h {options}");
        let result = Folder::with_event(TRIANGLE).run(&arguments, 0).json();
        assert_eq!(
            json!([result["status"], result["bound"]]),
            json!(["optimal", 1])
        );
    }
}

#[test]
fn an_impossible_event_has_its_facts() {
    let folder = Folder::with_event(&TRIANGLE.replace("per_day: 3", "per_day: 2"));
    assert_has(
        &folder.run("bound event.yaml --time 1h", 3).out,
        &["Infeasible", "A + B"],
    );
}

#[test]
fn the_model_is_exported_by_extension() {
    let folder = Folder::with_event(TRIANGLE);
    folder.run("bound event.yaml --export model.mps", 0);
    assert_has(&folder.read("model.mps"), &["ROWS", "COLUMNS", "ENDATA"]);
    folder.run("bound event.yaml --export model.lp", 0);
    assert_has(&folder.read("model.lp"), &["Minimize", "Subject To", "End"]);
    folder.run("bound event.yaml --export model.txt", 2);
}
