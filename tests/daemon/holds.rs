//! The drafts that wait for a person, and those that must not.

use serde_json::{Value, json};

use super::events::{changes, forum, publishing, save, save_as, serving, slots, with};
use super::process::Daemon;
use crate::binary::Folder;
use crate::pages::{link, page};

/// Waits for a revision, and gives the published version and what holds the draft.
#[track_caller]
fn standing(daemon: &Daemon, revision: u64) -> Value {
    let summary = daemon.settled(revision);
    json!([summary["published"], summary["waiting"]])
}

fn mark(daemon: &Daemon, name: &str, slots: &[u64]) {
    let line = format!("PUT /people/{name}/availability");
    daemon
        .call(&line, &json!({"unavailable": slots}).to_string())
        .json(200);
}

fn replaced(event: &Value, old: &str, new: &str) -> Value {
    event.to_string().replace(old, new).parse().unwrap()
}

#[test]
fn a_more_important_meeting_cancels_a_bystander_only_by_hand() {
    let one_table = with(forum(2), "places", json!(["Table"]));
    let mut event = with(one_table, "slots", json!({"days": 1, "per_day": 2}));
    let (folder, daemon, slot) = publishing(&event);
    let urgent = json!({"id": "urgent", "people": ["A1"], "priority": 5, "slot": slot});
    event["meetings"].as_array_mut().unwrap().push(urgent);
    save(&folder, &event);
    assert_eq!(standing(&daemon, 2), json!([1, "bystanders"]));
    daemon.post("/publish");
    assert!(slots(&daemon.get("/published")).contains_key("urgent"));
}

#[test]
fn a_wrong_date_or_zone_is_held_and_undoing_it_leaves_no_trace() {
    let (folder, daemon, _) = publishing(&forum(12));
    let published = daemon.get("/published");
    for (revision, (right, wrong)) in [(2, ("03-12", "03-21")), (4, ("Madrid", "London"))] {
        save(&folder, &replaced(&forum(12), right, wrong));
        assert_eq!(standing(&daemon, revision), json!([1, "mass_move"]));
        save(&folder, &forum(12));
        assert_eq!(standing(&daemon, revision + 1), json!([1, null]));
        assert_eq!(daemon.get("/draft")["meetings"], published["meetings"]);
    }
}

#[test]
fn a_truncated_file_is_judged_by_what_is_to_come_and_stays_held_as_that_shrinks() {
    let mut event = with(forum(66), "places", json!([]));
    for (index, meeting) in event["meetings"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .enumerate()
    {
        meeting["slot"] = match index {
            0..60 => 1,
            60..64 => 5,
            _ => 6,
        }
        .into();
    }
    let (folder, ..) = publishing(&event);
    event["meetings"].as_array_mut().unwrap().truncate(60);
    save(&folder, &event);
    // Six are under a tenth of the whole, and two are under the least count.
    for time in ["10:59", "11:01"] {
        let daemon = Daemon::with(&folder, &format!(" --now 2030-03-12T{time}+01:00"));
        assert_eq!(
            standing(&daemon, 1),
            json!([1, "mass_cancellation"]),
            "{time}"
        );
    }
}

#[test]
fn what_follows_from_a_mark_or_one_withdrawal_is_not_held() {
    let mut event = forum(12);
    for (index, meeting) in event["meetings"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .enumerate()
    {
        meeting["people"][0] = ["A1", "A2"][index % 2].into();
    }
    let (folder, daemon, _) = publishing(&event);
    mark(&daemon, "A1", &[1, 2, 3, 4, 5, 6]);
    assert_eq!(standing(&daemon, 2), json!([2, null]));
    assert_eq!(changes(&daemon.get("/published")).len(), 6);

    event["people"][2]["withdrawn"] = true.into();
    save(&folder, &event);
    assert_eq!(standing(&daemon, 3), json!([3, null]));
    assert_eq!(
        daemon.get("/published")["changes"][0]["reason"],
        "A2 has withdrawn"
    );
    assert_eq!(
        page(&daemon, "/events/forum/people")
            .matches(">Withdrawn<")
            .count(),
        1
    );
}

#[test]
fn a_rollback_holds_through_marks_and_restarts_until_the_files_change() {
    let (folder, daemon, _) = publishing(&forum(2));
    save(&folder, &forum(3));
    daemon.settled(2);
    daemon.post("/rollback/1");
    mark(
        &daemon,
        "A2",
        &[slots(&daemon.get("/published"))["m2"] % 6 + 1],
    );
    assert_eq!(standing(&daemon, 3), json!([3, "rollback"]));
    drop(daemon);
    let daemon = Daemon::start(&folder);
    assert_eq!(standing(&daemon, 1), json!([3, "rollback"]));
    save(&folder, &forum(4));
    assert_eq!(standing(&daemon, 2), json!([4, null]));
}

#[test]
fn undoing_a_held_edit_does_not_bring_back_what_was_rolled_back() {
    let (folder, daemon, _) = publishing(&forum(12));
    save(&folder, &forum(13));
    daemon.settled(2);
    daemon.post("/rollback/1");
    daemon.post("/publish");
    save(&folder, &replaced(&forum(13), "03-12", "03-21"));
    assert_eq!(standing(&daemon, 3), json!([4, "mass_move"]));
    save(&folder, &forum(13));
    assert_eq!(standing(&daemon, 4), json!([4, null]));
}

#[test]
fn publishing_refuses_any_draft_but_the_one_that_was_seen() {
    let mut event = with(forum(1), "publish", "manual");
    let (folder, daemon, slot) = publishing(&event);
    event["people"][0]["avoids"] = json!([slot]);
    save(&folder, &event);
    let seen = daemon.settled(2);
    let queries = |summary: &Value| {
        ["revision", "digest"]
            .map(|key| format!("POST /publish?{key}={}", summary[key]).replace('"', ""))
    };
    daemon.post("/replan");
    let replanned = daemon.settled(3);
    for stale in queries(&seen) {
        daemon.call(&stale, "").error(409);
    }

    drop(daemon);
    let daemon = Daemon::start(&folder);
    let restarted = daemon.settled(1);
    assert!(restarted["revision"].as_u64() > replanned["revision"].as_u64());
    let [revision, digest] = queries(&replanned);
    daemon.call(&revision, "").error(409);
    let button = format!("&amp;digest={}", replanned["digest"].as_str().unwrap());
    assert!(page(&daemon, "/events/forum").contains(&button));
    assert_eq!(daemon.call(&digest, "").json(200)["version"], 2);
}

#[test]
fn a_replan_can_be_discarded() {
    let (folder, daemon, slot) = publishing(&forum(1));
    let mut event = forum(1);
    event["people"][0]["avoids"] = json!([slot]);
    save(&folder, &event);
    daemon.settled(2);
    daemon.post("/replan");
    assert_eq!(standing(&daemon, 3), json!([1, "replan"]));
    assert!(page(&daemon, "/events/forum").contains("Discard replan"));
    for _ in 0..2 {
        folder.run(
            &format!("replan forum --discard --listen {}", daemon.address),
            0,
        );
        assert_eq!(standing(&daemon, 4), json!([1, null]));
    }
    assert_eq!(slots(&daemon.get("/draft"))["m1"], slot);
}

#[test]
fn a_rename_waits_for_was_and_then_carries_everything_over() {
    let event = with(forum(3), "meetings", json!([{"people": ["A1", "B1"]}]));
    let (folder, daemon) = serving(&event);
    mark(&daemon, "A1", &[6]);
    daemon.settled(2);
    daemon.post("/publish");
    let own = link(&daemon, "A1");
    let uids = || {
        let feed = page(&daemon, &format!("{own}/calendar.ics"));
        let lines = feed
            .lines()
            .filter(|it| it.starts_with("UID") || it.starts_with("STATUS"));
        lines.collect::<String>()
    };
    let before = uids();

    let mut renamed = replaced(&event, "A1", "Zeta");
    save(&folder, &renamed);
    assert_eq!(standing(&daemon, 3), json!([1, "lost_marks"]));
    renamed["people"][0]["was"] = "A1".into();
    save(&folder, &with(renamed.clone(), "publish", "manual"));
    assert_eq!(standing(&daemon, 4), json!([1, "manual"]));
    assert_eq!(uids(), before);
    save(&folder, &renamed);
    assert_eq!(standing(&daemon, 5), json!([2, null]));
    assert_eq!(changes(&daemon.get("/published")), [""; 0]);

    save(&folder, &replaced(&event, "A1", "Zeta"));
    assert_eq!(standing(&daemon, 6), json!([2, null]));
    assert_eq!((link(&daemon, "Zeta"), uids()), (own.clone(), before));
    assert_eq!(daemon.get("/people/Zeta/availability")["slots"], json!([6]));
}

#[test]
fn a_rename_that_would_lose_marks_is_pointed_out_before_the_first_version_too() {
    let (folder, daemon) = serving(&forum(2));
    mark(&daemon, "A1", &[6]);
    daemon.settled(2);
    save(&folder, &replaced(&forum(2), "A2", "Unmarked"));
    assert_eq!(standing(&daemon, 3), json!([null, "first_version"]));
    save(&folder, &replaced(&forum(2), "A1", "Zeta"));
    assert_eq!(standing(&daemon, 4), json!([null, "lost_marks"]));
}

#[test]
fn another_event_under_the_same_name_waits_and_then_starts_afresh() {
    let (folder, daemon, _) = publishing(&forum(2));
    let old = link(&daemon, "A1");
    mark(&daemon, "A1", &[1, 2, 3, 4, 5, 6]);
    daemon.settled(2);
    let other = with(forum(0), "people", json!(["A1", "X", "Y"]));
    let other = with(other, "meetings", json!([["A1", "X"]]));
    save(
        &folder,
        &replaced(&with(other, "name", "Summit"), "03-12", "09-30"),
    );
    assert_eq!(standing(&daemon, 3), json!([2, "other_event"]));
    let text = page(&daemon, &old);
    assert!(
        !text.contains("Summit") && !text.contains("30 Sep"),
        "{text}"
    );
    let new = link(&daemon, "X");

    daemon.post("/publish");
    assert_eq!(daemon.request(&format!("GET {old}"), &[], "").status, 404);
    assert_eq!(daemon.get("/availability"), json!([]));
    assert!(page(&daemon, &new).contains("A1"));
}

#[test]
fn a_registration_that_is_cancelled_is_not_taken_for_a_rename() {
    let people = json!({"sheet": "people.csv", "only": {"Status": "ok"}});
    let event = with(
        with(forum(0), "people", people),
        "meetings",
        json!([["Ana", "Ben"]]),
    );
    let folder = Folder::new();
    save(&folder, &event);
    let sheet = "Name,Status\nAna,ok\nBen,ok\nCy,ok\n";
    save_as(&folder, "events/people.csv", &sheet);
    let daemon = Daemon::start(&folder);
    daemon.settled(1);
    link(&daemon, "Cy");
    let sheet = sheet.replace("Cy,ok", "Cy,cancelled\nDi,ok");
    save_as(&folder, "events/people.csv", &sheet);
    assert_eq!(standing(&daemon, 2), json!([null, "first_version"]));
}
