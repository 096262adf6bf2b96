//! A cheap test of whether an entry can overlap the event.
//!
//! A calendar holds years of entries from many programs, and an error in an old one must not make
//! the file unreadable. So the test looks only at dates, and answers yes when in doubt.

use std::ops::Range;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp, ToSpan};

use super::components::Component;
use super::recurrence::part;
use crate::Timeline;
use crate::event::timeline::on_clock;

/// Parses the date at the start of a value. An invalid day, such as 30 February, gives a nearby
/// date.
fn date(text: &str) -> Option<Date> {
    let mut digits = text
        .trim()
        .bytes()
        .filter(|&it| it != b'-')
        .map(|it| char::from(it).to_digit(10));
    let mut number =
        |count| (0..count).try_fold(0, |number, _| Some(number * 10 + digits.next()??));
    let (year, month, day) = (number(4)?, number(2)?, number(2)?);
    let first = Date::new(year as i16, month as i8, 1).ok()?;
    Some(first.saturating_add((day.clamp(1, 31) as i32 - 1).days()))
}

/// Whether any time from the date `first` to the date `last`, in any zone, is in a slot.
fn touches(timeline: &Timeline, first: Date, last: Date) -> bool {
    let at = |date: Date, days: i32| {
        on_clock(
            Some(&TimeZone::UTC),
            date.saturating_add(days.days()).into(),
        )
    };
    is_in_a_slot(timeline, &(at(first.min(last), -1)..at(last.max(first), 2)))
}

pub(super) fn is_in_a_slot(timeline: &Timeline, time: &Range<Timestamp>) -> bool {
    !timeline.touched(vec![timeline.window(time)]).is_empty()
}

/// Whether a period may overlap the event.
pub(super) fn period_may_touch(period: &str, timeline: &Timeline) -> bool {
    let (start, end) = period.split_once('/').unwrap_or((period, period));
    date(start)
        .zip(date(end))
        .is_none_or(|(first, last)| touches(timeline, first, last))
}

/// Whether an entry, or the occurrence that it replaces, may overlap the event.
pub(super) fn may_touch(entry: &Component, timeline: &Timeline) -> bool {
    let of = |name| date(entry.get(name)?.value);
    if let Some(id) = entry.get("RECURRENCE-ID") {
        // The replaced occurrence is assumed to last as long as this entry.
        let days = of("DTSTART")
            .zip(of("DTEND"))
            .map_or(0, |(a, b)| (b - a).get_days().max(0));
        let is_far =
            date(id.value).is_some_and(|it| !touches(timeline, it, it.saturating_add(days.days())));
        if !is_far || id.parameter("RANGE").is_some() {
            return true;
        }
    }
    let (start, end) = (of("DTSTART"), of("DTEND"));
    let Some(first) = start.or(end) else {
        return true;
    };
    let days = match (
        end,
        entry.get("DURATION").map(|it| it.value.parse::<Span>()),
    ) {
        (Some(end), _) => i64::from((end - first).get_days().abs()),
        (None, Some(Ok(span))) => {
            let hours =
                i64::from(span.get_hours()) + span.get_minutes() / 60 + span.get_seconds() / 3600;
            (i64::from(span.get_weeks()) * 7 + i64::from(span.get_days()) + hours / 24).abs() + 1
        }
        // An end that cannot be read is taken to be within a month.
        (None, duration) => {
            if duration.is_some() || entry.get("DTEND").is_some() {
                31
            } else {
                0
            }
        }
    };
    let first = first.min(end.unwrap_or(first));
    let reaches = |first: Date, last: Date| {
        touches(
            timeline,
            first,
            last.saturating_add(days.min(1_000_000).days()),
        )
    };
    let mut more = entry.all("RDATE").flat_map(|list| list.value.split(','));
    reaches(first, first)
        || entry
            .all("RRULE")
            .any(|rule| reaches(first, last_start(rule.value, first).unwrap_or(Date::MAX)))
        || more.any(|it| {
            date(it).is_none_or(|date| reaches(date, date))
                || it.contains('/') && period_may_touch(it, timeline)
        })
}

/// An upper bound on the last occurrence of a rule that starts on `first`, if one is easy to find.
fn last_start(rule: &str, first: Date) -> Option<Date> {
    if let Some(until) = part(rule, "UNTIL") {
        return date(until).map(|until| until.max(first));
    }
    let number = |name| part(rule, name)?.parse::<u16>().ok().map(i64::from);
    let is_weekly = part(rule, "FREQ")?.eq_ignore_ascii_case("WEEKLY");
    let is_filter =
        |part: &str| part.starts_with("BY") && !(is_weekly && part.starts_with("BYDAY"));
    let period = match part(rule, "FREQ")?.to_ascii_uppercase().as_str() {
        _ if rule.to_ascii_uppercase().split(';').any(is_filter) => return None,
        "DAILY" => 1,
        "WEEKLY" => 7,
        // A monthly rule on a later day skips the short months, so it has no simple bound.
        "MONTHLY" if first.day() <= 28 => 31,
        _ => return None,
    };
    let days = number("COUNT")? * number("INTERVAL").unwrap_or(1) * period;
    Some(first.saturating_add((days + period).min(1_000_000).days()))
}
