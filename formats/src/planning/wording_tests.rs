//! What a result says of the meetings that it leaves out.

use convene_heuristics::{Control, Options, solve};

use crate::fixtures::event;
use crate::{Findings, Planning, Report, labels};

fn solved(text: &str) -> Report {
    let planning = Planning::new(event(text).unwrap(), None, None);
    let mut options = Options::default();
    (options.threads, options.moves) = (1, Some(20_000));
    let outcome = solve(planning.problem(), &options, &Control::new(), &[]);
    let findings = Findings::of(&outcome, 0);
    planning.report(&outcome.best.schedule, &findings).unwrap()
}

#[test]
fn each_overbooked_person_is_named_with_what_would_help() {
    let rows = (0..9).map(|it| {
        format!(
            "{{id: {it}, people: [{}, P{it}]}}",
            ["eBay", "Acme"][it % 2]
        )
    });
    let rows = rows.collect::<Vec<_>>().join(", ");
    let report = solved(&format!(
        "slots: {{days: 1, per_day: 3}}\nmeetings: [{rows}]"
    ));
    let expected = [
        "eBay has 5 meetings, and is free for 3 slots: it would take 2 more free slots, or 2 meetings fewer",
        "Acme has 4 meetings, and is free for 3 slots: it would take 1 more free slot, or 1 meeting fewer",
    ];
    assert_eq!(report.advice, expected);
    assert!(
        report.unplaced[0]
            .reason
            .ends_with("is taken, by 3 other meetings")
    );
    assert!(
        report.why[0].contains("eBay + P0 (0), eBay + P2 (2)"),
        "{:?}",
        report.why
    );
}

#[test]
fn too_few_places_are_counted() {
    let report = solved(
        "slots: {days: 1, per_day: 2}\nplaces: [Table]
meetings: [{people: [A]}, {people: [B]}, {people: [C]}, {people: [D]}, {people: [E]}]",
    );
    let expected = "it would take 2 more places, 3 more slots, or 3 meetings fewer";
    assert!(report.advice[0].ends_with(expected), "{:?}", report.advice);
}

#[test]
fn a_proof_names_the_meeting_that_it_is_about() {
    let report = solved(
        "slots: {days: 1, per_day: 2}
people: [{name: Ana, unavailable: 1}, {name: Ben, unavailable: 2}]
meetings: [{people: [Ana]}, {title: Review, people: [Ana, Ben]}]",
    );
    assert!(
        report.why[0].starts_with("Review (Ana + Ben) needs"),
        "{:?}",
        report.why
    );
    assert_eq!(report.unplaced[0].title.as_deref(), Some("Review"));
}

#[test]
fn whole_days_in_a_row_are_told_as_one_stretch() {
    let report = solved(
        "slots: [{dates: 2030-03-11..2030-03-15, from: '09:00', to: '11:00', minutes: 60}]
people: [{name: Ana, unavailable: 2..9}]
meetings: [{people: [Ana], within: 2..9}]",
    );
    let expected = "Ana is not free on Mon 11 Mar 2030 10:00-11:00, Tue 12 Mar 2030 to Thu 14 Mar 2030 and Fri 15 Mar 2030 09:00-10:00";
    assert!(
        report.unplaced[0].reason.ends_with(expected),
        "{:?}",
        report.unplaced
    );
}

#[test]
fn a_make_up_is_called_by_its_class_and_the_day_that_was_lost() {
    let subject = |id| labels::subject_of(id, None, &["Ana"]).unwrap();
    assert_eq!(
        subject("Calculus lecture 1@2030-04-29"),
        "Calculus lecture 1, for Mon 29 Apr"
    );
    assert_eq!(subject("Ana@2030-04-29"), "Make-up, for Mon 29 Apr");
    assert_eq!(subject("ana@example.org"), "ana@example.org");
}
