//! Where a draft stands, in words, and what its cost is made of.

use std::collections::HashSet;

use convene_formats::{Event, Report, Status, Unplaced};
use convene_heuristics::Problem;
use convene_heuristics::meetings::PersonalWeights;
use maud::{Markup, html};

use super::{Desk, tags};
use crate::serve::{Draft, Snapshot, Tally};
use crate::web::pages::words::{capitalised, count, list, number, sentence};

/// The singular and the plural noun for what a cost term counts.
fn noun(term: &str) -> (&str, &str) {
    match term {
        "idle_period" => ("idle period", "idle periods"),
        "idle_slot" => ("idle slot", "idle slots"),
        "not_preferred" => ("unmet preference", "unmet preferences"),
        "avoided" => ("avoided time used", "avoided times used"),
        "day_off" => ("meeting on a day off", "meetings on days off"),
        "overflow" => ("missing seat", "missing seats"),
        "min_days" => ("missing course day", "missing course days"),
        "isolated" => ("isolated meeting", "isolated meetings"),
        "course_places" => ("extra course room", "extra course rooms"),
        "place_change" => ("change of place", "changes of place"),
        "moved" => ("move", "moves"),
        "moved_place" => ("move of place only", "moves of place only"),
        "extra_day" => ("extra day", "extra days"),
        "clash" => ("clash", "clashes"),
        "uneven_load" => ("unit of uneven load", "uneven load"),
        "declined" => ("unit of value declined", "value declined"),
        "shortfall" => ("unit of shortfall", "shortfall"),
        "pairs_unmet" => ("pair that never meets", "pairs that never meet"),
        "unbalanced" => (
            "seat that unbalances a group",
            "seats that unbalance a group",
        ),
        "days_missed" => ("missed day", "missed days"),
        other => (other, other),
    }
}

/// The weight of a cost term, if it is the same for everyone to whom the term applies.
fn weight(event: &Event, term: &str) -> Option<u32> {
    let problem = match (&event.problem, term) {
        (Problem::Groups(problem), "moved") => return Some(problem.moved),
        (Problem::Groups(problem), "moved_place") => return Some(problem.moved_place),
        (Problem::Groups(problem), "unbalanced") => return Some(problem.unbalanced),
        (Problem::Groups(_), _) => return Some(1),
        (Problem::Meetings(problem), _) => problem,
    };
    let shared = |of: fn(&PersonalWeights) -> u32| {
        let mut weights = problem
            .people
            .iter()
            .map(|it| of(&it.weights))
            .filter(|&it| it > 0);
        weights
            .next()
            .filter(|&first| weights.all(|it| it == first))
    };
    match term {
        "idle_period" => shared(|it| it.idle_period),
        "idle_slot" => shared(|it| it.idle_slot),
        "not_preferred" if problem.meetings.iter().any(|it| it.not_preferred.is_some()) => None,
        "not_preferred" => shared(|it| it.not_preferred),
        "avoided" => shared(|it| it.avoided),
        "day_off" => shared(|it| it.day_off),
        "isolated" => shared(|it| it.isolated),
        "place_change" => shared(|it| it.place_change),
        "extra_day" => shared(|it| it.extra_day),
        "clash" => shared(|it| it.clash),
        "overflow" => problem.weights.overflow,
        "min_days" => Some(problem.weights.min_days),
        "course_places" => Some(problem.weights.course_places),
        "moved" => Some(problem.weights.moved),
        "moved_place" => Some(problem.weights.moved_place),
        _ => None,
    }
}

/// The cost as counts, such as `2 idle periods`. It is a plain number if there are many terms, or
/// if a term's weights differ.
fn cost_in_words(event: &Event, report: &Report) -> String {
    let counted = |(term, &cost): (&String, &u64)| {
        let (one, many) = noun(term);
        Some(count(
            cost.checked_div(weight(event, term)?.into())?,
            one,
            many,
        ))
    };
    let borne = report.costs.iter().filter(|(_, cost)| **cost > 0);
    let uses = |term: &str| report.costs.contains_key(term);
    match borne.map(counted).collect::<Option<Vec<_>>>().as_deref() {
        Some([]) if uses("pairs_unmet") => "everyone meets everyone".into(),
        Some([]) if uses("days_missed") => "nobody misses a day".into(),
        Some([]) if uses("idle_period") => "no idle periods".into(),
        Some([]) => "everything is placed, at no cost".into(),
        Some(few) if few.len() <= 3 => list(few),
        _ => format!("a cost of {}", number(report.cost)),
    }
}

/// A draft's status, such as `Optimal: 2 idle periods` or
/// `6 idle periods; at least 4 are unavoidable`.
fn in_words(event: &Event, report: &Report) -> String {
    let shortfall = || match report.unplaced.len() {
        0 => format!("fairness is exceeded by {}", report.unfairness),
        unplaced => count(unplaced, "meeting is unplaced", "meetings are unplaced"),
    };
    let cost_in_words = cost_in_words(event, report);
    let is_a_count =
        report.costs.len() == 1 && report.costs.keys().all(|it| weight(event, it) == Some(1));
    capitalised(&match report.status {
        Status::Optimal => format!("optimal: {cost_in_words}"),
        Status::Feasible if report.bound == 0 => format!("complete, with {cost_in_words}"),
        Status::Feasible if is_a_count => {
            format!(
                "{cost_in_words}; at least {} unavoidable",
                count(report.bound, "is", "are")
            )
        }
        Status::Feasible => format!(
            "{cost_in_words}; a cost of at least {} is unavoidable",
            number(report.bound)
        ),
        Status::Infeasible => format!("no complete schedule exists: {}", shortfall()),
        _ => shortfall(),
    })
}

/// A draft's status in one line. Once a version is published, unplaced meetings are reported as
/// events of the day and not as a failure of the search: `9 meetings cancelled, 3 waiting`.
pub(in crate::web::pages) fn verdict(snapshot: &Snapshot, draft: &Draft) -> String {
    let report = &*draft.report;
    let Some(published) = &snapshot.published else {
        return in_words(draft.event(), report);
    };
    if snapshot.is_over {
        return "The event is over".into();
    }
    if report.is_complete() {
        return in_words(draft.event(), report);
    }
    let placed: HashSet<_> = published.report.meetings.iter().map(|it| &it.id).collect();
    let had_a_time =
        |it: &&Unplaced| placed.contains(&it.id) || published.calendar.has_cancelled(&it.id);
    let cancelled = report.unplaced.iter().filter(had_a_time).count();
    let counts = [
        (cancelled, "cancelled"),
        (report.unplaced.len() - cancelled, "waiting"),
    ];
    tallied(report.is_groups(), counts)
        .unwrap_or_else(|| "Every meeting has a time, with idle periods shared unevenly".into())
}

/// `2 meetings moved, 9 cancelled, 3 waiting`, or `No changes`.
pub(super) fn tally_in_words(is_groups: bool, tally: Tally) -> String {
    let Tally {
        moved,
        added,
        cancelled,
        waiting,
    } = tally;
    let counts = [
        (moved, "moved"),
        (added, "added"),
        (cancelled, "cancelled"),
        (waiting, "waiting"),
    ];
    tallied(is_groups, counts).unwrap_or_else(|| "No changes".into())
}

fn tallied<const N: usize>(is_groups: bool, counts: [(usize, &str); N]) -> Option<String> {
    let (one, many) = if is_groups {
        ("seat", "seats")
    } else {
        ("meeting", "meetings")
    };
    let mut counts = counts.into_iter().filter(|it| it.0 > 0);
    let first = counts
        .next()
        .map(|(n, what)| format!("{} {what}", count(n, one, many)))?;
    Some(counts.fold(first, |text, (n, what)| {
        format!("{text}, {} {what}", number(n))
    }))
}

pub(super) fn card(desk: &Desk) -> Markup {
    /// How many notes are shown. The result has the rest.
    const NOTES: usize = 5;
    let report = desk.report;
    html! {
        .card.standing {
            h2.eyebrow { @if desk.snapshot.published.is_some() && report.changes.is_empty() { "The schedule" } @else { "The draft" } }
            p.verdict.short[!report.is_complete() && desk.snapshot.published.is_none()] { (verdict(desk.snapshot, desk.draft)) }
            @if let Some(totals) = report.totals {
                p.quiet { (count(totals.pairs_met, "new pair", "new pairs")) " in " (count(totals.attendance, "seat", "seats")) }
            }
            @if let Some(requests) = &report.requests {
                p.quiet { a href=(desk.url("/requests")) { (requests.verdict) } }
            }
            @for note in report.notes.iter().take(NOTES) { p.quiet { (sentence(note)) } }
            @if !report.why.is_empty() || !report.unplaced.is_empty() {
                p { a href=(desk.url("/unplaced")) { "See why" } }
            }
            p.tags { (tags(desk.snapshot)) }
        }
    }
}

/// The cost by term.
pub(super) fn terms(desk: &Desk) -> Markup {
    let Report { cost, costs, .. } = desk.report;
    html! {
        .card.terms {
            h2.eyebrow { "Cost by term" }
            dl {
                @for (term, &part) in costs {
                    dt { (capitalised(noun(term).1)) }
                    dd { progress value=(part) max=(cost.max(&1)) aria-hidden="true" {} (number(part)) }
                }
                dt.total { "Total" }
                dd.total { (number(*cost)) }
            }
        }
    }
}
