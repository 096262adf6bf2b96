//! Meetings or groups as a list in order of time.

pub(super) use convene_formats::labels::heading;
use convene_formats::{Booking, Report, labels};
use maud::{Markup, html};

use super::changes::Changed;
use crate::web::address::encoded;

/// `text` as a link to the page of meeting `id`. `pages` is the URL prefix of those pages. Without
/// it, the text is not linked.
pub(super) fn linked(text: &str, id: &str, pages: Option<&str>) -> Markup {
    html! {
        @if let Some(pages) = pages { a href={ (pages) (encoded(id)) } { (text) } } @else { (text) }
    }
}

/// A booking's details and links.
pub(super) fn particulars(booking: &Booking) -> Markup {
    html! {
        @for details in booking.all_details() { p.details { (details) } }
        @for link in booking.links() {
            a.link href=(link) rel="noreferrer" target="_blank" { (link.split_once("://").map_or(link, |it| it.1)) }
        }
    }
}

pub(super) fn is_same_day(a: &Booking, b: &Booking) -> bool {
    (a.day_date(), a.day) == (b.day_date(), b.day)
}

/// Some of the bookings of `report`, under a heading for each day.
pub(super) fn by_day(
    report: &Report,
    bookings: &[&Booking],
    changed: &Changed,
    pages: Option<&str>,
) -> Markup {
    let viewer = report.agenda_of.as_deref();
    html! {
        @for day in bookings.chunk_by(|a, b| is_same_day(a, b)) {
            h3.day { (labels::day(day[0])) }
            ol.card.rows.agenda {
                @for booking in day {
                    @let (title, company) = heading(report, booking, viewer);
                    li {
                        span.when { (labels::time(booking)) }
                        span.what {
                            strong { (linked(&title, &booking.id, pages)) }
                            @if labels::is_optional(booking, viewer) { " " span.tag { "Optional" } }
                            @if booking.missed { " " span.tag.bad { "Did not happen" } }
                            @if let Some(change) = changed.of(booking, viewer) { " " span.tag.change { (change) } }
                            @if !company.is_empty() { small { (company) } }
                        }
                        span.where { (labels::venue(booking)) }
                    }
                }
            }
        }
    }
}
