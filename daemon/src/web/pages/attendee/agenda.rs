//! An attendee's agenda on the day: what is on now, what comes next, and all the rest.
//!
//! Each meeting carries its times, so that `clock.js` can follow the clock without the network.

use std::ops::Range;

use convene_formats::telling::Update;
use convene_formats::{Booking, Report, labels};
use jiff::Timestamp;
use maud::{Markup, html};

use super::Attendee;
use crate::web::pages::agenda::{is_same_day, particulars};
use crate::web::pages::words::count;

/// How many upcoming meetings get a card, so that the page can advance while the phone is offline.
const READY: usize = 8;

/// Days that are over, and days far ahead, are folded away once they have more rows than this.
const UNFOLDED: usize = 30;

/// A meeting, a group or a regular class.
pub(super) struct Item {
    pub(super) booking: Booking,
    pub(super) is_class: bool,
    /// When it is, if the slots have dates.
    pub(super) time: Option<Range<Timestamp>>,
    /// Whether the item is still ahead and in time that the person has marked, so that it awaits a
    /// repair.
    pub(super) is_in_marked_time: bool,
}

/// One person's items in order of time, at one moment.
pub(super) struct Agenda {
    pub(super) report: Report,
    pub(super) items: Vec<Item>,
    pub(super) now: Timestamp,
}

impl Agenda {
    fn is_past(&self, item: &Item) -> bool {
        item.time.as_ref().is_some_and(|it| it.end <= self.now)
    }

    pub(super) fn has_begun(&self, item: &Item) -> bool {
        item.time.as_ref().is_some_and(|it| it.start <= self.now)
    }
}

impl Item {
    /// The value of `data-times`: the start and the end in milliseconds, and the event's UTC offset
    /// in seconds.
    fn times(&self) -> Option<String> {
        let (time, start) = (self.time.as_ref()?, self.booking.start?);
        let offset = start
            .offset
            .map(|it| format!(" {}", it.seconds()))
            .unwrap_or_default();
        Some(format!(
            "{} {}{offset}",
            time.start.as_millisecond(),
            time.end.as_millisecond()
        ))
    }
}

impl Attendee {
    /// What is under way and what comes next, on cards that fill a phone's first screen.
    pub(super) fn now_and_next(&self, agenda: &Agenda, updates: &[&Update]) -> Markup {
        let ahead = agenda
            .items
            .iter()
            .filter(|it| it.time.is_some() && !agenda.is_past(it) && !it.booking.missed);
        let ahead: Vec<_> = ahead.take(READY).collect();
        let next = ahead
            .iter()
            .find(|it| !agenda.has_begun(it))
            .map(|it| it.booking.start);
        html! {
            section #now aria-label="Now and next" {
                @for item in ahead {
                    @let (booking, is_on) = (&item.booking, agenda.has_begun(item));
                    @let (title, company) = labels::heading(&agenda.report, booking, agenda.report.agenda_of.as_deref());
                    article.card.current[is_on] hidden[!is_on && next != Some(booking.start)] data-times=[item.times()] {
                        p.eyebrow { span.turn { @if is_on { "Now" } @else { "Next" } } " · " (labels::day(booking)) }
                        p.hours { (labels::time(booking)) small.local {} }
                        h2 { (title) (self.tags(agenda, item, updates)) }
                        @if !company.is_empty() { p.quiet { "With " (company) } }
                        @if booking.place.is_some() || booking.location.is_some() { p.venue { (labels::venue(booking)) } }
                        (particulars(booking))
                    }
                }
            }
        }
    }

    /// Every item, under a heading for each day.
    pub(super) fn days(&self, agenda: &Agenda, updates: &[&Update]) -> Markup {
        let days: Vec<_> = agenda
            .items
            .chunk_by(|a, b| is_same_day(&a.booking, &b.booking))
            .collect();
        let over = days
            .iter()
            .take_while(|day| day.iter().all(|it| agenda.is_past(it)));
        let has_many_over = over.clone().map(|it| it.len()).sum::<usize>() > UNFOLDED;
        let (earlier, rest) = days.split_at(if has_many_over { over.count() } else { 0 });
        let mut rows = 0;
        let near = rest.iter().take_while(|day| {
            rows += day.len();
            rows - day.len() < UNFOLDED
        });
        let (near, later) = rest.split_at(near.count());
        let list = |days: &[&[Item]]| {
            html! {
                @for day in days {
                    h3.day { (labels::day(&day[0].booking)) }
                    ol.card.rows.agenda { @for item in *day { (self.row(agenda, item, updates)) } }
                }
            }
        };
        let folded = |days: &[&[Item]], one, many| {
            html! {
                @if !days.is_empty() { details.fold { summary { (count(days.len(), one, many)) } (list(days)) } }
            }
        };
        html! {
            div { (folded(earlier, "earlier day", "earlier days")) }
            div { (list(near)) }
            div { (folded(later, "later day", "later days")) }
        }
    }

    fn row(&self, agenda: &Agenda, item: &Item, updates: &[&Update]) -> Markup {
        let booking = &item.booking;
        let (title, company) =
            labels::heading(&agenda.report, booking, agenda.report.agenda_of.as_deref());
        let is_past = agenda.is_past(item);
        html! {
            li.past[is_past].current[!is_past && agenda.has_begun(item)] data-times=[item.times()] data-key=(booking.id) {
                span.when { (labels::time(booking)) small.local {} }
                .what {
                    strong { (title) }
                    (self.tags(agenda, item, updates))
                    @if !company.is_empty() { small { (company) } }
                }
                span.where { (labels::venue(booking)) }
                .more { (particulars(booking)) (self.decline_form(agenda, item)) }
            }
        }
    }

    /// The tags on an item, such as "Optional" or "Moved". `updates` must have the latest first.
    fn tags(&self, agenda: &Agenda, item: &Item, updates: &[&Update]) -> Markup {
        let booking = &item.booking;
        let update = updates
            .iter()
            .find(|it| it.id == booking.id && it.to.is_some() && !item.is_class);
        let pending = if self.has_declined(booking) {
            Some("You declined this")
        } else {
            item.is_in_marked_time.then_some("In time that you marked")
        };
        html! {
            @if item.is_class { " " span.tag { "Regular class" } }
            @if labels::is_optional(booking, agenda.report.agenda_of.as_deref()) { " " span.tag { "Optional" } }
            @if booking.missed { " " span.tag.bad { "Did not happen" } }
            @if let Some(update) = update { " " span.tag.change { (update.kind.label()) } }
            @if let Some(pending) = pending {
                " " span.tag.bad { (pending) }
                small { @if self.is_repairing() { "The schedule is being changed." } @else { "The change waits for the organiser." } }
            }
        }
    }
}
