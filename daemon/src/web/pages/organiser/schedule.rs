//! The schedule's tab: its views, and those of them that are lists.

use convene_formats::{Booking, labels};
use maud::{Markup, html};

use super::timetable::{self, Rows};
use super::{Desk, pairs};
use crate::web::pages::agenda;
use crate::web::pages::changes::Changed;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::Part;
use crate::web::pages::words::count;

pub(super) const NO_MATCH: &str = "Nothing matches.";

pub(super) fn show(desk: &Desk) -> Markup {
    let is_groups = desk.report.is_groups();
    let views = [
        ("rounds", "Rounds", is_groups),
        ("people", "By person", !desk.event.people.is_empty()),
        ("places", "By place", !desk.event.places.is_empty()),
        ("list", "List", !is_groups),
        ("pairs", "Who meets whom", is_groups),
    ];
    let views: Vec<_> = views.into_iter().filter(|view| view.2).collect();
    let asked = views.iter().find(|view| view.0 == desk.query.view);
    let view = asked.unwrap_or(&views[0]).0;
    let changed = Changed::new(&desk.report.changes);
    let days = timetable::days(desk);
    let to = |key: &str| {
        desk.query
            .with(|it| (it.view, it.page, it.across) = (key.into(), None, None))
    };
    html! {
        .toolbar {
            nav.switch aria-label="View" {
                @for (key, name, _) in &views {
                    a href=(to(key)) aria-current=[(*key == view).then_some("true")] { (name) }
                }
            }
            form.filter role="search" {
                input type="hidden" name="view" value=(view);
                (desk.search_box("Search"))
                @if matches!(view, "people" | "places") { (days.picker()) }
            }
        }
        div {
            @match view {
                "people" => (timetable::show(desk, Rows::People, &days, &changed)),
                "places" => (timetable::show(desk, Rows::Places, &days, &changed)),
                "pairs" => (pairs::show(desk)),
                _ => (listed(desk, &changed)),
            }
        }
    }
}

/// Whether a booking's id, title, place or any of its people is what `matches` looks for.
pub(super) fn mentions(booking: &Booking, matches: impl Fn(&str) -> bool) -> bool {
    let texts = [&booking.id]
        .into_iter()
        .chain(&booking.title)
        .chain(&booking.place);
    texts.chain(&booking.people).any(|text| matches(text))
}

fn listed(desk: &Desk, changed: &Changed) -> Markup {
    let matches = desk.query.matcher();
    let all = desk.report.bookings();
    let found: Vec<_> = all.iter().filter(|it| mentions(it, &matches)).collect();
    let part = Part::of(found.len(), desk.query.page);
    html! {
        @if all.is_empty() {
            (nothing("Nothing is scheduled."))
        } @else if found.is_empty() {
            (nothing(NO_MATCH))
        } @else if desk.report.is_groups() {
            (rounds(&found[part.range()], changed))
            (part.pager(desk.query, "groups"))
        } @else {
            (agenda::by_day(desk.report, &found[part.range()], changed))
            (part.pager(desk.query, "meetings"))
        }
    }
}

fn rounds(groups: &[&Booking], changed: &Changed) -> Markup {
    html! {
        @for round in groups.chunk_by(|a, b| a.slot == b.slot) {
            .round {
                h3.day { (labels::day(round[0])) small { (labels::time(round[0])) } }
                ul {
                    @for group in round {
                        li.card {
                            p.facts {
                                @if let Some(place) = &group.place { span { (place) } }
                                span { (count(group.people.len(), "person", "people")) }
                                @if changed.of(group, None).is_some() { b.tag.change { "Changed" } }
                            }
                            strong { (group.people.join(", ")) }
                        }
                    }
                }
            }
        }
    }
}
