//! Every way in which a file gets saved, and edits that go wrong.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use serde_json::json;

use super::events::{FILE, forum, save, save_as, serving, slots, with};
use super::process::Daemon;
use crate::binary::Folder;

#[track_caller]
fn assert_drafts(daemon: &Daemon, revision: u64, meetings: usize) {
    daemon.settled(revision);
    assert_eq!(slots(&daemon.get("/draft")).len(), meetings);
}

#[test]
fn saves_in_place_by_rename_and_by_way_of_a_backup_each_load_once() {
    let (folder, daemon) = serving(&forum(1));
    let file = folder.path(FILE);
    fs::write(&file, forum(2).to_string()).unwrap();
    assert_drafts(&daemon, 2, 2);
    save(&folder, &forum(3));
    assert_drafts(&daemon, 3, 3);
    fs::rename(&file, folder.path("events/forum.yaml~")).unwrap();
    sleep(Duration::from_millis(100));
    fs::write(&file, forum(4).to_string()).unwrap();
    assert_drafts(&daemon, 4, 4);
    assert!(!daemon.log().contains("WARN"), "{}", daemon.log());
}

#[test]
#[cfg(target_os = "linux")]
fn a_half_written_file_is_not_read_even_where_the_half_is_valid() {
    let (folder, daemon) = serving(&forum(1));
    assert_waits_for_the_second_half(&folder.path(FILE), &daemon);
}

#[cfg(target_os = "linux")]
fn assert_waits_for_the_second_half(path: &Path, daemon: &Daemon) {
    let mut file = File::create(path).unwrap();
    let half = "slots: {days: 1, per_day: 3}\nmeetings:\n- people: [A, B]\n";
    file.write_all(half.as_bytes()).unwrap();
    sleep(Duration::from_millis(800));
    file.write_all(b"- people: [C, D]\n").unwrap();
    drop(file);
    assert_drafts(daemon, 2, 2);
}

#[test]
#[cfg(target_os = "linux")]
fn a_half_written_file_behind_a_link_is_not_read() {
    let folder = Folder::new();
    save_as(&folder, "events/forum.txt", &forum(1));
    symlink("forum.txt", folder.path(FILE)).unwrap();
    let daemon = Daemon::start(&folder);
    daemon.settled(1);
    assert_waits_for_the_second_half(&folder.path(FILE), &daemon);
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_that_is_renamed_away_and_back_is_still_watched() {
    let (folder, file) = (Folder::new(), "events/forum/event.yaml");
    save_as(&folder, file, &forum(1));
    let daemon = Daemon::start(&folder);
    daemon.settled(1);
    fs::rename(folder.path("events/forum"), folder.path("away")).unwrap();
    fs::rename(folder.path("away"), folder.path("events/forum")).unwrap();
    sleep(Duration::from_millis(800));
    assert_waits_for_the_second_half(&folder.path(file), &daemon);
}

#[test]
fn a_config_map_is_followed_through_swaps_of_its_link() {
    let folder = Folder::new();
    let mount = |meetings| {
        save_as(
            &folder,
            &format!("events/..{meetings}/forum.yaml"),
            &forum(meetings),
        );
        let (new, link) = (
            folder.path("events/..data_tmp"),
            folder.path("events/..data"),
        );
        symlink(format!("..{meetings}"), &new).unwrap();
        fs::rename(new, link).unwrap();
        let _ = fs::remove_dir_all(folder.path(&format!("events/..{}", meetings - 1)));
    };
    mount(1);
    symlink("..data/forum.yaml", folder.path(FILE)).unwrap();
    let daemon = Daemon::start(&folder);
    for meetings in 1..=2 {
        assert_drafts(&daemon, meetings as u64, meetings);
        mount(meetings + 1);
    }
    assert_drafts(&daemon, 3, 3);
    let events = daemon.request("GET /api/events", &[], "").json(200);
    assert_eq!(events.as_array().unwrap().len(), 1);
}

#[test]
fn a_directory_that_is_removed_and_made_again_gets_its_history_back() {
    let (folder, daemon) = serving(&forum(1));
    daemon.post("/publish");
    fs::remove_dir_all(folder.path("events")).unwrap();
    daemon.wait_for("forum", |it| it["error"] == "there is no event `forum`");
    assert_eq!(daemon.metric("convene_cost{event=\"forum\"}"), None);

    save(&folder, &forum(1));
    assert_eq!(daemon.settled(2)["published"], 1);
    save(&folder, &forum(2));
    assert_drafts(&daemon, 3, 2);
}

#[test]
fn an_edit_that_sends_no_notification_and_keeps_size_and_time_is_found() {
    let folder = Folder::new();
    save(&folder, &forum(1));
    let daemon = Daemon::with(&folder, " --poll");
    daemon.settled(1);
    let mut file = File::options().write(true).open(folder.path(FILE)).unwrap();
    let modified = file.metadata().unwrap().modified().unwrap();
    write!(file, "{}", with(forum(1), "name", "Fiera")).unwrap();
    file.set_modified(modified).unwrap();
    assert_eq!(daemon.settled(2)["name"], "Fiera");
}

#[test]
fn a_sheet_that_the_event_names_is_watched_even_before_it_exists() {
    let folder = Folder::new();
    let event = with(forum(2), "meetings", "sheets/meetings.csv");
    save_as(&folder, "events/forum/event.yaml", &event);
    let daemon = Daemon::start(&folder);
    assert!(daemon.invalid().contains("meetings.csv"));

    let sheet = "events/forum/sheets/meetings.csv";
    save_as(&folder, sheet, &"id,people\nm1,A1;B1\n");
    assert_drafts(&daemon, 1, 1);
    save_as(&folder, sheet, &"id,people\nm1,A1;B1\nm2,A2;B2\n");
    assert_drafts(&daemon, 2, 2);
}

#[test]
fn a_broken_edit_changes_nothing_and_says_where_it_is() {
    let (folder, daemon) = serving(&forum(2));
    let draft = daemon.get("/draft");
    save_as(
        &folder,
        FILE,
        &"slots: {days: 1, per_day: 3}\nmetings: []\n",
    );
    let error = daemon.invalid();
    assert!(error.contains("forum.yaml, line 2"), "{error}");
    assert!(daemon.log().contains(&error));
    assert_eq!(
        daemon.metric("convene_event_valid{event=\"forum\"}"),
        Some(0.0)
    );

    save_as(&folder, FILE, &"");
    let is_called_empty = |it: &serde_json::Value| it["error"].to_string().contains("empty");
    assert_eq!(daemon.wait_for("forum", is_called_empty)["revision"], 1);
    assert_eq!(daemon.get("/draft"), draft);

    save(&folder, &forum(2));
    assert_eq!(daemon.settled(2)["error"], json!(null));
    assert_eq!(daemon.get("/draft"), draft);
}

#[test]
fn an_event_over_a_limit_or_reaching_outside_harms_no_other() {
    let (folder, daemon) = serving(&forum(1));
    let places = json!([{"name": "Table", "count": 4_000_000_000_u64}]);
    save_as(
        &folder,
        "events/huge.yaml",
        &with(forum(1), "places", places),
    );
    save_as(&folder, "private.csv", &"name\nA1\nB1\n");
    save_as(
        &folder,
        "events/nosy.yaml",
        &with(forum(1), "people", "../private.csv"),
    );
    for (id, cause) in [("huge", "over the limit of"), ("nosy", "outside")] {
        let error = &daemon.wait_for(id, |it| it["state"] == "invalid")["error"];
        assert!(error.to_string().contains(cause), "{error}");
    }
    save(&folder, &forum(2));
    assert_drafts(&daemon, 2, 2);
}

#[test]
fn a_second_file_with_the_same_id_is_reported_and_takes_nothing_over() {
    let (folder, daemon) = serving(&forum(1));
    save_as(&folder, "events/forum/event.yaml", &forum(2));
    daemon.wait_for("forum", |it| {
        it["error"].to_string().contains("event.yaml is ignored")
    });
    assert_drafts(&daemon, 1, 1);
    fs::remove_file(folder.path(FILE)).unwrap();
    assert_drafts(&daemon, 2, 2);
}
