//! `--out`, and reading its sheets back.

use calamine::{Data, Reader, Xlsx, open_workbook};
use serde_json::json;

use super::{LUNCHES, PINNED, published};
use crate::binary::{Folder, assert_has, item};

const AWKWARD: &str = r#"
name: <b>R&D</b>
slots: [{date: 2030-03-12, from: "09:00", to: "10:00", minutes: 30}]
places: [{name: "@home"}]
meetings:
  - {id: "=1+1", people: ["=HYPERLINK(\"x\")", "Núñez; Ana"], slot: 1}
  - {id: "007", people: ["<script>alert(1)</script>"], slot: 2}
  - {id: spare, people: [Ben], priority: 1, within: [1], duration: 2}
"#;

#[test]
fn csv_is_marked_as_utf8_and_has_no_formula() {
    let folder = Folder::with_event(AWKWARD);
    folder.solve("--out out.csv", 3);
    let expected = "\u{feff}Id,Date,Start,End,Place,People,Unplaced\r\n\
        '=1+1,2030-03-12,09:00,09:30,'@home,\"'=HYPERLINK(\"\"x\"\"); Núñez; Ana\",\r\n";
    assert_has(&folder.read("out.csv"), &[expected, "spare,,,,,Ben,"]);
}

#[test]
fn a_workbook_has_each_view_and_only_text() {
    let folder = Folder::with_event(AWKWARD);
    folder.solve("--out out.xlsx", 3);
    let mut book: Xlsx<_> = open_workbook(folder.path("out.xlsx")).unwrap();
    assert_eq!(
        book.sheet_names(),
        ["Schedule", "By place", "Agendas", "Unplaced", "Summary"]
    );
    for name in book.sheet_names() {
        assert!(book.worksheet_formula(&name).unwrap().is_empty(), "{name}");
    }
    let schedule = book.worksheet_range("Schedule").unwrap();
    let ids = [(1, 0), (2, 0)].map(|at| schedule[at].clone());
    assert_eq!(ids, ["=1+1", "007"].map(|id| Data::String(id.to_owned())));
    assert_eq!(book.worksheet_range("Unplaced").unwrap()[(1, 0)], "spare");
}

#[test]
fn a_page_shows_markup_as_text() {
    let folder = Folder::with_event(AWKWARD);
    folder.solve("--out out.html", 3);
    let page = folder.read("out.html");
    assert_has(
        &page,
        &[
            "&lt;b&gt;R&amp;D&lt;/b&gt;",
            "&lt;script&gt;alert(1)",
            "spare",
        ],
    );
    assert!(!page.contains("<script") && !page.contains("http"));
}

#[test]
fn a_crowd_is_named_once_and_counted_on_each_agenda() {
    let people: Vec<_> = (0..50).map(|number| format!("P{number}.")).collect();
    let event =
        json!({"slots": {"days": 1, "per_day": 1}, "meetings": [{"id": "talk", "people": people}]});
    let folder = Folder::with_event(&event.to_string());
    folder.solve("--out out.html", 0);
    let page = folder.read("out.html");
    assert_eq!(page.matches("talk: 49 others").count(), 50);
    assert_eq!(page.matches("P7.").count(), 2);
}

#[test]
fn agendas_to_hand_out_have_details_and_links() {
    let event = json!({
        "slots": {"days": 1, "per_day": 1},
        "places": [{"name": "Loft", "details": "Take the lift. ".repeat(100)}],
        "meetings": [{"people": ["Ana", "Ben"], "details": "Bring it.", "url": "https://call.example.org/42"}],
    });
    let folder = Folder::with_event(&event.to_string());
    folder.solve("--out out.html --out out.xlsx", 0);
    let directions = &"Take the lift. ".repeat(100)[..400];
    let expected = format!("Ben\nBring it.\n{directions}…\nhttps://call.example.org/42");
    assert_has(&folder.read("out.html"), &[&expected]);
    let mut book: Xlsx<_> = open_workbook(folder.path("out.xlsx")).unwrap();
    assert_eq!(book.worksheet_range("Agendas").unwrap()[(2, 3)], *expected);
}

#[test]
fn every_sheet_reads_back_as_the_same_schedule() {
    let undated =
        "{slots: {days: 2, per_day: 2}, meetings: [{people: [A, B], duration: 2}, {people: [A]}]}";
    let rounds = "{kind: groups, objective: pairs, slots: {days: 2, per_day: 2}, group_size: {min: 2, max: 2},
        places: [{name: Table, count: 2}], people: [Date, Time, Place, =Di]}";
    let clock_change = r#"{timezone: Europe/Madrid, meetings: [{id: a, slot: 2}, {id: b, slot: 3}],
        slots: [{date: 2030-10-27, from: "01:00", to: "04:00", minutes: 60}]}"#;
    let events = [
        (PINNED, 0),
        (AWKWARD, 3),
        (LUNCHES, 0),
        (undated, 0),
        (rounds, 0),
        (clock_change, 0),
    ];
    for (event, status) in events {
        let folder = Folder::with_event(event);
        let first = folder.solve("--out out.csv --out out.xlsx", status);
        for file in ["out.csv", "out.xlsx"] {
            let audit = folder
                .run(&format!("check event.yaml {file} --json"), status)
                .json();
            assert_eq!(
                (&audit["faults"], &audit["costs"]),
                (&json!([]), &first["costs"]),
                "{event}"
            );
            let again = folder.solve(&format!("--from {file} --seed 2"), status);
            assert_eq!(again["changes"], json!([]), "{event}");
        }
    }
}

#[test]
fn a_sheet_saved_by_a_spreadsheet_program_keeps_its_edit() {
    let folder = published();
    folder.write(
        "edited.csv",
        "Our fair;;;\r\n\r\nPLACE;id;Date;Start\r\nTable 1;First;12.03.2030;9:30:00 AM\r\n\
         Table 2;second;3/12/2030;9:30\r\n;;;\r\nTable 2;third;;10h\r\n",
    );
    assert_eq!(
        folder.run("check event.yaml edited.csv --json", 0).json()["cost"],
        0
    );
    let result = folder.solve("--from edited.csv", 0);
    assert_eq!(item(&result, "meetings", "first")["slot"], 2);
}

#[test]
fn a_groups_sheet_may_have_remarks_and_totals() {
    let folder = Folder::with_event(LUNCHES);
    let sheet = "Date,Time,Ana,Ben,Notes\nMon,12:00-1:00pm,x,✓,by the window\nTotal,,1,1,\n";
    folder.write("edited.csv", sheet);
    let audit = folder.run("check event.yaml edited.csv --json", 0).json();
    assert_eq!(audit["totals"], json!({"attendance": 2, "pairs_met": 1}));
}

#[test]
fn a_doubtful_cell_is_refused_by_its_address() {
    let undated = "{slots: {days: 2, per_day: 2}, meetings: [{id: a}]}";
    let sheets = [
        (
            PINNED,
            "Id,Date,Start\nfirst,2030-03-12,soon",
            "cell C2: `soon` is not a time",
        ),
        (
            PINNED,
            "Id,Date,Start\nfirst,4/3/2030,09:00",
            "cell B2: the date 4/3 is ambiguous",
        ),
        (
            PINNED,
            "Id,Date,Start\n,2030-03-12,09:00",
            "cell A2: this row has a time but no",
        ),
        (
            PINNED,
            "Who,When\nAna,09:00",
            "needs the columns `Id`, `Date`, `Start` and `Place`",
        ),
        (
            LUNCHES,
            "Date,Time,Ana\n2030-03-18,12:00,maybe",
            "cell C2: `maybe` is not a mark",
        ),
        (
            undated,
            "Id,Day,Slot\na,1,3",
            "cell B2: slot 3 is on day 2, not day 1",
        ),
    ];
    for (event, sheet, message) in sheets {
        let folder = Folder::with_event(event);
        folder.write("edited.csv", sheet);
        assert_has(
            &folder.run("check event.yaml edited.csv", 2).err,
            &["edited.csv", message],
        );
    }
}
