//! Times of day and their ranges: `09:20`, `12:00-1:00pm`, `12h-13h30`.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use super::tokens::Token::{self, Mark, Number};
use super::tokens::tokens;

const NOON: u32 = 12 * 60;
const DAY: u32 = 24 * 60;

/// A time of day, or a range of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Clock {
    /// The start, in minutes from midnight.
    pub(crate) start: u32,
    /// The end, in minutes from the same midnight. It is over 24 hours for a range that runs
    /// overnight.
    pub(crate) end: Option<u32>,
    /// Whether this may be an afternoon time written without `pm`, like `1:00-2:00`.
    pub(crate) may_be_afternoon: bool,
    /// Whether it can only be a time, unlike `9` or `9-10`.
    pub(super) is_marked: bool,
}

/// One end of a range.
#[derive(Clone, Copy)]
struct Reading {
    minutes: u32,
    /// Whether it has `am` or `pm`.
    has_half: bool,
    /// Whether its hour is from 1 to 12, with no zero before it.
    may_be_12_hour: bool,
    is_marked: bool,
}

impl Clock {
    pub(crate) const WHOLE_DAY: Self = Self {
        start: 0,
        end: Some(DAY),
        may_be_afternoon: false,
        is_marked: true,
    };

    /// The time that is this many minutes from midnight.
    pub(crate) fn at(start: u32) -> Self {
        Self {
            start,
            end: None,
            ..Self::WHOLE_DAY
        }
    }

    /// Parses text that is known to be a time, so bare numbers such as `9` and `9-10` are accepted.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::from_tokens(&tokens(text)?)
    }

    pub(super) fn from_tokens(mut tokens: &[Token]) -> Option<Self> {
        let mut from = reading(&mut tokens)?;
        let mut clock = Self {
            start: from.minutes,
            end: None,
            may_be_afternoon: from.may_be_12_hour && !from.has_half && from.minutes < NOON,
            is_marked: from.is_marked,
        };
        tokens = match tokens {
            [] => return Some(clock),
            [Mark('-'), rest @ ..] | [Mark('.'), Mark('.'), rest @ ..] => rest,
            [word, rest @ ..]
                if word.is_one_of(&["to", "until", "till", "til", "a", "bis", "tot"]) =>
            {
                rest
            }
            _ => return None,
        };
        let mut to = reading(&mut tokens).filter(|_| tokens.is_empty())?;
        if to.has_half && !from.has_half && from.may_be_12_hour {
            // The start is in the latest half of the day that puts it before the end:
            // `11:00-1:00pm` starts in the morning.
            let end = if to.minutes == 0 { DAY } else { to.minutes };
            let morning = from.minutes % NOON;
            from.minutes = if morning + NOON < end {
                morning + NOON
            } else {
                morning
            };
        } else if !to.has_half
            && to.may_be_12_hour
            && (from.has_half || from.minutes < NOON + 60)
            && to.minutes < from.minutes
            && to.minutes + NOON > from.minutes
        {
            to.minutes += NOON;
        }
        if to.minutes <= from.minutes {
            // A range runs overnight only if it ends at midnight or goes from after noon to the
            // morning. Any other backward range is probably a typo.
            let is_night = to.minutes == 0 || (to.minutes < NOON && from.minutes >= NOON);
            to.minutes += Some(DAY).filter(|_| is_night)?;
        }
        clock.start = from.minutes;
        clock.end = Some(to.minutes);
        clock.may_be_afternoon &= !to.has_half && to.minutes <= NOON;
        clock.is_marked |= to.is_marked;
        Some(clock)
    }

    /// The same time twelve hours on.
    pub(crate) fn in_the_afternoon(self) -> Self {
        Self {
            start: self.start + NOON,
            end: self.end.map(|end| end + NOON),
            may_be_afternoon: false,
            ..self
        }
    }

    /// The end of a range from this time to `end`, in minutes. It is `None` for a backward range
    /// that does not look like an overnight one.
    pub(crate) fn until(self, end: Self) -> Option<u32> {
        match end.start {
            to if to > self.start => Some(to),
            to if end.may_be_afternoon && to + NOON > self.start => Some(to + NOON),
            to => (to == 0 || (to < NOON && self.start >= NOON)).then_some(to + DAY),
        }
    }

    /// The range from this time to `end`.
    pub(crate) fn ending_at(self, end: u32) -> Self {
        Self {
            end: Some(end),
            may_be_afternoon: self.may_be_afternoon && end <= NOON,
            ..self
        }
    }

    /// When it starts on `date`.
    pub(crate) fn start_on(self, date: Date) -> DateTime {
        on(date, self.start)
    }

    /// When it ends, if it is a range that starts on `date`.
    pub(crate) fn end_on(self, date: Date) -> Option<DateTime> {
        self.end.map(|end| on(date, end))
    }
}

fn on(date: Date, minutes: u32) -> DateTime {
    let midnight = date.to_datetime(Time::midnight());
    midnight.saturating_add(SignedDuration::from_mins(minutes.into()))
}

fn reading(tokens: &mut &[Token]) -> Option<Reading> {
    let (first, mut rest) = tokens.split_first()?;
    let (hour, digits, mut is_marked) = match first {
        &Number {
            value,
            digits: digits @ ..=2,
        } => (value, digits, false),
        word if word.is_one_of(&["noon"]) => (12, 2, true),
        word if word.is_one_of(&["midnight"]) => (0, 2, true),
        _ => return None,
    };
    let mut minute = 0;
    if let [mark, Number { value, digits: 2 }, after @ ..] = rest
        && (matches!(mark, Mark(':' | '.')) || mark.is_one_of(&["h", "u", "o", "e"]))
    {
        (minute, rest) = (*value, after);
        // `12.03` alone may be a date, but it is a time if a dash follows.
        is_marked |= *mark != Mark('.') || matches!(after, [Mark('-'), ..]);
        if let [
            Mark(':'),
            Number {
                value: 0,
                digits: 2,
            },
            after @ ..,
        ] = rest
        {
            rest = after;
        }
        if let [
            Mark('.'),
            Number {
                value: 0,
                digits: 3..,
            },
            after @ ..,
        ] = rest
        {
            rest = after;
        }
    }
    let mut half = None;
    match rest {
        [word, after @ ..] if word.is_one_of(&["h", "uhr", "u", "uur", "hrs", "o"]) => {
            (is_marked, rest) = (true, after);
        }
        [word, Mark('.'), m, after @ ..] if word.is_one_of(&["a", "p"]) && m.is_one_of(&["m"]) => {
            half = Some(word.is_one_of(&["p"]));
            rest = after.strip_prefix(&[Mark('.')]).unwrap_or(after);
        }
        [word, after @ ..] if word.is_one_of(&["am", "pm"]) => {
            (half, rest) = (Some(word.is_one_of(&["pm"])), after);
        }
        _ => {}
    }
    let may_be_12_hour = (1..=12).contains(&hour) && (digits == 1 || hour >= 10);
    let hour = match half {
        Some(afternoon) if (1..=12).contains(&hour) => hour % 12 + if afternoon { 12 } else { 0 },
        Some(afternoon) if afternoon != (hour > 12) => return None,
        _ => hour,
    };
    *tokens = rest;
    (minute < 60 && hour * 60 + minute <= DAY).then_some(Reading {
        minutes: hour * 60 + minute,
        has_half: half.is_some(),
        may_be_12_hour,
        is_marked: is_marked || half.is_some(),
    })
}
