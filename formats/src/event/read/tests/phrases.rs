//! Everyday phrases in time sets and lengths.

use convene_heuristics::Span;

use super::DAYS;
use crate::Event;
use crate::fixtures::{assert_refused, event, meetings_of, numbers};

fn person(slots: &str, key: &str, set: &str) -> Result<Event, String> {
    event(&format!(
        "{slots}people: [{{name: A, {key}: {set}}}]\nmeetings: []"
    ))
}

fn admitted(slots: &str, set: &str) -> Vec<u32> {
    let event = person(slots, "prefers", set).unwrap();
    numbers(meetings_of(&event).people[0].prefers.as_ref().unwrap())
}

fn excluded(set: &str) -> Vec<u32> {
    let event = person(DAYS, "busy", set).unwrap();
    numbers(&meetings_of(&event).people[0].busy)
}

#[test]
fn an_everyday_answer_admits_the_slots_that_it_covers() {
    let all: Vec<_> = (1..=12).collect();
    for (set, slots) in [
        ("after 14:10", &[6, 12][..]),
        ("From 2:30pm", &[6, 12]),
        ("14:30-", &[6, 12]),
        ("from 14:30 onwards", &[6, 12]),
        ("any time after 14:30", &[6, 12]),
        ("not before 14:30", &[6, 12]),
        ("until 09:40", &[1, 7]),
        ("before 10:00", &[1, 2, 7, 8]),
        ("not after 9:30", &[1, 7]),
        ("from 09:30 to 10:00", &[2, 8]),
        ("until midnight", &all),
        ("Any time", &all),
        ("all day", &all),
        ("Tue all day", &all[6..]),
        ("Tuesday only", &all[6..]),
        ("only on Monday", &all[..6]),
        ("Tue after 14:00", &[11, 12]),
        ("Tue from 14:00", &[11, 12]),
        ("Tue only after 14:00", &[11, 12]),
        ("2030-03-11 14:30-", &[6]),
        ("day 2 until 09:30", &[7]),
        ("Mon-Tue before 09:30", &[1, 7]),
        ("Tuesday afternoon", &[11, 12]),
        ("Mon afternoon only", &[5, 6]),
        ("Sun after 09:00", &[]),
        ("before 09:30, after 14:30", &[1, 6, 7, 12]),
        ("Tue 9 until 10:00", &[7, 8]),
    ] {
        assert_eq!(admitted(DAYS, &format!("'{set}'")), slots, "{set}");
    }
}

#[test]
fn an_everyday_answer_excludes_the_slots_that_it_overlaps() {
    assert_eq!(excluded("after 14:10"), [5, 6, 11, 12]);
    assert_eq!(excluded("Mon until 09:40"), [1, 2]);
    assert_eq!(excluded("Mon all day"), [1, 2, 3, 4, 5, 6]);
    assert_eq!(excluded("[Mon, after 14:30]"), [1, 2, 3, 4, 5, 6, 12]);
}

#[test]
fn a_tag_wins_over_the_phrase_that_it_spells() {
    for tag in ["all day", "after 3", "Monday only"] {
        let slots = DAYS.replace("Afternoon", tag);
        assert_eq!(admitted(&slots, tag), [5, 6, 11, 12], "{tag}");
    }
}

#[test]
fn an_open_end_runs_into_the_night_that_belongs_to_the_day() {
    let slots = "day_starts: '04:00'
slots: [{dates: 2030-03-11..2030-03-12, from: '23:00', to: '02:00', minutes: 60}]\n";
    assert_eq!(admitted(slots, "Mon after 23:00"), [1, 2, 3]);
    assert_eq!(admitted(slots, "Tue until 01:00"), [4, 5]);
}

#[test]
fn an_answer_with_two_meanings_is_refused() {
    for (key, set, cause) in [
        ("unavailable", "not before 11:00", "sounds like time that"),
        ("unavailable", "Any time", "sounds like time that"),
        ("avoids", "Tuesday only", "sounds like time that"),
        ("available", "after 3", "no clear time of day"),
        ("available", "Tue from 9", "no clear time of day"),
        ("available", "after 2:30", "may mean a time after noon"),
        ("available", "until 5:00", "may mean a time after noon"),
        ("available", "after 10:00, before 14:30", "both, or either"),
        ("unavailable", "Tue, after 14:00", "both, or either"),
        ("available", "not Tue after 14:00", "not a time or a tag"),
        ("available", "Tuesday morning", "event. Use a slot number"),
        ("available", "Tuesdy", "Did you mean `Tuesday`?"),
    ] {
        assert_refused(person(DAYS, key, &format!("'{set}'")), cause);
    }
    let undated = "slots: {days: 1, per_day: 2}\n";
    assert_refused(person(undated, "busy", "after 14:00"), "needs slots with");
}

#[test]
fn a_length_may_stand_in_brackets_after_a_name() {
    let talk = |length: &str| event(&format!("{DAYS}meetings: [{{duration: '{length}'}}]"));
    for (length, minutes) in [("Talk (30 min)", 30), ("Workshop [1.5 hours]", 90)] {
        let duration = meetings_of(&talk(length).unwrap()).meetings[0].duration;
        assert_eq!(duration, Span::Minutes(minutes));
    }
    for length in [
        "Talk (30)",
        "Talk (30-45 min)",
        "Talk (30 min) + 10 min",
        "Talk (30 min) or workshop (1h)",
        "Talk )30 min(",
    ] {
        assert_refused(talk(length), "expected a number of slots");
    }
}
