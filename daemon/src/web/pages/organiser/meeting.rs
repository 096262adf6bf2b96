//! The page of one meeting: its people, why it has its time, its history, and the actions on it.

use convene_formats::desk::Alternative;
use convene_formats::{Booking, Change, Declined, Report, Spot, Wish, labels};
use convene_heuristics::SlotId;
use maud::{Markup, html};

use super::{Content, Desk, edits, group};
use crate::serve::Refusal;
use crate::web::pages::agenda::{linked, particulars};
use crate::web::pages::availability::now;
use crate::web::pages::changes;
use crate::web::pages::frame::nothing;
use crate::web::pages::news::VERSIONS;
use crate::web::pages::paging::ROWS;
use crate::web::pages::words::{moment, number, sentence};

/// The most slots, and the most places, that the form for choosing any time lists.
const CHOICES: usize = 1000;

pub(super) fn show(desk: &Desk) -> Content {
    let (id, report) = (&*desk.query.id, desk.report);
    let booking = report.bookings().iter().find(|it| it.id == id);
    let history = history(desk, id);
    let (left, right) = match (booking, Waiting::find(report, id)) {
        (Some(group), _) if report.is_groups() => group::halves(desk, group),
        (Some(booking), _) => placed(desk, booking),
        (None, Some(meeting)) => waiting(desk, &meeting),
        (None, None) if history.is_some() => (
            html! { h2 { (id) } p.quiet { "It is no longer in the event." } },
            Markup::default(),
        ),
        (None, None) => {
            return Err(Refusal::missing(format_args!(
                "the event has no meeting or group `{id}`"
            )));
        }
    };
    Ok(html! {
        .pair {
            div {
                .card.task { (left) }
                h3.day { "History" }
                (history.unwrap_or_else(|| nothing("It has not changed.")))
                @if desk.snapshot.versions.len() > VERSIONS { small { "This goes back " (VERSIONS) " versions." } }
            }
            div { (right) }
        }
    })
}

pub(super) fn people(desk: &Desk, names: &[String]) -> Markup {
    html! {
        p.names {
            @for name in names { (desk.person_if_listed(name)) }
        }
    }
}

pub(super) fn when_and_where(booking: &Booking) -> Markup {
    let venue = labels::venue(booking);
    html! {
        p.facts { span { (labels::day(booking)) } span { (labels::time(booking)) } @if !venue.is_empty() { span { (venue) } } }
    }
}

pub(super) fn has_begun(desk: &Desk, booking: &Booking) -> bool {
    booking.slot <= now(desk.event).0
}

fn name(id: &str, title: Option<&str>, people: &[String]) -> String {
    labels::subject_of(id, title, people)
        .map_or_else(|| labels::mention(id, title, people), Into::into)
}

fn placed(desk: &Desk, booking: &Booking) -> (Markup, Markup) {
    let (id, is_open) = (&*booking.id, !desk.snapshot.is_over);
    let is_ahead = is_open && !has_begun(desk, booking);
    let options = is_ahead.then(|| desk.visit.site.daemon.alternatives(desk.snapshot, id));
    let again = format!("{id} (again)");
    let left = html! {
        h2 { (name(id, booking.title.as_deref(), &booking.parties().cloned().collect::<Vec<_>>())) }
        (when_and_where(booking))
        (particulars(booking))
        (people(desk, &booking.people))
        @for (heading, names) in [("Picked, and could be replaced", &booking.chosen), ("For the teams", &booking.teams), ("Optional", &booking.optional)] {
            @if !names.is_empty() { h3.eyebrow { (heading) } (people(desk, names)) }
        }
        (asked(booking.value, &booking.asked_by))
        @if booking.missed {
            p { span.tag.bad { "Did not happen" } " " (linked("See the meeting that replaces it", &again, Some(&desk.meeting_pages()))) }
        } @else if is_ahead {
            h3.eyebrow { "Why it is here" }
            (why(desk, booking, options.as_ref().and_then(|it| it.as_deref().ok()).unwrap_or_default()))
            .buttons { a.button href=(desk.preview_url("cancel", &[("id", id)])) { "Cancel it" } }
        } @else {
            p.quiet { "It has begun, so it stays as it was published." }
            @if is_open { .buttons { a.button href=(desk.preview_url("missed", &[("id", id)])) { "It did not happen" } } }
        }
    };
    let right = html! { @if let Some(options) = options { h2 { "Move it" } (other_times(desk, id, Some(booking), &options)) } };
    (left, right)
}

/// Who asked for a request, and what it is worth.
fn asked(value: Option<u32>, asked_by: &[Wish]) -> Markup {
    html! {
        @if let Some(value) = value {
            p.facts {
                span { "A request worth " (number(value)) }
                @for wish in asked_by {
                    span { (wish.name) " asked" @if let Some(rank) = wish.rank { ", as their " (labels::choice(rank)) } }
                }
            }
        }
    }
}

/// An unplaced meeting or a declined request.
struct Waiting<'a> {
    id: &'a str,
    title: Option<&'a str>,
    people: &'a [String],
    reason: &'a str,
    request: Option<&'a Declined>,
}

impl<'a> Waiting<'a> {
    fn find(report: &'a Report, id: &'a str) -> Option<Self> {
        let request = report.declined.iter().find(|it| it.id == id);
        let unplaced = || {
            report
                .unplaced
                .iter()
                .find(|it| it.id == id)
                .map(|it| (&it.title, &it.people, &it.reason))
        };
        let (title, people, reason) = request
            .map(|it| (&it.title, &it.people, &it.reason))
            .or_else(unplaced)?;
        Some(Self {
            id,
            title: title.as_deref(),
            people,
            reason,
            request,
        })
    }
}

fn waiting(desk: &Desk, meeting: &Waiting) -> (Markup, Markup) {
    let (id, is_open) = (meeting.id, !desk.snapshot.is_over);
    let left = html! {
        h2 { (name(id, meeting.title, meeting.people)) }
        p { span.tag.change { "Waiting for a time" } }
        (people(desk, meeting.people))
        @if let Some(request) = meeting.request { (asked(Some(request.value), &request.asked_by)) }
        h3.eyebrow { "Why it has none" }
        p { (sentence(meeting.reason)) }
        @if is_open { .buttons { a.button href=(desk.preview_url("cancel", &[("id", id)])) { "Cancel it" } } }
    };
    let right = html! {
        @if is_open {
            h2 { "What it would take to book it" }
            (other_times(desk, id, None, &desk.visit.site.daemon.alternatives(desk.snapshot, id)))
        }
    };
    (left, right)
}

fn why(desk: &Desk, booking: &Booking, options: &[Alternative]) -> Markup {
    let is_as_published = desk.report.changes.iter().all(|it| it.id != booking.id);
    let least = options.iter().map(|it| it.cost).min();
    html! {
        ul.reasons {
            @if desk.snapshot.published.is_some() && is_as_published {
                li { "Its people have been told this time, and a repair moves only what it must." }
            }
            @for clause in desk.draft.planning.confines(desk.report, &booking.id) { li { (sentence(&clause)) } }
            @if let Some(more @ 1..) = least.and_then(|it| it.checked_sub(desk.report.cost)) {
                li { "The best other time would add " (number(more)) " to the cost." }
            }
        }
    }
}

fn other_times(
    desk: &Desk,
    id: &str,
    booking: Option<&Booking>,
    options: &Result<Vec<Alternative>, Refusal>,
) -> Markup {
    let verb = if booking.is_some() {
        "Move here"
    } else {
        "Book here"
    };
    html! {
        @match options.as_deref() {
            Err(refusal) => p.notice { (sentence(&refusal.message)) },
            Ok([]) => (nothing("No other time was found. Clear someone’s marks, or cancel or unpin a meeting in its way.")),
            Ok(options) => ol.card.rows.choices #options { @for option in options {
                @let slot = option.slot.to_string();
                @let others: Vec<_> = option.changes.iter().filter(|it| it.id != id && !desk.report.changes.contains(it)).cloned().collect();
                li {
                    div {
                        strong { (labels::spot(&spot(option))) }
                        @if others.is_empty() { small { "Nothing else changes." } } @else { (changes::list(desk.report, &others[..others.len().min(ROWS)], None)) }
                    }
                    .buttons { a.button href=(desk.preview_url("move", &[("id", id), ("slot", &slot)])) { (verb) } }
                }
            } },
        }
        (any_time(desk, id, booking))
    }
}

fn spot(option: &Alternative) -> Spot {
    let mut spot = Spot::default();
    (spot.slot, spot.start) = (option.slot, option.start);
    spot.place.clone_from(&option.place);
    spot
}

fn any_time(desk: &Desk, id: &str, booking: Option<&Booking>) -> Markup {
    let (timeline, places) = (&desk.event.timeline, &desk.event.places);
    let slots = (now(desk.event).0..timeline.slots().len() as u32).take(CHOICES);
    html! {
        h3.day { "Or choose any time and place" }
        form.inline action=(desk.url("/preview")) {
            input type="hidden" name="do" value="move";
            input type="hidden" name="id" value=(id);
            select name="slot" aria-label="Time" {
                @for slot in slots { option value=(slot + 1) selected[booking.is_some_and(|it| it.slot == slot + 1)] { (timeline.label(SlotId(slot))) } }
            }
            @if !places.is_empty() {
                select name="place" aria-label="Place" {
                    option value="" { "Any place" }
                    @for (_, name) in places.iter().take(CHOICES) { option value=(name) { (name) } }
                }
            }
            button { "Preview" }
        }
    }
}

/// The desk's edits of a meeting, and what the draft and the latest versions did to it.
fn history(desk: &Desk, id: &str) -> Option<Markup> {
    let site = &desk.visit.site;
    let news = site
        .caches
        .of(&desk.handle.id, &site.daemon)
        .news()
        .latest(desk.handle, desk.snapshot);
    let own = |changes: &[Change]| -> Vec<_> {
        changes.iter().filter(|it| it.id == id).cloned().collect()
    };
    let drafted = (html! { "In the draft" }, own(&desk.report.changes));
    let published = news.iter().map(|it| {
        let heading = html! {
            a href={ (desk.url("/version?number=")) (it.version) } { "Version " (it.version) } ", " (moment(it.at, Some(desk.event)))
        };
        (heading, own(&it.changes))
    });
    let steps: Vec<_> = [drafted]
        .into_iter()
        .chain(published)
        .filter(|it| !it.1.is_empty())
        .collect();
    let entries = desk.snapshot.edits.all().iter().rev();
    let entries: Vec<_> = entries
        .filter(|it| it.edit.meeting().is_some_and(|it| it.id == id))
        .collect();
    (!steps.is_empty() || !entries.is_empty()).then(|| {
        html! {
            @if !entries.is_empty() { (edits::listed(desk, &entries)) }
            @for (heading, changes) in &steps {
                h4.day { (heading) }
                .card { (changes::list(desk.report, changes, None)) }
            }
        }
    })
}
