//! Schedules as calendars and sheets.

use std::collections::BTreeMap;

use super::events::{away, forum, publishing, save, serving};
use super::process::Daemon;

/// The properties of the one entry in a person's feed.
fn entry(daemon: &Daemon, person: &str) -> BTreeMap<String, String> {
    let feed = daemon.call(&format!("GET /schedule.ics?person={person}"), "");
    assert!(
        feed.headers["content-type"]
            .as_bytes()
            .starts_with(b"text/calendar")
    );
    let unfolded = feed.text().replace("\r\n ", "");
    let [_, entry] = unfolded.split("BEGIN:VEVENT").collect::<Vec<_>>()[..] else {
        panic!("not one entry: {unfolded}");
    };
    let properties = entry.lines().filter_map(|line| line.split_once(':'));
    properties
        .map(|(name, value)| (name.into(), value.into()))
        .collect()
}

#[test]
fn a_meeting_keeps_its_uid_and_raises_its_sequence_across_restarts() {
    let (folder, mut daemon, slot) = publishing(&forum(2));
    let (mut earlier, untouched) = (entry(&daemon, "A1"), entry(&daemon, "A2"));
    for lost in [&[slot][..], &[1, 2, 3, 4, 5, 6]] {
        save(&folder, &away(forum(2), lost));
        daemon.settled(2);
        drop(daemon);
        daemon = Daemon::start(&folder);
        daemon.settled(1);
        let later = entry(&daemon, "a1");
        assert_eq!(later["UID"], earlier["UID"]);
        assert!(later["SEQUENCE"] > earlier["SEQUENCE"], "{later:?}");
        earlier = later;
    }
    assert_eq!(earlier["STATUS"], "CANCELLED");
    assert_eq!(entry(&daemon, "A2")["SEQUENCE"], untouched["SEQUENCE"]);
}

#[test]
fn sheets_hold_the_published_version_the_draft_or_one_agenda() {
    let (_folder, daemon) = serving(&forum(2));
    daemon.call("GET /schedule.csv", "").error(404);
    let draft = daemon.call("GET /schedule.csv?draft", "");
    assert!(draft.text().contains("m1") && draft.text().contains("m2"));

    daemon.post("/publish");
    assert_eq!(daemon.call("GET /schedule.csv", "").text(), draft.text());
    let agenda = daemon.call("GET /schedule.csv?person=b2", "");
    assert!(!agenda.text().contains("m1") && agenda.text().contains("m2"));
    assert!(
        daemon
            .call("GET /schedule.xlsx", "")
            .body
            .starts_with(b"PK")
    );
    assert!(
        daemon
            .call("GET /schedule.csv?person=Zoe", "")
            .error(404)
            .contains("Zoe")
    );
}
