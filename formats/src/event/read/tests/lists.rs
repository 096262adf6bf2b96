//! Lists that are gathered from several sheets, or from some of their rows.

use convene_heuristics::{PersonId, SlotId, Span};

use super::ids;
use crate::Event;
use crate::fixtures::{assert_refused, groups_of, load_files, meetings_of, numbers};

const SLOTS: &str = "timezone: UTC\nslots: {date: 2030-03-11, from: 9, to: 11, minutes: 30}\n";

/// Loads an event whose sheets are `a.csv` and `b.csv`.
fn load(keys: &str, a: &str, b: &str) -> Result<Event, String> {
    let yaml = format!("{SLOTS}{keys}");
    let files = [("e.yaml", yaml.as_str()), ("a.csv", a), ("b.csv", b)];
    load_files(&files.map(|(name, text)| (name, text.as_bytes())))
}

fn people(event: &Event) -> Vec<&str> {
    event.people.iter().map(|(_, name)| name).collect()
}

#[test]
fn a_list_joins_sheets_and_entries_of_its_own() {
    let staff = "Name,Room\nMs Art,A1\nMr Maths,A1\n";
    let form =
        "Parent,Available,First choice\nMeyer,09:00-09:30,Ms Art\nMeyer,10:00-11:00,Mr Maths\n";
    let keys = "places: [{sheet: a.csv, columns: {Room: name}, one_per: Room}, Hall]
people: [Head, a.csv, {sheet: b.csv, columns: {Parent: name}, one_per: Parent}]
requests: [{sheet: b.csv, columns: {Parent: from}}, {from: Ms Art, to: Meyer, rank: 2}]
meetings: [[Head, Meyer]]";
    let event = load(keys, staff, form).unwrap();
    assert_eq!(people(&event), ["Ms Art", "Mr Maths", "Meyer", "Head"]);
    assert_eq!(event.places.len(), 2);
    assert_eq!(
        ids(&event),
        ["Head + Meyer", "Meyer + Ms Art", "Meyer + Mr Maths"]
    );
    let problem = meetings_of(&event);
    assert_eq!(numbers(&problem.people[2].unavailable), [1, 2]);
    assert_eq!(problem.meetings[1].value, Some(19));
    let lost = "b.csv, cell B3: by `one_per`, this row replaces row 2, whose `09:00-09:30` under";
    assert!(
        event.notes.iter().any(|it| it.starts_with(lost)),
        "{:?}",
        event.notes
    );
}

#[test]
fn an_entry_adds_to_the_row_of_its_name_or_id() {
    let registered = "Name,Unavailable,Max per day,Status\nAna,1,3,ok\nBen,,,cancelled\n";
    let talks = "Id,Speaker,Duration\nk1,Ana,2\n";
    let keys = "people:
- {sheet: a.csv, only: {Status: ok}}
- {name: ANA, unavailable: 4}
- {name: Ben, unavailable: 4}
- Cy
meetings: [b.csv, {id: k1, slot: 2, plenary: yes}]";
    let event = load(keys, registered, talks).unwrap();
    assert_eq!(
        (people(&event), ids(&event)),
        (vec!["Ana", "Cy"], vec!["k1"])
    );
    let (ana, talk) = (
        &meetings_of(&event).people[0],
        &meetings_of(&event).meetings[0],
    );
    assert_eq!(
        (numbers(&ana.unavailable), ana.max_per_day),
        (vec![4], Some(3))
    );
    assert_eq!(
        (talk.slot, talk.duration),
        (Some(SlotId(1)), Span::Slots(2))
    );

    let left_out = "e.yaml, line 6: this entry adds to a row that `only` leaves out";
    assert!(
        event.notes.iter().any(|it| it.starts_with(left_out)),
        "{:?}",
        event.notes
    );

    let twice = keys.replace("- Cy", "- Ana");
    assert_refused(
        load(&twice, registered, talks),
        "the name `Ana` is repeated",
    );
    let late = keys.replace("slot: 2", "slot: 4");
    assert_refused(
        load(&late, registered, talks),
        "runs into a break or past the last slot",
    );
}

#[test]
fn sheets_that_cannot_be_joined_are_refused() {
    let poll = "Name,2030-03-11 09:00-10:00\nBen,x\n";
    let many = format!("[{}]", "a.csv, ".repeat(21));
    for (list, b, cause) in [
        (
            "[a.csv, b.csv]",
            "Name\nana\n",
            "b.csv, cell A2: the name `ana` is repeated",
        ),
        (
            "[a.csv, b.csv]",
            poll,
            "this is a poll, which cannot be joined",
        ),
        ("[a.csv, c.csv]", "", "c.csv"),
        (
            "{sheet: a.csv, one_per: Email}",
            "",
            "the sheet has no column `Email`",
        ),
        (&many, "", "over the limit of 20 sheets"),
    ] {
        let keys = format!("people: {list}\nmeetings: []");
        assert_refused(load(&keys, "Name\nAna\n", b), cause);
    }
}

#[test]
fn only_judges_the_last_row_of_each() {
    let sheet = "Name,Email,Coming\nAna,a@example.org,yes\nBen,,no\nCy,,yes\nDi,,yes\n\
                 Ana R.,A@example.org,no\n";
    let keys = "people: {sheet: a.csv, one_per: Email, only: {Coming: yes}}\nmeetings: []";
    assert_eq!(people(&load(keys, sheet, "").unwrap()), ["Cy", "Di"]);
}

#[test]
fn someone_whom_only_leaves_out_counts_as_withdrawn_where_they_are_named() {
    let registered = "First name,Last name,Team,Status\nAna,Ruiz,,Attending\nHans,Wolf,,Attending\n\
                      Hans,Vogel,Acme,Cancelled\nDi,Ito,,Cancelled\n";
    let wishes = "Name,First choice,Second choice,Third choice\n\
                  Ana Ruiz,Hans Vogel,Acme,Hans Wolf\nHans Vogel,Ana Ruiz,,\n";
    let keys = "people: {sheet: a.csv, only: {Status: Attending}}\nrequests: b.csv\nrules: {min_meetings: 1}";
    let event = load(keys, registered, wishes).unwrap();
    assert_eq!(ids(&event), ["Ana Ruiz + Hans Wolf"]);
    let least = meetings_of(&event).people.iter().map(|it| it.min_meetings);
    assert_eq!(least.collect::<Vec<_>>(), [1, 1, 0, 0]);
    assert!(
        event.notes[0].contains("leaves out `Hans Vogel`, `Acme`,"),
        "{:?}",
        event.notes
    );

    let keys = "kind: groups\ngroup_size: 2\npeople: {sheet: a.csv, only: {Status: Attending}}\n\
                apart: [[Ana Ruiz, Di Ito]]";
    let event = load(keys, registered, "").unwrap();
    assert_eq!(
        numbers(&groups_of(&event).people[2].unavailable),
        [1, 2, 3, 4]
    );
}

#[test]
fn a_team_that_withdraws_takes_its_members_along() {
    let keys = "people: [{name: Ana, team: Acme}, Ben, Cy, {name: Acme, withdrawn: yes}]
meetings: [[Ana, Ben], [Acme, Ben], [Ben, Cy]]";
    let event = load(keys, "", "").unwrap();
    assert_eq!(ids(&event), ["Ben + Cy"]);
    assert!(event.has_withdrawn(PersonId(0)));
}

#[test]
fn a_column_of_every_sheet_gives_the_sets_of_apart_and_together() {
    let keys = "kind: groups\ngroup_size: 2\nrules: {max_per_day: 1}\npeople: [a.csv, b.csv]\n\
                apart: [Department, [Di, Ana]]\ntogether: Household";
    let a = "Name,Department,Household\nAna,Sales,1\nBen,Legal,1\n";
    let event = load(keys, a, "Department,Name\nsales,Cy\nLegal,Di\n").unwrap();
    let problem = groups_of(&event);
    assert_eq!(
        problem.apart,
        [[1, 3], [0, 2], [3, 0]].map(|it| it.map(PersonId))
    );
    assert_eq!(problem.together, [[0, 1].map(PersonId)]);
    assert_eq!(event.notes, [""; 0]);
    let alone = keys.replace("Household", "[Ana]");
    assert_refused(load(&alone, a, "Name\nDi\n"), "`Ana` stands alone");
}

#[test]
fn commas_in_a_timetable_are_never_read_one_way_in_silence() {
    let columns = "{Lecturer: people, Student groups: people}";
    let keys = format!("timetable: {{sheet: a.csv, columns: {columns}}}");
    let sheet = "Lecturer,Student groups,Weekday,At\n\
                 Ana,\"BSc 1, BSc 2\",Mon,09:00\nBen,BSc 1,Mon,10:00\n";
    assert_refused(
        load(&keys, sheet, ""),
        "B2: `BSc 1, BSc 2` may be one name, or a list",
    );
    let listed = format!("{keys}\npeople: [Ana, Ben, BSc 1, BSc 2]");
    assert_eq!(load(&listed, sheet, "").unwrap().classes[0].people.len(), 3);

    let sheet = "Lecturer,Weekday,At\n\"Reis, Ana\",Mon,09:00\n";
    let notes = load("timetable: a.csv", sheet, "").unwrap().notes;
    assert!(
        notes[0].contains("`Reis, Ana` and any like it are taken as several"),
        "{notes:?}"
    );
}

#[test]
fn a_form_without_answers_says_so() {
    for question in ["When can you come?", "2030-03-11 09:00-10:00"] {
        let form = format!("Timestamp,Your name,{question}\n");
        assert_refused(
            load("people: a.csv\nmeetings: []", &form, ""),
            "nobody has answered",
        );
    }
}
