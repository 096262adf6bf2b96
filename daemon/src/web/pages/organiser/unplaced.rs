//! The meetings that have no time, why, and what would help.

use convene_formats::{Unplaced, labels};
use maud::{Markup, html};

use super::Desk;
use crate::web::pages::agenda::linked;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::{Part, ROWS};
use crate::web::pages::words::{number, sentence};

pub(super) fn show(desk: &Desk) -> Markup {
    let (report, is_published) = (desk.report, desk.snapshot.published.is_some());
    let all: Vec<_> = report.unplaced.iter().collect();
    let part = Part::of(all.len(), desk.query.page);
    html! {
        @if !all.is_empty() && !desk.snapshot.is_over {
            .notice {
                strong { "What would help" }
                ul {
                    (sentences(&report.advice))
                    li { "A higher " code { "priority" } " in the files decides which meetings get a time first." }
                    li { "Open a meeting to see what it would take to book it." }
                }
            }
        }
        @if !report.why.is_empty() {
            details.notice.bad[!is_published] open[!is_published] {
                summary { strong { "Not everything fits, because these cannot all hold" } }
                ul { (sentences(&report.why)) }
            }
        }
        @if all.is_empty() {
            (nothing("Every meeting is placed."))
        } @else {
            @if is_published && !desk.snapshot.is_replan {
                p.quiet.lead { "What the published version leaves out is on the waiting list. It gets time that falls free, and displaces nothing unless you book it, edit its entry or replan." }
            }
            .card { (reasons(&all[part.range()], Some(&desk.meeting_pages()))) }
            (part.pager(desk.query, "meetings"))
        }
    }
}

fn sentences(all: &[String]) -> Markup {
    html! {
        @for text in all.iter().take(ROWS) { li { (sentence(text)) } }
        @if all.len() > ROWS { li { "The result as JSON has " (number(all.len() - ROWS)) " more." } }
    }
}

pub(super) fn reasons(unplaced: &[&Unplaced], pages: Option<&str>) -> Markup {
    html! {
        ul.rows { @for meeting in unplaced {
            @let name = labels::mention(&meeting.id, meeting.title.as_deref(), &meeting.people);
            li { strong { (linked(&name, &meeting.id, pages)) } small { (sentence(&meeting.reason)) } }
        } }
    }
}

/// The first of the draft's unplaced meetings that are `wanted`, under a heading, if there are any.
pub(super) fn among(desk: &Desk, wanted: impl Fn(&Unplaced) -> bool) -> Markup {
    let found: Vec<_> = desk
        .report
        .unplaced
        .iter()
        .filter(|it| wanted(it))
        .collect();
    html! {
        @if !found.is_empty() {
            h3.day { "Without a time (" (number(found.len())) ")" }
            .card.unplaced { (reasons(&found[..found.len().min(ROWS)], Some(&desk.meeting_pages()))) }
        }
    }
}
