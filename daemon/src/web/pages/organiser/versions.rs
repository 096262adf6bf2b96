//! What has been published, and why.

use maud::{Markup, html};

use super::standing::tally_in_words;
use super::{Content, Desk, review};
use crate::serve::{Published, Tally, Version};
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::{Part, ROWS};
use crate::web::pages::words::{count, moment};

pub(super) fn list(desk: &Desk) -> Markup {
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
                li {
                    div {
                        strong { a href={ (desk.url("/version?number=")) (version.number) } { "Version " (version.number) } }
                        (cause(desk, version))
                    }
                    p.quiet { (extent(desk, version, version.tally)) }
                    (buttons(desk, version.number))
                }
            }
        }
        (part.pager(desk.query, "versions"))
    }
}

pub(super) fn show(desk: &Desk) -> Content {
    let published = desk.handle.version(desk.query.number.unwrap_or_default())?;
    let number = published.version.number;
    Ok(html! {
        .toolbar { h2 { "Version " (number) } (buttons(desk, number)) }
        (account(desk, &published))
    })
}

/// A version's cause and its changes.
pub(super) fn account(desk: &Desk, published: &Published) -> Markup {
    let Published {
        version, report, ..
    } = published;
    html! {
        .lead {
            strong { (extent(desk, version, Some(Tally::of(report, &report.changes)))) }
            (cause(desk, version))
        }
        @if !report.changes.is_empty() { (review::listed(desk, report)) }
    }
}

fn cause(desk: &Desk, version: &Version) -> Markup {
    html! {
        small { "Published " (version.cause) ", " (moment(version.published_at, Some(desk.event))) }
        @if let Some(reason) = &version.reason { small { "After " (reason) } }
    }
}

fn extent(desk: &Desk, version: &Version, tally: Option<Tally>) -> String {
    match tally {
        Some(Tally { waiting: 0, .. }) | None if version.number == 1 => "The first schedule".into(),
        Some(tally) => tally_in_words(desk.report.is_groups(), tally),
        None => count(version.changes, "change", "changes"),
    }
}

fn buttons(desk: &Desk, number: u32) -> Markup {
    html! {
        .buttons {
            @if desk.snapshot.published_number() == Some(number) {
                span.tag.good { "Attendees see this" }
            } @else if !desk.snapshot.is_over {
                a.button href=(desk.preview_url("rollback", &[("number", &number.to_string())])) { "Roll back" }
            }
            a.button href={ (desk.api("/versions/")) (number) } download={ (desk.handle.id) "-" (number) ".json" } { "JSON" }
        }
    }
}
