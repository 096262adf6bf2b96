//! Running short of memory, threads or file descriptors, and losing the state directory.

use std::fs;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use serde_json::{Value, json};

use super::events::{forum, hard, publishing, save, save_as, serving, slots, with};
use super::process::{Daemon, eventually};
use crate::binary::{Folder, assert_has};
use crate::pages::{link, page};

/// A daemon under the shell's `ulimit` with these arguments.
pub(super) fn limited(folder: &Folder, limit: &str) -> Daemon {
    let script = format!("ulimit {limit}; exec \"$0\" run events --listen 127.0.0.1:0 --threads 2");
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_convene")]);
    command.env_clear().current_dir(folder.path(""));
    Daemon::from_command(folder, command)
}

#[test]
#[cfg(target_os = "linux")]
fn an_event_that_would_not_fit_in_memory_is_refused_alone() {
    let folder = Folder::new();
    save(&folder, &forum(1));
    let people: Value = (0..10_000).map(|it| format!("P{it}")).collect();
    let slots = json!({"days": 400, "per_day": 8});
    let huge = json!({"kind": "groups", "group_size": 4, "slots": slots, "people": people});
    save_as(&folder, "events/huge.yaml", &huge);
    let daemon = limited(&folder, "-v 2000000");
    let error = daemon.wait_for("huge", |it| it["state"] == "invalid")["error"].to_string();
    assert_has(&error, &["huge.yaml: this event needs about", "1953 MB"]);
    daemon.settled(1);
}

#[test]
#[cfg(target_os = "linux")]
fn threads_do_not_grow_with_the_events_and_each_has_a_draft() {
    let folder = Folder::new();
    let endless = with(hard(), "search", json!({"time": "1h", "patience": "1h"}));
    for number in 0..30 {
        save_as(&folder, &format!("events/e{number}.yaml"), &endless);
    }
    save(&folder, &forum(2));
    let daemon = Daemon::start(&folder);
    for number in 0..30 {
        daemon.wait_for(&format!("e{number}"), |it| it["revision"] == 1);
    }
    assert!(daemon.metric("process_threads").unwrap() < 40.0);

    // A repair does not wait in line behind them.
    daemon.wait_for("forum", |it| it["revision"] == 1);
    daemon.post("/publish");
    let marks = json!({"unavailable": [slots(&daemon.get("/published"))["m1"]]});
    daemon
        .call("PUT /people/A1/availability", &marks.to_string())
        .json(200);
    assert_eq!(daemon.settled(2)["published"], 2);
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_file_descriptor_left_no_event_or_link_goes_missing() {
    let (folder, daemon, _) = publishing(&forum(1));
    let own = link(&daemon, "A1");
    let allow = |files: u32| {
        let options = [
            format!("--pid={}", daemon.pid()),
            format!("--nofile={files}:"),
        ];
        assert!(
            Command::new("prlimit")
                .args(options)
                .status()
                .unwrap()
                .success()
        );
    };
    allow(3);
    save(&folder, &forum(2));
    // That is longer than an event's file may be missing.
    sleep(Duration::from_millis(2500));
    allow(256);
    assert_has(&page(&daemon, &own), &["B1"]);
    assert_eq!(daemon.settled(2)["published"], 2);
    assert_has(&daemon.log(), &["Too many open files"]);
    assert!(!daemon.log().contains("is gone"), "{}", daemon.log());
}

#[test]
fn a_state_directory_that_is_deleted_is_written_again() {
    let (folder, daemon, slot) = publishing(&forum(1));
    let own = link(&daemon, "A1");
    daemon
        .call(
            "PUT /people/A1/availability",
            &json!({"unavailable": [slot]}).to_string(),
        )
        .json(200);
    let before = daemon.settled(2);
    let published = daemon.get("/published");
    fs::rename(folder.path(".convene"), folder.path("deleted")).unwrap();
    eventually(|| {
        let files = ["format.json", "events/forum/published.csv"];
        let is_back = files
            .iter()
            .all(|it| folder.path(".convene").join(it).exists());
        is_back.then_some(()).ok_or_else(|| daemon.log())
    });
    folder.run("run events --listen 127.0.0.1:0", 1);
    drop(daemon);

    let daemon = Daemon::start(&folder);
    let after = daemon.settled(1);
    assert!(after["revision"].as_u64() > before["revision"].as_u64() && after["error"].is_null());
    assert_eq!(
        (daemon.get("/published"), link(&daemon, "A1")),
        (published, own)
    );
    assert_eq!(daemon.get("/availability")[0]["slots"], json!([slot]));
}

#[test]
fn a_what_if_may_not_add_a_whole_event() {
    let (_folder, daemon) = serving(&forum(1));
    let edits = json!({"meetings": [{"people": ["A1"], "repeat": 900_000}]});
    let error = daemon.call("POST /what-if", &edits.to_string()).error(400);
    assert_has(&error, &["limit of 10,000 added meetings"]);
}
