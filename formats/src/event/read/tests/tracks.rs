//! Tracks, and the keys of a programme.

use crate::fixtures::{assert_refused, event, meetings, numbers};

const EVENT: &str = "slots: {days: 1, per_day: 4}
places: [A, B, C]
tracks: [{name: Web, place: [A, B], within: 1..2}, {name: Free, parallel: yes}]
meetings:
  - {people: [Ana], track: web}
  - {people: [Ben], track: Web, place: C, slot: 4}
  - {people: [Cy], track: Free}
";

#[test]
fn a_track_binds_a_talk_only_where_that_is_silent() {
    let (event, problem) = meetings(EVENT);
    let [plain, own, free] = &problem.meetings[..] else {
        panic!()
    };
    assert_eq!(
        (
            plain.places().count(),
            numbers(plain.within.as_ref().unwrap())
        ),
        (2, vec![1, 2])
    );
    assert_eq!(
        (&event.places[own.place.unwrap()], &own.within),
        ("C", &None)
    );
    // The track attends both, but takes no seat and is no part of an id.
    assert_eq!((plain.people[1], plain.size), (own.people[1], 1));
    assert!(event.meetings.find("Ana").is_some());
    assert_eq!(free.people.len(), 1);
}

#[test]
fn a_track_that_is_not_listed_is_refused() {
    let slip = EVENT.replace("track: web", "track: Wbe");
    assert_refused(event(&slip), "there is no track `Wbe`");
}

#[test]
fn a_plenary_meeting_needs_a_slot() {
    let keynote = format!("{EVENT}  - {{people: [Di], plenary: yes}}");
    assert_refused(event(&keynote), "a plenary meeting needs a fixed time");
}

#[test]
fn a_pin_in_a_break_is_told_how_to_list_a_lunch() {
    let advice = |time| {
        let text = format!("{}meetings: [{{slot: 2030-03-11 {time}}}]", super::DAYS);
        event(&text).unwrap_err().contains("`plenary: yes`")
    };
    let times = ["08:00", "10:40", "11:00", "12:30", "16:00"];
    assert_eq!(times.map(advice), [false, false, true, true, false]);
}
