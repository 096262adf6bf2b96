//! How well wishes are met: by rank, who is under their minimum, and person by person.

use convene_formats::{Rank, Shortfall, labels, wishes};
use maud::{Markup, html};

use super::Desk;
use super::schedule::NO_MATCH;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::{Part, ROWS};
use crate::web::pages::wishes::list;
use crate::web::pages::words::number;

pub(super) fn show(desk: &Desk) -> Markup {
    let (report, search) = (desk.report, desk.query.search());
    let mut people = wishes(report);
    people.retain(|(name, _)| search.finds(name));
    let part = Part::of(people.len(), desk.query.page);
    let ranks = report.requests.as_ref().map_or(&[][..], |it| &it.ranks);
    html! {
        @if desk.snapshot.published.is_some() && !desk.snapshot.is_replan && !report.declined.is_empty() {
            p.quiet.lead { "Declined requests are the waiting list. They get time that falls free, and displace nothing unless you book one or replan." }
        }
        .pair.shares {
            div { @if !ranks.is_empty() { (by_rank(ranks)) } }
            div { @if !report.shortfalls.is_empty() { (under_minimum(desk, &report.shortfalls)) } }
        }
        @if report.granted.is_some() {
            .toolbar {
                h2 { "What each one asked for" }
                form.filter role="search" { (desk.search_box("Search people")) }
            }
            @if people.is_empty() { (nothing(NO_MATCH)) }
            @for (name, own) in &people[part.range()] {
                h3.day { (desk.person(name)) ": " (own.iter().filter(|it| it.outcome.is_ok()).count()) " of " (number(own.len())) }
                (list(&own[..own.len().min(ROWS)], Some(&desk.meeting_pages())))
            }
            (part.pager(desk.query, "people"))
        }
    }
}

fn by_rank(ranks: &[Rank]) -> Markup {
    html! {
        .card.terms {
            h2.eyebrow { "Wishes granted" }
            dl { @for it in ranks.iter().take(ROWS) {
                dt { (labels::choice(it.rank)) }
                dd { progress value=(it.granted) max=(it.asked) aria-hidden="true" {} (number(it.granted)) " of " (number(it.asked)) }
            } }
        }
    }
}

fn under_minimum(desk: &Desk, shortfalls: &[Shortfall]) -> Markup {
    html! {
        .card.terms {
            h2.eyebrow { "Under their minimum (" (number(shortfalls.len())) ")" }
            dl { @for it in shortfalls.iter().take(ROWS) {
                dt { (desk.person(&it.name)) }
                dd { progress value=(it.meetings) max=(it.minimum) aria-hidden="true" {} (it.meetings) " of " (it.minimum) }
            } }
            @if shortfalls.len() > ROWS { small { "The workbook lists them all." } }
        }
    }
}
