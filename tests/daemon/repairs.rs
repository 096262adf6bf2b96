//! What a repair touches, and that it goes out.

use std::collections::BTreeSet;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::events::{FILE, changes, forum, hard, publishing, save, save_as, serving, slots, with};
use super::process::{Daemon, eventually};
use crate::binary::{Folder, assert_has, items};
use crate::pages::{link, page};

/// 1,300 meetings of ten priorities among 90 companies, for 40 tables in 21 slots.
fn oversubscribed() -> Value {
    let mut rng = StdRng::seed_from_u64(14);
    let meeting = |number| {
        let first = rng.random_range(0..90);
        let people = [first, (first + rng.random_range(1..90)) % 90].map(|it| format!("C{it}"));
        json!({"id": format!("m{number}"), "people": people, "priority": rng.random_range(1..=10)})
    };
    json!({
        "publish": "auto",
        "search": {"time": "500ms"},
        "slots": {"days": 1, "per_day": 21},
        "places": [{"name": "Table", "count": 40}],
        "meetings": (0..1300).map(meeting).collect::<Value>(),
    })
}

#[test]
fn on_an_oversubscribed_forum_a_no_show_changes_nobody_elses_meetings() {
    let (folder, daemon) = serving(&oversubscribed());
    save_as(&folder, FILE, &format!("# A comment\n{}", oversubscribed()));
    assert_eq!(daemon.settled(2)["published"], 1);
    let mut reversed = oversubscribed();
    reversed["meetings"].as_array_mut().unwrap().reverse();
    save(&folder, &reversed);
    assert_eq!(daemon.settled(3)["published"], 1);

    let first = daemon.get("/published");
    let ids = |list: &[Value], wanted: &dyn Fn(&Value) -> bool| -> BTreeSet<_> {
        list.iter()
            .filter(|it| wanted(it))
            .map(|it| it["id"].to_string())
            .collect()
    };
    let theirs = ids(items(&first, "meetings"), &|it| {
        items(it, "people").contains(&"C7".into())
    });
    let trial = r#"{"people": [{"name": "C7", "unavailable": ["day 1"]}]}"#;
    let trial = daemon.call("POST /what-if", trial).json(200);
    daemon
        .call(
            "PUT /people/C7/availability",
            r#"{"unavailable": ["day 1"]}"#,
        )
        .json(200);
    assert_eq!(daemon.settled(4)["published"], 2);
    for second in [daemon.get("/published"), trial] {
        let of_kind = |kind: &str| ids(items(&second, "changes"), &|it| it["change"] == kind);
        assert_eq!(of_kind("cancelled"), theirs);
        let (added, waiting) = (of_kind("added"), ids(items(&first, "unplaced"), &|_| true));
        assert!(!added.is_empty() && added.is_subset(&waiting));
        assert_eq!(items(&second, "changes").len(), theirs.len() + added.len());
        assert!(!second["unplaced"].to_string().contains("would fit"));
    }
}

#[test]
fn by_default_a_repair_gives_a_quarter_of_an_hours_notice() {
    let mut event = forum(1);
    event["meetings"][0]["slot"] = 6.into();
    let (folder, ..) = publishing(&event);
    save(&folder, &forum(1));
    let daemon = Daemon::with(&folder, " --now 2030-03-12T09:20+01:00");
    daemon.settled(1);
    daemon
        .call(
            "PUT /people/A1/availability",
            r#"{"unavailable": ["3..6"]}"#,
        )
        .json(200);
    daemon.settled(2);
    assert_eq!(changes(&daemon.get("/published")), ["m1 cancelled"]);
    save(&folder, &with(forum(1), "notice", "5m"));
    daemon.settled(3);
    assert_eq!(slots(&daemon.get("/published"))["m1"], 2);
}

#[test]
fn a_repair_goes_out_although_its_search_never_settles_and_marks_keep_coming() {
    let folder = Folder::new();
    save(
        &folder,
        &with(hard(), "search", json!({"time": "1h", "patience": "1h"})),
    );
    let daemon = Daemon::start(&folder);
    daemon.wait_for("forum", |it| it["revision"] == 1);
    assert_eq!(daemon.post("/publish")["state"], "settled");
    let mut people = 0..;
    eventually(|| {
        let number = people.next().unwrap();
        let line = format!("PUT /people/P{}/availability", number % 60);
        daemon
            .call(
                &line,
                &json!({"unavailable": [number / 60 % 12 + 1]}).to_string(),
            )
            .json(200);
        let summary = daemon.get("");
        (summary["published"] == 2)
            .then_some(())
            .ok_or(summary.to_string())
    });
}

#[test]
fn a_new_name_or_a_corrected_zone_reaches_the_calendar() {
    let (folder, daemon, _) = publishing(&forum(12));
    let mut event = with(forum(12), "name", "Spring Forum");
    save(&folder, &event);
    assert_eq!(daemon.settled(2)["published"], 2);
    let feed = page(&daemon, &format!("{}/calendar.ics", link(&daemon, "A1")));
    assert_has(&feed, &["X-WR-CALNAME:Spring Forum", "SEQUENCE:1"]);

    event["timezone"] = "Europe/London".into();
    event["slots"][0]["from"] = "08:00".into();
    event["slots"][0]["to"] = "11:00".into();
    save(&folder, &event);
    assert_eq!(daemon.settled(3)["published"], 3);
    let published = daemon.get("/published");
    assert_eq!(
        (&published["timezone"], changes(&published).len()),
        (&json!("Europe/London"), 0)
    );
}

#[test]
fn a_version_says_whose_marks_or_which_file_led_to_it() {
    let (folder, daemon, slot) = publishing(&forum(1));
    let marks = json!({"unavailable": [slot]}).to_string();
    daemon.call("PUT /people/a1/availability", &marks).json(200);
    daemon.settled(2);
    save(&folder, &forum(2));
    daemon.settled(3);
    drop(daemon);
    let daemon = Daemon::start(&folder);
    daemon.settled(1);
    let versions = daemon.get("/versions");
    let reasons = [0, 1, 2].map(|it| versions[it]["reason"].as_str());
    assert_eq!(
        reasons,
        [None, Some("the marks of A1"), Some("an edit to forum.yaml")]
    );
    assert_has(
        &page(&daemon, "/events/forum/versions"),
        &["After the marks of A1"],
    );
}

#[test]
fn someone_who_is_taken_out_of_a_meeting_never_sees_its_new_title() {
    let mut event = forum(2);
    event["meetings"][0]["title"] = "Demo".into();
    let (folder, daemon, _) = publishing(&event);
    event["meetings"][0] = json!({"id": "m1", "title": "Replacing A1", "people": ["B1"]});
    save(&folder, &event);
    assert_eq!(daemon.settled(2)["published"], 2);
    for path in ["", "/calendar.ics"] {
        let text = page(&daemon, &format!("{}{path}", link(&daemon, "A1")));
        assert!(
            text.contains("Demo") && !text.contains("Replacing"),
            "{text}"
        );
    }
}
