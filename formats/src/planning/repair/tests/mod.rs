//! Repairs of events whose right outcome can be seen at a glance.

mod choices;
mod make_ups;
mod mixed;
mod telling;
mod tracks;

use std::sync::Arc;

use convene_heuristics::{Control, Options, solve};

use crate::fixtures::event;
use crate::{Event, Findings, Planning, Repair, Report, Status};

const MORNING: &str = "timezone: UTC
slots: [{date: 2030-03-12, from: '09:00', to: '11:00', minutes: 20}]\n";

fn planning(event: Event, earlier: Option<&Report>, time: Option<&str>) -> Arc<Planning> {
    let now = time.map(|time| format!("2030-03-12T{time}Z").parse().unwrap());
    Arc::new(Planning::new(event, earlier.cloned().map(Arc::new), now))
}

fn search(planning: Arc<Planning>) -> Report {
    let repair = Repair::new(planning);
    let mut options = Options::default();
    (options.threads, options.moves) = (1, Some(30_000));
    let outcome = solve(repair.problem(), &options, &Control::new(), &[]);
    let findings = Findings::of(&outcome, 0);
    let report = repair.report(&outcome.best.schedule, &findings).unwrap();
    assert!(!report.is_complete() || report.bound <= report.cost);
    assert_eq!(repair.planning().audit(&report).faults, [""; 0]);
    report
}

/// The schedule of an event whose meetings are pinned, and the event without those pins.
fn published(pinned: &str) -> (Report, String) {
    let report = search(planning(event(pinned).unwrap(), None, None));
    let mut parts = pinned.split(", slot: ");
    let first = parts.next().unwrap().to_owned();
    (report, parts.fold(first, |text, rest| text + &rest[1..]))
}

fn repaired(text: &str, earlier: &Report, time: Option<&str>) -> Report {
    search(planning(event(text).unwrap(), Some(earlier), time))
}

fn marked(text: &str, name: &str, slots: &[u32]) -> Event {
    let mut event = event(text).unwrap();
    let slots = event.timeline.marked_slots(&slots.into()).unwrap();
    event.add_unavailable(event.find_person(name).unwrap(), &slots);
    event
}

/// Each change, such as `a moved 3`, with the slot that it leads to.
fn changes(report: &Report) -> Vec<String> {
    let words = |it: &crate::Change| {
        let slot = it.to.as_ref().map(|to| format!(" {}", to.slot));
        format!("{} {}{}", it.id, it.change.key(), slot.unwrap_or_default())
    };
    let mut changes: Vec<_> = report.changes.iter().map(words).collect();
    changes.sort();
    changes
}

/// One table for two slots. `c` would fit if `a` moved, and is worth more than both.
fn with_waiting_list() -> (Report, String) {
    let (mut report, text) = published(
        "slots: {days: 1, per_day: 2}\nplaces: [T]\nmeetings:
- {id: a, people: [A], slot: 1}
- {id: b, people: [B], slot: 2}\n",
    );
    let text = text + "- {id: c, people: [C], within: [1], priority: 9}\n";
    report = planning(event(&text).unwrap(), None, None)
        .adopt(&report)
        .unwrap();
    (report, text)
}

#[test]
fn the_waiting_list_gets_free_time_and_nothing_else() {
    let (earlier, text) = with_waiting_list();
    let same = repaired(&text, &earlier, None);
    assert_eq!((changes(&same).len(), same.status), (0, Status::Infeasible));
    let without = |name| search(planning(marked(&text, name, &[1, 2]), Some(&earlier), None));
    assert_eq!(changes(&without("A")), ["a cancelled", "c added 1"]);
    assert_eq!(changes(&without("B")), ["b cancelled"]);
}

#[test]
fn a_changed_entry_or_a_replan_takes_a_meeting_off_the_waiting_list() {
    let (earlier, text) = with_waiting_list();
    let edited = planning(
        event(&text.replace("y: 9", "y: 8")).unwrap(),
        Some(&earlier),
        None,
    );
    let report = search(edited.clone());
    assert_eq!(changes(&report), ["a cancelled", "c added 1"]);
    assert_eq!(edited.impact(&report).bystanders, 1);
    let afresh = Planning::new(event(&text).unwrap(), Some(earlier.into()), None).afresh();
    assert!(changes(&search(afresh.into())).contains(&"c added 1".into()));
}

#[test]
fn a_mark_moves_other_meetings_but_never_cancels_one() {
    let (earlier, text) = published(
        "slots: {days: 1, per_day: 2}\nplaces: [T]\nmeetings:
- {id: a, people: [A], priority: 9, slot: 1}
- {id: b, people: [B], slot: 2}\n",
    );
    let after_mark = |text: &str| planning(marked(text, "A", &[1]), Some(&earlier), None);
    assert_eq!(
        changes(&search(after_mark(&text))),
        ["a moved 2", "b moved 1"]
    );
    let stuck = after_mark(&text.replace("[B]", "[B], within: [2]"));
    let report = search(stuck.clone());
    assert_eq!(changes(&report), ["a cancelled"]);
    assert_eq!(stuck.impact(&report).cancelled, [""; 0]);
}

#[test]
fn a_repair_polishes_no_other_agenda_but_grants_a_new_wish() {
    let (earlier, text) = published(
        "slots: {days: 1, per_day: 3}\nweights: {idle_period: 50}\npeople: [A, B]\nmeetings:
- {id: a1, people: [A], slot: 1}
- {id: a2, people: [A], slot: 3}
- {id: b, people: [B], slot: 1}\n",
    );
    assert_eq!(changes(&repaired(&text, &earlier, None)), [""; 0]);
    for wish in [
        "unavailable: [1, 2]",
        "avoids: [1, 2], weights: {avoided: 6}",
    ] {
        let edited = text.replace("A, B]", &format!("A, {{name: B, {wish}}}]"));
        assert_eq!(changes(&repaired(&edited, &earlier, None)), ["b moved 3"]);
    }
}

#[test]
fn of_two_meetings_that_now_clash_the_edited_one_gives_way() {
    let (earlier, text) = published(
        "slots: {days: 1, per_day: 1}\nmeetings:
- {id: a, people: [A], slot: 1}
- {id: b, people: [B], slot: 1}\n",
    );
    for (id, name) in [("a", "[A]"), ("b", "[B]")] {
        let report = repaired(&text.replace(name, "[A, B]"), &earlier, None);
        assert_eq!(changes(&report), [format!("{id} cancelled")]);
    }
}

#[test]
fn nothing_is_moved_or_added_within_the_notice() {
    let (earlier, text) = published(&format!(
        "{MORNING}notice: 15m\nmeetings:\n- {{id: a, people: [A], slot: 6}}\n"
    ));
    let early = text.replace("[A]", "[A], within: [1..3]");
    assert_eq!(
        changes(&repaired(&early, &earlier, Some("09:10"))),
        ["a moved 3"]
    );
    let only_soon = text + "- {id: b, people: [B], within: [2]}";
    assert_eq!(
        changes(&repaired(&only_soon, &earlier, Some("09:05"))),
        ["b added 2"]
    );
    let too_late = repaired(&only_soon, &earlier, Some("09:06"));
    assert!(too_late.unplaced[0].reason.contains("too late"));

    let sudden = repaired(&only_soon.replace("15m", "0"), &earlier, Some("09:10"));
    let audit = planning(event(&only_soon).unwrap(), Some(&earlier), Some("09:10")).audit(&sudden);
    assert!(audit.faults[0].contains("too soon"), "{audit:?}");
}

#[test]
fn a_meeting_that_is_due_is_left_alone_unless_it_cannot_be_held() {
    let (earlier, text) = published(&format!(
        "{MORNING}notice: 15\nplaces: [T]\nmeetings:
- {{id: due, people: [A], slot: 2}}
- {{id: later, people: [B], slot: 3}}\n"
    ));
    let now = Some("09:10");
    let pushy = text.clone() + "- {id: new, people: [A], priority: 9, after: [], within: [2]}";
    assert_eq!(changes(&repaired(&pushy, &earlier, now)), [""; 0]);
    let flooded = text.replace("[T]", "[{name: T, unavailable: [2]}, U]");
    assert_eq!(
        changes(&repaired(&flooded, &earlier, now)),
        ["due moved_place 2"]
    );
    let absent = search(planning(
        marked(&text, "A", &[2, 5, 6]),
        Some(&earlier),
        now,
    ));
    assert_eq!(changes(&absent), ["due moved 4"]);
}

#[test]
fn meetings_without_ids_are_known_by_title_and_content_before_position() {
    for [first, second] in [
        ["title: Kickoff", "title: Signing"],
        ["within: [1]", "within: [6]"],
    ] {
        let rows = |rows: &[&str]| {
            let rows = rows
                .iter()
                .map(|it| format!("- {{people: [A, B], {it}}}\n"));
            format!("{MORNING}meetings:\n{}", rows.collect::<Vec<_>>().concat())
        };
        let pinned = [format!("{first}, slot: 1"), format!("{second}, slot: 6")];
        let (earlier, _) = published(&rows(&[&pinned[0], &pinned[1]]));
        let sorted = repaired(&rows(&[second, first]), &earlier, None);
        assert!(sorted.same_schedule(&earlier), "{sorted:?}");
        let deleted = repaired(&rows(&[second]), &sorted, Some("10:00"));
        assert!(deleted.same_schedule(&earlier), "{deleted:?}");
        let added = rows(&["title: Lunch, within: [5]", second, first]);
        assert_eq!(
            changes(&repaired(&added, &earlier, Some("10:00"))),
            ["A + B #3 added 5"]
        );
        let alone = planning(event(&rows(&[second, first])).unwrap(), None, None);
        assert!(alone.audit(&sorted).legal);
    }
}

#[test]
fn an_earlier_name_carries_meetings_over_and_repeats_none() {
    let (earlier, text) = published(&format!(
        "{MORNING}people: [Acme, B, C]\nmeetings:
- {{people: [Acme, B], slot: 1}}
- {{people: [Acme, C], slot: 6}}\n"
    ));
    let text = text.replace("[Acme, B, C]", "[{name: Zeta, was: Acme}, B, C]");
    let report = repaired(&text, &earlier, Some("10:00"));
    assert_eq!(changes(&report), [""; 0]);
    let ids: Vec<_> = report
        .meetings
        .iter()
        .map(|it| (&*it.id, it.key()))
        .collect();
    assert_eq!(ids, [("B + Zeta", "Acme + B"), ("C + Zeta", "Acme + C")]);
    let forgotten = text.replace(", was: Acme", "").replace("Acme", "Zeta");
    assert_eq!(
        repaired(&forgotten, &report, Some("10:00")).meetings,
        report.meetings
    );

    let taken = event(&text.replace("was: Acme", "was: B")).unwrap_err();
    assert!(taken.contains("`B` still stands for"), "{taken}");
}

#[test]
fn a_request_that_was_held_stays_the_wish_of_whoever_is_renamed() {
    let text = format!(
        "{MORNING}people: [Acme, B]\nrequests: [{{from: Acme, to: B, rank: 1, within: [1]}}]"
    );
    let earlier = search(planning(event(&text).unwrap(), None, None));
    let text = text.replace("[Acme, B]", "[{name: Zeta, was: Acme}, B]");
    let report = repaired(&text, &earlier, Some("10:00"));
    let wish = &report.meetings[0].asked_by[0];
    assert_eq!((&*wish.name, wish.rank), ("Zeta", Some(1)));
}

#[test]
fn whoever_withdraws_leaves_a_complete_schedule() {
    let (earlier, text) = published(
        "slots: {days: 1, per_day: 2}\npeople: [A, B, C]\nmeetings:
- {id: a, people: [A, B], slot: 1}
- {id: b, people: [B, C], after: [a], slot: 2}\n",
    );
    let text = text.replace("[A, B, C]", "[{name: A, withdrawn: yes}, B, C]");
    let report = repaired(&text, &earlier, None);
    assert_eq!(
        (changes(&report), report.status),
        (vec!["a cancelled".into()], Status::Optimal)
    );
    assert_eq!(report.changes[0].reason.as_deref(), Some("A has withdrawn"));
    assert!(
        event(&text.replace("yes", "soon"))
            .unwrap_err()
            .contains("yes or no")
    );
}

/// Eight people who sit in the same two fours on both of two days, which is as bad as can be.
fn stale_groups() -> (Report, String) {
    let text = "kind: groups\ntimezone: UTC\nnotice: 15m\nweights: {moved: 1}
slots: [{dates: 2030-03-12..2030-03-13, from: '12:00', to: '13:00'}]
group_size: {min: 3, max: 4}\npeople: [A, B, C, D, E, F, G, H]\n";
    let bound = format!("{text}together: [[A, B, C, D], [E, F, G, H]]");
    (published(&bound).0, text.into())
}

#[test]
fn groups_change_only_around_a_broken_one() {
    let (earlier, text) = stale_groups();
    assert_eq!(changes(&repaired(&text, &earlier, None)), [""; 0]);
    let report = search(planning(marked(&text, "A", &[1]), Some(&earlier), None));
    let on_day_two = |it: &crate::Change| it.from.as_ref().is_some_and(|from| from.slot == 2);
    assert!(!report.changes.is_empty() && !report.changes.iter().any(on_day_two));
}

#[test]
fn a_group_that_is_due_goes_on_without_whoever_cannot_come() {
    let (earlier, text) = stale_groups();
    let report = search(planning(
        marked(&text, "A", &[1]),
        Some(&earlier),
        Some("11:50"),
    ));
    let [change] = &report.changes[..] else {
        panic!("{:?}", report.changes);
    };
    assert_eq!(
        (&change.people[..], &change.to),
        (&["A".to_owned()][..], &None)
    );
}

#[test]
fn of_a_long_meeting_and_two_that_it_overlaps_the_long_one_gives_way() {
    let text = "slots: {days: 1, per_day: 2}\nplaces: [Hall]
meetings: [{id: long, duration: 2}, {id: a}, {id: b}]";
    let booked = |id, slot| serde_json::json!({"id": id, "slot": slot, "place": "Hall"});
    let mut meetings = [booked("long", 1), booked("a", 1), booked("b", 2)];
    meetings[0]["last_slot"] = 2.into();
    let earlier = serde_json::from_value(serde_json::json!({ "meetings": meetings })).unwrap();
    assert_eq!(changes(&repaired(text, &earlier, None)), ["long cancelled"]);
}

#[test]
fn a_declined_request_does_not_inherit_the_time_of_another_between_the_same_people() {
    let rest = "slots: {days: 1, per_day: 1}\nrequests:
- {from: Ben, to: Teacher, rank: 2}\n";
    let mia = "- {from: Ana, to: Teacher, title: Mia, rank: 1}\n";
    let leo = "- {from: Ana, to: Teacher, title: Leo, rank: 3}\n";
    let earlier = search(planning(
        event(&[rest, mia, leo].concat()).unwrap(),
        None,
        None,
    ));
    assert_eq!(
        changes(&repaired(&[rest, leo].concat(), &earlier, None)),
        ["Ana + Teacher cancelled", "Ben + Teacher added 1"]
    );
}
