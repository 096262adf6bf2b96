//! Bad input and usage: status 2, a message that names the cause, and nothing lost.

use super::{PINNED, published};
use crate::binary::{Folder, assert_has};

#[track_caller]
fn refuses(folder: &Folder, arguments: &str, message: &[&str]) {
    let printed = folder.run(arguments, 2);
    assert_has(&printed.err, message);
    assert_eq!(printed.out, "");
}

#[test]
fn a_workbook_that_breaks_its_parser_gives_only_an_error() {
    let mut book = include_bytes!("../../formats/src/decode/sheet/hidden.xls").to_vec();
    // The last shared string now claims to have phonetic data, which is not there.
    book[1510] = 4;
    let folder = Folder::with_event("slots: {days: 1, per_day: 2}\npeople: book.xls\nmeetings: []");
    folder.write("book.xls", book);
    let printed = folder.run("check event.yaml", 2).err;
    assert_has(&printed, &["book.xls", "its structure is broken"]);
    assert_eq!(printed.lines().count(), 1, "{printed}");
}

#[test]
fn a_fault_in_the_event_has_its_file_line_and_cure() {
    let folder = Folder::with_event(&PINNED.replace("[Cy, Di], slot", "[Cy, Benn], slot"));
    for command in ["solve", "check", "bound"] {
        let message = ["event.yaml, line 9", "Benn", "Did you mean `Ben`?"];
        refuses(&folder, &format!("{command} event.yaml"), &message);
    }
    refuses(
        &folder,
        "solve absent.yaml",
        &["absent.yaml", "no such file"],
    );
    refuses(
        &Folder::with_event(""),
        "solve event.yaml",
        &["event.yaml", "empty"],
    );
}

#[test]
fn an_event_past_a_limit_is_refused_before_it_is_expanded() {
    let slots = "slots: {days: 1, per_day: 2}";
    for event in [
        "slots: {days: 4000000000, per_day: 100}\nmeetings: [{id: a}]".to_owned(),
        format!("{slots}\nplaces: [{{name: T, count: 3000000000}}]\nmeetings: [{{id: a}}]"),
        format!("{slots}\nmeetings: [{{id: a, repeat: 3000000000}}]"),
    ] {
        refuses(
            &Folder::with_event(&event),
            "solve event.yaml",
            &["over the limit of"],
        );
    }
}

#[test]
fn a_bad_option_is_named() {
    let folder = Folder::with_event(PINNED);
    for option in [
        "--time soon",
        "--threads 0",
        "--algorithm luck",
        "--now tomorrow",
        "--seed x",
    ] {
        let name = option.split(' ').next().unwrap();
        refuses(&folder, &format!("solve event.yaml {option}"), &[name]);
    }
}

#[test]
fn undated_slots_have_no_clock_and_no_calendar() {
    let folder = Folder::with_event("{slots: {days: 1, per_day: 1}, meetings: [{id: a}]}");
    refuses(
        &folder,
        "solve event.yaml --now now",
        &["needs slots with dates"],
    );
    refuses(
        &folder,
        "solve event.yaml --out a.ics",
        &["needs slots with dates"],
    );
}

#[test]
fn a_bad_destination_is_refused_and_no_input_is_overwritten() {
    let folder = Folder::with_event("{slots: {days: 1, per_day: 1}, meetings: meetings.csv}");
    folder.write("meetings.csv", "id,people\na,Ana\n");
    refuses(&folder, "solve event.yaml --out a.pdf", &["a.pdf", ".xlsx"]);
    refuses(
        &folder,
        "solve event.yaml --out absent/a.csv",
        &["does not exist"],
    );
    refuses(
        &folder,
        "solve event.yaml --out ./meetings.csv",
        &["the event is read from this file"],
    );
    assert_eq!(folder.read("meetings.csv"), "id,people\na,Ana\n");
}

#[test]
fn a_file_that_is_no_result_of_the_event_is_refused() {
    let folder = published();
    let whole = folder.read("before.json");
    let files = [
        (&whole[..whole.len() / 2], "bad.json, line "),
        (r#"{"version": 2, "meetings": 7}"#, "a later release"),
        (r#"{"groups": []}"#, "no schedule of a meetings event"),
        (
            r#"{"meetings": [{"id": "first", "start": "noon"}]}"#,
            "a time such as",
        ),
        ("[1, 2]", "bad.json"),
    ];
    for (content, message) in files {
        folder.write("bad.json", content);
        refuses(&folder, "check event.yaml bad.json", &[message]);
        refuses(&folder, "solve event.yaml --from bad.json", &[message]);
    }
}
