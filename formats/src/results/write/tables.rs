//! The tables of a report, independent of the format in which they are written.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;

use super::labels;
use crate::{Booking, Moment, Report, Unplaced};

/// The most places side by side in a grid: what fits across a page.
const PLACES_ACROSS: usize = 7;

/// A table whose rows are made lazily, because a large event has millions of cells.
pub(super) struct Table<'a> {
    pub(super) title: String,
    pub(super) header: Vec<&'a str>,
    pub(super) rows: Box<dyn Iterator<Item = Vec<Cell<'a>>> + 'a>,
}

#[derive(Clone)]
pub(super) enum Cell<'a> {
    Text(Cow<'a, str>),
    Number(u64),
}

pub(super) const EMPTY: Cell = Cell::Text(Cow::Borrowed(""));

pub(super) fn text<'a>(text: impl Into<Cow<'a, str>>) -> Cell<'a> {
    Cell::Text(text.into())
}

fn maybe<'a>(given: Option<impl Into<Cow<'a, str>>>) -> Cell<'a> {
    given.map_or(EMPTY, text)
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

pub(super) fn table<'a>(
    title: impl Into<String>,
    header: impl Into<Vec<&'a str>>,
    rows: impl Iterator<Item = Vec<Cell<'a>>> + 'a,
) -> Table<'a> {
    Table {
        title: title.into(),
        header: header.into(),
        rows: Box::new(rows),
    }
}

/// The schedule in the form that can be edited and read back.
pub(super) fn schedule(report: &Report) -> Table<'_> {
    if report.is_groups() {
        seating(report)
    } else {
        meetings(report)
    }
}

/// A row for each meeting, placed or not. The time is given in either `Start` or `Slot` but not
/// both, so that an edit cannot make them disagree.
fn meetings(report: &Report) -> Table<'_> {
    let any = |has: fn(&Booking) -> bool| report.meetings.iter().any(has);
    let undated = any(|it| it.start.is_none());
    let columns = [
        ("Id", true),
        ("Title", any(|it| it.title.is_some())),
        ("Date", !undated),
        ("Start", !undated),
        ("End", !undated),
        ("Day", undated),
        ("Slot", undated),
        ("Place", true),
        ("Location", any(|it| it.location.is_some())),
        ("People", true),
        ("Unplaced", !report.unplaced.is_empty()),
    ];
    let start = start_times(report);
    let placed = report.meetings.iter().map(move |it| {
        [
            text(&it.id),
            maybe(it.title.as_ref()),
            maybe(it.date().map(|date| date.to_string())),
            maybe(it.start.map(&start)),
            maybe(it.end.map(labels::clock)),
            it.day.map_or(EMPTY, |day| Cell::Number(day.into())),
            Cell::Number(it.slot.into()),
            maybe(it.place.as_ref()),
            maybe(it.location.as_ref()),
            text(it.people.join("; ")),
            EMPTY,
        ]
    });
    let unplaced = report.unplaced.iter().map(|it| {
        let mut row = [EMPTY; 11];
        let [id, .., people, reason] = &mut row;
        (*id, *people, *reason) = (text(&it.id), text(it.people.join("; ")), text(&it.reason));
        row
    });
    let rows = placed.chain(unplaced).map(move |row| {
        let cells = row.into_iter().zip(columns);
        cells
            .filter_map(|(cell, (_, used))| used.then_some(cell))
            .collect()
    });
    let header: Vec<_> = columns.iter().filter(|it| it.1).map(|it| it.0).collect();
    table("Schedule", header, rows)
}

/// A row for each group and a column for each person, with 1 under its members.
fn seating(report: &Report) -> Table<'_> {
    let mut header = vec!["Date", "Time"];
    let mut columns = FxHashMap::default();
    let seated = report.groups.iter().flat_map(|group| &group.people);
    for name in report.people.iter().chain(seated) {
        columns.entry(name).or_insert_with(|| {
            header.push(name);
            header.len() - 1
        });
    }
    let has_places = report.groups.iter().any(|group| group.place.is_some());
    let (width, start) = (header.len(), start_times(report));
    header.extend(has_places.then_some("Place"));
    let rows = report.groups.iter().map(move |group| {
        let mut row = vec![EMPTY; width];
        (row[0], row[1]) = match group.start.zip(group.end) {
            Some((from, to)) => (
                text(from.clock.date().to_string()),
                text(match start(from) {
                    plain if plain.len() == "09:20".len() => {
                        format!("{plain}-{}", labels::clock(to))
                    }
                    with_offset => with_offset,
                }),
            ),
            None => (text(labels::day(group)), text(labels::time(group))),
        };
        for name in &group.people {
            row[columns[name]] = Cell::Number(1);
        }
        row.extend(has_places.then(|| maybe(group.place.as_ref())));
        row
    });
    table("Schedule", header, rows)
}

/// Writes a start as `09:20`, or as `02:30 UTC+01:00` in the hour that a clock change repeats.
fn start_times(report: &Report) -> impl Fn(Moment) -> String + use<> {
    let zone = (report.timezone.as_ref()).and_then(|name| TimeZone::get(name).ok());
    move |start| {
        let repeated = |zone: &TimeZone| zone.to_ambiguous_timestamp(start.clock).is_ambiguous();
        if zone.as_ref().is_some_and(repeated) {
            let iso = start.to_string();
            format!(
                "{} UTC{}",
                labels::clock(start),
                &iso[iso.len() - "+01:00".len()..]
            )
        } else {
            labels::clock(start)
        }
    }
}

/// The bookings of each day.
pub(super) fn days(report: &Report) -> impl Iterator<Item = &[Booking]> {
    report
        .bookings()
        .chunk_by(|a, b| a.day_key() == b.day_key())
}

/// For each day, a row for each booking.
pub(super) fn timetables(report: &Report) -> impl Iterator<Item = Table<'_>> {
    let viewer = report.agenda_of.as_deref();
    days(report).map(move |day| {
        let rows = day.iter().map(move |it| {
            let cells = [
                labels::time(it),
                labels::venue(it),
                labels::headline(report, it, viewer),
            ];
            cells.map(text).into()
        });
        table(labels::day(&day[0]), ["Time", "Place", "Who"], rows)
    })
}

/// For each day, grids with a row for each time and a column for each place, split to fit the width
/// of a page. Bookings without a place are left out.
pub(super) fn grids(report: &Report) -> impl Iterator<Item = Table<'_>> {
    days(report).flat_map(move |day| {
        let places = sorted_by_name(day.iter().filter_map(|it| Some((it.place.as_deref()?, it))));
        let across = places
            .len()
            .div_ceil(places.len().div_ceil(PLACES_ACROSS).max(1));
        let grids = places
            .chunks(across.max(1))
            .map(|places| grid(report, places));
        grids.collect::<Vec<_>>()
    })
}

fn grid<'a>(report: &'a Report, places: &[(&'a str, Vec<&'a Booking>)]) -> Table<'a> {
    let mut rows = BTreeMap::new();
    for booking in places.iter().flat_map(|place| &place.1) {
        rows.entry(booking.slot).or_insert_with(|| {
            let mut row = vec![EMPTY; 1 + places.len()];
            row[0] = text((booking.start).map_or(format!("Slot {}", booking.slot), labels::clock));
            row
        });
    }
    for (column, (_, bookings)) in places.iter().enumerate() {
        for booking in bookings {
            let headline = labels::headline(report, booking, None);
            let last = booking.last_slot.unwrap_or(0).max(booking.slot);
            for (&slot, row) in rows.range_mut(booking.slot..=last) {
                row[1 + column] = text(match (slot == booking.slot, booking.last_slot) {
                    (true, None) => headline.clone(),
                    (true, Some(_)) => format!("{headline} ({})", labels::time(booking)),
                    (false, _) => "(continued)".to_owned(),
                });
            }
        }
    }
    let header: Vec<_> = ["Time"]
        .into_iter()
        .chain(places.iter().map(|it| it.0))
        .collect();
    table(labels::day(places[0].1[0]), header, rows.into_values())
}

/// A table of bookings for each person. There are none if the report is itself one person's agenda.
pub(super) fn agendas(report: &Report) -> impl Iterator<Item = Table<'_>> {
    let bookings = report
        .bookings()
        .iter()
        .filter(|_| report.agenda_of.is_none());
    let seats = bookings.flat_map(|it| it.concerned().map(move |name| (&**name, it)));
    sorted_by_name(seats).into_iter().map(move |(person, own)| {
        let rows = own.into_iter().map(move |it| {
            let mut lines = vec![labels::agenda_line(report, it, person)];
            lines.extend(labels::particulars(it));
            [
                labels::day(it),
                labels::time(it),
                labels::venue(it),
                lines.join("\n"),
            ]
            .map(text)
            .into()
        });
        table(person, ["Day", "Time", "Place", "With"], rows)
    })
}

/// Groups `items` by name, with the names in natural order.
pub(super) fn sorted_by_name<'a, T>(
    items: impl Iterator<Item = (&'a str, T)>,
) -> Vec<(&'a str, Vec<T>)> {
    let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (name, item) in items {
        by_name.entry(name).or_default().push(item);
    }
    let mut by_name: Vec<_> = by_name.into_iter().collect();
    by_name.sort_unstable_by(|a, b| labels::natural_order(a.0, b.0));
    by_name
}

/// What to call a meeting in a row that names its people too.
fn name<'a>(id: &'a str, title: Option<&'a str>, people: &[String]) -> Cell<'a> {
    Cell::Text(labels::subject_of(id, title, people).unwrap_or(id.into()))
}

pub(super) fn unplaced(unplaced: &[Unplaced]) -> Table<'_> {
    let rows = unplaced.iter().map(|it| {
        let name = name(&it.id, it.title.as_deref(), &it.people);
        vec![name, text(it.people.join(", ")), text(&it.reason)]
    });
    table("Unplaced", ["Meeting", "People", "Reason"], rows)
}

pub(super) fn changes(report: &Report) -> Table<'_> {
    let way = labels::ways(report);
    let rows = report.changes.iter().map(move |it| {
        let [from, to] = way(it);
        vec![
            text(it.change.key().replace('_', " ")),
            name(&it.id, it.title.as_deref(), &it.people),
            text(labels::recipients(report, it)),
            maybe(from),
            maybe(to),
            maybe(it.reason.as_ref()),
        ]
    });
    let what = if report.is_groups() {
        "Group"
    } else {
        "Meeting"
    };
    table(
        "Changes",
        ["Change", what, "People", "From", "To", "Reason"],
        rows,
    )
}

pub(super) fn costs(costs: &BTreeMap<String, u64>) -> Table<'_> {
    let rows = costs
        .iter()
        .map(|(term, &cost)| vec![text(term), Cell::Number(cost)]);
    let total = vec![text("total"), Cell::Number(costs.values().sum())];
    table("Cost", ["Term", "Cost"], rows.chain([total]))
}

pub(super) fn charges(charges: &[crate::Cost]) -> Table<'_> {
    let rows = charges.iter().map(|it| {
        vec![
            text(it.term),
            Cell::Number(it.cost),
            text(&it.bearer),
            maybe(it.when.as_ref()),
        ]
    });
    table(
        "Who bears the cost",
        ["Term", "Cost", "Bearer", "When"],
        rows,
    )
}
