//! Availability through the API, and trying edits out.

use serde_json::json;

use super::events::{away, changes, forum, publishing, save, serving, slots, with};
use super::process::Daemon;

const PUT: &str = "PUT /people/a1/availability";

#[test]
fn a_mark_is_repaired_before_it_is_acknowledged_and_survives_a_kill() {
    let (folder, daemon, slot) = publishing(&forum(2));
    let body = json!({"unavailable": [slot]}).to_string();
    assert_eq!(daemon.call(PUT, &body).json(200)["name"], "A1");
    assert_ne!(slots(&daemon.get("/draft")).get("m1"), Some(&slot));

    drop(daemon);
    let daemon = Daemon::start(&folder);
    assert_eq!(daemon.settled(1)["published"], 2);
    assert_eq!(changes(&daemon.get("/published")), ["m1 moved"]);
    assert_eq!(daemon.get("/availability")[0]["slots"], json!([slot]));
}

#[test]
fn marks_add_to_the_files_and_never_free_a_slot() {
    let (_folder, daemon) = serving(&away(forum(1), &[1, 2, 3, 4, 5]));
    daemon
        .call(PUT, r#"{"unavailable": "11:30-12:00"}"#)
        .json(200);
    assert_eq!(daemon.get("/draft")["unplaced"][0]["id"], "m1");
    daemon.call("DELETE /people/A1/availability", "").json(200);
    daemon.settled(3);
    assert_eq!(slots(&daemon.get("/draft"))["m1"], 6);
    assert_eq!(daemon.get("/availability"), json!([]));
}

#[test]
fn a_mark_stays_at_its_time_when_slots_are_added_before_it() {
    let (folder, daemon) = serving(&forum(1));
    daemon.call(PUT, r#"{"unavailable": [1, 2]}"#).json(200);
    let mut earlier = forum(1);
    earlier["slots"][0]["from"] = "08:00".into();
    save(&folder, &earlier);
    daemon.settled(3);
    assert_eq!(
        daemon.get("/people/A1/availability")["slots"],
        json!([3, 4])
    );
}

#[test]
fn a_name_may_hold_anything_and_bad_marks_are_refused() {
    let people = json!(["A1", "B1", "R&D / Niño"]);
    let (_folder, daemon) = serving(&with(forum(1), "people", people));
    let awkward = "PUT /people/r%26d%20%2F%20ni%C3%B1o/availability";
    assert_eq!(
        daemon.call(awkward, r#"{"unavailable": [1]}"#).json(200)["name"],
        "R&D / Niño"
    );

    let nobody = daemon.call("PUT /people/Zoe/availability", r#"{"unavailable": [1]}"#);
    assert!(nobody.error(404).contains("Zoe"));
    for body in [
        r#"{"unavailable": ["teatime"]}"#,
        r#"{"available": [1]}"#,
        "{}",
        "[",
        "",
    ] {
        daemon.call(PUT, body).error(400);
    }
    daemon.settled(2);
}

#[test]
fn a_what_if_shows_the_repair_and_stores_nothing() {
    let (_folder, daemon, slot) = publishing(&forum(2));
    let before = (daemon.get(""), daemon.get("/draft"));
    let edits = json!({
        "people": [{"name": "A1", "unavailable": [slot]}],
        "meetings": [{"id": "new", "people": ["A2", "B2"]}],
    });
    let mut found = changes(&daemon.call("POST /what-if", &edits.to_string()).json(200));
    found.sort();
    assert_eq!(found, ["m1 moved", "new added"]);
    assert_eq!((daemon.get(""), daemon.get("/draft")), before);

    let stranger = r#"{"people": [{"name": "Zoe", "unavailable": [1]}]}"#;
    assert!(
        daemon
            .call("POST /what-if", stranger)
            .error(400)
            .contains("Zoe")
    );
}

#[test]
fn what_ifs_beyond_the_limit_are_turned_away() {
    let (_folder, daemon) = serving(&super::events::hard());
    let statuses = std::thread::scope(|scope| {
        let asks = [(); 6].map(|()| scope.spawn(|| daemon.call("POST /what-if", "{}").status));
        asks.map(|ask| ask.join().unwrap())
    });
    assert!(
        statuses.contains(&200) && statuses.contains(&429),
        "{statuses:?}"
    );
}
