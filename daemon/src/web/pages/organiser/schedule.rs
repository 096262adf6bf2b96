//! The Schedule tab: the switch between its views, and the views that are lists.

use maud::{Markup, html};

use super::timetable::{self, Rows};
use super::{Desk, pairs, rounds, unplaced};
use crate::web::pages::agenda;
use crate::web::pages::changes::Changed;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::Part;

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
    let (days, search) = (timetable::days(desk), desk.query.search());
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
        div { @if !search.is_empty() { (unplaced::among(desk, |it| search.finds_unplaced(it))) } }
    }
}

fn listed(desk: &Desk, changed: &Changed) -> Markup {
    let (search, all) = (desk.query.search(), desk.report.bookings());
    let found: Vec<_> = all.iter().filter(|it| search.finds_booking(it)).collect();
    let part = Part::of(found.len(), desk.query.page);
    html! {
        @if all.is_empty() {
            (nothing("Nothing is scheduled."))
        } @else if found.is_empty() {
            (nothing(NO_MATCH))
        } @else if desk.report.is_groups() {
            (rounds::show(desk, &found[part.range()], changed))
            (part.pager(desk.query, "groups"))
        } @else {
            (agenda::by_day(desk.report, &found[part.range()], changed, Some(&desk.meeting_pages())))
            (part.pager(desk.query, "meetings"))
        }
    }
}
