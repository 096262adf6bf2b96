//! The schedule as one web page, with no script and nothing to fetch.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::tables::{self, Table};
use super::{labels, requests};
use crate::Report;

/// The page of a result, with its status and costs.
pub(super) fn page(report: &Report) -> Markup {
    let standing = html! { @if report.agenda_of.is_none() { (standing(report)) } };
    document(report, &standing, false, false)
}

/// A page for printing: the schedule under a `caption`, without costs. A draft is marked on every
/// table, because printed sheets get separated.
pub fn printout(report: &Report, caption: &str, is_draft: bool) -> String {
    let caption = html! { p.caption.draft[is_draft] { (caption) } };
    document(report, &caption, true, is_draft).0
}

fn document(report: &Report, heading: &Markup, is_printout: bool, is_draft: bool) -> Markup {
    let card = |table: Table, class: &str| {
        html! {
            // The table scrolls on a narrow screen, and `tabindex` lets a keyboard scroll it.
            article class=(class) tabindex="0" {
                h3 { (table.title) @if is_draft { " " span.draft { "Draft" } } }
                (rows(table))
            }
        }
    };
    let title = labels::title(report);
    let for_organiser = report.agenda_of.is_none();
    let by_place = for_organiser && report.bookings().iter().all(|it| it.place.is_some());
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header {
                    h1 { (title) }
                    p.quiet {
                        (labels::extent(report))
                        @if let Some(zone) = &report.timezone { " · times in " (zone) }
                    }
                    (heading)
                }
                main {
                    @if !is_printout { (unplaced_and_changes(report)) }
                    section {
                        h2 { "Timetable" }
                        @if by_place {
                            @for grid in tables::grids(report) { (card(grid, "grid")) }
                        } @else {
                            @for day in tables::timetables(report) { (card(day, "list")) }
                        }
                    }
                    @if for_organiser {
                        section.agendas {
                            h2 { "Agendas" }
                            div { @for agenda in tables::agendas(report) { (card(agenda, "list")) } }
                        }
                    }
                    // Reasons are only for the organiser, so they are printed on separate sheets.
                    @if is_printout { .apart { (unplaced_and_changes(report)) } } @else {
                        @for table in requests::all(report) { (section(table)) }
                    }
                }
            }
        }
    }
}

/// What is left out, and what has changed.
fn unplaced_and_changes(report: &Report) -> Markup {
    html! {
        @if !report.unplaced.is_empty() { (section(tables::unplaced(&report.unplaced))) }
        @if !report.changes.is_empty() { (section(tables::changes(report))) }
    }
}

fn standing(report: &Report) -> Markup {
    html! {
        div.standing.complete[report.is_complete()] {
            p { (labels::standing(report)) }
            @if !report.why.is_empty() {
                ul { @for fact in &report.why { li { (fact) } } }
            }
            @if !report.advice.is_empty() || !report.notes.is_empty() {
                ul { @for remark in report.advice.iter().chain(&report.notes) { li { (remark) } } }
            }
            dl {
                @for (term, cost) in &report.costs {
                    div { dt { (term.replace('_', " ")) } dd { (cost) } }
                }
            }
        }
    }
}

fn section(table: Table) -> Markup {
    html! { section { h2 { (table.title) } article.prose { (rows(table)) } } }
}

/// A table without its empty columns.
fn rows(table: Table) -> Markup {
    let rows: Vec<Vec<_>> = (table.rows)
        .map(|row| row.iter().map(ToString::to_string).collect())
        .collect();
    let used = |&column: &usize| rows.iter().any(|row| !row[column].is_empty());
    let columns: Vec<_> = (0..table.header.len()).filter(used).collect();
    html! {
        table {
            thead { tr { @for &column in &columns { th scope="col" { (table.header[column]) } } } }
            tbody { @for row in &rows { tr { @for &column in &columns { td { (row[column]) } } } } }
        }
    }
}
