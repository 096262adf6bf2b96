//! The day itself: what has begun stays as it is.

use serde_json::{Value, json};

use super::events::{away, changes, forum, publishing, save, slots, with};
use super::process::Daemon;
use crate::binary::Folder;

/// A folder in which `m1` is published at 09:30, and no longer pinned there.
fn published_at_half_past_nine(event: &Value) -> Folder {
    let mut pinned = event.clone();
    pinned["meetings"][0]["slot"] = 2.into();
    let (folder, ..) = publishing(&pinned);
    save(&folder, event);
    folder
}

fn at(folder: &Folder, time: &str) -> Daemon {
    let daemon = Daemon::with(folder, &format!(" --now 2030-03-12T{time}+01:00"));
    daemon.settled(1);
    daemon
}

#[test]
fn a_late_edit_about_the_past_moves_nothing_and_new_meetings_go_in_the_future() {
    let folder = published_at_half_past_nine(&forum(1));
    let daemon = at(&folder, "11:10");
    save(&folder, &away(forum(2), &[2]));
    daemon.settled(2);
    let published = daemon.get("/published");
    assert_eq!(changes(&published), ["m2 added"]);
    assert_eq!((slots(&published)["m1"], slots(&published)["m2"]), (2, 6));
}

#[test]
fn a_waiting_draft_gives_way_when_the_meeting_that_it_would_move_begins() {
    let event = with(forum(1), "publish", "manual");
    let folder = published_at_half_past_nine(&event);
    save(&folder, &away(event, &[2]));
    let daemon = Daemon::with(&folder, " --now 2030-03-12T09:29:54+01:00");
    daemon.wait_for("forum", |it| it["changes"] == 0 && it["state"] == "settled");
    assert_eq!(slots(&daemon.get("/draft"))["m1"], 2);
    let history = daemon.get("/history");
    assert!(
        history
            .as_array()
            .unwrap()
            .iter()
            .any(|point| point["cost"] == 5),
        "{history}"
    );
}

#[test]
fn once_the_event_is_over_its_schedule_stands() {
    let folder = published_at_half_past_nine(&forum(2));
    let daemon = at(&folder, "12:00");
    save(&folder, &away(forum(1), &[2]));
    let summary = daemon.settled(2);
    assert_eq!(
        (&summary["published"], &summary["waiting"]),
        (&json!(1), &Value::Null)
    );
    for action in ["POST /publish", "POST /rollback/1", "POST /replan"] {
        assert!(daemon.call(action, "").error(409).contains("over"));
    }
}

#[test]
fn a_past_event_that_was_never_published_can_be_tried_out() {
    let folder = Folder::new();
    save(&folder, &forum(2));
    assert_eq!(at(&folder, "18:00").get("")["status"], "optimal");
}

#[test]
fn new_dates_open_an_event_that_was_over() {
    let folder = published_at_half_past_nine(&forum(1));
    let daemon = at(&folder, "18:00");
    let mut postponed = forum(1);
    postponed["slots"][0]["date"] = "2030-04-02".into();
    save(&folder, &postponed);
    assert_eq!(daemon.settled(2)["published"], 2);
    let start = daemon.get("/published")["meetings"][0]["start"].to_string();
    assert!(start.contains("2030-04-02"), "{start}");
}

#[test]
fn deleting_a_day_that_is_over_books_none_of_its_meetings_again() {
    let mut both_days = forum(1);
    let mut second_day = forum(1);
    second_day["slots"][0]["date"] = "2030-03-13".into();
    both_days["slots"] = json!([both_days["slots"][0], second_day["slots"][0]]);
    let folder = published_at_half_past_nine(&both_days);
    let daemon = at(&folder, "18:00");
    save(&folder, &second_day);
    assert_eq!(daemon.settled(2)["published"], 1);
    let start = daemon.get("/draft")["meetings"][0]["start"].to_string();
    assert!(start.contains("2030-03-12"), "{start}");
}
