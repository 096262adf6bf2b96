//! Parses the time in one cell of a poll, which may be part of a form's question.

use std::ops::Range;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use crate::decode::document::headings::{is_marking, plain};
use crate::decode::when::{self, Clock, Day, When};
use crate::decode::zones;

/// when2meet puts a poll of weekdays in the week of 12 November 1978, in UTC.
const WEEK_OF_WEEKDAYS: Range<i64> = 279_500_000..280_500_000;

const YEARS_2001_TO_2286: Range<i64> = 1_000_000_000..10_000_000_000;

/// Words by which a question asks when people can come.
#[rustfmt::skip]
const ASKING: &[&str] = &[
    "availab", "day", "date", "free", "can", "could", "time", "slot", "when", "work", "attend", "suit", "dispon",
    "verfügbar", "wann", "zeit", "quand", "cuándo", "beschikbaar", "termin", "créneau",
];

/// Words that make a question ask when people cannot come.
#[rustfmt::skip]
const NEGATIONS: &[&str] = &[
    "not", "cannot", "t", "unavailable", "unavailability", "unable", "busy", "conflict",
    "conflicts", "away", "nicht", "pas", "indisponible", "indisponibilités", "niet",
];

/// What a cell says of a time.
#[derive(Clone)]
pub(super) enum Written {
    /// A wall-clock time: the start, the end if that has its own date, and the time zone.
    Wall(When, Option<When>, Option<TimeZone>),
    Exact(Timestamp, Option<Timestamp>),
}

/// The time in `text`, and the part of `text` that it is in.
pub(super) fn find(text: &str) -> Option<(Written, &str)> {
    if is_marking(text) {
        return None;
    }
    let read = |part| Some((whole(part)?, part));
    let bracketed = || {
        let (_, inside) = text.strip_suffix(')')?.rsplit_once('(')?;
        // `Amount (45000)` has no date.
        read(inside.trim()).filter(|_| inside.parse::<f64>().is_err())
    };
    // Microsoft Forms puts a dot between a question and each row of its grid.
    let after_question = || {
        let dotted = || text.split_once('.').filter(|it| is_asking(it.0));
        let (_, row) = text.rsplit_once('?').or_else(dotted)?;
        read(row.trim_start_matches([' ', '.', '-', ':']))
    };
    read(text)
        .or_else(|| find(grid_row(text)?))
        .or_else(bracketed)
        .or_else(after_question)
        .or_else(|| read(in_question(text.strip_suffix('?')?)?))
}

/// The row of a grid that Google Forms puts after its question: `Monday` in `When? [Monday]`.
pub(super) fn grid_row(text: &str) -> Option<&str> {
    let row = text.strip_suffix(']')?.rsplit_once('[')?.1.trim();
    row.parse::<f64>().is_err().then_some(row)
}

/// Whether `text` is certainly a time. A short word is not, since a name such as `Sam` also
/// abbreviates a weekday.
pub(super) fn is_certain(text: &str) -> bool {
    find(text).is_some_and(|(_, part)| {
        part.len() < text.len()
            || part.contains(|c: char| c.is_ascii_digit())
            || part.ends_with("day")
    })
}

/// Whether `heading` is a question about when people can come, or cannot.
pub(super) fn is_asking(heading: &str) -> bool {
    plain(heading)
        .split('_')
        .any(|word| ASKING.iter().any(|it| word.starts_with(it)))
}

/// Whether `heading` asks when people cannot come.
pub(super) fn is_negated(heading: &str) -> bool {
    let question = find(heading).map_or(heading.to_owned(), |(_, time)| heading.replace(time, ""));
    let question = plain(&question);
    // The Spanish `no` only counts with its verb, so that `(yes/no)` is not a negation.
    question.contains("no_pued") || question.split('_').any(|word| NEGATIONS.contains(&word))
}

/// The longest run of words in a question that is a time: `Monday 9:00` in
/// `Are you free on Monday 9:00?`
pub(super) fn in_question(question: &str) -> Option<&str> {
    const LONGEST: usize = 8;
    is_asking(question).then_some(())?;
    let within = |word: &str| word.as_ptr().addr() - question.as_ptr().addr();
    let words: Vec<_> = question
        .split([' ', '\u{a0}', '\n', '?'])
        .filter(|it| !it.is_empty())
        .take(3 * LONGEST)
        .collect();
    let runs = (1..=LONGEST).rev().flat_map(|length| words.windows(length));
    let mut runs = runs.map(|run| {
        &question[within(run[0])..within(run[run.len() - 1]) + run[run.len() - 1].len()]
    });
    // Short words such as `do` abbreviate a weekday in some language, so a run must start with
    // something more distinctive.
    let is_distinctive = |run: &str| {
        let first = run.split(' ').next().unwrap_or_default();
        first.contains(|c: char| c.is_ascii_digit())
            || first.len() > 4
            || first.len() < run.len() && first.starts_with(char::is_uppercase)
    };
    runs.find(|run| {
        is_distinctive(run)
            && When::parse(run).is_some_and(|it| {
                it.day
                    .is_none_or(|day| !day.is_month() && day.settle(|| None).is_ok())
            })
    })
}

fn whole(text: &str) -> Option<Written> {
    single(text).or_else(|| range(text)).or_else(|| {
        let (rest, zone) = zones::trailing(text)?;
        match single(rest).or_else(|| range(rest))? {
            Written::Wall(start, end, _) => Some(Written::Wall(start, end, Some(zone))),
            exact @ Written::Exact(..) => Some(exact),
        }
    })
}

fn single(text: &str) -> Option<Written> {
    // `2030-03-12T09:00-10:00` is a range of one hour, and not a time with the offset -10:00.
    let is_range = || {
        let end = When::parse(text).and_then(|when| when.clock?.end);
        text.matches(':').count() == 2 && end.is_some_and(|end| end <= 24 * 60)
    };
    let Some(instant) = instant(text).filter(|_| !is_range()) else {
        let mut when = When::parse(text)?;
        let date = when.day.and_then(Day::date);
        if let Some(date) = date.filter(|date| (date.year(), date.month()) == (1978, 11)) {
            when.day = Some(Day::weekday_of(date));
        }
        return Some(Written::Wall(when, None, None));
    };
    if !WEEK_OF_WEEKDAYS.contains(&instant.as_second()) {
        return Some(Written::Exact(instant, None));
    }
    let time = TimeZone::UTC.to_datetime(instant);
    let day = Some(Day::weekday_of(time.date()));
    let clock = Some(Clock::at(time.hour() as u32 * 60 + time.minute() as u32));
    Some(Written::Wall(When { day, clock }, None, None))
}

/// Parses a range between two complete times, as Nextcloud writes an option.
fn range(text: &str) -> Option<Written> {
    let mut halves = [" - ", " – ", " to ", "/"]
        .into_iter()
        .filter_map(|it| text.split_once(it));
    halves.find_map(|(start, end)| match (single(start)?, single(end)?) {
        (Written::Exact(start, _), Written::Exact(end, _)) => {
            Some(Written::Exact(start, Some(end)))
        }
        (Written::Wall(start, ..), Written::Wall(end, ..)) => {
            let is_whole = |when: When| when.day.is_some() && when.clock.is_some();
            (is_whole(start) && is_whole(end)).then_some(Written::Wall(start, Some(end), None))
        }
        _ => None,
    })
}

/// An instant in ISO 8601, or in seconds or milliseconds since 1970 as when2meet has it.
fn instant(text: &str) -> Option<Timestamp> {
    // A spreadsheet may add thousands separators or an exponent. A short mantissa has lost
    // precision, and is not accepted.
    let is_grouped = text
        .split([',', '.', ' ', '\u{a0}'])
        .skip(1)
        .all(|it| it.len() == 3);
    let digits = match text.split_once(['E', 'e']) {
        Some((mantissa, _)) if mantissa.len() > 9 => text.parse::<f64>().ok()?.to_string(),
        _ if is_grouped => text.replace([',', '.', ' ', '\u{a0}'], ""),
        _ => text.trim_end_matches(".0").to_owned(),
    };
    let second = match digits.parse() {
        Ok(millisecond) if millisecond >= YEARS_2001_TO_2286.end => millisecond / 1000,
        Ok(second) => second,
        Err(_) => when::instant(text)?.as_second(),
    };
    Timestamp::from_second(second - second % 60)
        .ok()
        .filter(|_| YEARS_2001_TO_2286.contains(&second) || WEEK_OF_WEEKDAYS.contains(&second))
}
