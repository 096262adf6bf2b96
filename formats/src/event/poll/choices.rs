//! The times that a poll offers.

use jiff::{SignedDuration, Timestamp};

use super::Order;
use crate::decode::sheet::Cell;
use crate::decode::when::{Clock, Day, When};
use crate::error::{Result, quote};

/// How long a time lasts that has only a start, unless the next one starts sooner.
const USUAL_MINUTES: u32 = 60;

/// One time that people answer for.
#[derive(Clone)]
pub(super) struct Choice<'a> {
    /// The cell that says most about it.
    pub(super) cell: Cell<'a>,
    pub(super) day: Option<Day>,
    /// Its day as it is written.
    pub(super) day_label: String,
    pub(super) time: Time<'a>,
    /// Whether its end is a guess.
    pub(super) is_open_ended: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Time<'a> {
    WholeDay,
    Clock(Clock),
    /// From one instant to another, on no particular clock.
    Exact(Timestamp, Timestamp),
    /// Such as `Lunch`.
    Words(&'a str),
}

impl<'a> Choice<'a> {
    /// Puts together what `cells` say, from the month down to the time.
    pub(super) fn read(cells: &[Cell<'a>], order: Order) -> Result<Self> {
        let mut choice = Self {
            cell: cells[0],
            day: None,
            day_label: String::new(),
            time: Time::WholeDay,
            is_open_ended: false,
        };
        let mut day_cell = cells[0];
        for &cell in cells {
            choice.cell = cell;
            if let Some(start) = instant(cell.text) {
                choice.time = Time::Exact(start, start);
                continue;
            }
            // Under a day, `9-10` is a time and `18` under a month is a day.
            let when = When::parse(cell.text).or_else(|| match choice.day? {
                month if month.is_month() => Some(When {
                    day: Day::numbered(cell.text),
                    clock: None,
                }),
                _ => Some(When {
                    day: None,
                    clock: Some(Clock::parse(cell.text)?),
                }),
            });
            match when {
                Some(When { day, clock }) if day.is_some() || clock.is_some() => {
                    if let Some(day) = day {
                        choice.day = Some(choice.day.map_or(day, |heading| day.under(heading)));
                        let words = cell
                            .text
                            .split(' ')
                            .take_while(|word| clock.is_none() || !word.contains(':'));
                        choice.day_label =
                            words.fold(choice.day_label, |label, word| label + " " + word);
                        day_cell = cell;
                    }
                    choice.time = clock.map_or(choice.time, Time::Clock);
                }
                _ if choice.day.is_some_and(|day| !day.is_month())
                    && !looks_like_a_time(cell.text) =>
                {
                    choice.time = Time::Words(cell.text);
                }
                _ => {
                    let error = cell.error(format!("{} is not a date or a time", quote(cell.text)));
                    return Err(error.cure("Write it like 2030-03-18 or 12:00-13:00"));
                }
            }
        }
        choice.day_label = choice.day_label.trim().into();
        choice.day = choice
            .day
            .map(|day| day.settle(order))
            .transpose()
            .map_err(|error| day_cell.blame(error))?;
        Ok(choice)
    }
}

fn looks_like_a_time(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.contains(':')
}

/// An instant in ISO 8601, or in seconds or milliseconds since 1970 as when2meet has it.
pub(super) fn instant(text: &str) -> Option<Timestamp> {
    const YEARS_2001_TO_2286: std::ops::Range<i64> = 1_000_000_000..10_000_000_000;
    let second = match text.trim_end_matches(".0").parse() {
        Ok(millisecond) if millisecond >= YEARS_2001_TO_2286.end => millisecond / 1000,
        Ok(second) => second,
        Err(_) => crate::decode::when::instant(text)?.as_second(),
    };
    Timestamp::from_second(second - second % 60)
        .ok()
        .filter(|_| YEARS_2001_TO_2286.contains(&second))
}

/// Reads `1:00` after `12:00` as the afternoon, and gives an end to each time that has none.
pub(super) fn complete(choices: &mut [Choice]) {
    let mut gap = USUAL_MINUTES;
    for next in 1..choices.len() {
        let same_day = choices[next - 1].day == choices[next].day;
        let step = match (choices[next - 1].time, &mut choices[next].time) {
            (Time::Clock(before), Time::Clock(clock)) if same_day => {
                if clock.may_be_afternoon
                    && clock.start < before.start
                    && before.start >= 10 * 60
                    && clock.start < 8 * 60
                {
                    *clock = clock.in_the_afternoon();
                }
                i64::from(clock.start) - i64::from(before.start)
            }
            (Time::Exact(before, _), Time::Exact(start, _)) => {
                start.duration_since(before).as_mins()
            }
            _ => 0,
        };
        if (1..gap.into()).contains(&step) {
            gap = step as u32;
        }
    }
    for choice in choices {
        match &mut choice.time {
            Time::Clock(clock) if clock.end.is_none() => clock.end = Some(clock.start + gap),
            Time::Exact(start, end) => *end = *start + SignedDuration::from_mins(gap.into()),
            _ => continue,
        }
        choice.is_open_ended = true;
    }
}
