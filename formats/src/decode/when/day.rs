//! Days, named in whole or in part: `2030-03-18`, `3/4/30`, `Mon 18`, `mars 2030`, `Tuesday`.

use jiff::ToSpan;
use jiff::civil::{Date, date};

use super::tokens::{Token, tokens};
use super::vocabulary;
use crate::error::{Error, Result};

/// The accepted years. Any other is a typo, and the minutes in this span fit in 32 bits.
const YEARS: std::ops::RangeInclusive<u32> = 1900..=2999;

/// How `3/4/2030` is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// Finds the date order on demand, because that is seldom needed and takes a pass over a file.
pub(crate) type LazyOrder<'a> = &'a dyn Fn() -> Option<DateOrder>;

impl DateOrder {
    /// Infers the order from unambiguous dates in `texts`, such as `18/3/2030`, if they all agree.
    pub(crate) fn shown_by<'a>(texts: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let words = texts
            .into_iter()
            .flat_map(|text| text.split(|c: char| !c.is_ascii_digit() && !matches!(c, '/' | '-')));
        let mut orders = words.filter_map(|word| {
            let mut numbers = word
                .split(['/', '-'])
                .map(|number| number.parse::<u16>().ok());
            match (numbers.next()??, numbers.next()??, numbers.next()??) {
                (13..=31, 1..=12, _) => Some(Self::DayFirst),
                (1..=12, 13..=31, _) => Some(Self::MonthFirst),
                _ => None,
            }
        });
        let first = orders.next()?;
        orders.all(|order| order == first).then_some(first)
    }
}

/// A day, of which any part may be unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Day {
    /// A bit for each possible weekday, starting with Monday. It is zero if no weekday is given.
    weekdays: u8,
    year: Option<i16>,
    month: Option<i8>,
    number: Option<i8>,
    /// Whether the day and the month may be swapped. Until that is settled, the first number is
    /// stored as the day.
    is_ambiguous: bool,
}

impl Day {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::from_tokens(&tokens(text)?)
    }

    /// Parses a bare number as a day of the month.
    pub(crate) fn numbered(text: &str) -> Option<Self> {
        Self::new(None, None, Some(text.trim_end_matches('.').parse().ok()?))
    }

    pub(super) fn from_tokens(tokens: &[Token]) -> Option<Self> {
        let (mut words, mut numbers, mut marks) = (Vec::new(), Vec::new(), Vec::new());
        for token in tokens {
            match token {
                word if word.is_one_of(vocabulary::FILLERS) => {}
                Token::Word(word) => words.push(word.as_str()),
                &Token::Number { value, digits } => numbers.push((value, digits)),
                &Token::Mark(mark @ ('/' | '-' | '.' | ',' | '(' | ')')) => marks.push(mark),
                Token::Mark('\'' | '’') => {}
                Token::Mark(_) => return None,
            }
        }
        let with_weekday = |day: Self, word: Option<&str>| {
            let weekdays = word.map(|word| vocabulary::weekdays(word, numbers.is_empty()));
            let weekdays = weekdays.map_or(Some(0), |days| Some(days).filter(|&it| it != 0))?;
            Some(Self { weekdays, ..day })
        };
        // `mar` is March beside a number and Tuesday alone.
        let readings = match words[..] {
            _ if !(1..=2).contains(&numbers.len()) => vec![],
            [month] => vec![(month, None)],
            [first, second] => vec![(second, Some(first)), (first, Some(second))],
            _ => vec![],
        };
        let mut days = readings.into_iter().flat_map(|(month, weekday)| {
            let months = vocabulary::months(month, weekday).into_iter();
            let days = months.filter_map(|month| Self::in_month(month, &numbers));
            days.filter_map(move |day| with_weekday(day, weekday))
        });
        if let Some(likeliest) = days.next() {
            let mut all = [likeliest].into_iter().chain(days);
            return all.find(|day| day.checked().is_ok()).or(Some(likeliest));
        }
        // After a weekday, Rallly puts only spaces between the day, the month and the year.
        if matches!(tokens.first(), Some(Token::Word(_))) && marks.is_empty() {
            marks.push('.');
        }
        let day = Self::from_numbers(&numbers, &marks, !words.is_empty());
        let day = with_weekday(day.filter(|_| words.len() < 2)?, words.first().copied())?;
        (day.number.is_some() || day.weekdays.is_power_of_two()).then_some(day)
    }

    fn in_month(month: u32, numbers: &[(u32, u8)]) -> Option<Self> {
        match *numbers {
            [(year, 4)] => Self::new(Some(year), Some(month), None),
            [(day, ..=2)] => Self::new(None, Some(month), Some(day)),
            [(year, 4), (day, ..=2)] | [(day, ..=2), (year, 4)] => {
                Self::new(Some(year), Some(month), Some(day))
            }
            [(day, ..=2), (year, 2)] => Self::new(Some(2000 + year), Some(month), Some(day)),
            _ => None,
        }
    }

    fn from_numbers(numbers: &[(u32, u8)], marks: &[char], has_weekday: bool) -> Option<Self> {
        let (first, second, year) = match *numbers {
            [] => return Some(Self::default()),
            [(day, ..=2)] if has_weekday => return Self::new(None, None, Some(day)),
            // A spreadsheet's serial date, for the years 2000 to 2099.
            [(serial @ 36_526..73_051, 5)] => {
                return Some(
                    date(1899, 12, 30)
                        .saturating_add((serial as i32).days())
                        .into(),
                );
            }
            [(n, 8)] => return Self::new(Some(n / 10_000), Some(n / 100 % 100), Some(n % 100)),
            [(year, 4), (month, ..=2), (day, ..=2)] => {
                return Self::new(Some(year), Some(month), Some(day));
            }
            [(a, ..=2), (b, ..=2), (year, 4)] if !marks.is_empty() => (a, b, Some(year)),
            [(a, ..=2), (b, ..=2), (year, 2)] if marks.len() >= 2 => (a, b, Some(2000 + year)),
            [(a, ..=2), (b, ..=2)] if marks.contains(&'/') || marks.ends_with(&['.', '.']) => {
                (a, b, None)
            }
            _ => return None,
        };
        // Dates that are written with dots always have the day first.
        let is_dotted = !marks.contains(&'/') && !marks.contains(&'-');
        let is_ambiguous = !is_dotted && first != second && first.max(second) <= 12;
        let day_first = Self::new(year, Some(second), Some(first));
        let day = day_first.or_else(|| Self::new(year, Some(first), Some(second)))?;
        Some(Self {
            is_ambiguous,
            ..day
        })
    }

    fn new(year: Option<u32>, month: Option<u32>, day: Option<u32>) -> Option<Self> {
        let within = |number: Option<u32>, range| number.is_none_or(|n| (1..=range).contains(&n));
        let is_sound = year.is_none_or(|year| YEARS.contains(&year));
        (is_sound && within(month, 12) && within(day, 31)).then(|| Self {
            year: year.map(|year| year as i16),
            month: month.map(|month| month as i8),
            number: day.map(|day| day as i8),
            ..Self::default()
        })
    }

    /// Whether it names a month and no day in it, like a heading above days.
    pub(crate) fn is_month(self) -> bool {
        self.month.is_some() && self.number.is_none()
    }

    /// Whether it names a weekday and nothing else.
    pub(crate) fn is_weekday(self) -> bool {
        self.month.is_none() && self.number.is_none()
    }

    /// Whether it gives its year.
    pub(super) fn has_year(self) -> bool {
        self.year.is_some()
    }

    /// The weekday of `date`, and nothing else.
    pub(crate) fn weekday_of(date: Date) -> Self {
        Self {
            weekdays: 1 << date.weekday().to_monday_zero_offset(),
            ..Self::default()
        }
    }

    /// `Mon`, if it names that weekday and nothing else.
    pub(crate) fn weekday_name(self) -> Option<&'static str> {
        let names = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
        names
            .get(self.weekdays.trailing_zeros() as usize)
            .copied()
            .filter(|_| self.is_weekday())
    }

    /// A sort key for days that are written in the same form.
    pub(crate) fn rank(self) -> impl Ord + use<> {
        (self.year, self.month, self.number, self.weekdays)
    }

    /// Completes this day from the `heading` above it. A heading's month overrides the day's own,
    /// because `mar. 19` may mean Tuesday rather than March.
    pub(crate) fn under(self, heading: Self) -> Self {
        if heading.is_month() && self.year.is_none() {
            Self {
                year: heading.year,
                month: heading.month,
                is_ambiguous: false,
                ..self
            }
        } else if self.is_weekday() {
            Self {
                weekdays: self.weekdays,
                ..heading
            }
        } else if heading.is_weekday() {
            Self {
                weekdays: heading.weekdays,
                ..self
            }
        } else {
            self
        }
    }

    /// Resolves an ambiguous day and month, by the weekday if possible and otherwise by `order`. It
    /// also checks that the date exists.
    pub(crate) fn settle(mut self, order: impl FnOnce() -> Option<DateOrder>) -> Result<Self> {
        if std::mem::take(&mut self.is_ambiguous) {
            let swapped = Self {
                month: self.number,
                number: self.month,
                ..self
            };
            self = match (self.checked().is_ok(), swapped.checked().is_ok()) {
                (true, false) => self,
                (false, true) => swapped,
                _ if order().ok_or_else(|| self.ambiguity())? == DateOrder::DayFirst => self,
                _ => swapped,
            };
        }
        self.checked()
    }

    fn checked(self) -> Result<Self> {
        let (Some(year), Some(month), Some(day)) = (self.year, self.month, self.number) else {
            return Ok(self);
        };
        match Date::new(year, month, day) {
            Ok(date) if self.matches(date) => Ok(self),
            Ok(date) => Err(Error::new(format!("{date} is a {}", date.strftime("%A")))
                .cure("Correct the date or its weekday")),
            Err(_) => Err(Error::new(format!(
                "there is no date {year}-{month:02}-{day:02}"
            ))),
        }
    }

    fn ambiguity(self) -> Error {
        let (first, second) = (self.number.unwrap_or(1), self.month.unwrap_or(1));
        let [one, other] = [date(2000, second, first), date(2000, first, second)]
            .map(|date| date.strftime("%-d %B").to_string());
        let cause = format!("the date {first}/{second} is ambiguous: it may be {one} or {other}");
        Error::new(cause).cure(
            "Write dates like 2030-03-18, or put `date_order: dmy` or `date_order: mdy` in the \
             event file",
        )
    }

    /// The date, if it is complete and unambiguous.
    pub(crate) fn date(self) -> Option<Date> {
        let date = Date::new(self.year?, self.month?, self.number?).ok();
        date.filter(|_| !self.is_ambiguous)
    }

    /// Whether `date` agrees with every part that this day gives. The day must be unambiguous.
    pub(crate) fn matches(self, date: Date) -> bool {
        self.number.is_none_or(|day| day == date.day())
            && self.month.is_none_or(|month| month == date.month())
            && self.year.is_none_or(|year| year == date.year())
            && (self.weekdays == 0
                || self.weekdays >> date.weekday().to_monday_zero_offset() & 1 == 1)
    }

    /// The weekdays from this one to `last`, if both are weekdays.
    pub(crate) fn through(self, last: Self) -> Option<Self> {
        let (from, to) = (
            self.weekdays.trailing_zeros(),
            last.weekdays.trailing_zeros(),
        );
        let days = (from..=from + (to + 7 - from.min(7)) % 7).map(|day| 1 << (day % 7));
        (self.is_weekday() && last.is_weekday()).then(|| Self {
            weekdays: days.sum(),
            ..self
        })
    }
}

impl From<Date> for Day {
    fn from(date: Date) -> Self {
        Self {
            year: Some(date.year()),
            month: Some(date.month()),
            number: Some(date.day()),
            ..Self::default()
        }
    }
}
