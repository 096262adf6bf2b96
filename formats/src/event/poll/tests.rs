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
fn a_person_whose_name_could_head_times_does_not_make_a_poll() {
    for (sheet, expected) in [
        ("name,withdrawn\nOra,no\nBen,no", ["Ora yyyy", "Ben yyyy"]),
        ("name,withdrawn\nSlot,no\nSun,no", ["Slot yyyy", "Sun yyyy"]),
        ("name,Paid\nOra,no\nBen,yes", ["Ora yyyy", "Ben yyyy"]),
    ] {
        assert_eq!(answers(&load(SLOTS, sheet).unwrap()), expected, "{sheet}");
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
    let apart = load(
        "",
        "Name,2030-04-01,\nLunch\n,12:00-13:00,13:00-14:00\nIda,x,x",
    );
    assert_refused(apart, "cell B1: this date is cut off from the times");
    let yearless = load("", "Name,1 April,\n,12:00-13:00,13:00-14:00\nIda,x,x").unwrap();
    assert!(yearless.notes[0].contains("the slots have no dates"));
}

/// Two hours on Monday 1 April 2030, in Madrid.
const HOURS: &str =
    "timezone: Europe/Madrid\nslots: {date: 2030-04-01, from: 13, to: 15, minutes: 60}";

const TIMES: &str = "2030-04-01 13:00-14:00,2030-04-01 14:00-15:00";

#[test]
fn exports_and_forms_give_the_same_answers() {
    let forms = "ID,Start time,Completion time,Email,Name";
    let [one, two] = [1, 2].map(|id| format!("{id},3/20/30 9:00:00,3/20/30 9:01:00,anonymous,"));
    for sheet in [
        // Starts and ends.
        "Lunch\nOur poll\nVon,,\"Mo., 1. Apr. 2030, 13:00\",\"Mo., 1. Apr. 2030, 14:00\"
Bis,,\"Mo., 1. Apr. 2030, 14:00\",\"Mo., 1. Apr. 2030, 15:00\"\nIda Berg,i@b.se,✔,❌\nJo,,❌,✔",
        "Alkaen,2030-04-01 13:00,2030-04-01 14:00\nAsti,2030-04-01 14:00,2030-04-01 15:00\nIda Berg,x\nJo,,x",
        "Date,2030-04-01,\nStart,1:00,2:00\nEnd,2:00,3:00\nIda Berg,x\nJo,,x",
        "Name,2030-04-01,\nFrom,13,14\nTo,14,15\nIda Berg,x\nJo,,x",
        "Date,From,To,Ida Berg,Jo\n2030-04-01,13:00,14:00,x\n,14:00,15:00,,x",
        "Participants,Email address,2030-04-01T11:00:00.000Z - 2030-04-01T12:00:00.000Z,\
         2030-04-01T12:00:00.000Z - 2030-04-01T13:00:00.000Z\nIda Berg,,yes,\nJo,,no,yes",
        "Name,2030-04-01T13:00-14:00,2030-04-01T14:00-15:00\nIda Berg,x\nJo,,x",
        "Time,Ida Berg,Jo\n1.901271600E+09,1,0\n\"1,901,275,200\",0,1",
        // Other orders.
        "2030-04-01 14:00,2030-04-01 13:00,From\n2030-04-01 15:00,2030-04-01 14:00,To\n❌,✔,Ida Berg\n✔,❌,Jo",
        "To,2030-04-01 14:00,2030-04-01 15:00\nFrom,2030-04-01 13:00,2030-04-01 14:00\nIda Berg,x\nJo,,x",
        "End,14:00,15:00\nStart,13:00,14:00\nDate,2030-04-01,\nIda Berg,x\nJo,,x",
        "Time,13:00-14:00,14:00-15:00\nDate,2030-04-01,2030-04-01\nIda Berg,x\nJo,,x",
        "Name,2030-04-01,\nTo,14,15\nFrom,13,14\nIda Berg,x\nJo,,x",
        "To,From,Date,Ida Berg,Jo\n14:00,13:00,2030-04-01,x\n15:00,14:00,,,x",
        "Ida Berg,Jo,Time\n1,0,1901271600\n0,1,1901275200\n1,1,Total",
        "ID,Time,Ida Berg,Jo\n1,2030-04-01 13:00,1,0\n2,2030-04-01 14:00,0,1",
        "Ida Berg,Time,Jo,Date\nx,13:00,,2030-04-01\n,14:00,x,2030-04-01",
        // Languages.
        "Jméno,E-mail,po 1 4 2030 1:00 odp. - 2:00 odp.,po 1 4 2030 2:00 odp. - 3:00 odp.\nIda Berg,,Ano,Ne\nJo,,Ne,Ano",
        "Όνομα,Email,Δευ 1 Απρ 2030 1:00 μ.μ. - 2:00 μ.μ.,Δευ 1 Απρ 2030 2:00 μ.μ. - 3:00 μ.μ.\nIda Berg,,Ναι,Όχι\nJo,,Όχι,Ναι",
        ",2030-04-01,2030-04-01,\n,13h,14h,\nIda Berg,نعم,لا,\nJo,لا,نعم,",
        // Names.
        "2030-04-01 13:00-14:00,Name,2030-04-01 14:00-15:00\nYes,Ida Berg,No\nNo,Jo,Yes",
        "Free [2030-04-01],Name\n13:00-14:00,Ida Berg\n14:00-15:00,Jo",
        &format!("First name,Last name,{TIMES}\nIda,Berg,x\nJo,,,x"),
        &format!("Name,Vorname,Firma,{TIMES}\nBerg,Ida,Acme,x\n,Jo,Acme,,x"),
        &format!("Company,Participant,{TIMES}\nAcme,Ida Berg,x\nAcme,Jo,,x"),
        &format!("Zeitstempel,E-Mail,Wer bist du?,{TIMES}\n20.03.2030 10:00:00,i@b.se,Ida Berg,x\n20.03.2030 10:01:00,j@b.se,Jo,,x"),
        &format!("Timestamp,{TIMES},What is your name?,Comments (max 200)\n3/20/2030 9:00:00,x,,Ida Berg,Hi\n3/20/2030 9:10:00,,x,Jo"),
        &format!(",{TIMES}\nName\nIda Berg,x\nJo,,x\n\nExported on 20 March 2030"),
        &format!("Name,Table,{TIMES}\nIda Berg,4,x\nJo,5,,x"),
        &format!("Name,{TIMES}\nIda Berg,1,0\nJo,0,1\nTotal available,1,1"),
        // Zones.
        "Name,Email,Responded on (America/New_York),Mon 1 Apr 2030 7:00 AM - 8:00 AM,Mon 1 Apr 2030 8:00 AM - 9:00 AM
Ida Berg,,2030-03-20 10:00:00,Yes,No\nJo,,2030-03-20 10:00:00,No,Yes",
        "Time zone: Europe/London\nName,2030-04-01 12:00-13:00,2030-04-01 13:00-14:00\nIda Berg,x\nJo,,x",
        "Name,2030-04-01 11:00-12:00 UTC,2030-04-01 12:00-13:00 UTC\nIda Berg,x\nJo,,x",
        "Time,Ida Berg,Jo\nMon Apr 01 2030 12:00:00 GMT+0100 (British Summer Time),1,0
Mon Apr 01 2030 13:00:00 GMT+0100 (British Summer Time),0,1",
        ",Ida Berg,Jo\n2030-04-01 13:00,o\n2030-04-01 14:00,,o",
        // Forms.
        "Timestamp,Name,Which times? [Mon 1 Apr 2030 13:00-14:00],Which times? [Mon 1 Apr 2030 14:00-15:00]
2030/03/20 9:00:00 AM GMT+9,Ida Berg,Yes,No\n2030/03/20 9:10:00 AM GMT+9,Jo,No,Yes",
        "Timestamp,Name,Are you free on 1 April 2030 1-2pm?,Are you free on 1 April 2030 2-3pm?,Diet,Size,Notes
3/20/2030 9:00:00,Ida Berg,Yes,No,vegan,M\n3/20/2030 9:10:00,Jo,No,Yes",
        "Timestamp,Name,When? [2:00-3:00],When? [1:00-2:00]\n3/20/2030 9:00:00,Ida Berg,,2030-04-01\n3/20/2030 9:10:00,Jo,2030-04-01,None",
        "Timestamp,Name,When can you come?\n3/20/2030 9:00:00,Ida Berg,\"Mon, Apr 1, 2030 1-2pm\"
3/20/2030 9:10:00,Jo,\"Mon, Apr 1, 2030 2-3pm\"",
        &format!("{forms},Your name,Which times work on 1 April 2030?\n{one},Ida Berg,13:00-14:00;\n{two},Jo,14:00-15:00;"),
        &format!("{forms},Name1,Choose a time slot\n{one},Ida Berg,1 April 2030: 1-2pm\n{two},Jo,1 April 2030: 2-3pm"),
        &format!("{forms},Name1,Which time suits you? (One only)\n{one},Ida Berg,1 April 2030 @ 1pm\n{two},Jo,2pm 1 April 2030"),
        &format!("{forms},Name1,Select your times on 1 April 2030:,Select your times on 2 April 2030:
{one},Ida Berg,1-2pm;,None of the above;\n{two},Jo,2-3pm;"),
        &format!("{forms},Name1,Availability.2030-04-01 13:00,Availability.2030-04-01 14:00\n{one},Ida Berg,Yes,No\n{two},Jo,No,Yes"),
        "Timestamp,Name,When? [Early (1-2pm)],When? [Late (2-3pm)]\n3/20/2030 9:00:00,Ida Berg,2030-04-01\n3/20/2030 9:10:00,Jo,,2030-04-01",
        "Name,1 April 2030 (1-2pm),1 April 2030 (2-3pm)\nIda Berg,x\nJo,,x",
        &format!("{forms},Name2,{TIMES}\n{one},Ida Berg,Available,Not available\n{two},Jo,Not available,Available"),
    ] {
        for keys in ["timezone: Europe/Madrid", HOURS] {
            let event = load(keys, sheet).unwrap_or_else(|error| panic!("{error}\n{sheet}"));
            assert_eq!(answers(&event), ["Ida Berg yn", "Jo ny"], "{keys}\n{sheet}");
            let first = event.timeline.label(SlotId(0));
            assert_eq!(first, "Mon 1 Apr 2030 13:00-14:00", "{sheet}");
        }
    }
}

#[test]
fn a_form_may_offer_parts_of_days() {
    let slots = "slots:
- {dates: 2030-04-01..2030-04-02, from: 9, to: 12, tags: morning}
- {dates: 2030-04-01..2030-04-02, from: 13, to: 17, tags: afternoon}";
    for sheet in [
        "Name,Availability [Morning],Availability [Afternoon]\nIda,Monday,Tuesday\nJo,,Monday",
        "Name,Availability [Monday],Availability [Tuesday]\nIda,Morning,Afternoon\nJo,Afternoon",
        "Name,When can you come?\nIda,Monday morning;Tuesday afternoon\nJo,Monday afternoon",
    ] {
        let event = load(slots, sheet).unwrap_or_else(|error| panic!("{error}\n{sheet}"));
        assert_eq!(answers(&event), ["Ida ynny", "Jo nynn"], "{sheet}");
    }
}

#[test]
fn times_on_one_weekday_are_one_day() {
    let event = load("", "Name,Mon 1-2pm,Mon 2-3pm,Tue 1-2pm\nIda,x,x,x").unwrap();
    assert_eq!(event.timeline.label(SlotId(1)), "Mon 14:00-15:00");
    assert_eq!(groups_of(&event).slots.days(), 2);
}

#[test]
fn a_name_is_not_taken_for_the_heading_of_times() {
    let event = load(
        HOURS,
        "Time,Till,Dag\n2030-04-01 13:00,1,0\n2030-04-01 14:00,0,1",
    );
    assert_eq!(answers(&event.unwrap()), ["Till yn", "Dag ny"]);
}

#[test]
fn a_list_of_times_is_not_passed_over() {
    for sheet in [
        "Name,Which times do not work for you?\nIda,Mon 1-2pm",
        "Name,Lunches\nIda,Mon 1-2pm;Tue 1-2pm;",
    ] {
        assert_refused(load(HOURS, sheet), "cell B1: this column lists times");
    }
}

#[test]
fn a_poll_of_weekdays_holds_on_the_events_own_clock() {
    for sheet in [
        "Time,Ida,Sam\n279810000,1,0\n279813600,0,1",
        "Time,Ida,Sam\n11/13/1978 13:00:00,1,0\n11/13/1978 14:00:00,0,1",
        "Timestamp,Name,Select your slots\n3/20/2030 9:00:00,Ida,\"Mon 1-2pm, Tue 2-3pm\"\n3/20/2030 9:00:00,Sam,Mon 2-3pm",
        "Name,When?\nIda,\"Monday (1-2pm), Tuesday (2-3pm)\"\nSam,Monday (2-3pm)",
        "Time,Ida,Sam\nMonday 01:00:00 PM,1,0\nMonday 02:00:00 PM,0,1",
        "Timestamp,Name,Availability [Monday]\n3/20/2030 9:00:00,Ida,1-2pm\n3/20/2030 9:00:00,Sam,2-3pm",
    ] {
        let event = load(HOURS, sheet).unwrap();
        assert_eq!(answers(&event), ["Ida yn", "Sam ny"], "{sheet}");
    }
}

#[test]
fn a_bare_hour_is_not_put_at_night_in_silence() {
    for (times, last, is_noted) in [
        ("11:00,2:00", "14:00-15:00", false),
        ("2:00,3:00", "15:00-16:00", true),
        ("6:00,7:00,8:00", "20:00-21:00", true),
        ("12:00,3:00,6:00,9:00", "21:00-22:00", false),
        ("6:00,9:00,11:00", "11:00-12:00", false),
        ("0:00,1:00,2:00", "02:00-03:00", true),
        ("01:00,02:00", "02:00-03:00", false),
        ("1am,2am", "02:00-03:00", false),
    ] {
        let event = load("", &format!("Name,2030-04-01\n,{times}\nIda,x")).unwrap();
        let slot = SlotId::new(event.timeline.slots().len() - 1);
        assert_eq!(event.timeline.time_label(slot), last, "{times}");
        assert_eq!(event.notes.concat().contains("noon"), is_noted, "{times}");
    }
    let night = "slots: {date: 2030-04-01, from: \"02:00\", to: \"03:00\"}";
    let event = load(night, "Name,2030-04-01 2:00-3:00\nIda,x").unwrap();
    assert_eq!(answers(&event), ["Ida y"]);
    let typed = load("", "Name,2030-04-01\n,12:00,01:00\nIda,x");
    assert_refused(typed, "cell C2: `01:00` is at night");
}

#[test]
fn what_has_two_readings_is_refused_at_its_cell() {
    for (sheet, expected) in [
        (
            &*format!("Name,{TIMES}\nIda,✓,x\nJo,x,✓"),
            "cell C2: beside `✓`, the mark `x` may mean yes or no",
        ),
        (
            &format!("Name,{TIMES}\nIda,o,x\nJo,x"),
            "cell C2: beside `o`",
        ),
        (
            &format!("Name,Email,{TIMES}\nIda,a@b.se,x\nIda,c@d.se,,x"),
            "in rows 2 and 3, with two addresses",
        ),
        (
            &format!("Timestamp,{TIMES}\n3/20/2030 9:00:00,x"),
            "cell A2: this column has times where names should be",
        ),
        (
            &format!("Name,{TIMES}\nIda,#N/A,hm\nJo,eh"),
            "cell B3: unknown mark `eh`",
        ),
        (
            "Name,2030-04-01 13:00\nTo,2030-04-01 12:00\nIda,x",
            "cell B2: `2030-04-01 12:00` is not the end",
        ),
        (
            "Name,When can you not come? [Monday]\nIda,13:00-14:00",
            "cell B1: this seems to ask when people cannot come",
        ),
        (
            "Name,Availability [Monday]\nIda,\"13:00-14:00, late\"",
            "cell B2: the answer `late` is not a time",
        ),
        (
            "Name,1 Foo 2030 13:00,1 Foo 2030 14:00\nIda,Yes,No",
            "cell B1: `1 Foo 2030 13:00` is not a date or a time",
        ),
        (
            "Name,1 Foo 2030 13:00,2030-04-01 14:00\nIda,Yes,No",
            "cell B1: `1 Foo 2030 13:00` is not",
        ),
        (
            ",1 Foo 2030,\n,13:00,14:00\nIda,Yes,No",
            "cell B1: `1 Foo 2030` is not",
        ),
        (
            &format!("ID,Email,Name,{TIMES}\n1,anonymous,,x\n2,anonymous,,,x"),
            "cell B2: these answers are anonymous",
        ),
        (
            "Time,Ida,Jo\nfirst thing,1,0",
            "cell A2: `first thing` is not",
        ),
    ] {
        for keys in ["", HOURS] {
            assert_refused(load(keys, sheet), expected);
        }
    }
    assert_refused(
        load("", "Name,Pizza,Pasta\nIda,Yes,No"),
        "cell B1: `Pizza` is not a date",
    );
}

#[test]
fn a_registration_export_is_no_poll() {
    for sheet in [
        "Timestamp,Name,Vegetarian,Paid\n3/20/2030 9:00:00,Ida,Yes,No\n3/20/2030 9:10:00,Jo,No,Yes",
        "Name,Registered,Changed,Paid\nIda,2030-03-01 10:00,2030-03-02 10:00\nJo,2030-03-01 11:00,2030-03-02 11:00,yes",
        "Name,Phone,Customer,When will you arrive?\nIda,1234567890,45000,12:30\nJo,2345678901,45001,12:45",
        "Company,Paid,Date\nIda,yes,2030-03-01\nJo,no,2030-03-02",
        "Name,Nights\nIda,\"Monday, Tuesday\"\nJo,Monday",
        "Date,Company,Sector\n2030-03-01,Ida,Food\n2030-03-02,Jo,IT",
        "Date,Attendee,Paid\n2030-03-01,Ida,yes\n2030-03-02,Jo,no",
    ] {
        let event = load(HOURS, sheet).unwrap_or_else(|error| panic!("{error}\n{sheet}"));
        assert_eq!(answers(&event), ["Ida yy", "Jo yy"], "{sheet}");
    }
}

#[test]
fn columns_and_only_hold_for_a_poll() {
    let yaml = "kind: groups\ngroup_size: 2
people: {sheet: p.csv, columns: {Alias: name}, only: {Status: ok}}";
    let sheet = format!("Name,Alias,Status,{TIMES}\nIda,I,OK,x\nJo,J,gone,,x");
    let event = load_files(&[("e.yaml", yaml.as_bytes()), ("p.csv", sheet.as_bytes())]);
    assert_eq!(answers(&event.unwrap()), ["I yn"]);
}

#[test]
fn a_quiz_a_sentence_and_a_bare_serial_give_the_same_answers() {
    let ask = |time| format!("Can you come on 2030-04-01 {time}?");
    let (first, second) = (ask("13:00-14:00"), ask("14:00-15:00"));
    for sheet in [
        format!(
            "ID,Name,Total points,Quiz feedback,{first},Points - {first},Feedback - {first},\
             {second},Points - {second},Feedback - {second}\n1,Ida,1,,Yes,1,,No,0,\n2,Jo,1,,No,0,,Yes,1,"
        ),
        format!(
            "Name,{first},{first} [Score],{first} [Feedback],{second},{second} [Score]
Ida,Yes,-- / 0,,No,-- / 0\nJo,No,-- / 0,,Yes,-- / 0"
        ),
        format!("Name;{first};{second}\nIda;Yes, I can;Sorry, I can't\nJo;No, sorry;Yes, I can"),
        "Name,47574.541666667,47574.583333333\nIda,x,\nJo,,x".into(),
    ] {
        let event = load("", &sheet).unwrap_or_else(|error| panic!("{error}\n{sheet}"));
        assert_eq!(answers(&event), ["Ida yn", "Jo ny"], "{sheet}");
        assert_eq!(
            event.timeline.label(SlotId(1)),
            "Mon 1 Apr 2030 14:00-15:00"
        );
    }
}

#[test]
fn days_in_one_question_go_with_times_in_another() {
    let sheet = "Name;Which times suit you?;Which days are you available?
Ida;12:00-13:00;Monday, Tuesday\nJo;12:00-13:00, 13:00-14:00;Tuesday";
    let event = load(SLOTS, sheet).unwrap();
    assert_eq!(answers(&event), ["Ida ynyn", "Jo nnyy"]);
    assert!(event.notes[0].contains("cell C1: people are taken to be free on each of these days"));
}

#[test]
fn a_night_that_may_be_an_offset_gets_a_note() {
    let night = load("", "Name,2030-04-01 14:00-05:00\nIda,x").unwrap();
    assert!(
        night.notes[0]
            .contains("cell B1: `2030-04-01 14:00-05:00` and any like it are taken to end")
    );
    let offset = load("timezone: UTC", "Name,2030-04-01T14:00-05:00\nIda,x").unwrap();
    assert_eq!(offset.timeline.time_label(SlotId(0)), "19:00-20:00");
}
