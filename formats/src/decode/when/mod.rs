//! Dates, clock times and lengths of time, as people and their programs write them.

mod clock;
mod day;
mod length;
mod phrase;
mod tokens;
mod vocabulary;

use jiff::Timestamp;

pub(crate) use clock::Clock;
pub(crate) use day::{DateOrder, Day, LazyOrder};
pub(crate) use length::{duration, span, span_in_brackets};
pub(crate) use phrase::{Part, Phrase, Side, divisions};
use tokens::{Token, tokens};

/// A day, a time of day or both, each perhaps only in part: `Tue`, `18 mars 2030 12h-13h`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct When {
    pub(crate) day: Option<Day>,
    pub(crate) clock: Option<Clock>,
}

impl When {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if let Some(when) = Self::from_serial(text) {
            return Some(when);
        }
        let tokens = tokens(text)?;
        let with_clock = |at: usize| {
            let (day, clock) = tokens.split_at(at);
            // A split right after `3/` or `9:` would be in the middle of a date or a time.
            if let [.., Token::Number { .. }, Token::Mark('/' | ':')] = day {
                return None;
            }
            let clock = match (day, clock) {
                ([_, .., Token::Mark('(')], [clock @ .., Token::Mark(')')]) | (_, clock) => clock,
            };
            let (parts, clock) = (clock.len(), Clock::from_tokens(clock)?);
            let day = if day.is_empty() {
                None
            } else {
                Some(Day::from_tokens(day)?)
            };
            // After a whole date, `14.00` can only be a time.
            let is_time = clock.is_marked
                || parts == 3
                    && day.is_some_and(|it| it.has_year() && !it.is_month())
                    && tokens[at + 1] == Token::Mark('.');
            is_time.then_some(Self {
                day,
                clock: Some(clock),
            })
        };
        let without_clock = || {
            let day = Some(Day::from_tokens(&tokens)?);
            Some(Self { day, clock: None })
        };
        let clock_first = |at: usize| {
            let (clock, day) = tokens.split_at(at);
            let clock = Some(Clock::from_tokens(clock).filter(|it| it.is_marked)?);
            // The day needs a word of at least three letters. In `13:00 PT`, `PT` is a time zone
            // and not the Polish for Friday.
            let is_spelt = |it: &Token| matches!(it, Token::Word(word) if word.chars().count() > 2);
            let day = Some(Day::from_tokens(day).filter(|_| day.iter().any(is_spelt))?);
            Some(Self { day, clock })
        };
        ((0..tokens.len()).find_map(with_clock))
            .or_else(without_clock)
            .or_else(|| (1..tokens.len()).rev().find_map(clock_first))
    }

    /// Parses a spreadsheet's serial date, whose fraction is the time of day. A cell shows this
    /// when it has lost its date format. The fraction must be a whole minute, which other numbers
    /// seldom are.
    fn from_serial(text: &str) -> Option<Self> {
        let (days, fraction) = text.split_once(['.', ','])?;
        let is_figures = |text: &str| text.bytes().all(|it| it.is_ascii_digit());
        (days.len() == 5 && is_figures(days) && is_figures(fraction)).then_some(())?;
        let minutes = format!("0.{fraction}").parse::<f64>().ok()? * f64::from(24 * 60);
        let minute = minutes.round() as u32;
        (minute < 24 * 60 && (minutes - f64::from(minute)).abs() < 0.01).then_some(())?;
        Some(Self {
            day: Some(Day::parse(days)?),
            clock: (minute > 0).then(|| Clock::at(minute)),
        })
    }
}

/// A date and time with its offset from UTC, in ISO 8601.
pub(crate) fn instant(text: &str) -> Option<Timestamp> {
    // `2030-03-12 09:00-10:00` is a range of one hour, and not a time with the offset -10:00.
    let is_clear = text.contains(['T', 't', 'Z', 'z', '+']) || text.matches(':').count() == 3;
    text.trim().parse().ok().filter(|_| is_clear)
}

#[cfg(test)]
mod tests;
