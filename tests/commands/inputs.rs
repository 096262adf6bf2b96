//! People's own exports. Each folder of `tests/inputs` says on its first line what is right.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;

use crate::binary::{Folder, assert_has, items};

fn inputs() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/inputs")
}

fn copy_of(input: &str) -> Folder {
    let folder = Folder::new();
    for file in fs::read_dir(inputs().join(input))
        .unwrap()
        .map(Result::unwrap)
    {
        folder.write(
            file.file_name().to_str().unwrap(),
            fs::read(file.path()).unwrap(),
        );
    }
    folder
}

/// An input, its bookings as `people`, `people start` or `title start`, and a part of its notes.
#[rustfmt::skip]
const READ: &[(&str, &[&str], &str)] = &[
    ("afternoon-at-night", &["Ana+Ben 2030-03-12T14:00"], ""),
    ("afternoon-second-day", &["Ana+Ben 2030-03-13T13:00"], "cell D2: `1:00-2:00` and any like it are taken to be after noon"),
    ("blank-buyer", &["Acme+Borealis", "Cobalt"], "row 3 names only one person"),
    ("company-before-name", &["Ana+Ben 2030-03-12T09:00"], "the column `Company` is not used"),
    ("from-to-rows", &["Ana+Ben 2030-03-12T09:00"], ""),
    ("google-forms-grid", &["Ana+Ben 2030-03-11T09:00"], ""),
    ("hidden-row", &["Ana+Ben", "Cy+Di"], "row 3 is hidden, and was read"),
    ("ics-all-day-exception", &["Ana+Ben 2030-03-12T09:00"], ""),
    ("ics-calendar-zone", &["Ana+Ben 2030-03-12T10:00"], ""),
    ("ics-declined", &["Ana+Ben 2030-03-12T09:00"], ""),
    ("ics-outlook-zone-label", &["Ana+Ben 2030-03-12T10:00"], ""),
    ("ics-sequence", &["Ana+Ben 2030-03-12T09:00"], ""),
    ("ics-working-hours", &["Ana+Ben 2030-03-12T10:00"], ""),
    ("ics-zone-defined", &["Ana+Ben 2030-03-12T10:00"], ""),
    ("json-escapes", &["José+𠮷田"], ""),
    ("mapped-export", &["Ana+Ben"], ""),
    ("maybe-mark", &["Ana+Ben 2030-03-12T09:00"], ""),
    ("merged-mark", &["Ana+Ben 2030-03-12T10:00"], ""),
    ("nextcloud-csv", &["Ana+Ben 2030-03-12T09:00"], ""),
    ("one-evening-rounds", &["", ""], "`max_per_day` is 1 unless it is given, so everyone attends one of the 3 slots"),
    ("one-workbook", &["Acme+Borealis"], "only the sheet `Rooms` is read for `places`"),
    ("rallly-french", &["Ana+Ben 2030-03-12T10:00"], ""),
    ("rallly-other-zone", &["Ana+Ben 2030-03-12T10:00"], "is Europe/London and the event's is Europe/Madrid"),
    ("registration-export", &["Ana Ruiz+Ben Ito"], "`Job title`, `Country`, `Sector`, `Website`, `Ticket type` are not used"),
    ("row-per-speaker", &["Moss", "Moss"], "rows 2 and 3 share the title `Moss`, and are held apart"),
    ("talks-resorted", &["Ferns 2030-03-12T10:00", "Moss 2030-03-12T09:00"], ""),
    ("time-column", &["Acme+Borealis 2030-03-12T10:00"], ""),
    ("voted-twice", &["Ana+Ben"], "has answered in rows 2 and 4, and the later answer is taken"),
    ("when2meet-weekly", &["Ana+Ben 2030-03-11T09:00"], ""),
    ("when2meet-zone-heading", &["Ana+Ben 2030-03-18T09:00"], ""),
    ("wish-columns", &["Acme+Ana+Borealis+Cobalt", "Acme+Ben+Cobalt"], "each row is one joint meeting"),
    ("wrong-name-column", &["Ana+Ben 2030-03-12T09:00"], ""),
];

/// An input that has two readings or none, and a part of its error.
#[rustfmt::skip]
const REFUSED: &[(&str, &str)] = &[
    ("error-value", "cell B3: `#SPILL!` is a formula's error"),
    ("formula-without-value", "cell B2: this formula has no stored value"),
    ("matrix-refused", "is a matrix of who meets whom. If these are wishes, name the sheet under `requests`"),
    ("matrix-x-person", "is a matrix of who meets whom"),
    ("when2meet-two-weeks", "cell B4: the poll's weekdays repeat here, so it needs dates"),
    ("wish-list", "cell B2: `Acme, Borealis` may be one name, or a list of wishes"),
];

#[test]
fn every_input_is_tested() {
    let folders = fs::read_dir(inputs()).unwrap();
    let mut folders: Vec<_> = folders.map(|it| it.unwrap().file_name()).collect();
    let mut tested: Vec<_> = (READ.iter().map(|it| it.0))
        .chain(REFUSED.iter().map(|it| it.0))
        .collect();
    folders.sort();
    tested.sort_unstable();
    assert_eq!(folders, tested);
}

#[test]
fn exports_are_read_as_they_stand() {
    for &(input, expected, note) in READ {
        let folder = copy_of(input);
        let has = |name| folder.path(name).exists();
        let event = if has("event.json") {
            "event.json"
        } else {
            "event.yaml"
        };
        let from = if has("published.csv") {
            "--from published.csv"
        } else {
            ""
        };
        let printed = folder.run(
            &format!("solve {event} --json --moves 20000 --threads 1 {from}"),
            0,
        );
        let result = printed.json();
        let list = if result["groups"].is_array() {
            "groups"
        } else {
            "meetings"
        };
        let shown = items(&result, list).iter().map(|booking| {
            let mut people: Vec<_> = items(booking, "people")
                .iter()
                .filter_map(|it| it.as_str())
                .collect();
            people.sort_unstable();
            let what = booking["title"]
                .as_str()
                .map_or(people.join("+"), str::to_owned);
            format!("{what} {}", booking["start"].as_str().unwrap_or_default())
        });
        let mut shown: Vec<_> = shown.collect();
        shown.sort();
        let is_right = |(shown, expected): (&String, &&str)| {
            shown
                .strip_prefix(expected)
                .is_some_and(|rest| expected.is_empty() || rest.starts_with([' ', ':']))
        };
        assert!(
            shown.len() == expected.len() && shown.iter().zip(expected).all(is_right),
            "{input}: {shown:?}"
        );
        assert_has(&printed.err, &[note]);
    }
}

#[test]
fn what_has_two_readings_is_refused_at_its_cell() {
    for &(input, error) in REFUSED {
        assert_has(&copy_of(input).run("check event.yaml", 2).err, &[error]);
    }
}

#[test]
fn the_mapping_in_a_note_can_be_pasted() {
    let folder = copy_of("registration-export");
    folder.edit("event.yaml", "slots:", "timezone: UTC\nslots:");
    let notes = folder.run("check event.yaml", 0).err;
    assert_eq!(notes.lines().count(), 1, "{notes}");
    folder.edit(
        "event.yaml",
        "people: people.csv",
        notes.rsplit('`').nth(1).unwrap(),
    );
    let printed = folder.run("check event.yaml", 0);
    assert_eq!(printed.err, "");
    assert_has(&printed.out, &["2 people"]);
}

#[test]
fn check_shows_how_each_file_was_read() {
    let printed = copy_of("from-to-rows").run("check event.yaml", 0);
    assert_has(
        &printed.out,
        &[
            "Its first slot is Tue 12 Mar 2030 09:00-10:00, and its last Tue 12 Mar 2030 10:00-11:00.",
            "poll.csv gives `people` as a poll with 2 respondents. Its header is rows 1 to 2.",
            "  A    name",
            "  B-C  times",
        ],
    );
    assert_has(
        &printed.err,
        &["no `timezone`, so a calendar that subscribes"],
    );

    let outline = copy_of("mapped-export")
        .run("check event.yaml --json", 0)
        .json();
    let reading = &outline["readings"][0];
    let meanings: Vec<_> = items(reading, "columns")
        .iter()
        .map(|it| &it["meaning"])
        .collect();
    assert_eq!(
        json!([reading["header"], reading["entries"], meanings]),
        json!([[1, 1], 1, [null, "people", "people", null, null]])
    );
}

#[test]
fn every_error_of_a_sheet_has_a_line_of_its_own() {
    let folder =
        Folder::with_event("slots: {days: 1, per_day: 2}\npeople: [Ana, Ben]\nmeetings: m.csv");
    folder.write(
        "m.csv",
        "Id,People,Priority,Durration\na,Anna,high\nb,Ben\nb,Ana; Benn\n",
    );
    let errors = folder.run("check event.yaml", 2).err;
    let cells: Vec<_> = errors
        .lines()
        .map(|it| &it["error: m.csv, cell ".len()..][..2])
        .collect();
    assert_eq!(cells, ["D1", "B2", "C2", "B4", "A4"], "{errors}");

    folder.write("m.csv", format!("People\n{}", "Zoe\n".repeat(100)));
    let errors = folder.run("check event.yaml", 2).err;
    assert_eq!(errors.lines().count(), 26, "{errors}");
    assert!(errors.ends_with("there are more errors after these\n"));
}
