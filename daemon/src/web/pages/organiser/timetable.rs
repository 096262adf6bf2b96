//! The timetable: a row for each person or place, and a column for each slot.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use convene_formats::{Booking, labels};
use convene_heuristics::{PersonId, Problem, SlotId, SlotSet};
use maud::{Markup, html};

use super::Desk;
use super::meeting::has_begun;
use super::schedule::NO_MATCH;
use crate::web::address::encoded;
use crate::web::pages::agenda::heading;
use crate::web::pages::availability::{absences, now, slots_of};
use crate::web::pages::changes::Changed;
use crate::web::pages::frame::nothing;
use crate::web::pages::paging::{Part, Stretches};
use crate::web::pages::search::Search;
use crate::web::pages::words::capitalised;

/// Days are shown side by side while they have no more slots than this.
const COLUMNS: u32 = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    People,
    Places,
}

impl Rows {
    /// The names of the rows that a booking is in.
    fn of(self, booking: &Booking) -> &[String] {
        match self {
            Self::People => &booking.people,
            Self::Places => booking.place.as_slice(),
        }
    }
}

/// What a person or a place does in one slot.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cell<'a> {
    Booked(&'a Booking),
    Busy,
    Closed,
    Free { is_away: bool, is_idle: bool },
}

/// The days to show. Unless others are asked for, they begin with the next booking that the search
/// finds, or else with the last.
pub(super) fn days<'a>(desk: &Desk<'a>) -> Stretches<'a> {
    let (now, search, all) = (now(desk.event), desk.query.search(), desk.report.bookings());
    let (past, ahead) = all.split_at(all.partition_point(|it| it.slot <= now.0));
    let past = past.iter().rev().filter(|_| !search.is_empty());
    let next = ahead.iter().chain(past).find(|it| search.finds_booking(it));
    let first = next.map_or(now, |it| SlotId(it.slot.saturating_sub(1)));
    Stretches::new(&desk.event.timeline, COLUMNS, desk.query.across, first)
}

pub(super) fn show(desk: &Desk, rows: Rows, days: &Stretches, changed: &Changed) -> Markup {
    let found = find_rows(desk, rows);
    if found.is_empty() {
        return nothing(NO_MATCH);
    }
    let part = Part::of(found.len(), desk.query.page);
    let shown = &found[part.range()];
    let mut bookings: HashMap<_, _> = shown.iter().map(|&(_, name)| (name, Vec::new())).collect();
    for booking in desk.report.bookings() {
        for name in rows.of(booking) {
            if let Some(own) = bookings.get_mut(name.as_str()) {
                own.push(booking);
            }
        }
    }
    let table = Table {
        desk,
        rows,
        days,
        changed,
        search: desk.query.search(),
    };
    let things = if rows == Rows::People {
        "people"
    } else {
        "places"
    };
    html! {
        .card.scroll tabindex="0" role="region" aria-label="Timetable" {
            table.timetable.dense[days.slots().len() > 12] data-preview=(desk.preview_url("move", &[])) {
                (table.head())
                tbody { @for &(index, name) in shown { (table.row(index, name, &bookings[name])) } }
            }
        }
        .below {
            ul.legend {
                li.key-booked { "Scheduled" }
                @if !desk.report.changes.is_empty() { li.key-changed { "Changed since publishing" } }
                @if rows == Rows::People && !desk.report.is_groups() { li.key-idle { "Idle" } li.key-busy { "Busy" } }
                li.key-away { "Unavailable" }
                @if table.is_editable() { li.hint { "Drag a meeting to move it, or press Space on it and use the arrow keys." } }
            }
            @if days.slots().len() < desk.event.timeline.slots().len() {
                p.on-paper { "These are some of the days. The print layout, under Download, has them all." }
            }
            (part.pager(desk.query, things))
        }
    }
}

/// The rows whose names match the search or, if none does, those with a booking that does.
fn find_rows<'a>(desk: &Desk<'a>, rows: Rows) -> Vec<(usize, &'a str)> {
    let all: Vec<_> = match rows {
        Rows::People => desk
            .event
            .people
            .iter()
            .filter(|it| desk.event.members(it.0).is_empty())
            .map(|(person, name)| (person.index(), name))
            .collect(),
        Rows::Places => desk
            .event
            .places
            .iter()
            .map(|it| it.1)
            .enumerate()
            .collect(),
    };
    let search = desk.query.search();
    let named: Vec<_> = all
        .iter()
        .copied()
        .filter(|it| search.finds(it.1))
        .collect();
    if !named.is_empty() {
        return named;
    }
    let bookings = desk
        .report
        .bookings()
        .iter()
        .filter(|it| search.finds_booking(it));
    let holders: HashSet<&str> = bookings
        .flat_map(|it| rows.of(it))
        .map(|it| &**it)
        .collect();
    all.into_iter()
        .filter(|it| holders.contains(it.1))
        .collect()
}

struct Table<'a> {
    desk: &'a Desk<'a>,
    rows: Rows,
    days: &'a Stretches<'a>,
    changed: &'a Changed<'a>,
    search: Search,
}

impl Table<'_> {
    /// Whether a break or a night comes before a slot.
    fn is_apart(&self, slot: u32) -> bool {
        !self.desk.event.timeline.slots().follows_on(SlotId(slot))
    }

    fn head(&self) -> Markup {
        let (timeline, now) = (&self.desk.event.timeline, now(self.desk.event));
        let time = |slot| match timeline.start(slot) {
            Some(start) => start.strftime("%H:%M").to_string(),
            None => capitalised(&timeline.time_label(slot)),
        };
        html! {
            thead {
                tr.days {
                    td rowspan="2" {}
                    @for day in self.days.days() {
                        th.apart scope="colgroup" colspan=(day.len()) {
                            span { (timeline.day_label(SlotId(day.start))) }
                            @if day.clone().all(|slot| self.desk.event.is_closed(SlotId(slot))) { " " b.tag { "Closed" } }
                        }
                    }
                }
                tr.slots {
                    @for slot in self.days.slots() {
                        th.apart[self.is_apart(slot)].past[slot < now.0] scope="col" data-slot=(slot + 1) { (time(SlotId(slot))) }
                    }
                }
            }
        }
    }

    fn row(&self, index: usize, name: &str, bookings: &[&Booking]) -> Markup {
        let event = self.desk.event;
        let (away, busy) = match (self.rows, &event.problem) {
            (Rows::People, _) => absences(event, PersonId::new(index)),
            (_, Problem::Meetings(it)) => {
                (it.places[index].unavailable.clone(), SlotSet::default())
            }
            (_, Problem::Groups(it)) => (it.places[index].unavailable.clone(), SlotSet::default()),
        };
        let person = match (self.rows, &event.problem) {
            (Rows::People, Problem::Meetings(problem)) => Some(&problem.people[index]),
            _ => None,
        };
        let minds_idling =
            person.is_some_and(|it| it.weights.idle_period > 0 || it.weights.idle_slot > 0);
        let rested = |end| {
            person
                .and_then(|it| it.gap)
                .map_or(end, |gap| event.timeline.slots().after(end, gap))
        };
        let taken: Vec<_> = bookings
            .iter()
            .filter_map(|&it| Some((slots_of(it, event)?, it)))
            .collect();
        let viewer = (self.rows == Rows::People).then_some(name);
        html! {
            tr data-place=[viewer.is_none().then_some(name)] {
                th scope="row" title=(name) { @if viewer.is_some() { (self.desk.person(name)) } @else { span { (name) } } }
                @for day in self.days.days() {
                    @let cells = cells(&day, &taken, &away, &busy, minds_idling, rested);
                    @let shut = |(slot, cell)| (slot, if event.is_closed(SlotId(slot)) && !matches!(cell, Cell::Booked(_)) { Cell::Closed } else { cell });
                    @let numbered: Vec<_> = day.zip(cells).map(shut).collect();
                    @for run in numbered.chunk_by(|a, b| a.1 == b.1 && a.1 != EMPTY && !self.is_apart(b.0)) {
                        td.apart[self.is_apart(run[0].0)] colspan=[(run.len() > 1).then_some(run.len())] {
                            (self.cell(run[0].1, viewer))
                        }
                    }
                }
            }
        }
    }

    fn cell(&self, cell: Cell, viewer: Option<&str>) -> Markup {
        html! {
            @match cell {
                Cell::Booked(booking) => (self.booking(booking, viewer)),
                Cell::Closed => .cell.closed { "Closed" },
                Cell::Busy => .cell.busy { "Busy" },
                Cell::Free { is_idle: true, is_away } => .cell.idle.away[is_away] { "Idle" },
                Cell::Free { is_away: true, .. } => .cell.away title="Unavailable" { span.unseen { "Unavailable" } },
                Cell::Free { .. } => {},
            }
        }
    }

    fn booking(&self, booking: &Booking, viewer: Option<&str>) -> Markup {
        let desk = self.desk;
        let (title, company) = heading(desk.report, booking, viewer);
        let (change, venue) = (self.changed.of(booking, viewer), labels::venue(booking));
        let time = labels::time(booking);
        let all = [&title, &company, &time, &venue, change.unwrap_or_default()];
        let all: Vec<_> = all.into_iter().filter(|it: &&str| !it.is_empty()).collect();
        let is_pair = company.is_empty() && title == booking.people.join(", ");
        let is_found = !self.search.is_empty() && self.search.finds_booking(booking);
        let is_movable = self.is_editable() && !has_begun(desk, booking);
        html! {
            a.cell.booked.changed[change.is_some()].missed[booking.missed].found[is_found]
                href={ (desk.meeting_pages()) (encoded(&booking.id)) } title=(all.join("\n"))
                draggable=(is_movable) data-id=[is_movable.then_some(&booking.id)] data-slot=(booking.slot) {
                @match &booking.people[..] {
                    [first, second] if is_pair => { strong { (first) } strong { (second) } },
                    _ => {
                        strong { (title) }
                        small { @if viewer.is_some() && !venue.is_empty() { (venue) } @else { (company) } }
                    },
                }
                @if booking.missed { small { "Did not happen" } }
                @if let Some(change) = change { span.unseen { (change) } }
            }
        }
    }

    /// Whether meetings can be dragged.
    fn is_editable(&self) -> bool {
        !self.desk.report.is_groups() && !self.desk.snapshot.is_over
    }
}

const EMPTY: Cell = Cell::Free {
    is_away: false,
    is_idle: false,
};

/// One row's cells for one day.
fn cells<'a>(
    day: &Range<u32>,
    bookings: &[(Range<u32>, &'a Booking)],
    away: &SlotSet,
    busy: &SlotSet,
    minds_idling: bool,
    rested: impl Fn(u32) -> u32,
) -> Vec<Cell<'a>> {
    let unbooked = |slot| match (busy.contains(slot), away.contains(slot)) {
        (true, _) => Cell::Busy,
        (false, is_away) => Cell::Free {
            is_away,
            is_idle: false,
        },
    };
    let mut cells: Vec<_> = day.clone().map(SlotId).map(unbooked).collect();
    for (slots, booking) in bookings {
        for slot in slots.clone().filter(|slot| day.contains(slot)) {
            cells[(slot - day.start) as usize] = Cell::Booked(booking);
        }
    }
    let engaged = (0..cells.len()).filter(|&at| !matches!(cells[at], Cell::Free { .. }));
    for ends in engaged.collect::<Vec<_>>().windows(2) {
        let has_meeting = ends.iter().any(|&at| cells[at] != Cell::Busy);
        // The `gap` that a person requires between two meetings is not idle time.
        let end = day.start + ends[0] as u32 + 1;
        let is_between_two = ends.iter().all(|&at| cells[at] != Cell::Busy);
        let first = if is_between_two { rested(end) } else { end } - day.start;
        for cell in &mut cells[ends[1].min(first as usize)..ends[1]] {
            if let Cell::Free { is_idle, .. } = cell {
                *is_idle = minds_idling && has_meeting;
            }
        }
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_is_idle_between_a_meeting_and_any_engagement() {
        let (meeting, slots) = (Booking::default(), |at: &[u32]| {
            at.iter().copied().map(SlotId).collect()
        });
        let bookings = [(15..16, &meeting), (18..19, &meeting)];
        let cells = cells(
            &(10..20),
            &bookings,
            &slots(&[16, 19]),
            &slots(&[11, 13]),
            true,
            |end| end,
        );
        let letter = |cell| match cell {
            Cell::Booked(_) => 'M',
            Cell::Busy => 'B',
            Cell::Free { is_idle: true, .. } => 'i',
            Cell::Free { .. } | Cell::Closed => '.',
        };
        assert_eq!(
            cells.into_iter().map(letter).collect::<String>(),
            ".B.BiMiiM."
        );
    }
}
