//! Replacing files and starting events, with `--uploads`.

use std::fs;

use serde_json::json;

use super::events::{changes, forum, save_as, serving, with};
use super::process::Daemon;
use crate::binary::{Folder, assert_has};
use crate::pages::page;

const SHEET: &str = "events/forum/meetings.csv";
const ROWS: &str = "id,people\nm1,A1; B1\n";

/// A daemon that takes uploads, and has published an event whose meetings are in a sheet.
fn published() -> (Folder, Daemon) {
    let folder = Folder::new();
    save_as(&folder, SHEET, &ROWS);
    save_as(
        &folder,
        "events/forum/event.yaml",
        &with(forum(2), "meetings", "meetings.csv"),
    );
    let daemon = Daemon::with(&folder, " --uploads");
    daemon.settled(1);
    daemon.post("/publish");
    (folder, daemon)
}

fn names(folder: &Folder, directory: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path(directory)).unwrap();
    let mut names: Vec<_> = entries
        .map(|it| it.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn without_the_option_no_file_is_read_or_written() {
    let (_folder, daemon) = serving(&forum(1));
    for line in [
        "GET /files",
        "GET /files/forum.yaml",
        "PUT /files/forum.yaml",
        "PUT 2?template=b2b",
    ] {
        assert_has(&daemon.call(line, "").error(403), &["--uploads"]);
    }
}

#[test]
fn a_sheet_is_replaced_as_previewed_and_the_old_one_is_kept() {
    let (folder, daemon) = published();
    assert_eq!(daemon.get("/files"), json!(["event.yaml", "meetings.csv"]));
    let rows = format!("{ROWS}m2,A2; B1\n");
    let shown = daemon
        .call("PUT /files/meetings.csv?preview", &rows)
        .json(200);
    assert_eq!(
        (changes(&shown), folder.read(SHEET)),
        (vec!["m2 added".into()], ROWS.into())
    );

    let line = format!(
        "PUT /files/meetings.csv?digest={}",
        shown["digest"].as_str().unwrap()
    );
    daemon.call(&line, &rows).json(200);
    daemon.settled(2);
    assert_eq!(daemon.get("/published")["meetings"], shown["meetings"]);
    assert_eq!(daemon.call("GET /files/meetings.csv", "").text(), rows);
    let [kept] = &names(&folder, "events/forum/.replaced")[..] else {
        panic!("not one file")
    };
    assert_eq!(folder.read(&format!("events/forum/.replaced/{kept}")), ROWS);
}

#[test]
fn only_the_events_own_files_are_written_and_only_if_it_then_loads() {
    let (folder, daemon) = published();
    let refusal = daemon
        .call("PUT /files/meetings.csv", "id,people\nm1,Zoe\n")
        .error(409);
    assert_has(&refusal, &["would not load", ": meetings.csv", "Zoe"]);
    for name in ["other.csv", "..%2Fother.yaml", "..%2F..%2Flog"] {
        daemon.call(&format!("PUT /files/{name}"), ROWS).error(404);
        daemon.call(&format!("GET /files/{name}"), "").error(404);
    }
    assert_eq!(
        names(&folder, "events/forum"),
        ["event.yaml", "meetings.csv"]
    );
    assert_eq!(folder.read(SHEET), ROWS);
}

#[test]
#[cfg(unix)]
fn no_link_leads_a_write_out_of_the_watched_directory() {
    let (folder, daemon) = published();
    fs::create_dir(folder.path("outside")).unwrap();
    std::os::unix::fs::symlink(
        folder.path("outside"),
        folder.path("events/forum/.replaced"),
    )
    .unwrap();
    daemon
        .call("PUT /files/meetings.csv", "id,people\nm1,A1\n")
        .error(409);
    assert_eq!(
        (names(&folder, "outside").len(), folder.read(SHEET)),
        (0, ROWS.into())
    );
}

#[test]
fn a_broken_file_can_be_mended() {
    let (folder, daemon) = published();
    save_as(&folder, SHEET, &"id,people\nm1,Zoe\n");
    daemon.invalid();
    daemon.call("PUT /files/meetings.csv", ROWS).json(200);
    daemon.settled(2);
}

#[test]
fn a_file_that_was_broken_at_the_start_is_mended_as_previewed_on_the_day() {
    let (folder, daemon) = published();
    drop(daemon);
    save_as(&folder, SHEET, &"id,people\nm1,Zoe\n");
    let daemon = Daemon::with(&folder, " --uploads --now 2030-03-12T09:10+01:00");
    daemon.invalid();
    assert_has(&page(&daemon, "/events/forum"), &["Replace meetings.csv"]);
    let rows = format!("{ROWS}m2,A2; B2\n");
    let shown = daemon
        .call("PUT /files/meetings.csv?preview", &rows)
        .json(200);
    let digest = shown["digest"].as_str().unwrap();
    daemon
        .call(&format!("PUT /files/meetings.csv?digest={digest}"), &rows)
        .json(200);
    assert_eq!(daemon.settled(1)["digest"], digest);
}

#[test]
fn an_event_starts_from_a_template_or_a_poll() {
    let (folder, daemon) = published();
    let start = |rest: &str, body| daemon.request(&format!("PUT /api/events/{rest}"), &[], body);
    let poll = include_str!("../../configs/lunches/availability.csv");
    assert_eq!(
        start("lunch?poll=Mine.CSV&preview", poll).json(200)["people"],
        18
    );
    start("lunch?poll=a.csv", "nothing,of,use").error(409);
    for id in ["forum", ".hidden", "..%2Fup", "%23lock"] {
        start(&format!("{id}?template=b2b"), "").error(409);
    }
    assert_eq!(names(&folder, "events"), ["forum"]);

    start("lunch?poll=Mine.CSV&group_size=2-4", poll).json(200);
    start("fair?template=b2b", "").json(200);
    for id in ["lunch", "fair"] {
        daemon.wait_for(id, |it| it["cost"].is_number());
    }
}
