//! Recurrence rules, through the `rrule` crate.
//!
//! A rule repeats on the wall clock, so it is expanded as if that were UTC. Zones are then applied
//! from the same database as everywhere else.

use std::fmt::Display;

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use rrule::RRuleSet;

use super::components::Property;
use super::zones::{Moment, Zones};
use crate::error::{Error, Result};
use crate::limits::OCCURRENCES;

/// What a rule counts against the limit if `rrule` gives up on it, which takes about 100,000 failed
/// tries.
const COST_OF_GIVING_UP: usize = OCCURRENCES.most() / 10;

/// The most times of day in one rule. It is limited because `rrule` expands a whole year of them at
/// once.
const TIMES_A_DAY: usize = 24 * 60;

/// The value of one part of a rule, such as `COUNT`.
pub(super) fn part<'a>(rule: &'a str, name: &str) -> Option<&'a str> {
    let mut parts = rule.split(';').filter_map(|part| part.split_once('='));
    parts
        .find(|(key, _)| key.eq_ignore_ascii_case(name))
        .map(|(_, value)| value)
}

/// The rule's occurrences from `start` up to `horizon`. They are added to `count`, which is checked
/// against the limit.
pub(super) fn expand<'a>(
    rule: &Property<'a>,
    start: &Moment,
    horizon: Timestamp,
    zones: &mut Zones<'a>,
    count: &mut usize,
) -> Result<Vec<DateTime>> {
    let mut last = start.zone.to_datetime(horizon);
    if let Some(until) = part(rule.value, "UNTIL") {
        let moment = zones.moment(rule, until)?;
        let moment = if start.is_date {
            moment.as_date(&start.zone)
        } else {
            moment.beside(start)
        };
        last = last.min(match moment {
            Moment {
                is_date: true,
                time,
                ..
            } => time.saturating_add(SignedDuration::from_secs(86_399)),
            moment if until.ends_with(['Z', 'z']) => start.zone.to_datetime(moment.instant()),
            moment => moment.time,
        });
    }
    let entries = |name| part(rule.value, name).map_or(1, |list| list.split(',').count());
    let times_a_day = ["BYHOUR", "BYMINUTE", "BYSECOND"]
        .map(entries)
        .into_iter()
        .fold(1, usize::saturating_mul);
    if times_a_day > TIMES_A_DAY {
        return Err(rule.blame(OCCURRENCES.exceeded()));
    }
    let text = rule.value.to_ascii_uppercase();
    let is_kept =
        |part: &&str| !part.is_empty() && !part.starts_with("UNTIL=") && !part.starts_with("X-");
    let spell = |part: &str| match part.strip_prefix("BYDAY=") {
        Some(days) => format!("BYDAY={}", weekdays(days, &text)),
        None => part.to_owned(),
    };
    let parts: Vec<_> = text.split(';').filter(is_kept).map(spell).collect();
    let text = format!(
        "DTSTART:{}\nRRULE:{}",
        start.time.strftime("%Y%m%dT%H%M%SZ"),
        parts.join(";")
    );
    let unreadable = |cause: &dyn Display| {
        rule.blame(Error::new(format!(
            "this recurrence rule cannot be read: {cause}"
        )))
    };
    // `rrule` slices its input by bytes, and would panic on a multi-byte character.
    if let Some(foreign) = text.chars().find(|it| !it.is_ascii()) {
        return Err(unreadable(&format_args!(
            "it holds the character {foreign:?}"
        )));
    }
    let set: RRuleSet = text.parse().map_err(|error| unreadable(&error))?;

    let mut charge = |more| {
        *count += more;
        OCCURRENCES.check(*count).map_err(|error| rule.blame(error))
    };
    // `rrule` expands every time in a period, however few are needed, so all of them count.
    charge((times_a_day - 1) * days_in_a_period(rule.value))?;
    let mut times = Vec::new();
    for time in &set.limit() {
        charge(1)?;
        match Timestamp::from_second(time.timestamp()).map(|time| TimeZone::UTC.to_datetime(time)) {
            Ok(time) if time <= last => times.push(time),
            _ => return Ok(times),
        }
    }
    if part(rule.value, "COUNT").and_then(|count| count.parse().ok()) != Some(times.len()) {
        charge(COST_OF_GIVING_UP)?;
    }
    Ok(times)
}

/// Works around `rrule`, which reads `BYDAY=1MO,TU` as an intersection and finds nothing. If some
/// of `days` are numbered, each unnumbered one is expanded to every possible number.
fn weekdays(days: &str, rule: &str) -> String {
    let is_plain = |day: &&str| day.len() == 2;
    let (mut plain, numbered): (Vec<_>, Vec<_>) = days.split(',').partition(is_plain);
    if numbered.is_empty() {
        return days.to_owned();
    }
    plain.sort_unstable();
    plain.dedup();
    let counts_in_a_year = part(rule, "FREQ") == Some("YEARLY") && part(rule, "BYMONTH").is_none();
    let most = if counts_in_a_year { 53 } else { 5 };
    let each = |day| (1..=most).map(move |number| format!("{number}{day}"));
    let numbered = numbered.into_iter().map(str::to_owned);
    let all: Vec<_> = numbered.chain(plain.into_iter().flat_map(each)).collect();
    all.join(",")
}

fn days_in_a_period(rule: &str) -> usize {
    match part(rule, "FREQ").map(str::to_ascii_uppercase).as_deref() {
        Some("YEARLY") => 366,
        Some("MONTHLY") => 31,
        Some("WEEKLY") => 7,
        _ => 1,
    }
}
