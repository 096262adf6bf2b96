//! The times that a poll offers.

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::times::{self, Written};
use crate::decode::sheet::Cell;
use crate::decode::when::{Clock, Day, LazyOrder, When};
use crate::error::{Error, Result, quote};
use crate::limits;

/// The length in minutes of a time that has only a start, unless the poll's times are closer
/// together.
const USUAL_MINUTES: u32 = 60;

/// One time that people answer for.
#[derive(Clone)]
pub(super) struct Choice<'a> {
    /// The cell with the most specific part of the time, for messages.
    pub(super) cell: Cell<'a>,
    pub(super) day: Option<Day>,
    /// Its day as it is written.
    pub(super) day_label: String,
    pub(super) time: Time<'a>,
    /// Whether its end is a guess.
    pub(super) is_open_ended: bool,
    /// The zone of its clock, if the poll says.
    pub(super) zone: Option<TimeZone>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Time<'a> {
    WholeDay,
    Clock(Clock),
    /// A range between two instants, independent of any time zone.
    Exact(Timestamp, Timestamp),
    /// A time in words, such as `Lunch`.
    Words(&'a str),
}

impl<'a> Choice<'a> {
    /// Combines `cells`, which go from the most general (a month) to the most specific (a time of
    /// day).
    pub(super) fn read(cells: &[Cell<'a>], order: LazyOrder) -> Result<Self> {
        let mut choice = Self {
            cell: cells[0],
            day: None,
            day_label: String::new(),
            time: Time::WholeDay,
            is_open_ended: false,
            zone: None,
        };
        let (mut day_cell, mut until) = (cells[0], None);
        for &cell in cells {
            choice.cell = cell.sound()?;
            let (when, text) = match times::find(cell.text) {
                Some((_, part)) if part.len() < cell.text.len() && times::is_negated(cell.text) => {
                    let error = cell.error("this seems to ask when people cannot come");
                    return Err(error.cure(
                        "A poll must say when they can. Reword it, or turn its answers round",
                    ));
                }
                Some((Written::Exact(start, end), _)) => {
                    choice.time = Time::Exact(start, start);
                    until = end.map(|end| Written::Exact(end, None));
                    continue;
                }
                Some((Written::Wall(when, end, zone), text)) => {
                    until = end.map(|end| Written::Wall(end, None, None));
                    choice.zone = zone.or(choice.zone);
                    (Some(when), text)
                }
                None => (choice.bare(cell.text), cell.text),
            };
            match when {
                Some(When { day, clock }) if day.is_some() || clock.is_some() => {
                    if let Some(day) = day {
                        choice.day = Some(choice.day.map_or(day, |heading| day.under(heading)));
                        choice.day_label =
                            format!("{} {}", choice.day_label, day_label(day, clock, text));
                        day_cell = cell;
                    }
                    choice.time = clock.map_or(choice.time, Time::Clock);
                }
                _ if choice.day.is_some_and(|day| !day.is_month())
                    && !looks_like_a_time(cell.text) =>
                {
                    choice.time = Time::Words(cell.text);
                }
                _ => return Err(unreadable(cell)),
            }
        }
        choice.day_label = choice.day_label.trim().into();
        choice.day = choice
            .day
            .map(|day| day.settle(order))
            .transpose()
            .map_err(|error| day_cell.blame(error))?;
        if let Some(end) = until {
            choice.end(&end, choice.cell, order)?;
        }
        Ok(choice)
    }

    /// Reads bare numbers by their context: `9-10` under a day is a time, and `18` under a month is
    /// a day.
    fn bare(&self, text: &str) -> Option<When> {
        let (day, clock) = match self.day? {
            month if month.is_month() => (Day::numbered(text), None),
            _ => (None, Clock::parse(text)),
        };
        Some(When { day, clock })
    }

    /// Sets the end from `cell`, which is in a row or a column of end times.
    pub(super) fn end_at(&mut self, cell: Cell, order: LazyOrder) -> Result<()> {
        if cell.sound()?.text.is_empty() {
            return Ok(());
        }
        let bare = || {
            Some(Written::Wall(
                When {
                    day: None,
                    clock: Some(Clock::parse(cell.text)?),
                },
                None,
                None,
            ))
        };
        let end = times::find(cell.text).map(|it| it.0).or_else(bare);
        self.end(&end.ok_or_else(|| unreadable(cell))?, cell, order)
    }

    fn end(&mut self, end: &Written, cell: Cell, order: LazyOrder) -> Result<()> {
        let time = match (self.time, end) {
            (Time::Exact(start, _), &Written::Exact(end, None)) => {
                let days = end.duration_since(start).as_hours() / 24;
                (start < end && days < limits::DAYS.most() as i64)
                    .then_some(Time::Exact(start, end))
            }
            (time, Written::Wall(When { day, clock }, None, _)) => {
                let day = day.map(|day| day.settle(order)).transpose();
                let day = day.map_err(|error| cell.blame(error))?;
                let dates = self.day.and_then(Day::date).zip(day.and_then(Day::date));
                let days = dates.map_or(0, |(from, to)| to.duration_since(from).as_hours() / 24);
                let days = u32::try_from(days)
                    .ok()
                    .filter(|&it| (it as usize) < limits::DAYS.most());
                match (time, clock.filter(|it| it.end.is_none()), days) {
                    (Time::WholeDay, None, Some(0)) if day == self.day => Some(time),
                    (Time::Clock(start @ Clock { end: None, .. }), Some(end), Some(days)) => {
                        let minutes = if days == 0 {
                            start.until(end)
                        } else {
                            Some(days * 24 * 60 + end.start)
                        };
                        minutes
                            .filter(|&it| it > start.start)
                            .map(|it| Time::Clock(start.ending_at(it)))
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        self.time = time.ok_or_else(|| {
            let error = cell.error(format!(
                "{} is not the end of the time before it",
                quote(cell.text)
            ));
            error.cure("Write the start first, and each with its time of day")
        })?;
        Ok(())
    }
}

/// The error for a cell that should hold a time.
pub(super) fn unreadable(cell: Cell) -> Error {
    let error = cell.error(format!("{} is not a date or a time", quote(cell.text)));
    error.cure("Write it like 2030-03-18 or 12:00-13:00")
}

/// The words of `text` that give its day.
fn day_label(day: Day, clock: Option<Clock>, text: &str) -> String {
    // when2meet writes weekdays as Unix times or as dates in 1978, so those are replaced by the
    // day's name.
    if let Some(name) = day
        .weekday_name()
        .filter(|_| !text.starts_with(char::is_alphabetic) || text.contains("1978"))
    {
        return name.to_owned();
    }
    if clock.is_none() {
        return text.to_owned();
    }
    let spaces = text.match_indices(char::is_whitespace).map(|(at, _)| at);
    let parts = (spaces.clone().map(|at| &text[..at])).chain(spaces.rev().map(|at| &text[at..]));
    let mut parts = parts.map(|part| part.trim_matches([',', ':']).trim());
    let own = parts.find(|part| Day::parse(part) == Some(day));
    own.unwrap_or_default().to_owned()
}

fn looks_like_a_time(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.contains(':')
}

/// Gives an end to each time that has none. `order` lists the indices of `choices` in sequence.
pub(super) fn complete(choices: &mut [Choice], order: &[usize]) {
    let pairs = order
        .windows(2)
        .map(|pair| [&choices[pair[0]], &choices[pair[1]]]);
    let steps = pairs.map(|pair| match (pair[0].time, pair[1].time) {
        (Time::Clock(before), Time::Clock(next)) if pair[0].day == pair[1].day => {
            i64::from(next.start) - i64::from(before.start)
        }
        (Time::Exact(before, _), Time::Exact(next, _)) => next.duration_since(before).as_mins(),
        _ => 0,
    });
    let gap = steps
        .filter(|&step| step > 0)
        .fold(USUAL_MINUTES.into(), i64::min);
    for choice in choices {
        match &mut choice.time {
            Time::Clock(clock) if clock.end.is_none() => clock.end = Some(clock.start + gap as u32),
            Time::Exact(start, end) if start == end => {
                *end = *start + SignedDuration::from_mins(gap);
            }
            _ => continue,
        }
        choice.is_open_ended = true;
    }
}
