//! `solve`: what it prints, and when it stops.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use super::{PINNED, endless};
use crate::binary::{Folder, assert_has, item, items};

#[test]
fn a_result_has_names_times_and_costs() {
    let result = Folder::with_event(PINNED).solve("--seed 7", 0);
    assert_eq!(
        (&result["version"], &result["event"]),
        (&json!(1), &json!("Fair"))
    );
    assert_eq!(
        (&result["cost"], &result["costs"]),
        (&json!(1), &json!({"idle_period": 1}))
    );
    assert_eq!(
        (&result["unplaced"], &result["changes"]),
        (&json!([]), &json!([]))
    );
    assert_eq!(result["search"]["seed"], 7);
    let third = json!({
        "id": "third", "slot": 3, "place": "Table 2", "people": ["Ana", "Cy"],
        "start": "2030-03-12T10:00:00+01:00", "end": "2030-03-12T10:30:00+01:00",
    });
    assert_eq!(item(&result, "meetings", "third"), &third);
}

#[test]
fn times_have_no_offset_without_a_zone() {
    let result = Folder::with_event(&PINNED.replace("timezone: Europe/Madrid", "")).solve("", 0);
    assert_eq!(
        item(&result, "meetings", "first")["start"],
        "2030-03-12T09:00:00"
    );
}

#[test]
fn the_timetable_goes_to_standard_output_with_its_cost() {
    let printed = Folder::with_event(PINNED).run("solve .", 0);
    let lines = [
        "Tue 12 Mar 2030\n",
        "  10:00-10:30  Table 2  third: Ana, Cy\n",
        "idle_period  1",
    ];
    assert_has(&printed.out, &lines);
    assert_eq!(printed.err, "");
}

#[test]
fn a_name_cannot_command_the_terminal() {
    let folder =
        Folder::with_event(r#"{slots: {days: 1, per_day: 1}, meetings: [{people: ["A\e[2J"]}]}"#);
    let printed = folder.command("solve event.yaml").output().unwrap();
    assert!(!printed.stdout.contains(&0x1b) && !printed.stderr.contains(&0x1b));
}

#[test]
fn an_impossible_event_says_why_and_keeps_what_fits() {
    let folder = Folder::with_event(
        "{slots: {days: 1, per_day: 3}, people: [{name: Ana, unavailable: [3]}], meetings: [
            {id: a, people: [Ana], priority: 2}, {id: b, people: [Ana], priority: 2}, {id: c, people: [Ana]}]}",
    );
    let result = folder.solve("", 3);
    assert_eq!(result["status"], "infeasible");
    assert_has(
        &result["why"].to_string(),
        &["Ana has 3 meetings", "only 2 slots"],
    );
    let reason = item(&result, "unplaced", "c")["reason"].to_string();
    assert_has(
        &reason,
        &[
            "Ana is not free in slot 3",
            "Ana has a (Ana) and b (Ana) in slots 1-2",
        ],
    );
    assert_eq!(items(&result, "meetings").len(), 2);
}

#[test]
fn a_long_meeting_is_not_said_to_clash_for_all_of_its_time() {
    let folder = Folder::with_event(
        "{slots: {days: 1, per_day: 3}, people: [{name: Ana, unavailable: [2]}],
          meetings: [{id: a, people: [Ana], duration: 2}]}",
    );
    let result = folder.solve("", 3);
    assert_has(
        &item(&result, "unplaced", "a")["reason"].to_string(),
        &["cannot start in slots 1-2, as Ana is not free for part of its time"],
    );
}

#[test]
fn a_limit_on_moves_repeats_exactly_on_any_number_of_threads() {
    let folder = Folder::with_event(&endless());
    for options in ["--threads 1", "--threads 3", "--threads 2 --algorithm tabu"] {
        let groups = |seed| {
            let arguments =
                format!("solve event.yaml --json --moves 60000 --seed {seed} {options}");
            folder.run(&arguments, 0).json()["groups"].take()
        };
        assert_eq!(groups(5), groups(5), "{options}");
        assert_ne!(groups(5), groups(6), "{options}");
    }
}

#[test]
fn a_target_ends_a_search_that_has_a_year() {
    let folder = Folder::with_event(&endless());
    let result = folder
        .run("solve event.yaml --json --time 8000h --target 300", 0)
        .json();
    assert!(result["cost"].as_u64().unwrap() <= 300);
    assert_eq!(result["status"], "feasible");
}

#[test]
fn no_time_at_all_still_gives_a_legal_schedule() {
    let folder = Folder::with_event(&endless());
    folder.run("solve event.yaml --time 0 --out result.json", 0);
    folder.run("check event.yaml result.json", 0);
}

#[cfg(unix)]
#[test]
fn an_interrupt_gives_the_best_so_far() {
    let folder = Folder::with_event(&endless());
    let mut command =
        folder.command("solve event.yaml --json --time 1h --threads 1 --progress json");
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    let first: Value = serde_json::from_str(&progress.next().unwrap().unwrap()).unwrap();
    let interrupt = format!("kill -INT {}", child.id());
    let sent = std::process::Command::new("sh")
        .args(["-c", &interrupt])
        .status();
    assert!(sent.unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(result["cost"].as_u64().unwrap() <= first["cost"].as_u64().unwrap());
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = Folder::with_event(PINNED);
    for arguments in [
        "solve event.yaml",
        "solve event.yaml --json",
        "schema",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!(
            (output.status.code(), output.stderr),
            (Some(0), Vec::new()),
            "{arguments}"
        );
    }
}

#[test]
fn options_come_from_the_environment_unless_given() {
    let folder = Folder::with_event(PINNED);
    let seed = |arguments| {
        let variables = [("CONVENE_SEED", "9"), ("CONVENE_JSON", "1")];
        let output = folder.command(arguments).envs(variables).output().unwrap();
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["search"]["seed"].take()
    };
    assert_eq!(seed("solve event.yaml"), 9);
    assert_eq!(seed("solve event.yaml --seed 4"), 4);
}
