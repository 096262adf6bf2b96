//! What to look at before and after publishing: changes, unplaced meetings and versions.

use std::collections::BTreeSet;

use convene_formats::{Change, Unplaced};
use maud::{Markup, html};

use super::Desk;
use crate::web::pages::changes;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::{Part, ROWS};
use crate::web::pages::words::{capitalised, count, moment, number, sentence};

fn affected(changes: &[Change]) -> BTreeSet<&String> {
    changes.iter().flat_map(|change| &change.people).collect()
}

/// `3 changes affect 5 people.`
pub(super) fn reach(changes: &[Change]) -> String {
    let people = count(affected(changes).len(), "person", "people");
    format!(
        "{} {people}.",
        count(changes.len(), "change affects", "changes affect")
    )
}

pub(super) fn changes(desk: &Desk) -> Markup {
    let Some(published) = &desk.snapshot.published else {
        return nothing("Nothing is published yet, so any meeting may still move at no cost.");
    };
    let version = published.version.number;
    // After a repair that published itself, the organiser still has people to tell.
    let (report, heading) = if desk.report.changes.is_empty() {
        (
            &*published.report,
            format!("What version {version} changed"),
        )
    } else {
        (desk.report, "What publishing would change".to_owned())
    };
    let all = &report.changes;
    if all.is_empty() {
        return nothing(&format!("The draft moves nothing in version {version}."));
    }
    let (part, people) = (Part::of(all.len(), desk.query.page), affected(all));
    html! {
        h2 { (heading) }
        p.quiet { (reach(all)) }
        p.names {
            @for name in people.iter().take(ROWS) {
                @if desk.event.people.find(name).is_some() { (desk.person(name)) } @else { span { (name) } }
            }
            @if people.len() > ROWS { span { "and " (number(people.len() - ROWS)) " more" } }
        }
        .card { (changes::list(report, &all[part.range()], None)) }
        (part.pager(desk.query, "changes"))
    }
}

pub(super) fn unplaced(desk: &Desk) -> Markup {
    let (all, why) = (&desk.report.unplaced, &desk.report.why);
    let part = Part::of(all.len(), desk.query.page);
    html! {
        @if !why.is_empty() {
            .notice.bad {
                strong { "No complete schedule exists, because these cannot all hold:" }
                ul { @for fact in why.iter().take(ROWS) { li { (sentence(fact)) } } }
                @if why.len() > ROWS { p { "The result as JSON has " (number(why.len() - ROWS)) " more." } }
            }
        }
        @if all.is_empty() {
            (nothing("Every meeting is placed."))
        } @else {
            @if desk.snapshot.published.is_some() && !desk.snapshot.is_replan {
                p.quiet { "What the published version leaves out is on the waiting list. It gets time that falls free, and displaces nothing unless you edit its entry or replan." }
            }
            .card { (reasons(&all[part.range()])) }
            (part.pager(desk.query, "meetings"))
        }
    }
}

pub(super) fn reasons(unplaced: &[Unplaced]) -> Markup {
    html! {
        ul.rows { @for meeting in unplaced { li { strong { (meeting.id) } small { (sentence(&meeting.reason)) } } } }
    }
}

pub(super) fn versions(desk: &Desk) -> Markup {
    let all = &desk.snapshot.versions;
    if all.is_empty() {
        return nothing(
            "Nothing is published yet. Attendees see no schedule until you publish one.",
        );
    }
    let part = Part::of(all.len(), desk.query.page);
    html! {
        ul.card.rows.ledger {
            @for version in all.iter().rev().skip(part.range().start).take(ROWS) {
                @let n = version.number;
                li {
                    div {
                        strong { "Version " (n) }
                        small { "Published " (version.cause) ", " (moment(version.published_at, Some(desk.event))) }
                        @if let Some(reason) = &version.reason { small { "After " (reason) } }
                    }
                    p.facts {
                        span { (capitalised(version.status.key())) }
                        span { "cost " (number(version.cost)) }
                        span { (count(version.changes, "change", "changes")) }
                    }
                    .buttons {
                        @if desk.snapshot.published_number() == Some(n) {
                            span.tag.good { "Attendees see this" }
                        } @else {
                            button data-call={ "POST " (desk.api("/rollback/")) (n) }
                                data-ask={ "Go back to version " (n) "?" }
                                data-consequence="It is published again at once, and replaces the draft."
                                data-done={ "Version " (n) " is published again." } { "Roll back" }
                        }
                        a.button href={ (desk.api("/versions/")) (n) } download={ (desk.handle.id) "-" (n) ".json" } { "JSON" }
                    }
                }
            }
        }
        (part.pager(desk.query, "versions"))
    }
}
