//! Sheets and files that other systems write.

use convene_heuristics::{MeetingId, SlotId, Span};
use rust_xlsxwriter::{Formula, Workbook};

use super::ids;
use crate::Event;
use crate::fixtures::{assert_refused, event, load_files, meetings_of, numbers};

const SLOTS: &str =
    "timezone: UTC\nslots: {dates: 2030-03-12..2030-03-13, from: 9, to: 11, minutes: 30}\n";

fn load(keys: &str, sheet: impl AsRef<[u8]>) -> Result<Event, String> {
    let yaml = format!("{SLOTS}{keys}");
    load_files(&[("e.yaml", yaml.as_bytes()), ("s.csv", sheet.as_ref())])
}

fn people(event: &Event) -> Vec<&str> {
    event.people.iter().map(|(_, name)| name).collect()
}

#[test]
fn a_name_is_found_among_other_columns() {
    for sheet in [
        "First name,Last name,Company\nAna,Ruiz,Acme",
        "Company,Surname,Name\nAcme,Ruiz,Ana",
        "Nom,Prénom\nRuiz,Ana",
        "Company name,First name,Last name,Full name\nAcme,A.,Ruiz,Ana Ruiz",
        "Name,Last name\nAna Ruiz,Ruiz",
        "Timestamp,What is your name?,Job title\n3/20/2030 9:00:00,Ana Ruiz,CEO",
        "Company,First and last name\nAcme,Ana Ruiz",
        "Attendee name,Company size,Site,Place of birth\nAna Ruiz,9,North,Vigo\n\nTotal: 1\nPage 1 of 1",
    ] {
        let event = load("people: s.csv\nmeetings: []", sheet).unwrap();
        assert_eq!(people(&event), ["Ana Ruiz"], "{sheet}");
    }
    for sheet in [
        "Buyer first name,Buyer last name,Seller\nAna,Ruiz,Acme",
        "Speaker name,Company,Host\nAna Ruiz,Cobalt,Acme",
        "Buyer,Seller\nAna Ruiz,Acme\nExported by EventPro",
        "Buyer,Seller\nAna Ruiz,Acme\nTotal,1 meeting",
        "Buyer,Seller\nAna Ruiz,Acme\n\nAll times are CET\nPage 1",
        "Buyer,Seller\nAna Ruiz,Acme\nBuyer,Seller\n1 row",
    ] {
        let event = load("meetings: s.csv", sheet).unwrap();
        assert_eq!(ids(&event), ["Acme + Ana Ruiz"], "{sheet}");
    }
    let event = load("meetings: s.csv", "Buyer,Seller\nTotal,Acme").unwrap();
    assert_eq!(ids(&event), ["Acme + Total"]);
}

#[test]
fn a_programme_is_pinned_by_its_own_headings() {
    for sheet in [
        "Talk,Speaker,Room,Date,Start,End\nMoss,Ana,Hall,2030-03-13,9:30,10:30",
        "Session title,Speaker(s),Room name,Day,Time\nMoss,Ana,Hall,Wed,9:30-10:30",
        "Title,Speakers,Room,Start time,Duration (min),Track\nMoss,Ana,Hall,2030-03-13 09:30,60,Green",
    ] {
        let event = load("places: [Foyer, Hall]\nmeetings: s.csv", sheet).unwrap();
        let talk = &meetings_of(&event).meetings[0];
        let place = talk.place.map(|it| &event.places[it]);
        assert_eq!(
            (
                event.title(MeetingId(0)),
                people(&event),
                place,
                talk.slot,
                talk.duration
            ),
            (
                Some("Moss"),
                vec!["Ana"],
                Some("Hall"),
                Some(SlotId(5)),
                Span::Minutes(60)
            ),
            "{sheet}"
        );
    }
    let event = load("meetings: s.csv", "People,Date,Time\nAna,2030-03-13,").unwrap();
    let within = meetings_of(&event).meetings[0].within.as_ref().unwrap();
    assert_eq!(numbers(within), [5, 6, 7, 8]);
}

#[test]
fn columns_join_override_and_pass_over() {
    let keys = "meetings: []\npeople:
  sheet: s.csv
  columns: {Given: name, Family: name, Away: unavailable, Also away: unavailable, Busy: null}
  only: {status: [Paid, null], Year: 2030}";
    let sheet = "Export\nFamily,Given,Name,Away,Also away,Busy,Status,Year
Ruiz,Ana,x,1,3..4,very,PAID,2030\nIto,Ben,y,,,,,2030\nLi,Cy,z,#REF!,,,refunded,2030\nOh,Di,,,,,paid,2029";
    let event = load(keys, sheet).unwrap();
    assert_eq!(people(&event), ["Ana Ruiz", "Ben Ito"]);
    assert_eq!(
        numbers(&meetings_of(&event).people[0].unavailable),
        [1, 3, 4]
    );
    assert_eq!(event.notes, [""; 0]);

    let mapped = |rest| {
        load(
            &format!("meetings: {{sheet: s.csv, {rest}}}"),
            "By,With,State\nAna,Ben,accepted",
        )
    };
    let note = mapped("columns: {By: people}, only: {State: acepted}")
        .unwrap()
        .notes;
    assert!(note[0].contains("no row has `acepted` in that column. It has `accepted`"));
    let note = mapped("only: {State: accepted}").unwrap().notes;
    assert!(
        note[0].ends_with("`columns: {With: people}` beside `sheet`"),
        "{note:?}"
    );
    assert_refused(mapped("columns: {By: poeple}"), "Did you mean `people`?");
    assert_refused(
        mapped("columns: {Wiht: people}"),
        "no column `Wiht`. Did you mean `With`?",
    );
    assert_refused(mapped("only: {Status: x}"), "no column `Status`");
}

#[test]
fn a_heading_or_a_layout_with_two_readings_is_refused() {
    for (key, sheet, expected) in [
        (
            "people",
            "Name,Availability\nAna,Tue",
            "cell B1: unknown column `Availability` for a person. Did you mean `available`?",
        ),
        (
            "people",
            "Name,Not available\nAna,Tue",
            "Did you mean `unavailable`?",
        ),
        (
            "people",
            "Name,Max meetings per day\nAna,2",
            "Did you mean `max_per_day`?",
        ),
        (
            "meetings",
            "Buyer,Seler\nAna,Ben",
            "cell B1: unknown column `Seler`",
        ),
        (
            "meetings",
            "ID,Asked by,Asked\n1,Ana,Ben",
            "cell B1: a meeting needs `people`",
        ),
        (
            "meetings",
            "Name,With\nAna,Ben",
            "cell A1: this column may hold people or titles",
        ),
        ("meetings", ",Acme,Cobalt\nAna,1,2\nBen,2,1", "is a matrix"),
        ("meetings", "Student,Company 1\nAna,x\nBen,", "is a matrix"),
        (
            "meetings",
            "Student,1st choice,2nd choice\nAna,Acme,Cobalt",
            "cell B1: this column holds wishes",
        ),
        (
            "meetings",
            "Buyer,Seller\nAna,\"Acme, Cobalt\"\nBen,Acme",
            "cell B2: `Acme, Cobalt` may be one name",
        ),
        (
            "meetings",
            "Buyer,Seller\nAna,#BEZUG!",
            "cell B2: `#BEZUG!` is a formula's error",
        ),
    ] {
        let rest = if key == "people" {
            "\nmeetings: []"
        } else {
            ""
        };
        assert_refused(load(&format!("{key}: s.csv{rest}"), sheet), expected);
    }
}

#[test]
fn a_list_beside_one_name_gets_a_note_unless_it_is_plainly_a_class() {
    for (people, sheet, note) in [
        (
            "people: [Ana, A, B]\n",
            "Buyer,Sellers\nAna,\"A, B\"",
            "one joint meeting",
        ),
        ("", "Buyer,Sellers\nAna,A; B", "one joint meeting"),
        ("", "Buyer,Sellers\nAna,A and B", "taken as one name"),
        ("", "Buyer,Seller\nAna,\"Ito, Ben\"", "taken as one name"),
        ("", "Buyer,Seller\nAna,\"Acme, Inc.\"", ""),
        ("", "Teacher,Group 1,Group 2\nAna,A,B", ""),
        ("", "Person 1,Person 2,Person 3\nAna,A,B", ""),
    ] {
        let notes = load(&format!("{people}meetings: s.csv"), sheet)
            .unwrap()
            .notes
            .concat();
        assert!(
            notes.contains(note) && notes.is_empty() == note.is_empty(),
            "{sheet}: {notes}"
        );
    }
}

#[test]
fn a_formula_counts_only_with_its_value_and_in_a_column_that_is_used() {
    let book = |column, result: &str| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["Name", "Busy", "Notes"]).unwrap();
        sheet.write(1, 0, "Ana").unwrap();
        sheet
            .write(1, column, Formula::new("=Z1").set_result(result))
            .unwrap();
        sheet.set_column_hidden(0).unwrap();
        load(
            "people: s.csv\nmeetings: []",
            book.save_to_buffer().unwrap(),
        )
    };
    let event = book(1, "2").unwrap();
    assert_eq!(numbers(&meetings_of(&event).people[0].busy), [2]);
    assert!(event.notes[0].contains("cell A1: column A is hidden"));
    assert_refused(book(1, ""), "cell B2: this formula has no stored value");
    assert_eq!(people(&book(2, "#REF!").unwrap()), ["Ana"]);
}

#[test]
fn no_sheet_of_a_workbook_gives_two_keys() {
    let book = |sheets: &[&[&str]]| {
        let mut book = Workbook::new();
        for rows in sheets {
            let rows = rows.iter().map(|row| row.split(','));
            book.add_worksheet().write_row_matrix(0, 0, rows).unwrap();
        }
        load(
            "people: s.csv\nmeetings: s.csv",
            book.save_to_buffer().unwrap(),
        )
    };
    let (pairs, firms) = (
        ["Buyer,Seller", "Acme,Cobalt"],
        ["Company", "Acme", "Cobalt"],
    );
    assert_eq!(ids(&book(&[&pairs, &firms]).unwrap()), ["Acme + Cobalt"]);
    assert_refused(
        book(&[&firms]),
        "the sheet `Sheet1` would give both `people` and `meetings`",
    );
}

#[test]
fn escapes_and_numbers_are_kept_as_they_are_typed() {
    let list = r#"["Room \u00e9 3.1", 3.10, 'it''s 4.5', 4.50, "a
  7.5 b", 7.50]"#;
    let yaml = event(&format!("{SLOTS}meetings: []\npeople: {list}")).unwrap();
    assert_eq!(
        people(&yaml),
        ["Room é 3.1", "3.10", "it's 4.5", "4.50", "a 7.5 b", "7.50"]
    );

    let json = r#"{"slots":{"days":1,"per_day":1},"meetings":[],
	"people":["Room \u00e9 3.1",3.10,"\ud83d\ude00\/",1e400,true]}"#;
    assert_eq!(
        people(&event(json).unwrap()),
        ["Room é 3.1", "3.10", "😀/", "1e400", "true"]
    );
    assert_refused(
        event(&json.replace("people", "poeple")),
        "line 2: unknown key `poeple`",
    );
    let cut = load_files(&[("e.json", &json.as_bytes()[..json.len() - 1])]);
    assert_refused(cut, "e.json, line 2: this is not valid JSON");
}
