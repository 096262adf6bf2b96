//! Schedules as calendars and sheets.

use std::collections::BTreeMap;
use std::io::read_to_string;

use flate2::read::GzDecoder;

use super::events::{away, forum, publishing, save, serving};
use super::process::Daemon;
use crate::pages::link;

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
    let cancelled = ["STATUS", "TRANSP", "SUMMARY"].map(|it| &earlier[it]);
    assert_eq!(cancelled, ["CANCELLED", "TRANSPARENT", "Cancelled: m1"]);
    assert_eq!(entry(&daemon, "A2")["SEQUENCE"], untouched["SEQUENCE"]);
}

#[test]
fn two_installations_give_one_event_other_uids_and_a_draft_has_those_to_come() {
    let uids = [(); 2].map(|()| {
        let (folder, daemon) = serving(&forum(1));
        let draft = daemon.call("GET /schedule.ics?draft", "");
        drop(daemon);
        let daemon = Daemon::start(&folder);
        daemon.settled(1);
        daemon.post("/publish");
        let uid = entry(&daemon, "A1").remove("UID").unwrap();
        assert!(draft.text().contains(&uid));
        let digits = uid.strip_suffix("@convene").unwrap();
        assert!(digits.len() == 32 && u128::from_str_radix(digits, 16).is_ok());
        uid
    });
    assert_ne!(uids[0], uids[1]);
}

#[test]
fn a_feed_is_compressed_on_request_and_sent_again_only_when_it_has_changed() {
    let (folder, daemon, slot) = publishing(&forum(1));
    let paths = [
        "/api/events/forum/schedule.ics".to_owned(),
        link(&daemon, "A1") + "/calendar.ics",
    ];
    let get = |path: &str, header| daemon.request(&format!("GET {path}"), &[header], "");
    let tags = paths.each_ref().map(|path| {
        let plain = get(path, ("accept-encoding", "br, gzip;q=0"));
        let packed = get(path, ("accept-encoding", "br, GZIP; q=0.5"));
        assert_eq!(packed.headers["content-encoding"], "gzip");
        let unpacked = read_to_string(GzDecoder::new(&packed.body[..])).unwrap();
        assert_eq!(unpacked, plain.text());
        plain.headers["etag"].to_str().unwrap().to_owned()
    });
    let statuses = || [0, 1].map(|it| get(&paths[it], ("if-none-match", &tags[it])).status);
    assert_eq!(statuses(), [304; 2]);
    save(&folder, &away(forum(1), &[slot]));
    daemon.settled(2);
    assert_eq!(statuses(), [200; 2]);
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
