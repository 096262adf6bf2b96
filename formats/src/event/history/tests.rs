use crate::Event;
use crate::fixtures::{assert_refused, groups_of, load_files};

fn load(met: &str, file: &str, content: &str) -> Result<Event, String> {
    let event = format!(
        "kind: groups\ngroup_size: 2\nslots: {{days: 1, per_day: 1}}\n\
         people: [Ana, Ben, Cy, {{name: Di, was: Diana}}]\nmet: {met}\n"
    );
    load_files(&[("e.yaml", event.as_bytes()), (file, content.as_bytes())])
}

/// The initials of each earlier group.
fn initials(event: &Event) -> String {
    let group = |group: &Vec<_>| group.iter().map(|&it| &event.people[it][..1]).collect();
    groups_of(event)
        .met
        .iter()
        .map(group)
        .collect::<Vec<String>>()
        .join(" ")
}

#[test]
fn every_layout_of_a_sheet_gives_the_same_groups() {
    for sheet in [
        "Ana,Ben\nCy,Di\nAna,Cy\nBen,Diana\n",
        "Coffee so far\n\nMonth;Person 1;Person 2;Notes\nMay;ana;Ben;ask Cy\nMay;Cy;Di\nJune;Ana;Cy;Ben\nJune;Ben;Di\n",
        "Date,Group,People\n2030-06-01,1,Ana; Cy\n2030-06-01,2,Ben; Di\n2030-05-01,1,Ana & Ben\n2030-05-01,2,\"Cy, Di\"\n",
        "Round,Name,Table\n1,Ana,1\n,Ben,1\n,Cy,2\n,Di,2\n2,Ana,1\n,Ben,2\n,Cy,1\n,Di,2\n",
        "Name,Department,May,June\nAna,Sales,A,A\nBen,Sales,a,B\nCy,Sales,B,A\nDi,IT,B,B\n",
        "May,June,Name\nBen,Cy,Ana\nAna,Di,Ben\nDi,Ana,Cy\nCy,Ben,Di\n",
        "Name,Week 1,Week 2\nAna,Ben,Cy\nBen,Ana,Di\nCy,Di,Ana\nDi,Cy,Ben\n",
        "Date,Time,Ana,Ben,Cy,Di\nDay 1,Slot 1,1,1,,\nDay 1,Slot 1,,,1,1\nDay 2,Slot 2,x,,x,\nDay 2,Slot 2,0,1,0,1\nTotal,,2,2,2,2\n",
    ] {
        let event = load("met.csv", "met.csv", sheet).unwrap_or_else(|it| panic!("{it}\n{sheet}"));
        assert_eq!(initials(&event), "AB CD AC BD", "{sheet}");
        assert_eq!(event.notes, [""; 0], "{sheet}");
    }
}

#[test]
fn another_systems_export_is_read_through_columns_and_only() {
    let sheet = "Booked by,Left,Right,Status\nDi,Ana,Ben,held\nDi,Ana,Cy,cancelled\n";
    let met = "{sheet: met.csv, columns: {Left: people, Right: people}, only: {Status: held}}";
    assert_eq!(initials(&load(met, "met.csv", sheet).unwrap()), "AB");
}

#[test]
fn results_and_lists_follow_each_other_and_each_gets_its_note() {
    let result = r#"{"version": 1, "groups": [{"id": "g1", "people": ["Ana", "Zoe", "Cy"]}]}"#;
    let event = load("[[Ana, Ben], may.json, [Bem, Di]]", "may.json", result).unwrap();
    assert_eq!(initials(&event), "AB AC D");
    let [may, list] = &event.notes[..] else {
        panic!("{:?}", event.notes);
    };
    assert!(may.starts_with("may.json: `Zoe` is not in the"), "{may}");
    assert!(list.starts_with("e.yaml, line 5: `Bem` is not"), "{list}");
    assert!(list.contains("If `Bem` is `Ben`"), "{list}");
}

#[test]
fn a_leaver_is_noted_at_the_first_sheet_that_names_them() {
    let text = "kind: groups\ngroup_size: 2\nslots: {days: 1, per_day: 1}
people: [Ana, Ben, Cy]\nmet: [jan.csv, feb.csv]";
    let event = load_files(&[
        ("e.yaml", text.as_bytes()),
        ("jan.csv", b"Ana,Ben\nCy,Xavier\n"),
        ("feb.csv", b"Ana,Cy\nBen,Xavier\nAna,Yolanda\n"),
    ]);
    let rest = "is not in the event, and is passed over in `met`";
    let expected = ["jan.csv, cell B2: `Xavier`", "feb.csv, cell B3: `Yolanda`"];
    assert_eq!(
        event.unwrap().notes,
        expected.map(|it| format!("{it} {rest}"))
    );
}

#[test]
fn a_file_that_holds_no_groups_is_refused_with_the_cause() {
    for (file, content, cause) in [
        (
            "met.csv",
            "Name,Colour\nAna,red\nBen,red\n",
            "no column says which group",
        ),
        (
            "met.csv",
            "Name,Table\nAna,1\nBen,1\nAna,1\nCy,1\n",
            "met.csv, cell A4",
        ),
        (
            "met.csv",
            "Date,Time,Ana,Ben\nDay 1,Slot 1,1,perhaps not\n",
            "is not a mark",
        ),
        ("met.json", "{\"people\": []}", "it has no `groups`"),
        ("met.json", "{\"groups\": [3]}", "met.json, line 1"),
    ] {
        assert_refused(load(file, file, content), cause);
    }
}

#[test]
fn a_sheet_that_names_nobody_of_the_event_gets_a_note() {
    let event = load("met.csv", "met.csv", "Yan,Zoe\n").unwrap();
    assert!(event.notes[0].contains("names nobody who is in the event"));
}
