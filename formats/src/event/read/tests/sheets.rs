use rust_xlsxwriter::Workbook;

use super::{DAYS, ids};
use crate::Event;
use crate::fixtures::{assert_refused, load_files, meetings_of, numbers};

fn with_sheets(people: &str, meetings: &str) -> Result<Event, String> {
    let yaml = format!("{DAYS}people: p.csv\nmeetings: m.csv");
    load_files(&[
        ("e.yaml", yaml.as_bytes()),
        ("p.csv", people.as_bytes()),
        ("m.csv", meetings.as_bytes()),
    ])
}

const PEOPLE: &str = "name\nAna\n\"Acme, Inc.\"\nCy";

#[test]
fn people_may_be_in_one_cell_or_in_several_columns() {
    for meetings in [
        "people\n\"Ana, Cy\"\n\"Acme, Inc.\"",
        "People\nAna; Cy\n\"Acme, Inc.\"",
        "id,people\n,Cy + Ana\n,\"Acme, Inc.;\"",
        "Requests\n\nPerson 1;PERSON 2;Notes\nAna;Cy;late\n;Acme, Inc.",
        "#,Company A,Company B\n1,Ana,Cy\n2,\"Acme, Inc.\"\n3,,",
        ",people,,priority\n1,Ana,Cy,1.0\n2,\"Acme, Inc.\",,",
    ] {
        let event = with_sheets(PEOPLE, meetings).unwrap();
        assert_eq!(ids(&event), ["Ana + Cy", "Acme, Inc."], "{meetings}");
    }
}

#[test]
fn titles_and_names_that_look_like_headings_are_told_apart() {
    let people = "People\n\nName\nCompany A\nCompany B\nName";
    let meetings = "Location:,Madrid\nCompany A,Company B\nCompany A,Company B";
    let event = with_sheets(people, meetings).unwrap();
    assert_eq!(
        (event.people.len(), ids(&event)),
        (2, vec!["Company A + Company B"])
    );

    let summed = with_sheets(PEOPLE, "id,size\na,2\nTotal,2").unwrap();
    assert_eq!(ids(&summed), ["a"]);
    assert_eq!(
        summed.notes,
        ["m.csv, cell A3: the rows from here on are sums or a footer, and are not used"]
    );

    let dated = with_sheets("name,# joined\nAna,2030-03-11\nBen,", "people\nAna, Ben");
    assert_eq!(dated.unwrap().people.len(), 2);
}

#[test]
fn cells_hold_time_sets_and_weights() {
    let people = "Exported,2030-01-01\n Name ,Unavailable,Max per day,idle slot,weights,Phone
Ana,\"1, 3/12/2030 14:00-15:00\",2,4,avoided: 9,555 0100
Ben,3/25/2030";
    let event = with_sheets(people, "people\nAna").unwrap();
    let ana = &meetings_of(&event).people[0];
    assert_eq!(numbers(&ana.unavailable), [1, 11, 12]);
    assert_eq!(
        (ana.max_per_day, ana.weights.idle_slot, ana.weights.avoided),
        (Some(2), 4, 9)
    );
    assert!(event.notes[0].starts_with("p.csv, cell F2: the column `Phone` is not used"));
}

#[test]
fn a_fault_in_a_sheet_is_shown_at_its_cell() {
    for (people, meetings, expected) in [
        (
            PEOPLE,
            "id,people\n\na,Anna",
            "m.csv, cell B3: there is no person `Anna`. Did you mean `Ana`?",
        ),
        (
            "name\nAna\nana",
            "people",
            "p.csv, cell A3: the name `ana` is repeated",
        ),
        (
            "name,unavailble\nAna,Mon",
            "people",
            "cell B1: unknown column `unavailble` for a person. Did you mean `unavailable`?",
        ),
        (
            "name,busy,Busy\nAna",
            "people",
            "cell C1: the column `busy` is repeated",
        ),
        (
            "name,busy\nAna,1,2",
            "people",
            "cell C2: `2` is in column C, which has no heading",
        ),
        ("name,busy\n,1", "people", "a person needs `name`"),
        ("name\n#N/A", "people", "a formula's error"),
        ("Ana\nBen", "people", "no row has the headings"),
        (PEOPLE, "", "m.csv: the file is empty"),
    ] {
        assert_refused(with_sheets(people, meetings), expected);
    }
}

#[test]
fn one_workbook_may_hold_every_list() {
    let mut book = Workbook::new();
    for (name, column) in [
        ("Read me", ["Hello", "there"]),
        ("PEOPLE", ["name", "Ana"]),
        ("Requests", ["people", "ana"]),
    ] {
        book.add_worksheet()
            .set_name(name)
            .unwrap()
            .write_column(0, 0, column)
            .unwrap();
    }
    let book = book.save_to_buffer().unwrap();
    let load = |meetings| {
        let yaml = format!("{DAYS}people: all.xlsx\nmeetings: {meetings}");
        load_files(&[("e.yaml", yaml.as_bytes()), ("all.xlsx", &book)])
    };
    assert_eq!(ids(&load("all.xlsx#requests").unwrap()), ["Ana"]);
    assert!(load("all.xlsx").unwrap().notes[0].contains("only the sheet `Requests` is read"));
    assert_refused(load("all.xlsx#Request"), "Did you mean `Requests`?");
}
