//! What release 0.1 stored opens whole. That release wrote the fixtures, so they are never made again.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use super::events::{changes, slots};
use super::process::Daemon;
use crate::binary::{Folder, assert_has};

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}

/// A copy of a fixture, and a daemon that runs on its events and its state.
fn serving(fixture: &str) -> (Folder, Daemon) {
    let folder = Folder::new();
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/daemon");
    copy(&fixtures.join(fixture), &folder.path(""));
    let daemon = Daemon::with(&folder, " --state state --now 2030-03-01T00:00Z");
    (folder, daemon)
}

#[test]
fn the_versions_and_marks_of_an_event_open() {
    let (_folder, daemon) = serving("state-v1");
    let summary = daemon.settled(1);
    assert_eq!(
        (&summary["published"], &summary["error"]),
        (&json!(4), &Value::Null)
    );

    let story = [
        (1, vec![]),
        (2, vec!["m1 moved"]),
        (2, vec!["m3 cancelled"]),
        (2, vec!["m3 added"]),
    ];
    for (number, (slot, expected)) in (1..).zip(story) {
        let version = daemon.get(&format!("/versions/{number}"));
        assert_eq!(slots(&version)["m1"], slot);
        assert_eq!(changes(&version), expected);
    }
    assert_eq!(daemon.get("/versions")[3]["restores"], 2);
    assert_eq!(daemon.get("/people/Ana/availability")["slots"], json!([1]));
    // The first release made a UID from the FNV-1a hash of the event's id, a zero and the meeting's.
    let known = ["SEQUENCE:1", "UID:20950e11dd659b4a56f24e8d1afce6d4@convene"];
    for _ in 0..2 {
        assert_has(
            daemon.call("GET /schedule.ics?person=Ana", "").text(),
            &known,
        );
        daemon.post("/publish");
    }
}

/// Each of that release's samples was published, and then repaired for one person's mark.
/// `served.json` has that person's link, and what the release then served.
#[test]
fn the_samples_keep_their_schedules_links_and_calendar_entries() {
    let (folder, daemon) = serving("samples-v1");
    let served: Value = serde_json::from_str(&folder.read("served.json")).unwrap();
    let served = served.as_object().unwrap();
    assert_eq!(served.len(), 5);
    for (id, then) in served {
        let now = daemon.wait_for(id, |it| it["state"] == "settled");
        for (key, expected) in [
            ("published", &json!(2)),
            ("changes", &json!(0)),
            ("cost", &then["cost"]),
            ("waiting", &Value::Null),
            ("error", &Value::Null),
        ] {
            assert_eq!(&now[key], expected, "{key} of {id}");
        }

        let get = |path: &str| daemon.request(&format!("GET {path}"), &[], "");
        let (person, link) = (
            then["person"].as_str().unwrap(),
            then["link"].as_str().unwrap(),
        );
        assert_has(get(link).text(), &[person]);
        let person = person.replace(' ', "%20");
        let marks = get(&format!("/api/events/{id}/people/{person}/availability")).json(200);
        assert!(marks["slots"].as_array().unwrap().contains(&then["marked"]));

        let calendar = get(&format!("{link}/calendar.ics"));
        let keys = ["UID", "SEQUENCE", "DTSTART", "DTEND"];
        let lines = calendar.text().lines();
        let lines = lines.filter(|line| keys.iter().any(|key| line.starts_with(key)));
        assert_eq!(json!(lines.collect::<Vec<_>>()), then["calendar"], "{id}");
    }
}
