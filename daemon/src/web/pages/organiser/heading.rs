//! The top of an event's pages: what it is, what is wrong with it, and what can be done.

use convene_formats::Mail;
use maud::{Markup, html};

use super::{Desk, review};
use crate::serve::{Draft, Hold, Quality, Snapshot, State, Summary};
use crate::web::pages::words::{count, dates, number, sentence};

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
                @let requests = report.requests.as_ref().map_or(0, |it| it.count as usize);
                @let meetings = event.meetings.len() - requests;
                @if meetings > 0 || requests == 0 { span { (count(meetings, "meeting", "meetings")) } }
                @if requests > 0 { span { (count(requests, "request", "requests")) } }
            }
        }
    }
}

/// An event's state, and what attendees have been given.
pub(in crate::web::pages) fn tags(snapshot: &Snapshot) -> Markup {
    html! {
        @match snapshot.state() {
            State::Searching => span.tag.state.searching { "Searching" },
            State::Settled if snapshot.is_over => span.tag.state { "Over" },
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
        @if let Some(hold) = snapshot.waiting.filter(|hold| !matches!(hold, Hold::FirstVersion | Hold::Manual | Hold::Replan)) {
            p.notice.change { strong { "The draft waits for you to publish it: " } (hold) "." }
        }
        @if let Some(error) = &summary.delivery_error {
            .notice.bad role="alert" {
                strong { "Not everything is getting through." }
                p.error { (error) }
            }
        }
        @if !notes.is_empty() {
            details.notice {
                summary { (count(notes.len(), "note", "notes")) " on how the files were read" }
                ul { @for note in notes { li { (sentence(note)) } } }
            }
        }
    }
}

/// The notices about a replan, unsent mail and desk edits that have no effect.
pub(super) fn draft_notices(desk: &Desk) -> Markup {
    let (snapshot, lapses) = (desk.snapshot, desk.draft.lapses().len());
    html! {
        @if let Some(version) = snapshot.published_number().filter(|_| snapshot.is_replan) {
            p.notice.change {
                strong { (gain(desk)) }
                " These pages show it, and attendees still see version " (version) ". Publish it, or discard it to go back."
            }
        }
        @if let Some(cause) = &snapshot.dropped_replan {
            p.notice.change {
                strong { "Your replan was dropped" } ", after " (cause) ", so that the repair need not wait. Replan again if you still want it. "
                button.plain data-call={ "DELETE " (desk.api("/replan")) } { "Dismiss" }
            }
        }
        @if desk.event.mail != Mail::Off && desk.visit.site.daemon.channels.mail.is_none() {
            p.notice.change {
                strong { "Nobody is mailed their changes" } ", because the daemon was started without " code { "--smtp" } "."
            }
        }
        @if lapses > 0 {
            p.notice.change {
                strong { (count(lapses, "edit at the desk has", "edits at the desk have")) " no effect any more. " }
                a href=(desk.url("/edits")) { "See why" }
            }
        }
    }
}

/// What a replan gains over the published version.
fn gain(desk: &Desk) -> String {
    let after = Quality::of(desk.report);
    match desk.snapshot.before_replan {
        _ if desk.snapshot.searching => "A replan is under way.".into(),
        Some(before) if after >= before => {
            "The replan gains nothing over what is published.".into()
        }
        Some(before) if after.unplaced < before.unplaced => {
            let more = count(
                before.unplaced - after.unplaced,
                "more meeting",
                "more meetings",
            );
            format!("The replan places {more}.")
        }
        Some(before) if after.cost < before.cost => {
            format!(
                "The replan lowers the cost from {} to {}.",
                number(before.cost),
                number(after.cost)
            )
        }
        _ => "The replan is ready.".into(),
    }
}

fn has_news(desk: &Desk) -> bool {
    let snapshot = desk.snapshot;
    snapshot.published.is_none() || snapshot.waiting.is_some() || !desk.report.changes.is_empty()
}

/// The caption that a page has when it is printed.
pub(super) fn on_paper(desk: &Desk) -> String {
    match desk.snapshot.published_number() {
        Some(version) if !has_news(desk) => format!("As published in version {version}"),
        _ => "Draft. It is not published, and may still change.".into(),
    }
}

pub(super) fn actions(desk: &Desk) -> Markup {
    let snapshot = desk.snapshot;
    html! {
        .buttons {
            @if !snapshot.is_over { a.button href=(desk.url("/add")) { "Add" } }
            @if snapshot.public().is_some() {
                a.button href=(desk.visit.address.programme(desk.handle.id.as_str())) { "Programme" }
            }
            details.menu {
                summary.button { "Download" }
                .card {
                    @if snapshot.published.is_some() { (downloads(desk, false)) }
                    (downloads(desk, true))
                }
            }
            @if snapshot.is_replan {
                button data-call={ "DELETE " (desk.api("/replan")) } data-ask="Discard this replan?"
                    data-consequence="The draft goes back to repairing what is published."
                    data-done="The replan is discarded." { "Discard replan" }
            }
            @if !snapshot.is_over {
                button data-call={ "POST " (desk.api("/replan")) } data-ask="Plan afresh?"
                    data-consequence="The new draft may move anything that has not begun. Attendees see none of it until you publish it."
                    data-done="Planning afresh." { "Replan" }
                (publish_button(desk))
            }
        }
    }
}

pub(super) fn publish_button(desk: &Desk) -> Markup {
    let consequence = if desk.snapshot.published.is_none() {
        "Attendees will see their agendas. From then on, convene moves as little as it can.".into()
    } else {
        let is_mailed =
            desk.event.mail != Mail::Off && desk.visit.site.daemon.channels.mail().is_ok();
        review::reach(&desk.report.changes)
            + if is_mailed {
                " Those with an address are mailed."
            } else {
                ""
            }
    };
    html! {
        button.primary disabled[!has_news(desk)]
            data-call={ "POST " (desk.api("/publish?revision=")) (desk.snapshot.revision) "&digest=" (desk.draft.digest().as_str()) }
            data-ask="Publish this draft?" data-consequence=(consequence)
            data-done="Published." { "Publish" }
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
        @if desk.event.timeline.is_dated() && desk.report.conference.is_some() {
            a href=(file("xml")) { "For schedule apps" small { "XML" } }
            a href=(file("frab.json")) { "For schedule apps" small { "JSON" } }
        }
        a href=(desk.api(result)) download={ (desk.handle.id) ".json" } { "Result" small { "JSON" } }
    }
}
