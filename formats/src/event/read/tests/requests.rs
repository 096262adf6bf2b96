//! Wishes, in each layout in which they are collected.

use serde_json::json;

use crate::Event;
use crate::fixtures::{assert_refused, event, load_files, meetings_of};

const PEOPLE: &str = "slots: {days: 1, per_day: 2}\npeople: [Ana, Ben, Acme, 'Cobalt, Inc.']\n";

fn from_sheet(list: &str, sheet: &str) -> Result<Event, String> {
    let text = format!("{PEOPLE}requests: {list}");
    load_files(&[("e.yaml", text.as_bytes()), ("w.csv", sheet.as_bytes())])
}

/// Each request with its value, in order of id.
fn values(event: &Event) -> Vec<String> {
    let requests = event.meetings.iter().zip(&meetings_of(event).meetings);
    let mut values: Vec<_> = requests
        .map(|((_, id), it)| format!("{id} {}", it.value.unwrap()))
        .collect();
    values.sort();
    values
}

#[test]
fn every_layout_of_the_same_wishes_gives_the_same_requests() {
    for sheet in [
        "From,To,Rank\nAna,Acme,1\nAna,\"Cobalt, Inc.\",2\nBen,Acme,1\nAcme,Ana,2\n",
        "Wishes 2030\n\nRequested by;Requested with;Ranking\nana;ACME;1st\nAna;Cobalt, Inc.;second\n;;\nBen;Acme;1\nAcme;Ana;2\n",
        "Student,Company,Preference\nAna,Acme,1\nAna,\"Cobalt, Inc.\",2\nBen,Acme,1\nAcme,Ana,2\n",
        "Timestamp,Your name,1st choice,2nd choice\n1/2/2030,Ana,Acme,\"Cobalt, Inc.\"\n1/2/2030,Ben,Acme,\n1/2/2030,Acme,,Ana\n1/2/2030,\"Cobalt, Inc.\",,\n",
        "Name,Wish 2,Wish 1\nAna,\"Cobalt, Inc.\",Acme\nBen,,Acme\nAcme,Ana,\n",
        "Rank,Acme,\"Cobalt, Inc.\",Ana\nAna,1,2,\nBen,1,,\nAcme,,,2\n",
        "ID,Acme,Name,\"Cobalt, Inc.\",Ana\n1,1st,Ana,2nd,\n2,1st,Ben,,\n3,,Acme,,2nd\n",
        "Scores,Acme,\"Cobalt, Inc.\",Ana\nAna,10,9,\nBen,10,0,\nAcme,,,9\nTotal,20,9,9\n",
        "Name,Choose [Acme],\"Choose [Cobalt, Inc.]\",Choose [Ana]\nAna,First choice,Second choice,\nBen,First choice,,\nAcme,,,Second choice\n",
    ] {
        let event = from_sheet("w.csv", sheet).unwrap_or_else(|why| panic!("{why}\n{sheet}"));
        assert_eq!(
            values(&event),
            ["Acme + Ana 19", "Acme + Ben 10", "Ana + Cobalt, Inc. 9"],
            "{sheet}"
        );
    }
}

#[test]
fn marks_and_lists_are_worth_one_each() {
    for sheet in [
        ",Acme,Ben\nAna,x,yes\nBen,X,\n",
        "Name,Wishes\nAna,\"Acme, Ben\"\nBen,Acme\n",
        "Person 1,Person 2\nAna,Acme\nAna,Ben\nBen,Acme\n",
    ] {
        assert_eq!(
            values(&from_sheet("w.csv", sheet).unwrap()),
            ["Acme + Ana 1", "Acme + Ben 1", "Ana + Ben 1"],
            "{sheet}"
        );
    }
}

#[test]
fn columns_rank_in_the_order_given() {
    let list = "{sheet: w.csv, columns: {Qui: from, Surtout: to, Sinon: to}}";
    let event = from_sheet(list, "Qui,Sinon,Surtout\nAna,Ben,Acme\n").unwrap();
    assert_eq!(values(&event), ["Acme + Ana 10", "Ana + Ben 9"]);
}

#[test]
fn ranks_may_have_gaps_and_ties_and_a_repeated_wish_counts_once() {
    let wishes = [("Ben", 2), ("Acme", 7), ("'Cobalt, Inc.'", 2), ("Acme", 3)];
    let wishes = wishes
        .map(|(to, rank)| format!("- {{from: Ana, to: [{to}], rank: {rank}}}\n"))
        .concat();
    let event = event(&format!(
        "{PEOPLE}rules: {{rank_values: [9, 5, 2]}}\nrequests:\n{wishes}"
    ))
    .unwrap();
    assert_eq!(
        values(&event),
        ["Acme + Ana 2", "Ana + Ben 5", "Ana + Cobalt, Inc. 5"]
    );
    assert!(
        event.notes[0].contains("asks for `Acme` again"),
        "{:?}",
        event.notes
    );
}

#[test]
fn a_form_that_is_answered_twice_gets_a_note() {
    let sheet = "Name,First choice\nAna,Acme\nBen,Acme\nana,Ben\nBen,Ana\n";
    let event = from_sheet("w.csv", sheet).unwrap();
    assert!(
        event.notes[0].contains("A4: there is an earlier row too for `ana`, `Ben`"),
        "{:?}",
        event.notes
    );
    let event = from_sheet("{sheet: w.csv, one_per: Name}", sheet).unwrap();
    assert_eq!(values(&event), ["Ana + Ben 20"]);
    assert_eq!(event.notes, [""; 0]);
}

#[test]
fn a_parent_asks_for_a_teacher_once_for_each_child() {
    let sheet = "Parent,Child,First choice,Second choice\n\
                 Ana,Mia,Acme,Ben\nAna,Leo,Ben,\nAna,leo,,Ben\nBen,,Ana,\n";
    let list = "{sheet: w.csv, columns: {Parent: from, Child: title}}";
    let event = from_sheet(list, sheet).unwrap();
    assert_eq!(
        values(&event),
        ["Acme + Ana 10", "Ana + Ben #2 10", "Ana + Ben 19"]
    );
    let second = event.meetings.find("Ana + Ben #2").unwrap();
    assert_eq!(event.title(second), Some("Leo"));

    let list = "{sheet: w.csv, columns: {Child: people, Parent: from}}";
    assert_refused(from_sheet(list, sheet), "B2: a wish is between two people");
}

#[test]
fn what_a_form_adds_and_what_stands_for_no_wish_are_passed_over() {
    let sheet = "ID,Start time,Completion time,Name,First choice,Second choice,Third choice\n\
                 1,2030-03-01 10:00:05,2030-03-01 10:02:00,Ana,Acme,Ben,None\n\
                 2,2030-03-01 11:00:05,2030-03-01 11:02:00,Ben,-,n/a,Acme\n";
    let event = from_sheet("w.csv", sheet).unwrap();
    assert_eq!(
        values(&event),
        ["Acme + Ana 10", "Acme + Ben 8", "Ana + Ben 9"]
    );
    assert_eq!(event.notes, [""; 0]);
}

#[test]
fn an_error_in_a_row_of_several_wishes_is_told_once() {
    let sheet = "Name,First choice,Second choice\nZed,Acme,Ben\n";
    let message = from_sheet("w.csv", sheet).unwrap_err();
    assert_eq!(message.matches("`Zed`").count(), 1, "{message}");
}

#[test]
fn a_team_beside_whoever_asks_gets_a_note() {
    let text =
        "slots: {days: 1, per_day: 2}\npeople: [{name: Ana, team: Acme}, Ben]\nrequests: w.csv";
    let sheet = "Name,Company,First choice\nAna,Acme,Ben\n";
    let event = load_files(&[("e.yaml", text.as_bytes()), ("w.csv", sheet.as_bytes())]).unwrap();
    assert_eq!(values(&event), ["Ana + Ben 10"]);
    let is_it = |note: &String| note.ends_with("`columns: {Company: from}`");
    assert!(event.notes.iter().any(is_it), "{:?}", event.notes);
}

#[test]
fn an_added_wish_joins_the_one_that_it_answers() {
    let mut event = event(&format!(
        "{PEOPLE}requests: [{{from: Ana, to: Acme, rank: 1}}]"
    ))
    .unwrap();
    event
        .add_requests(
            &json!([{"from": "Acme", "to": ["Ana", "Ben"], "rank": 3}]),
            9,
        )
        .unwrap();
    assert_eq!(values(&event), ["Acme + Ana 18", "Acme + Ben 8"]);
}

#[test]
fn a_wrong_or_unclear_wish_is_refused_with_its_cell() {
    for (sheet, cell, cause) in [
        (
            "Name,First choice,Second choice\nAna,Acme,Ana\n",
            "C2",
            "asks for a meeting with themselves",
        ),
        ("From,To,Rank\nAna,Acne,1\n", "B2", "Acme"),
        ("From,To,Rank\nAna,Acme,0\n", "C2", ""),
        (",Acme,Zed\nAna,x,x\nBen,x,\n", "C2", "Zed"),
        (",Acme,Ben,Ana\nAna,2,3,\nBen,3,,2\n", "B2", "may be ranks"),
        (
            "Name,Favourite\nAna,Acme\n",
            "A2",
            "whom or what is asked for",
        ),
        ("From,To,Priority\nAna,Acme,1\n", "C1", "may hold ranks"),
    ] {
        assert_refused(from_sheet("w.csv", sheet), cell);
        assert_refused(from_sheet("w.csv", sheet), cause);
    }
    let told = from_sheet(
        "{sheet: w.csv, cells: scores}",
        ",Acme,Ben,Ana\nAna,2,3,\nBen,3,,2\n",
    )
    .unwrap();
    assert_eq!(
        values(&told),
        ["Acme + Ana 2", "Acme + Ben 3", "Ana + Ben 5"]
    );
}
