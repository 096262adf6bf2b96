//! What a draft or a version changes, and whom to tell.

use std::collections::BTreeSet;

use convene_formats::{Change, Report};
use maud::{Markup, html};

use super::Desk;
use crate::web::pages::changes;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::{Part, ROWS};
use crate::web::pages::words::{count, number};

fn affected(changes: &[Change]) -> BTreeSet<&String> {
    changes.iter().flat_map(|change| &change.people).collect()
}

/// A sentence such as `3 changes affect 5 people.`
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
    // If the draft has no changes, show those of the latest version, because after an automatic
    // repair the organiser still has people to tell.
    let (report, heading) = if desk.report.changes.is_empty() {
        (
            &*published.report,
            format!("What version {version} changed"),
        )
    } else {
        (desk.report, "What publishing would change".to_owned())
    };
    if report.changes.is_empty() {
        return nothing(&format!("The draft moves nothing in version {version}."));
    }
    html! { h2 { (heading) } (listed(desk, report)) }
}

/// The people whom a report's changes affect, and then one page of those changes.
pub(super) fn listed(desk: &Desk, report: &Report) -> Markup {
    let (all, pages) = (&report.changes, desk.meeting_pages());
    let part = Part::of(all.len(), desk.query.page);
    html! {
        (whom_to_tell(desk, all))
        .card { (changes::list(report, &all[part.range()], Some(&pages))) }
        (part.pager(desk.query, "changes"))
    }
}

pub(super) fn whom_to_tell(desk: &Desk, changes: &[Change]) -> Markup {
    let people = affected(changes);
    html! {
        p.quiet { (reach(changes)) @if !people.is_empty() && desk.snapshot.published.is_some() { " Whom to tell:" } }
        p.names {
            @for name in people.iter().take(ROWS) {
                (desk.person_if_listed(name))
            }
            @if people.len() > ROWS { span { "and " (number(people.len() - ROWS)) " more" } }
        }
    }
}
