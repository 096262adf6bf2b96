//! The state directory: restarts, other daemons, later releases, damage and a disk that is full.

use std::fs;

use serde_json::{Value, json};

use super::events::{FILE, away, forum, hard, publishing, save, save_as, serving, with};
use super::limits::limited;
use super::process::Daemon;
use crate::binary::Folder;

const SHELF: &str = ".convene/events/forum";

#[test]
fn a_restart_resumes_without_a_search_or_a_version() {
    let (folder, daemon) = serving(&with(hard(), "publish", "auto"));
    let draft = daemon.get("/draft");
    daemon.terminate();
    let daemon = Daemon::start(&folder);
    assert_eq!(daemon.settled(1)["published"], 1);
    assert_eq!(daemon.get("/draft"), draft);
    let moves = "convene_moves_total{algorithm=\"anneal\",event=\"forum\"}";
    assert_eq!(daemon.metric(moves), Some(0.0));
}

#[test]
fn the_published_schedule_is_served_after_a_restart_on_a_broken_file() {
    let (folder, daemon, _) = publishing(&forum(2));
    let published = daemon.get("/published");
    drop(daemon);
    save_as(&folder, FILE, &"slots: [");
    let daemon = Daemon::start(&folder);
    daemon.invalid();
    assert_eq!(daemon.get("/published"), published);
    assert_eq!(daemon.call("GET /schedule.ics?person=A1", "").status, 200);
}

#[test]
fn scripts_find_the_draft_and_the_published_version_as_files() {
    let (folder, daemon, _) = publishing(&forum(2));
    for name in ["draft", "published"] {
        let json: Value = folder
            .read(&format!("{SHELF}/{name}.json"))
            .parse()
            .unwrap();
        assert_eq!(json, daemon.get(&format!("/{name}")));
        assert!(folder.read(&format!("{SHELF}/{name}.csv")).contains("m2"));
    }
    assert_eq!(fs::read_dir(folder.path("events")).unwrap().count(), 1);
}

#[test]
fn a_second_daemon_on_the_same_state_is_refused() {
    let (folder, daemon) = serving(&forum(1));
    let refusal = folder.run("run events --listen 127.0.0.1:0", 1).err;
    assert!(refusal.contains("another convene"), "{refusal}");
    daemon.post("/publish");
}

#[test]
fn state_from_a_later_release_is_refused_untouched() {
    let folder = Folder::new();
    save(&folder, &forum(1));
    save_as(
        &folder,
        ".convene/format.json",
        &json!({"version": 2, "more": true}),
    );
    let refusal = folder.run("run events --listen 127.0.0.1:0", 1).err;
    assert!(refusal.contains("later release"), "{refusal}");
    assert_eq!(fs::read_dir(folder.path(".convene")).unwrap().count(), 1);
    assert!(folder.read(".convene/format.json").contains("more"));
}

#[test]
fn a_damaged_version_is_reported_and_kept_and_a_person_takes_over() {
    let (folder, daemon, slot) = publishing(&forum(2));
    let first = daemon.get("/published");
    save(&folder, &away(forum(2), &[slot]));
    daemon.settled(2);
    let second = daemon.get("/published");
    drop(daemon);
    let file = format!("{SHELF}/versions/000002.json.gz");
    save_as(&folder, &file, &"rubbish");

    let daemon = Daemon::start(&folder);
    let summary = daemon.settled(1);
    assert!(
        summary["error"]
            .to_string()
            .contains("000002.json.gz is damaged")
    );
    assert!(daemon.log().contains("000002.json.gz is damaged"));
    assert_eq!(
        daemon.metric("convene_store_damaged_files{event=\"forum\"}"),
        Some(1.0)
    );
    assert_eq!(summary["waiting"], "damage");
    assert_eq!(daemon.get("/published"), first);
    daemon.call("GET /versions/2", "").error(500);
    let spare: Value = folder
        .read(&format!("{SHELF}/published.json"))
        .parse()
        .unwrap();
    assert_eq!(spare, second);

    assert_eq!(daemon.post("/publish")["published"], 3);
    assert_eq!(folder.read(&file), "rubbish");
}

#[test]
#[cfg(target_os = "linux")]
fn on_a_full_disk_nothing_is_promised_and_the_repair_goes_out_once_there_is_room() {
    let (folder, daemon, slot) = publishing(&forum(2));
    // Every write to this device fails for lack of space.
    let link = folder.path(&format!("{SHELF}/availability.json.tmp"));
    std::os::unix::fs::symlink("/dev/full", link).unwrap();
    let mark = daemon.call("PUT /people/A1/availability", r#"{"unavailable": [1]}"#);
    assert!(mark.error(507).contains("No space left"));
    assert_eq!(daemon.get("/availability"), json!([]));
    daemon.wait_for("forum", |it| it["error"].is_null());

    let obstacle = folder.path(&format!("{SHELF}/versions/000002.json.gz.tmp"));
    fs::create_dir(&obstacle).unwrap();
    save(&folder, &away(forum(2), &[slot]));
    let summary = daemon.settled(2);
    assert_eq!(summary["published"], 1);
    assert!(summary["error"].to_string().contains("cannot write"));
    let writable = "convene_store_writable{event=\"forum\"}";
    assert_eq!(daemon.metric(writable), Some(0.0));
    assert!(daemon.log().contains("cannot write"));

    fs::remove_dir(obstacle).unwrap();
    daemon.wait_for("forum", |it| it["published"] == 2 && it["error"].is_null());
    assert_eq!(daemon.metric(writable), Some(1.0));
}

#[test]
fn a_limit_on_file_size_is_a_failed_write_and_not_the_end() {
    let (folder, daemon, _) = publishing(&forum(2));
    drop(daemon);
    let daemon = limited(&folder, "-f 0");
    daemon.settled(1);
    daemon.call("POST /publish", "").error(507);
    assert_eq!(daemon.get("")["published"], 1);
}

#[test]
fn damaged_availability_holds_publishing_even_after_a_new_mark_and_a_restart() {
    let (folder, daemon, slot) = publishing(&forum(2));
    drop(daemon);
    save_as(&folder, &format!("{SHELF}/availability.json"), &"rubbish");
    let daemon = Daemon::start(&folder);
    daemon.settled(1);
    let mark = format!(r#"{{"unavailable": [{slot}]}}"#);
    daemon.call("PUT /people/A1/availability", &mark).json(200);
    drop(daemon);

    let summary = Daemon::start(&folder).settled(1);
    assert_eq!(summary["waiting"], "damage");
    assert_eq!(summary["published"], 1);
}

#[test]
fn a_damaged_checkpoint_is_reported_and_costs_no_version() {
    let (folder, daemon) = serving(&with(hard(), "publish", "auto"));
    drop(daemon);
    save_as(&folder, &format!("{SHELF}/checkpoint.json.gz"), &"");
    let summary = Daemon::start(&folder).settled(1);
    assert_eq!(summary["published"], 1);
    assert!(summary["error"].to_string().contains("checkpoint"));
}
