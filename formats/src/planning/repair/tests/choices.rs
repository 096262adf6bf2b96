//! Repairs of events in which requests are granted and attendees are picked.

use super::{changes, marked, planning, repaired, search};
use crate::fixtures::event;
use crate::{Planning, Report};

const WISHES: &str = "slots: {days: 1, per_day: 2}\npeople: [Acme, Ana, Ben, Cy, Di]\nrequests:
- {from: Ana, to: Acme, rank: 1, within: 1}
- {from: Ben, to: Acme, rank: 2}
- {from: Cy, to: Acme, rank: 4}
- {from: Di, to: Acme, rank: 3}\n";

fn first(text: &str) -> Report {
    search(planning(event(text).unwrap(), None, None))
}

#[test]
fn a_result_says_what_is_granted_and_why_the_rest_is_not() {
    let report = first(WISHES);
    let verdict =
        "2 of 4 requests are granted, and 100% of first choices; no schedule grants more value.";
    assert_eq!(report.requests.as_ref().unwrap().verdict, verdict);
    assert_eq!(
        report.declined[0].reason,
        "Acme has another meeting at every time."
    );
}

#[test]
fn an_agenda_has_its_own_wishes_and_nobody_elses() {
    let report = first(WISHES);
    let (cy, acme) = (report.agenda("cy"), report.agenda("Acme"));
    assert_eq!(
        (cy.declined.len(), cy.declined[0].asked_by[0].rank),
        (1, Some(4))
    );
    let json = serde_json::to_string(&acme).unwrap();
    assert!(
        acme.meetings.len() == 2 && ["Cy", "rank", "value"].iter().all(|it| !json.contains(it)),
        "{json}"
    );
}

#[test]
fn a_granted_request_is_safe_until_a_replan_and_the_best_that_waits_gets_free_time() {
    let earlier = first(WISHES);
    let text = WISHES.replace("rank: 4", "value: 500");
    assert_eq!(changes(&repaired(&text, &earlier, None)), [""; 0]);
    let more = format!("{WISHES}meetings: [{{id: new, people: Acme}}]");
    assert_eq!(changes(&repaired(&more, &earlier, None)), [""; 0]);
    let freed = search(planning(
        marked(WISHES, "Ben", &[1, 2]),
        Some(&earlier),
        None,
    ));
    assert_eq!(
        changes(&freed),
        ["Acme + Ben cancelled", "Acme + Di added 2"]
    );
    let afresh = Planning::new(event(&text).unwrap(), Some(earlier.into()), None).afresh();
    assert!(changes(&search(afresh.into())).contains(&"Acme + Cy added 2".into()));
}

#[test]
fn a_picked_person_who_drops_out_is_replaced_at_the_same_time() {
    let text = "slots: {days: 1, per_day: 3}\npeople: [Ana, Ben, Cy, Eve]
meetings: [{id: m, people: Eve, choose: {count: 2, from: [Ana, Ben, Cy]}}]";
    let earlier = first(text);
    let (was, gone) = (&earlier.meetings[0], &earlier.meetings[0].chosen[0]);
    let withdrawn =
        event(&text.replacen(gone, &format!("{{name: {gone}, withdrawn: yes}}"), 1)).unwrap();
    for event in [marked(text, gone, &[was.slot]), withdrawn] {
        let report = search(planning(event, Some(&earlier), None));
        assert_eq!(
            changes(&report),
            [format!("m added {}", was.slot), "m cancelled".into()]
        );
        assert_eq!(
            (
                report.costs["moved"],
                report.meetings[0].people.contains(gone)
            ),
            (5, false)
        );
    }
}

#[test]
fn teams_and_optional_guests_have_the_meeting_and_its_changes() {
    let text = "slots: {days: 1, per_day: 2}\npeople: [{name: Ana, team: Acme}, Ben, Cy]
meetings: [{people: [Acme, Ben], optional: Cy, prefers: 1}]";
    let report = search(planning(
        marked(text, "Ben", &[1]),
        Some(&first(text)),
        None,
    ));
    for name in ["Acme", "Ana", "Cy"] {
        let agenda = report.agenda(name);
        assert_eq!(
            (agenda.meetings.len(), changes(&agenda)),
            (1, vec!["Acme + Ben moved 2".into()]),
            "{name}"
        );
    }
}

#[test]
fn a_make_up_in_a_smaller_room_gets_a_note_unless_it_has_a_size() {
    let text = "slots: [{date: 2030-04-22, from: '09:00', to: '10:00'}]
places: [{name: Big, capacity: 90, closed: 1}, {name: Small, capacity: 20}]
timetable: [{id: a, people: Ana, weekday: Mon, at: '09:00', place: Big}]";
    assert!(first(text).notes[0].contains("Small, which seats 20, and its usual Big seats 90"));
    assert_eq!(first(&text.replace("Big}", "Big, size: 9}")).notes, [""; 0]);
}
