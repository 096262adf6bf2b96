//! The top of an event's pages: what it is, what is wrong with it, and what can be done.

use maud::{Markup, html};

use super::{Desk, review};
use crate::serve::{Draft, Hold, Snapshot, State, Summary};
use crate::web::pages::words::{count, dates, sentence};

/// When an event is, and how large.
pub(in crate::web::pages) fn facts(draft: &Draft) -> Markup {
    let (event, report) = (draft.event(), &draft.report);
    html! {
        p.facts {
            span { (dates(&event.timeline)) }
            span { (count(event.people.len(), "person", "people")) }
            @if report.is_groups() {
                span { (count(report.groups.len(), "group", "groups")) }
            } @else {
                span { (count(event.meetings.len(), "meeting", "meetings")) }
            }
        }
    }
}

/// An event's state, and what attendees have been given.
pub(in crate::web::pages) fn tags(snapshot: &Snapshot) -> Markup {
    html! {
        @match snapshot.state() {
            State::Searching => span.tag.state.searching { "Searching" },
            State::Settled => span.tag.state.good { "Settled" },
            State::Invalid => span.tag.state.bad { "Invalid" },
        }
        @if let Some(number) = snapshot.published_number() {
            span.tag { "Version " (number) " published" }
            @if snapshot.waiting.is_some() { span.tag.change { "Draft waiting" } }
        } @else {
            span.tag { "Not published" }
        }
    }
}

pub(super) fn notices(summary: &Summary, snapshot: &Snapshot) -> Markup {
    let notes = snapshot.notes();
    html! {
        @if let Some(error) = &summary.error {
            .notice.bad role="alert" {
                @if snapshot.load_error.is_none() {
                    strong { "Something is wrong." }
                } @else if snapshot.draft.is_some() {
                    strong { "The latest edit cannot be read, so the last good event stands." }
                } @else {
                    strong { "This event cannot be read." }
                }
                p.error { (error) }
            }
        } @else if snapshot.draft.is_none() {
            p.notice { "The first schedule is on its way." }
        }
        @if let Some(hold) = snapshot.waiting.filter(|hold| !matches!(hold, Hold::FirstVersion | Hold::Manual)) {
            p.notice.change { strong { "The draft waits for you to publish it: " } (hold) "." }
        }
        @if !notes.is_empty() {
            details.notice {
                summary { (count(notes.len(), "note", "notes")) " on how the files were read" }
                ul { @for note in notes { li { (sentence(note)) } } }
            }
        }
    }
}

pub(super) fn actions(desk: &Desk) -> Markup {
    let Desk {
        snapshot, report, ..
    } = desk;
    let is_first = snapshot.published.is_none();
    let has_news = is_first || snapshot.waiting.is_some() || !report.changes.is_empty();
    let consequence = if is_first {
        "Attendees will see their agendas. From then on, convene moves as little as it can.".into()
    } else {
        review::reach(&report.changes)
    };
    html! {
        .buttons {
            details.menu {
                summary.button { "Download" }
                .card {
                    @if !is_first { (downloads(desk, false)) }
                    (downloads(desk, true))
                }
            }
            @if snapshot.is_replan {
                button data-call={ "DELETE " (desk.api("/replan")) } data-ask="Discard this replan?"
                    data-consequence="The draft goes back to repairing what is published."
                    data-done="The replan is discarded." { "Discard replan" }
            }
            button data-call={ "POST " (desk.api("/replan")) } data-ask="Plan afresh?"
                data-consequence="The new draft may move anything that has not begun. Attendees see none of it until you publish it."
                data-done="Planning afresh." { "Replan" }
            button.primary disabled[!has_news]
                data-call={ "POST " (desk.api("/publish?revision=")) (snapshot.revision) "&digest=" (desk.draft.digest().as_str()) }
                data-ask="Publish this draft?" data-consequence=(consequence)
                data-done="Published." { "Publish" }
        }
    }
}

fn downloads(desk: &Desk, is_draft: bool) -> Markup {
    let (title, query, result, print) = if is_draft {
        ("Draft", "?draft", "/draft", "/print?view=draft")
    } else {
        ("Published", "", "/published", "/print")
    };
    let file = |extension| desk.api(&format!("/schedule.{extension}{query}"));
    html! {
        p.eyebrow { (title) }
        a href=(desk.url(print)) { "Print layout" }
        a href=(file("xlsx")) { "Workbook" small { "XLSX" } }
        a href=(file("csv")) { "Sheet" small { "CSV" } }
        @if desk.event.timeline.is_dated() { a href=(file("ics")) { "Calendar" small { "ICS" } } }
        a href=(desk.api(result)) download={ (desk.handle.id) ".json" } { "Result" small { "JSON" } }
    }
}
