use std::path::Path;

use convene_heuristics::{LocationId, MeetingId, PersonId, SlotId, Span, meetings};

use super::*;
use crate::event::convert;
use crate::fixtures::{meetings_of, numbers};

const DZN: &str = "nBusiness = 3; nMeetings = 3; nTables = 1; % a remark; with a semicolon
nTotalSlots = 4; nMorningSlots = 1;
requested = [|1, 2,3, \n|1,3,2,\n|2,3,1|];
forbidden = [{0},{2,3},{}];
fixed = [0,4,0];
precedences = [{3},{1},{}];";

const MSP: &str = "NumberOfMeetings\t= 2\nNumberOfAgents = 1\nDomainSize = 5
Agents Meetings:\n Agents (0): 0 1
Between Meetings Distance:\n   0 1\n 0 : 0 2\n 1: 2 0\nEstimated P1=1.0 P2=0.5";

const CTT: &str = "Name: Toy\nCourses: 2\nRooms: 2\nDays: 2\nPeriods_per_day: 3\nCurricula: 1
Constraints: 1\n\nCOURSES:\nart q 2 2 30\nArt t 1 1 10\n\nROOMS:\nA\t0\na 40
CURRICULA:\nq 2 art Art\nUNAVAILABILITY_CONSTRAINTS:\nart 1 2\nEND.";

fn read(extension: &str, text: &str) -> Result<(Event, meetings::Problem)> {
    let text = Text::decode(Path::new("file"), text.into(), None)?;
    let event = reader(extension).unwrap()(&text)?;
    let problem = meetings_of(&event).clone();
    Ok((event, problem))
}

#[test]
fn girona_files_keep_sessions_pins_and_precedences() {
    let (event, problem) = read("dzn", DZN).unwrap();
    let meetings = &problem.meetings;
    assert_eq!(&event.meetings[MeetingId(2)], "m3");
    assert_eq!(meetings[0].within, None);
    assert_eq!(numbers(meetings[1].within.as_ref().unwrap()), [2, 3, 4]);
    assert_eq!(numbers(meetings[2].within.as_ref().unwrap()), [1]);
    assert_eq!(meetings[1].slot, Some(SlotId(3)));
    assert_eq!(meetings[0].after, [MeetingId(2)]);
    assert_eq!(numbers(&problem.people[1].unavailable), [2, 3]);
    assert_eq!((problem.places.len(), problem.fairness), (1, Some(2)));
}

#[test]
fn travel_files_put_each_meeting_at_its_own_site() {
    let (_, problem) = read("msp", MSP).unwrap();
    let time = problem.travel.between(LocationId(1), LocationId(0));
    assert_eq!(time, Some(Span::Slots(2)));
    assert_eq!(problem.meetings[1].people, [PersonId(0)]);
    assert_eq!(problem.people[0].weights.idle_period, 0);
}

#[test]
fn course_files_keep_names_apart() {
    let (event, problem) = read("ctt", CTT).unwrap();
    let ids: Vec<_> = event.meetings.iter().map(|(_, id)| id).collect();
    assert_eq!(ids, ["art/1", "art/2", "Art/1"]);
    assert_eq!(problem.meetings[0].people, [PersonId(0), PersonId(2)]);
    let isolated: Vec<_> = problem.people.iter().map(|p| p.weights.isolated).collect();
    assert_eq!(isolated, [0, 0, 2]);
    assert_eq!(problem.places[0].capacity, Some(0));
    let within = problem.meetings[1].within.as_ref().unwrap();
    assert_eq!(numbers(within), [1, 2, 3, 4, 5]);
}

#[test]
fn faults_are_shown_at_their_line() {
    for (extension, text, expected) in [
        (
            "dzn",
            DZN.replace("|1,3,2", "|1,9,2"),
            "line 4: there is no participant `9`",
        ),
        (
            "dzn",
            DZN.replace("{1},{}]", "{1},{2}]"),
            "line 8: there is a cycle: `m1` is after `m3`",
        ),
        (
            "dzn",
            DZN.replace("fixed", "fixes"),
            "Did you mean `fixed`?",
        ),
        (
            "dzn",
            DZN[..DZN.len() - 3].into(),
            "line 8: the list `precedences` is not closed",
        ),
        (
            "dzn",
            DZN.replace("s = 1; %", "s = 99999999999999999999; %"),
            "over the limit of",
        ),
        (
            "msp",
            MSP.replace("1: 2 0", "1: 2"),
            "line 9: this row has 1 distances",
        ),
        (
            "ctt",
            CTT.replace("art 1 2\n", ""),
            "line 7: this says 1, but the file has 0",
        ),
        (
            "ctt",
            CTT.replace("q 2 2 30", "q 2000000000 2 30"),
            "line 10: this is over the limit",
        ),
    ] {
        let error = read(extension, &text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

/// The problem, with its travel times in order.
fn rules(mut problem: meetings::Problem) -> String {
    let mut travel: Vec<_> = std::mem::take(&mut problem.travel).iter().collect();
    travel.sort_by_key(|&(from, to, _)| (from, to));
    format!("{problem:?} {travel:?}")
}

#[test]
fn a_converted_file_has_the_same_rules_and_weights() {
    let one_way = MSP.replace("1: 2 0", "1: 0 0");
    let no_morning = DZN.replace("nMorningSlots = 1", "nMorningSlots = 0");
    let odd_names = CTT.replace("Art", "null").replace("\na 40", "\n3.10 40");
    for (extension, text) in [
        ("dzn", DZN),
        ("dzn", &no_morning),
        ("msp", MSP),
        ("msp", &one_way),
        ("ctt", CTT),
        ("ctt", &odd_names),
    ] {
        let (mut event, original) = read(extension, text).unwrap();
        event.name = "Test".into();
        let converted = crate::fixtures::meetings(&convert::write(&event));
        assert_eq!(rules(converted.1), rules(original));
    }
}

#[test]
fn a_timetable_keeps_to_the_rules_for_names() {
    let long = format!("{} t 900000", "A".repeat(900));
    for (text, expected) in [
        (
            CTT.replace(" q 2 2 30", " q\u{17} 2 2 30"),
            "control character",
        ),
        (CTT.replace("Art t 1", &long), "256 MB of meeting ids"),
    ] {
        crate::fixtures::assert_refused(
            crate::fixtures::load_files(&[("a.ctt", text.as_bytes())]),
            expected,
        );
    }
}
