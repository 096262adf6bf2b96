//! The preview of an action, and the button that applies it.

use std::collections::HashSet;
use std::sync::Arc;

use convene_formats::{Event, Unplaced};
use maud::{Markup, html};
use warp::http::StatusCode;

use super::proposing::proposal;
use super::standing::tally_in_words;
use super::{Desk, Tab, review, still_page, unplaced, url};
use crate::serve::{Digest, Entry, EventHandle, Preview, Proposal, Refusal, Seen, Snapshot, Tally};
use crate::web::address::encoded;
use crate::web::http::form::field;
use crate::web::http::response::{Answer, see_other};
use crate::web::pages::changes;
use crate::web::pages::paging::ROWS;
use crate::web::pages::visit::Visit;
use crate::web::pages::words::{count, number, sentence};

/// The result of pressing Apply.
pub(super) enum Pressed {
    /// The action was applied. This is the URL of the page that shows its outcome.
    Done(String),
    /// Nothing was applied, because the effects have changed. This is the new preview.
    Outdated(Arc<Preview>),
}

pub(super) fn show(visit: &Visit, handle: &EventHandle) -> Answer {
    let proposal = proposal(visit)?;
    let preview = visit.site.daemon.preview(handle, proposal.clone());
    Ok(page(visit, handle, &proposal, preview, false))
}

pub(super) fn receive(visit: &Visit, handle: &EventHandle, form: &[u8]) -> Answer {
    let proposal = proposal(visit)?;
    let preview = match apply(visit, handle, &proposal, form) {
        Ok(Pressed::Done(outcome)) => return Ok(see_other(&outcome)),
        Ok(Pressed::Outdated(preview)) => Ok(preview),
        Err(refusal) => Err(refusal),
    };
    Ok(page(visit, handle, &proposal, preview, true))
}

/// Applies a proposal as the `form` of its preview showed it. On a busy day the event has often
/// changed since. The proposal is then previewed again, and applied if its effects are the same.
pub(super) fn apply(
    visit: &Visit,
    handle: &EventHandle,
    proposal: &Proposal,
    form: &[u8],
) -> Result<Pressed, Refusal> {
    let seen: Seen = serde_urlencoded::from_bytes(form).map_err(Refusal::invalid)?;
    let (was_shown, mut before) = (seen.digest.is_some(), handle.snapshot());
    let number = match handle.planner.apply(proposal.clone(), seen) {
        Err(refusal) if was_shown && refusal.status == StatusCode::CONFLICT => {
            let preview = visit.site.daemon.preview(handle, proposal.clone())?;
            before = handle.snapshot();
            if field(form, "effects").as_deref() != Some(effects(&before, &preview).as_str()) {
                return Ok(Pressed::Outdated(preview));
            }
            let (revision, digest) = (
                Some(preview.revision()),
                Some(preview.draft.digest().clone()),
            );
            handle
                .planner
                .apply(proposal.clone(), Seen { revision, digest })?
        }
        applied => applied?,
    };
    let about = match (proposal, number) {
        (Proposal::Edit(_), Some(number)) => format!("&number={number}"),
        (Proposal::Marks { name, .. }, _) => format!("&name={}", encoded(name)),
        _ => String::new(),
    };
    let (since, after) = (before.published_number(), handle.snapshot());
    // If the action caused no version and none is pending, a later version must not be shown as its
    // outcome.
    let may_publish =
        after.published_number() != since || after.searching || after.waiting.is_some();
    let since = if may_publish {
        format!("since={}", since.unwrap_or(0))
    } else {
        String::new()
    };
    let outcome = format!("/outcome?{since}{about}");
    Ok(Pressed::Done(url(visit, handle, &outcome)))
}

/// A hash of all the effects that a preview shows.
fn effects(snapshot: &Snapshot, preview: &Preview) -> Digest {
    let left_out: Vec<_> = left_out(snapshot, preview)
        .iter()
        .map(|it| &it.id)
        .collect();
    let changes: Vec<_> = preview
        .effects
        .iter()
        .map(|it| (&it.id, &it.people, &it.from, &it.to))
        .collect();
    Digest::of_json(&(
        changes,
        left_out,
        preview.edit().map(|it| it.edit.in_words()),
    ))
}

/// The meetings that a preview leaves unplaced, except those that are unplaced in the draft or
/// listed among the preview's changes.
fn left_out<'a>(snapshot: &Snapshot, preview: &'a Preview) -> Vec<&'a Unplaced> {
    let known = snapshot
        .draft
        .iter()
        .flat_map(|it| &it.report.unplaced)
        .map(|it| &it.id);
    let known: HashSet<_> = known
        .chain(preview.effects.iter().map(|it| &it.id))
        .collect();
    let unplaced = preview.draft.report.unplaced.iter();
    unplaced.filter(|it| !known.contains(&it.id)).collect()
}

fn page(
    visit: &Visit,
    handle: &EventHandle,
    proposal: &Proposal,
    preview: Result<Arc<Preview>, Refusal>,
    is_outdated: bool,
) -> warp::reply::Response {
    let (snapshot, back) = (
        handle.snapshot(),
        url(visit, handle, &way_back(visit, proposal)),
    );
    let content = html! {
        form.card.task method="post" action={ "?" (visit.sent) } {
            @match &preview {
                Ok(preview) => {
                    p.eyebrow { "Preview. Nothing is done until you apply it." }
                    h2 { (title(&snapshot, proposal, preview)) }
                    @if let Proposal::File { .. } = proposal { (reading(&snapshot, preview)) }
                    (offer(visit, handle, preview, is_outdated, &back))
                },
                Err(refusal) => {
                    h2 { "That cannot be done" }
                    p.notice.bad role="alert" { (sentence(&refusal.message)) }
                    .buttons { a.button href=(back) data-back { "Back" } }
                },
            }
        }
    };
    let mut response = still_page(visit, handle, Tab::Task, &content);
    if let Err(refusal) = preview {
        *response.status_mut() = refusal.status;
    }
    response
}

fn way_back(visit: &Visit, proposal: &Proposal) -> String {
    match proposal {
        Proposal::Edit(_) if visit.query.id.is_empty() => "/add".into(),
        Proposal::Edit(_) => format!("/meeting?id={}", encoded(&visit.query.id)),
        Proposal::Decline { .. } | Proposal::Undo(_) => "/edits".into(),
        Proposal::Marks { .. } => "/people".into(),
        Proposal::Rollback(_) => "/versions".into(),
        Proposal::File { .. } => "/files".into(),
    }
}

fn title(snapshot: &Snapshot, proposal: &Proposal, preview: &Preview) -> String {
    let words = |entry: Option<&Entry>| entry.map(|it| it.edit.in_words()).unwrap_or_default();
    match proposal {
        Proposal::Edit(_) | Proposal::Decline { .. } => words(preview.edit()),
        Proposal::Undo(number) => format!("Undo “{}”", words(snapshot.edits.get(*number))),
        Proposal::Marks { name, .. } => format!("Clear the time that is marked for {name}"),
        Proposal::Rollback(number) => format!("Go back to version {number}"),
        Proposal::File { name, .. } => format!("Replace {name}"),
    }
}

/// The event's counts with an uploaded file, beside its current counts.
fn reading(snapshot: &Snapshot, preview: &Preview) -> Markup {
    let (before, after) = (
        snapshot.draft.as_ref().map(|it| it.event()),
        preview.draft.event(),
    );
    let counts = |event: &Event| {
        [
            event.people.len(),
            event.meetings.len(),
            event.timeline.slots().len(),
        ]
    };
    let nouns = [
        ("person", "people"),
        ("meeting", "meetings"),
        ("slot", "slots"),
    ];
    html! {
        p.facts {
            @for (index, (one, many)) in nouns.into_iter().enumerate() {
                @let (now, was) = (counts(after)[index], before.map(|it| counts(it)[index]));
                @if now > 0 || was > Some(0) {
                    span { (count(now, one, many)) @if let Some(was) = was.filter(|&it| it != now) { " (now " (number(was)) ")" } }
                }
            }
        }
        @if !after.notes.is_empty() { .notice { ul { @for note in after.notes.iter().take(ROWS) { li { (sentence(note)) } } } } }
    }
}

/// What a preview would change and for whom, with the fields and buttons of its form.
pub(super) fn offer(
    visit: &Visit,
    handle: &EventHandle,
    preview: &Preview,
    is_outdated: bool,
    back: &str,
) -> Markup {
    let snapshot = handle.snapshot();
    let (report, desk) = (
        &preview.draft.report,
        Desk::new(visit, handle, &snapshot).ok(),
    );
    let is_published = snapshot.published.is_some();
    // Until they are published, groups have no ids to compare them by.
    let changes = if report.is_groups() && !is_published {
        &[][..]
    } else {
        &preview.effects
    };
    let left_out = left_out(&snapshot, preview);
    let tally = Tally {
        waiting: left_out.len(),
        ..Tally::of(report, changes)
    };
    html! {
        @if is_outdated {
            p.notice.change role="alert" { strong { "Nothing was done, because something changed meanwhile." } " This is what would happen now." }
        }
        @if is_published || !report.is_groups() { p.verdict { (tally_in_words(report.is_groups(), tally)) } }
        @if !is_published {
            p.quiet { "Nothing is published yet, so nobody has to be told." }
        } @else if let Some(desk) = desk.filter(|_| !changes.is_empty()) {
            (review::whom_to_tell(&desk, changes))
        }
        (changes::list(report, &changes[..changes.len().min(ROWS)], None))
        @if changes.len() > ROWS { p.quiet { "There are " (number(changes.len() - ROWS)) " more." } }
        @if !left_out.is_empty() {
            h3.day { "No time was found for" }
            (unplaced::reasons(&left_out[..left_out.len().min(ROWS)], None))
        }
        @for (number, why) in preview.draft.lapses().iter().filter(|it| snapshot.draft.as_ref().is_none_or(|now| !now.lapses().contains_key(it.0))) {
            p.notice.change { "Edit " (number) " would have no effect any more: " (why) "." }
        }
        @if snapshot.is_replan && is_published { p.notice.change { "This also drops the replan." } }
        input type="hidden" name="revision" value=(preview.revision());
        input type="hidden" name="digest" value=(preview.draft.digest().as_str());
        input type="hidden" name="effects" value=(effects(&snapshot, preview).as_str());
        .buttons {
            button.primary name="apply" { "Apply" }
            a.button href=(back) { "Discard" }
        }
    }
}
