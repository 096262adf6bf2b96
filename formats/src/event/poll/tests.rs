use convene_heuristics::SlotId;

use crate::Event;
use crate::fixtures::{assert_refused, groups_of, load_files, numbers};

const SLOTS: &str = "slots: {dates: 2030-04-01..2030-04-02, from: 12:00, to: 14:00, minutes: 60}";

fn load(keys: &str, sheet: &str) -> Result<Event, String> {
    let yaml = format!("kind: groups\ngroup_size: 2\npeople: p.csv\n{keys}");
    load_files(&[("e.yaml", yaml.as_bytes()), ("p.csv", sheet.as_bytes())])
}

/// Each person as their name, then `y`, `n` or `?` for each slot.
fn answers(event: &Event) -> Vec<String> {
    let problem = groups_of(event);
    let people = event.people.iter().zip(&problem.people);
    let shown = people.map(|((_, name), person)| {
        let marks = problem.slots.ids().map(|slot| match slot {
            _ if person.unavailable.contains(slot) => 'n',
            _ if person.if_need_be.contains(slot) => '?',
            _ => 'y',
        });
        format!("{name} {}", marks.collect::<String>())
    });
    shown.collect()
}

#[test]
fn every_layout_gives_the_same_answers() {
    for sheet in [
        // Grids.
        "No.,Name,Mon 4/1/2030,,Tue 4/2/2030,,Total\n,,12:00-1:00,1:00-2:00,12-1pm,1-2pm\n1,Ida,available,busy,✓,(1),3\n2,Jo,0,YES,-,,1\n3",
        "Lunches\n\n;;02.04.2030;;01.04.2030\n\n;;12.00-13.00;13.00-14.00;12-13;13-14\n;Ida;1;maybe;1\n;Jo;;;;1",
        // Doodle.
        "Sondage,,,,\nExported,2030-03-01\n,avril 2030\n,lun. 1,,mar. 2\n,12:00 – 13:00,13:00 – 14:00,12:00 – 13:00,13:00 – 14:00
Ida,OK,,OK,(OK)\nJo,,OK\nNombre,1,1,1,0\n\nCommentaires\nIda,Merci",
        // Framadate.
        ",2030-04-01,2030-04-01,2030-04-02,2030-04-02,\n,12h,13h,12h,13h,\nIda,Ja,Nein,Ja,Wenn nötig,\nJo,Unbekannt,Ja,Nein,Nein,",
        // Rallly.
        "Exported,2030-03-02
Name,Email,Responded on,Mon 1 Apr 2030 12:00 PM - 1:00 PM,Mon 1 Apr 2030 1:00 PM - 2:00 PM,\
         Tue 2 Apr 2030 12:00 PM - 1:00 PM,Tue 2 Apr 2030 1:00 PM - 2:00 PM
Ida,ida@example.org,2030-03-01 10:00:00,Yes,No,Yes,If need be\nJo,,2030-03-01 10:00:00,No,Yes,No,No",
        // when2meet.
        "Time,Ida,Jo,Total\n1901275200000,1E+00,0,1\n1901278800,0,1\n1901361600,1,0\n1901365200,maybe,0\nTotal,2,1",
        "Date,Time,Ida,Jo\n2030-04-01,12:00 PM,1,0\n,01:00 PM,0,1\n2030-04-02,12:00 PM,1,0\n,01:00 PM,maybe,0",
    ] {
        for keys in ["", SLOTS, "slots: {days: 2, per_day: 2}"] {
            let event = load(keys, sheet).unwrap();
            assert_eq!(answers(&event), ["Ida yny?", "Jo nynn"], "{keys}\n{sheet}");
            assert_eq!(event.timeline.label(SlotId(3)), "Tue 2 Apr 2030 13:00-14:00", "{sheet}");
        }
    }
}

#[test]
fn a_slot_needs_all_of_its_quarter_hours() {
    let sheet =
        "Day,Time,Ida,Jo\nMon,12:00 PM,1,1\nMon,12:15 PM,1,1\nMon,12:30 PM,1,0\nMon,12:45 PM,1,1";
    let event = load(SLOTS, sheet).unwrap();
    assert_eq!(answers(&event), ["Ida ynnn", "Jo nnnn"]);
    assert!(event.notes[0].contains("does not cover Mon 1 Apr 2030 13:00-14:00"));
}

#[test]
fn seconds_since_1970_are_put_on_the_events_clock() {
    let event = load(
        &format!("timezone: Europe/London\n{SLOTS}"),
        "Time,Ida\n1901275200,1",
    )
    .unwrap();
    assert_eq!(answers(&event), ["Ida nynn"]);
}

#[test]
fn whole_days_and_unquoted_names_are_read() {
    let sheet = "Exported,2030-03-02\nName,Email,Responded on,Mon 1 Apr 2030,Tue 2 Apr 2030
Berg, Ida,ida@example.org,2030-03-01 10:00:00,No,Yes\nJo,,2030-03-01 10:00:00,Yes,No";
    assert_eq!(
        answers(&load(SLOTS, sheet).unwrap()),
        ["Berg, Ida nnyy", "Jo yynn"]
    );
    assert_eq!(
        answers(&load("", sheet).unwrap()),
        ["Berg, Ida ny", "Jo yn"]
    );
}

#[test]
fn times_in_words_are_labels_or_tags() {
    let sheet = ",2030-04-01,2030-04-01,2030-04-02\n,midi,soir,midi\nIda,Non,Oui,Oui";
    let event = load("", sheet).unwrap();
    assert_eq!(
        (
            event.timeline.label(SlotId(1)),
            groups_of(&event).slots.days()
        ),
        ("2030-04-01 soir".into(), 2)
    );
    assert_refused(load(SLOTS, sheet), "cell B2: `midi` is not a time");
    let tagged = "slots:
- {dates: 2030-04-01..2030-04-02, from: 12, to: 13, tags: midi}
- {date: 2030-04-01, from: 19, to: 20, tags: soir}";
    assert_eq!(answers(&load(tagged, sheet).unwrap()), ["Ida nyy"]);
}

#[test]
fn a_grid_with_counts_is_an_event_and_its_times_may_overlap() {
    let grid = "2,1,2,2,5\nName,3/18/2030\n,12:00-1:00pm,12:30-1:30pm\nPerson 1,1\nPerson 2,,1";
    let event = load_files(&[("lunches.csv", grid.as_bytes())]).unwrap();
    let problem = groups_of(&event);
    assert_eq!(
        (event.name.as_str(), problem.min_size, problem.max_size),
        ("lunches", 2, 5)
    );
    assert_eq!(numbers(&problem.people[0].unavailable), [2]);
    let short = grid.replace("\nPerson 2,,1", "");
    assert_refused(
        load_files(&[("g.csv", short.as_bytes())]),
        "cell A1: this says 2 people, but the grid has 1",
    );
}

#[test]
fn nothing_unclear_is_passed_over() {
    let grid = "Name,4/1/2030,\n,12:00-13:00,13:00-14:00\n";
    for (keys, rows, expected) in [
        ("", "Ida,1", "cell B1: the date 4/1 is ambiguous"),
        (
            "date_order: mdy",
            "Ida,1,perhaps",
            "cell C3: unknown mark `perhaps`",
        ),
        (
            "date_order: mdy",
            "Ida,perhaps",
            "cell B3: unknown mark `perhaps`",
        ),
        (
            "date_order: mdy",
            "Ida,1\n,1",
            "cell A4: this row has answers but no name",
        ),
        (
            "date_order: mdy",
            "Yes,No\nNo,Yes",
            "marks where names should be",
        ),
        (
            "date_order: mdy",
            "Ida,1,1,1",
            "cell D3: `1` is in a column that has no time",
        ),
        (
            &format!("date_order: dmy\n{SLOTS}"),
            "Ida,1",
            "cover none of the event's slots",
        ),
    ] {
        assert_refused(load(keys, &format!("{grid}{rows}")), expected);
    }
}

#[test]
fn a_poll_with_names_and_no_times_says_so() {
    for keys in ["", SLOTS] {
        let empty = load(keys, "Time,Ida,Jon");
        assert_refused(empty, "cell A1: there are no times below this heading");
    }
}

#[test]
fn a_poll_does_not_lose_its_dates_in_silence() {
    let mistyped = load("", "Name,2030-04-01,\n,12:00-13:00,13:00-14:0\nIda,x,x");
    assert_refused(mistyped, "`13:00-14:0` is not a date or a time");
    let yearless = load("", "Name,1 April,\n,12:00-13:00,13:00-14:00\nIda,x,x").unwrap();
    assert!(yearless.notes[0].contains("the slots have no dates"));
}
