//! Reads a schedule from a sheet that convene wrote, and that may have been edited by hand.

use std::borrow::Cow;

use convene_heuristics::{Problem, SlotId};
use jiff::civil::Date;

use crate::decode::sheet::guard::unguard;
use crate::decode::sheet::{Cell, Row, Sheet};
use crate::decode::when::{Clock, DateOrder, Day};
use crate::error::{Error, Result, quote};
use crate::event::poll::Mark;
use crate::names::fold;
use crate::{Booking, Event, Moment, Report, Timeline, Totals, Unplaced};

/// Reads the first of `sheets` that has a schedule's header. Each booking gets a time or a slot
/// number, but not both.
pub(super) fn read(sheets: &[Sheet], event: &Event) -> Result<Report> {
    let is_groups = matches!(event.problem, Problem::Groups(_));
    let mut report = Report {
        totals: is_groups.then(Totals::default),
        ..Report::default()
    };
    for sheet in sheets {
        let mut rows = sheet.rows();
        let Some(columns) = rows.find_map(|row| Columns::of(row, event, is_groups)) else {
            continue;
        };
        // A printed list may repeat its header on each page.
        let rows = rows.filter(|row| {
            !row.cells()
                .map(|it| it.text)
                .eq(columns.header.cells().map(|it| it.text))
        });
        if is_groups {
            let groups = rows.map(|row| columns.group(row).transpose());
            report.groups = groups.flatten().collect::<Result<_>>()?;
        } else {
            for row in rows {
                columns.add_meeting(row, &mut report)?;
            }
        }
        return Ok(report);
    }
    let wanted = match (is_groups, event.timeline.is_dated()) {
        (true, _) => "`Date`, `Time` and one for each person",
        (false, true) => "`Id`, `Date`, `Start` and `Place`",
        (false, false) => "`Id`, `Slot` and `Place`",
    };
    Err(
        Error::new("no row is the header of a schedule of this event")
            .cure(format!(
                "It needs the columns {wanted}, as `convene solve --out` writes them"
            ))
            .in_file(&sheets[0].path),
    )
}

/// The positions of a schedule's columns.
struct Columns<'a> {
    event: &'a Event,
    /// The event's days.
    dates: Vec<Date>,
    header: Row<'a>,
    id: Option<u32>,
    title: Option<u32>,
    date: Option<u32>,
    /// A time of day if the event has dates, else a slot's number.
    start: u32,
    end: Option<u32>,
    place: Option<u32>,
    people: Option<u32>,
}

impl<'a> Columns<'a> {
    fn of(header: Row<'a>, event: &'a Event, is_groups: bool) -> Option<Self> {
        let named = |names: &'static [&str]| {
            let cells = header
                .cells()
                .filter(move |cell| names.contains(&&*fold(cell.text)));
            cells.map(|cell| cell.column)
        };
        let start = match (is_groups, event.timeline.is_dated()) {
            (true, _) => named(&["time"]).next()?,
            (false, true) => named(&["start", "time"]).next()?,
            (false, false) => named(&["slot"]).next()?,
        };
        let id = named(&["id", "meeting"]).next();
        let date = named(&["date", "day"]).next();
        // In a groups sheet, a person may have the same name as a column. People's columns lie
        // between `Time` and `Place`, so the outermost match is the real column.
        let place = named(&["place"]).next_back();
        let has_place = !event.places.is_empty() || event.people.find("place").is_none();
        if is_groups { date } else { id }.map(|_| Self {
            event,
            dates: dates(&event.timeline),
            header,
            id,
            title: named(&["title"]).next(),
            date,
            start,
            end: named(&["end"]).next().filter(|_| !is_groups),
            place: place.filter(|_| has_place || !is_groups),
            people: named(&["people"]).next(),
        })
    }

    /// Adds the meeting in a row to `report`. One that has no time is unplaced.
    fn add_meeting(&self, row: Row, report: &mut Report) -> Result<()> {
        let cell = row.get(self.id.unwrap_or_default());
        let id = unguard(cell.sound()?.text).into_owned();
        let people = text(row, self.people).unwrap_or_default();
        let people = people.split(';').map(str::trim).filter(|it| !it.is_empty());
        let people = people.map(str::to_owned).collect();
        match (id.is_empty(), row.get(self.start).text.is_empty()) {
            (true, true) => {}
            (true, false) => return Err(cell.error("this row has a time but no meeting's id")),
            (false, true) => report.unplaced.push(Unplaced {
                id,
                people,
                ..Unplaced::default()
            }),
            (false, false) => report.meetings.push(Booking {
                id,
                title: text(row, self.title).map(Cow::into_owned),
                people,
                ..self.spot(row)?
            }),
        }
        Ok(())
    }

    /// The group in a row, unless nobody is marked in it.
    fn group(&self, row: Row) -> Result<Option<Booking>> {
        let is_footer = ["total", "totals", "sum", "count"].contains(&&*fold(row.first().text));
        let others = [self.date, Some(self.start), self.place];
        let mut people = Vec::new();
        for cell in row
            .cells()
            .filter(|cell| !is_footer && !others.contains(&Some(cell.column)))
        {
            let name = unguard(self.header.get(cell.column).text);
            match Mark::parse(cell.text) {
                Some(Mark::Yes) if name.is_empty() => {
                    return Err(cell.error("this column has no person's name above it"));
                }
                Some(Mark::Yes) => people.push(name.into_owned()),
                Some(Mark::No) => {}
                // The column is not a person's, so the cell is the organiser's own remark.
                _ if self.event.people.find(&name).is_none() => {}
                _ => {
                    let error = Error::new(format!("{} is not a mark", quote(cell.text)));
                    return Err(
                        cell.blame(error.cure("Put 1 under each member, and leave the rest empty"))
                    );
                }
            }
        }
        if people.is_empty() {
            return Ok(None);
        }
        Ok(Some(Booking {
            people,
            ..self.spot(row)?
        }))
    }

    /// A booking of a row's time and place.
    fn spot(&self, row: Row) -> Result<Booking> {
        let mut booking = Booking {
            place: text(row, self.place).map(Cow::into_owned),
            ..Booking::default()
        };
        let cell = row.get(self.start);
        if !self.event.timeline.is_dated() {
            booking.slot = number(cell, "slot")?;
            self.check_day(row, booking.slot)?;
            return Ok(booking);
        }
        let date = self.date(row)?;
        let (time, offset) = cell.text.split_once(" UTC").unwrap_or((cell.text, ""));
        let unreadable = || {
            let error = Error::new(format!("{} is not a time", quote(cell.text)));
            cell.blame(error.cure("Write it like 09:20"))
        };
        let clock = Clock::parse(time).ok_or_else(unreadable)?;
        let start = format!("{}{offset}", clock.start_on(date));
        booking.start = Some(start.parse().map_err(|_| unreadable())?);
        let end = || Some(Clock::parse(&text(row, self.end)?)?.start_on(date));
        booking.end = clock.end_on(date).or_else(end).map(|clock| Moment {
            clock,
            offset: None,
        });
        Ok(booking)
    }

    /// Checks that an undated row's day agrees with its slot. If only one of them was edited, there
    /// is no telling which is meant.
    fn check_day(&self, row: Row, slot: u32) -> Result<()> {
        let slots = self.event.timeline.slots();
        let cell = self.date.map(|column| row.get(column));
        let known =
            |cell: &Cell| !cell.text.is_empty() && (1..=slots.len()).contains(&(slot as usize));
        if let Some(cell) = cell.filter(known) {
            let (given, day) = (number(cell, "day")?, slots[SlotId(slot - 1)].day + 1);
            if given != day {
                let error = Error::new(format!("slot {slot} is on day {day}, not day {given}"));
                return Err(cell.blame(error.cure("Change both, or empty this cell")));
            }
        }
        Ok(())
    }

    /// A row's date. A partial, missing or ambiguous date, such as 3/4/2030, is accepted if only
    /// one of the event's days fits it.
    fn date(&self, row: Row) -> Result<Date> {
        let cell = row.get(self.date.unwrap_or(self.start));
        let refuse = |error: Error| cell.blame(error.cure("Write the date like 2030-03-12"));
        let written = text(row, self.date);
        let day = written.as_deref().map_or(Some(Day::default()), Day::parse);
        let day =
            day.ok_or_else(|| refuse(Error::new(format!("{} is not a date", quote(cell.text)))))?;
        let settled = day.settle(|| cell.sheet.date_order());
        if let Some(date) = settled.as_ref().ok().and_then(|day| day.date()) {
            return Ok(date);
        }
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
        let readings = orders.map(|order| day.settle(|| cell.sheet.date_order().or(Some(order))));
        let fits = |date: &&Date| readings.iter().flatten().any(|day| day.matches(**date));
        match self.dates.iter().filter(fits).collect::<Vec<_>>()[..] {
            [&date] => Ok(date),
            _ => Err(refuse(settled.err().unwrap_or_else(|| {
                Error::new("this row does not say which day of the event it is on")
            }))),
        }
    }
}

fn dates(timeline: &Timeline) -> Vec<Date> {
    let slots = timeline.slots();
    let firsts = (0..slots.days()).map(|day| SlotId(slots.of_day(day).start));
    firsts
        .filter_map(|slot| Some(timeline.start(slot)?.date()))
        .collect()
}

fn text(row: Row<'_>, column: Option<u32>) -> Option<Cow<'_, str>> {
    Some(unguard(row.get(column?).text)).filter(|text| !text.is_empty())
}

/// Reads `7`, with or without its `noun` before it.
fn number(cell: Cell, noun: &str) -> Result<u32> {
    let text = fold(cell.text);
    let number = text.trim_start_matches(noun).trim();
    let number = number.strip_suffix(".0").unwrap_or(number);
    number.parse().map_err(|_| {
        let error = Error::new(format!(
            "{} is not the number of a {noun}",
            quote(cell.text)
        ));
        cell.blame(error.cure("Write it like 7"))
    })
}
