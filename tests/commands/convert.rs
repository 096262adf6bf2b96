//! `convert` keeps the cost of a schedule, for each benchmark format.

use serde_json::{Value, json};

use crate::binary::Folder;

/// Checks `meetings`, given as id, slot and place, against a file and against its conversion.
#[track_caller]
fn both_give(
    name: &str,
    text: &str,
    meetings: &[(&str, u32, Option<&str>)],
    cost: u64,
    faults: usize,
) {
    let folder = Folder::new();
    folder.write(name, text);
    folder.write("event.yaml", folder.run(&format!("convert {name}"), 0).out);
    let row = |&(id, slot, place): &(_, _, _)| json!({"id": id, "slot": slot, "place": place});
    let meetings: Value = meetings.iter().map(row).collect();
    folder.write("result.json", json!({ "meetings": meetings }).to_string());
    for event in [name, "event.yaml"] {
        let status = if faults == 0 { 0 } else { 3 };
        let audit = folder
            .run(&format!("check {event} result.json --json"), status)
            .json();
        assert_eq!(audit["cost"], cost, "{audit:#}");
        assert_eq!(
            audit["faults"].as_array().unwrap().len(),
            faults,
            "{audit:#}"
        );
    }
}

#[test]
fn a_b2b_file_keeps_its_idle_periods_and_rules() {
    let text = "nBusiness = 3; nMeetings = 3; nTables = 1; nTotalSlots = 6; nMorningSlots = 3;
        requested = [|1,2,1|2,3,3|1,3,2|]; forbidden = [{2},{0},{0}];
        fixed = [0,0,0]; precedences = [{},{},{2}];";
    let at =
        |slots: [u32; 3]| [0, 1, 2].map(|i| (["m1", "m2", "m3"][i], slots[i], Some("Table 1")));
    both_give("fair.dzn", text, &at([1, 3, 5]), 3, 0);
    // A forbidden slot, and m3 before m2.
    both_give("fair.dzn", text, &at([2, 6, 5]), 2, 2);
}

#[test]
fn a_travel_file_keeps_its_distances() {
    let text = "NumberOfMeetings = 2\nNumberOfAgents = 1\nDomainSize = 4\n\
        Agents Meetings:\n Agents (0): 0 1\n\
        Between Meetings Distance:\n 0 1\n 0: 0 2\n 1: 2 0\n";
    both_give("trip.msp", text, &[("m0", 1, None), ("m1", 4, None)], 0, 0);
    both_give("trip.msp", text, &[("m0", 1, None), ("m1", 3, None)], 0, 1);
}

#[test]
fn a_course_file_keeps_its_four_terms() {
    let text = "Name: Tiny\nCourses: 1\nRooms: 2\nDays: 2\nPeriods_per_day: 3\nCurricula: 1\nConstraints: 0\n\n\
        COURSES:\nalg t1 2 2 30\n\nROOMS:\nbig 30\nsmall 23\n\nCURRICULA:\nq1 1 alg\n\n\
        UNAVAILABILITY_CONSTRAINTS:\n\nEND.\n";
    let lectures = [("alg/1", 1, Some("big")), ("alg/2", 3, Some("small"))];
    // Seven heads over, a day short, two isolated lectures and a second room.
    both_give("term.ctt", text, &lectures, 7 + 5 + 2 * 2 + 1, 0);
}
