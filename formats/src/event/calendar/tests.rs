use crate::Event;
use crate::fixtures::{assert_refused, load_files, meetings_of, numbers};

/// Three Mondays of 09:00, 10:00 and 11:00 in Berlin, whose clocks go forward before the second.
const EVENT: &str = "timezone: Europe/Berlin
slots: {dates: 2030-03-25..2030-04-08, weekdays: Mon, from: 9, to: 12, minutes: 60}
people: [{name: Ana, calendar: ana.ics}]
meetings: []";

const ZONE: &str = "BEGIN:VTIMEZONE\nTZID:(UTC) Ours: here
BEGIN:STANDARD\nDTSTART:16010101T020000\nTZOFFSETTO:+0000\nRRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=10\nEND:STANDARD
BEGIN:DAYLIGHT\nDTSTART:16010101T010000\nTZOFFSETTO:+0100\nRRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=3\nEND:DAYLIGHT
END:VTIMEZONE";

/// A calendar of entries that are divided by `|`, with a space between their lines.
fn load(entries: &str) -> Result<Event, String> {
    load_with(EVENT, ZONE, entries)
}

fn load_with(event: &str, zone: &str, entries: &str) -> Result<Event, String> {
    let entry = |lines: &str| {
        format!(
            "BEGIN:VEVENT\nUID:1\n{}\nEND:VEVENT",
            lines.replace(' ', "\n").replace('_', " ")
        )
    };
    let entries: Vec<_> = entries.split('|').map(entry).collect();
    let calendar = format!(
        "BEGIN:VCALENDAR\n{}\n{zone}\nEND:VCALENDAR\n",
        entries.join("\n")
    );
    load_files(&[
        ("e.yaml", event.as_bytes()),
        ("ana.ics", calendar.replace('\n', "\r\n").as_bytes()),
    ])
}

#[test]
fn opaque_events_make_their_slots_busy() {
    let weekly = "DURATION:PT1H RRULE:FREQ=WEEKLY";
    let series = format!("DTSTART:20300318T090000 {weekly}");
    let onward = "RECURRENCE-ID;RANGE=THISANDFUTURE";
    for (entries, busy) in [
        (
            "DTSTART:20300325T083000Z DTEND:20300325T090100Z",
            &[1, 2][..],
        ),
        (
            "DTSTART:20300325T10 _0000 DURATION:PT1H BEGIN:VALARM DURATION:PT9H END:VALARM",
            &[2],
        ),
        ("DTSTART;VALUE=DATE:20300401", &[4, 5, 6]),
        ("DTSTART:20300325T093030", &[]),
        ("DTSTART;VALUE=DATE:20300326 DTEND;VALUE=DATE:20300401", &[]),
        (
            "DTSTART:20300401 TRANSP:TRANSPARENT|DTSTART:20300401 STATUS:CANCELLED",
            &[],
        ),
        (&format!("DTSTART:20100104T090000Z {weekly}"), &[2, 6, 9]),
        (
            &format!("DTSTART;TZID=W._Europe_Standard_Time:20300107T090000 {weekly}"),
            &[1, 4, 7],
        ),
        (
            &format!("DTSTART;TZID=\"(UTC)_Ours:_here\":20300107T090000 {weekly}"),
            &[2, 5, 8],
        ),
        (
            &format!("DTSTART;TZID=Europe/Berlin:20300325T090000 {weekly};UNTIL=20300401T070000Z"),
            &[1, 4],
        ),
        (
            &format!("DTSTART:20300318T090000 {weekly};COUNT=2 RDATE:20300408T110000"),
            &[1, 9],
        ),
        (
            &format!(
                "DTSTART:20300325T090000 {weekly} EXDATE:20300325T080000Z EXDATE;VALUE=DATE:20300408"
            ),
            &[4],
        ),
        (
            &format!(
                "RECURRENCE-ID:20300401T090000 DTSTART:20300401T110000 DURATION:PT1H|DTSTART:20300325T090000 {weekly}"
            ),
            &[1, 6, 7],
        ),
        (
            "DTSTART:20300101 RRULE:FREQ=MONTHLY;BYDAY=1MO,TU",
            &[4, 5, 6],
        ),
        (
            "DTSTART:20300101T090000 DURATION:PT1H RRULE:FREQ=YEARLY;BYDAY=1TU,MO",
            &[1, 4, 7],
        ),
        (
            &format!("{series}|{onward}:20300325T090000 DTSTART:20300325T100000 DURATION:PT2H"),
            &[2, 3, 5, 6, 8, 9],
        ),
        (
            &format!("{series}|{onward}:20300401T090000 DTSTART:20300401 STATUS:CANCELLED"),
            &[1],
        ),
        (
            &format!(
                "{series}|{onward}:20300401T090000 DTSTART:20300325T110000 DURATION:PT1H\
                |RECURRENCE-ID:20300408T090000 DTSTART:20300401T100000 DURATION:PT1H"
            ),
            &[1, 3, 5, 9],
        ),
        (
            &format!(
                "{series} TRANSP:TRANSPARENT|{onward}:20300401T090000 DTSTART:20300401T090000 DURATION:PT1H"
            ),
            &[4, 7],
        ),
    ] {
        let event = load(entries).unwrap();
        assert_eq!(
            numbers(&meetings_of(&event).people[0].busy),
            busy,
            "{entries}"
        );
    }
}

#[test]
fn summer_time_is_read_however_a_zone_spells_it() {
    for (name, summer, winter) in [
        ("Ours", "DTSTART:20300331T010000", "DTSTART:20301027T020000"),
        (
            "Ours",
            "RDATE:20290325T010000,20300331T010000",
            "RDATE:20301027T020000",
        ),
        (
            "Ours",
            "RRULE:BYDAY=-1SU;BYMONTH=3;UNTIL=20370329T010000Z",
            "RRULE:BYDAY=-1SU;BYMONTH=10",
        ),
        (
            "Ours",
            "RRULE:BYDAY=SU;BYSETPOS=-1;BYMONTH=3",
            "RRULE:BYDAY=SU;BYMONTH=10;BYMONTHDAY=25,26,27,28,29,30,31",
        ),
        (
            "EST",
            "RRULE:BYDAY=-1SU;BYMONTH=3",
            "RRULE:BYDAY=-1SU;BYMONTH=10",
        ),
    ] {
        let observance = |kind, offset, when: &str| {
            let start = if when.starts_with('D') {
                ""
            } else {
                "DTSTART:19960101T010000\n"
            };
            format!("BEGIN:{kind}\n{start}{when}\nTZOFFSETTO:{offset}\nEND:{kind}\n")
        };
        let parts =
            observance("DAYLIGHT", "+0100", summer) + &observance("STANDARD", "+0000", winter);
        let zone = format!("BEGIN:VTIMEZONE\nTZID:{name}\n{parts}END:VTIMEZONE");
        let entry = format!("DTSTART;TZID={name}:20300107T090000 DURATION:PT1H RRULE:FREQ=WEEKLY");
        let event = load_with(EVENT, &zone, &entry).unwrap();
        assert_eq!(
            numbers(&meetings_of(&event).people[0].busy),
            [2, 5, 8],
            "{summer}"
        );
    }
}

#[test]
fn without_a_zone_an_end_or_exception_in_utc_goes_by_the_clock_of_its_series() {
    let zoneless = EVENT.split_once('\n').unwrap().1;
    let entry = "DTSTART;TZID=Europe/Berlin:20300325T090000 DTEND:20300325T090000Z \
        RRULE:FREQ=WEEKLY;UNTIL=20300408T070000Z EXDATE:20300401T070000Z";
    let event = load_with(zoneless, ZONE, entry).unwrap();
    assert_eq!(numbers(&meetings_of(&event).people[0].busy), [1, 7]);
}

#[test]
fn a_fault_is_shown_at_its_line() {
    assert_refused(
        load("SUMMARY:a _b DTSTART:soon"),
        "ana.ics, line 6: `soon` is not a date",
    );
    assert_refused(
        load("DTSTART;TZID=Atlantis:20300325T090000"),
        "there is no time zone `Atlantis`",
    );
    assert_refused(
        load("DTSTART:20300325T090000 RRULE:FREQ=OFTEN"),
        "line 5: this recurrence rule",
    );
    assert_refused(
        load("DTSTART:20300325T090000 RRULE:FREQ=WEEKLY;BYDAY=MO,ŚR"),
        "line 5: this recurrence rule cannot be read: it holds the character 'Ś'",
    );
    assert_refused(
        load("DTSTART:20300325T090000 BEGIN:VALARM"),
        "line 5: this BEGIN has no END",
    );
}

#[test]
fn an_endless_recurrence_is_refused() {
    let every_second = load("DTSTART:19700101T000000Z RRULE:FREQ=SECONDLY");
    assert_refused(every_second, "over the limit of 500,000 occurrences");
    let upto = |end: u32| {
        (0..end)
            .map(|it| it.to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    let rule = format!(
        "FREQ=YEARLY;BYHOUR={};BYMINUTE={};UNTIL=20300402",
        upto(24),
        upto(60)
    );
    assert_refused(
        load(&format!("DTSTART:20200101T000000Z RRULE:{rule}")),
        "500,000 occurrences",
    );
}

/// Ana's busy slots and the notes, for a calendar with these `properties` and `entries`.
fn busy_with(properties: &str, entries: &str) -> (Vec<u32>, String) {
    let event =
        load_with(EVENT, properties, entries).unwrap_or_else(|it| panic!("{it}\n{entries}"));
    (
        numbers(&meetings_of(&event).people[0].busy),
        event.notes.concat(),
    )
}

/// Each case has a calendar's properties and entries, the busy slots, and a part of the only notes.
fn assert_busy(cases: &[(&str, &str, &[u32], &str)]) {
    for &(properties, entries, busy, note) in cases {
        let (found, notes) = busy_with(properties, entries);
        assert_eq!(found, busy, "{properties} {entries}");
        assert!(
            notes.contains(note) && notes.is_empty() == note.is_empty(),
            "{entries}: {notes}"
        );
    }
}

#[test]
fn entries_are_read_as_their_programs_mean_them() {
    let hour = "DTSTART:20300325T090000 DURATION:PT1H";
    let days = "DTSTART;VALUE=DATE:20300325 RRULE:FREQ=WEEKLY";
    let moved = "RECURRENCE-ID:20300401T090000 DURATION:PT1H DTSTART:20300401";
    let refused = format!(
        "{hour} ORGANIZER:mailto:cy@x.org ATTENDEE;PARTSTAT=DECLINED;CN=A:MAILTO:Ana@x.org"
    );
    assert_busy(&[
        (
            "",
            &format!("SEQUENCE:2 {hour} STATUS:CANCELLED|SEQUENCE:1 {hour}"),
            &[],
            "",
        ),
        (
            "",
            &format!(
                "SEQUENCE:5 {hour} RRULE:FREQ=WEEKLY|SEQUENCE:1 {moved}T100000|SEQUENCE:2 {moved}T110000"
            ),
            &[1, 6, 7],
            "",
        ),
        ("METHOD:CANCEL", hour, &[], ""),
        // Refusals.
        ("X-WR-CALNAME:ana@x.org", &refused, &[], ""),
        ("X-WR-CALNAME:cy@x.org", &refused, &[1], ""),
        ("X-OWNER;CN=A:mailto:ana@x.org", &refused, &[], ""),
        ("", &refused.replace("CN=A", "CN=Ana"), &[], ""),
        (
            "X-WR-CALNAME:Work",
            &refused,
            &[1],
            "does not show which attendee is `Ana`",
        ),
        // Exchange's exceptions to all-day series.
        (
            "",
            &format!("{days} EXDATE;TZID=Tokyo_Standard_Time:20300401T000000"),
            &[1, 2, 3, 7, 8, 9],
            "",
        ),
        (
            "",
            &format!("{days} EXDATE:20300331T230000Z,20300325T040000Z"),
            &[7, 8, 9],
            "",
        ),
        (
            "",
            &format!("{days};UNTIL=20300331T235959Z"),
            &[1, 2, 3],
            "",
        ),
        (
            "",
            &format!(
                "{days}|RECURRENCE-ID;TZID=GMT_Standard_Time:20300401T000000 DTSTART;VALUE=DATE:20300402"
            ),
            &[1, 2, 3, 7, 8, 9],
            "",
        ),
        (
            "",
            "DTSTART:20300331T040000Z DTEND:20300401T040000Z X-MICROSOFT-CDO-ALLDAYEVENT:TRUE",
            &[],
            "",
        ),
    ]);
}

#[test]
fn a_zone_is_found_by_any_of_its_names() {
    let hour = "DTSTART:20300325T090000 DURATION:PT1H";
    let zoned = |zone: &str| format!("DTSTART;TZID={zone}:20300401T090000 DURATION:PT1H");
    assert_busy(&[
        (
            "",
            &zoned("\"(GMT)_Greenwich_Mean_Time_:_Dublin,_Edinburgh\""),
            &[5],
            "",
        ),
        (
            "",
            &zoned("(UTC+00:00)_Dublin,_Edinburgh,_Lisbon,_London"),
            &[5],
            "",
        ),
        (
            "",
            &zoned("\"(GMT+01.00)_Sarajevo/Warsaw/Zagreb\""),
            &[4],
            "",
        ),
        (
            "",
            &zoned("\"(UTC-05:00)_Eastern_Time_(US_&_Canada)\"").replace("T09", "T05"),
            &[6],
            "",
        ),
        (
            "",
            &zoned("\"(UTC+01:00)_Nowhere\""),
            &[5],
            "with no summer time",
        ),
        ("", &zoned("GMT+0100"), &[5], ""),
        ("", "DTSTART:20300401T090000+0100 DURATION:PT1H", &[5], ""),
        ("X-WR-TIMEZONE:Europe/London", hour, &[2], ""),
        (
            "X-WR-TIMEZONE:Europe/London",
            "DTSTART:20300325T090000Z DURATION:PT1H RRULE:FREQ=WEEKLY",
            &[2, 5, 8],
            "keep its time of day",
        ),
        (
            "X-WR-TIMEZONE:Atlantis",
            hour,
            &[1],
            "X-WR-TIMEZONE is not used",
        ),
        (
            &ZONE.replace("(UTC) Ours: here", "Europe/Paris"),
            &zoned("Europe/Paris"),
            &[4],
            "differs from that zone",
        ),
    ]);
}

#[test]
fn an_odd_entry_during_the_event_gets_a_note() {
    let hour = "DTSTART:20300325T090000 DURATION:PT1H";
    assert_busy(&[
        (
            "",
            "DTSTART:20300325T100000 DTEND:20300325T090000",
            &[1],
            "ends before it starts",
        ),
        ("", "DTSTART:20300325T093000", &[], "have no length"),
        ("", "SUMMARY:Soon", &[], "have no DTSTART"),
        ("", &format!("{hour} DESCRIPTION:Plan End:_5pm"), &[1], ""),
    ]);
}

#[test]
fn a_fault_far_from_the_event_does_not_refuse_the_file() {
    for entry in [
        "DTSTART;TZID=Atlantis:20190325T090000 DURATION:PT1H",
        "DTSTART;TZID=Atlantis:20300328T090000 DURATION:PT1H RRULE:FREQ=WEEKLY",
        "DTSTART:20190230T090000 DTEND:later",
        "DTSTART:20190325T090000 DURATION:long BEGIN:VALARM",
        "DTSTART:20190325T090000 RRULE:FREQ=OFTEN;UNTIL=20200101",
        "DTSTART:20190325T090000 RRULE:FREQ=WEEKLY;COUNT=9;BYDAY=MAANDAG EXDATE:never",
        "DTSTART:20190325T090000 RRULE:FREQ=SECONDLY;UNTIL=20290101",
        "DTSTART:20310325T090000 RRULE:FREQ=OFTEN",
        "RECURRENCE-ID;TZID=Atlantis:20190325T090000 DTSTART:20190326T250000",
        "DTSTART:soon TRANSP:TRANSPARENT",
    ] {
        assert_eq!(busy_with("", entry), (vec![], String::new()), "{entry}");
    }
}

#[test]
fn the_owner_is_the_one_who_is_in_every_invitation() {
    let entry = |uid, status| {
        format!(
            "BEGIN:VEVENT\nUID:{uid}\nDTSTART:20300325T{uid}0000\nDURATION:PT1H
ORGANIZER:mailto:{uid}@x.org\nATTENDEE;PARTSTAT={status}:mailto:me@x.org\nEND:VEVENT\n"
        )
    };
    let entries = entry("09", "ACCEPTED") + &entry("10", "DECLINED") + &entry("11", "TENTATIVE");
    assert_eq!(
        busy_with(&entries, "DTSTART:20190101"),
        (vec![1, 3], String::new())
    );
}

#[test]
fn time_outside_working_hours_is_busy() {
    let hours =
        "BEGIN:VAVAILABILITY\nBEGIN:AVAILABLE\nDTSTART:20300107T100000\nDTEND:20300107T170000
RRULE:FREQ=WEEKLY\nEND:AVAILABLE\nEND:VAVAILABILITY
BEGIN:VAVAILABILITY\nPRIORITY:1\nDTSTART:20300407T000000\nDURATION:P7D\nEND:VAVAILABILITY";
    assert_eq!(busy_with(hours, "DTSTART:20190101").0, [1, 4, 7, 8, 9]);
}

#[test]
fn an_agenda_of_this_event_does_not_make_its_owner_busy() {
    let entry = |description| {
        let uid = "0123456789abcdef".repeat(2);
        format!(
            "BEGIN:VEVENT\nUID:{uid}@convene\nDTSTART:20300325T090000\nDURATION:PT1H
DESCRIPTION:{description}\\nAna\\, Ben\nEND:VEVENT"
        )
    };
    // The event is named after its file, e.yaml.
    assert_eq!(
        busy_with(&entry("e"), "DTSTART:20190101"),
        (vec![], String::new())
    );
    let (busy, note) = busy_with(&entry("Another fair"), "DTSTART:20190101");
    assert!(
        busy == [1] && note.contains("does not name the event `e`"),
        "{note}"
    );
}
