//! Expands calendar entries into the times that they occupy, applying recurrence rules, exceptions
//! and moved occurrences.

use std::ops::Range;

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp, ToSpan};
use rustc_hash::{FxHashMap, FxHashSet};

use super::components::{Component, Property};
use super::recurrence;
use super::zones::{Moment, Zones};
use crate::error::{Error, Result};
use crate::event::timeline::on_clock;
use crate::limits::OCCURRENCES;

/// Whether an entry takes up its owner's time.
pub(super) fn is_opaque(event: &Component) -> bool {
    !(event.says("TRANSP", "TRANSPARENT")
        || event.says("STATUS", "CANCELLED")
        || event.says("X-MICROSOFT-CDO-BUSYSTATUS", "FREE"))
}

pub(super) type Times = Vec<Range<Timestamp>>;

pub(super) struct Diary<'a> {
    pub(super) zones: Zones<'a>,
    /// The end of the event, past which no occurrence matters.
    horizon: Timestamp,
    /// The overrides of each recurring series, by its UID.
    changes: FxHashMap<&'a str, Changes>,
    occurrences: usize,
    /// Whether the last entry that was read ends before it starts.
    pub(super) is_backwards: bool,
}

#[derive(Clone, Default)]
struct Changes {
    /// The occurrences that a separate entry replaces.
    replaced: Vec<Moment>,
    onward: Vec<Onward>,
}

/// An entry with `RANGE=THISANDFUTURE`, which moves one occurrence and all later ones.
#[derive(Clone)]
struct Onward {
    from: Moment,
    to: Moment,
    /// The new length, or `None` if these occurrences no longer count as busy.
    length: Option<Length>,
}

/// The length of an occurrence: a number of calendar days, plus an exact duration.
#[derive(Clone, Copy)]
pub(super) struct Length(i32, SignedDuration);

impl Length {
    fn from(self, start: DateTime, zone: &TimeZone) -> Range<Timestamp> {
        let end = on_clock(Some(zone), start.saturating_add(self.0.days()));
        let (start, end) = (
            on_clock(Some(zone), start),
            end.saturating_add(self.1).unwrap_or(end),
        );
        start.min(end)..start.max(end)
    }

    fn parse(property: &Property, text: &str) -> Result<Self> {
        const LONGEST: i64 = 1_000_000;
        let length = text.parse::<Span>().ok().and_then(|span| {
            let days = i64::from(span.get_weeks()) * 7 + i64::from(span.get_days());
            let time = span.weeks(0).days(0).try_into().ok();
            Some(Self(days as i32, time?)).filter(|_| days.abs() < LONGEST)
        });
        length.ok_or_else(|| property.blame(Error::new("this is not a duration such as PT1H30M")))
    }
}

impl<'a> Diary<'a> {
    pub(super) fn new(zones: Zones<'a>, horizon: Timestamp) -> Self {
        Self {
            zones,
            horizon,
            changes: FxHashMap::default(),
            occurrences: 0,
            is_backwards: false,
        }
    }

    /// Records how an entry overrides its series. Call this for all entries before [`Self::times`].
    pub(super) fn note_change(&mut self, event: &Component<'a>) -> Result<()> {
        let (Some(uid), Some(id)) = (event.get("UID"), event.get("RECURRENCE-ID")) else {
            return Ok(());
        };
        let from = self.zones.moment(id, id.value)?;
        let onward = match id.parameter("RANGE") {
            None => None,
            Some(range) if !range.eq_ignore_ascii_case("THISANDFUTURE") => {
                return Err(id.blame(Error::new("the only RANGE is THISANDFUTURE")));
            }
            Some(_) if is_opaque(event) => self.time(event).map(|(to, it)| Some((to, Some(it))))?,
            Some(_) => Some((from.clone(), None)),
        };
        let changes = self.changes.entry(uid.value).or_default();
        changes.replaced.push(from.clone());
        (changes.onward).extend(onward.map(|(to, length)| Onward { from, to, length }));
        Ok(())
    }

    /// The occurrences of an entry that count as busy.
    pub(super) fn times(&mut self, event: &Component<'a>) -> Result<Times> {
        let series = (event.get("UID")).filter(|_| event.get("RECURRENCE-ID").is_none());
        let changes = series.and_then(|uid| self.changes.get(uid.value)).cloned();
        let Changes { replaced, onward } = changes.unwrap_or_default();
        // Overrides count against the limit each time, because a file may hold many copies of a
        // series.
        self.occurrences += replaced.len();
        let within = OCCURRENCES.check(self.occurrences);
        within.map_err(|error| event.begin.blame(error))?;
        let is_opaque = is_opaque(event);
        if !is_opaque && onward.is_empty() {
            return Ok(Vec::new());
        }
        let (start, length) = self.time(event)?;
        let on_its_clock = |at: Moment| start.zone.to_datetime(at.beside(&start).instant());
        let shift = |Onward { from, to, length }| {
            let from = on_its_clock(from);
            (from, on_its_clock(to).duration_since(from), length)
        };
        let mut shifts: Vec<_> = onward.into_iter().map(shift).collect();
        shifts.sort_by_key(|shift| shift.0);
        // An occurrence after the event may be moved earlier, into it, so the horizon is extended.
        let earliest = (shifts.iter().map(|shift| shift.1)).fold(SignedDuration::ZERO, Ord::min);
        let horizon = self.horizon.checked_sub(earliest).unwrap_or(self.horizon);

        let times = self.occurrences(event, (&start, length), horizon, replaced)?;
        let times = times.into_iter().filter_map(|time| {
            let clock = start.zone.to_datetime(time.start);
            match shifts[..shifts.partition_point(|shift| shift.0 <= clock)].last() {
                Some(&(_, by, length)) => Some(length?.from(clock.saturating_add(by), &start.zone)),
                None => is_opaque.then_some(time),
            }
        });
        Ok(times.collect())
    }

    /// When an entry first starts, and how long it lasts.
    fn time(&mut self, event: &Component<'a>) -> Result<(Moment, Length)> {
        let no_start = || event.begin.blame(Error::new("this event has no DTSTART"));
        let start = event.get("DTSTART").ok_or_else(no_start)?;
        let mut first = self.zones.moment(start, start.value)?;
        if event.says("X-MICROSOFT-CDO-ALLDAYEVENT", "TRUE") {
            first = first.as_date(&self.zones.home());
        }
        let length = match (event.get("DTEND"), event.get("DURATION")) {
            (Some(end), _) => match self.zones.moment(end, end.value)? {
                end if first.is_date => {
                    let end = end.as_date(&first.zone).time;
                    let days = end.duration_since(first.time).as_hours() / 24;
                    Length(days.clamp(1, 1_000_000) as i32, SignedDuration::ZERO)
                }
                end => Length(
                    0,
                    end.beside(&first).instant().duration_since(first.instant()),
                ),
            },
            (None, Some(duration)) => Length::parse(duration, duration.value)?,
            (None, None) => Length(first.is_date.into(), SignedDuration::ZERO),
        };
        self.is_backwards = length.0 < 0 || length.1.is_negative();
        if event.get("RRULE").is_some() {
            first = self.zones.repeating(start, first);
        }
        Ok((first, length))
    }

    /// An entry's occurrences up to `horizon`, without its `EXDATE`s and those in `skipped`.
    fn occurrences(
        &mut self,
        event: &Component<'a>,
        (start, length): (&Moment, Length),
        horizon: Timestamp,
        mut skipped: Vec<Moment>,
    ) -> Result<Times> {
        let mut own = vec![length.from(start.time, &start.zone)];
        for rule in event.all("RRULE") {
            let count = &mut self.occurrences;
            let times = recurrence::expand(rule, start, horizon, &mut self.zones, count)?;
            own.extend(times.into_iter().map(|time| length.from(time, &start.zone)));
        }
        for list in event.all("RDATE") {
            for date in dates(list) {
                own.push(self.period(list, date, Some((start, length)))?);
            }
        }
        for list in event.all("EXDATE") {
            for date in dates(list) {
                skipped.push(self.zones.moment(list, date)?);
            }
        }
        if start.is_date {
            skipped = skipped.iter().map(|at| at.as_date(&start.zone)).collect();
        }
        // An exception with only a date removes that day's occurrence, whatever its time.
        let days: FxHashSet<_> = skipped
            .iter()
            .filter(|at| at.is_date)
            .map(|at| at.time.date())
            .collect();
        let instant = |at: Moment| at.beside(start).instant();
        let instants: FxHashSet<_> = skipped
            .into_iter()
            .filter(|at| !at.is_date)
            .map(instant)
            .collect();
        own.retain(|time| {
            !instants.contains(&time.start)
                && !days.contains(&start.zone.to_datetime(time.start).date())
        });
        Ok(own)
    }

    /// Parses `start/end` or `start/duration`. A start alone takes its length from `series`.
    pub(super) fn period(
        &mut self,
        property: &Property<'a>,
        text: &str,
        series: Option<(&Moment, Length)>,
    ) -> Result<Range<Timestamp>> {
        let (start, end) = text.split_once('/').unwrap_or((text, ""));
        let start = self.zones.moment(property, start)?;
        Ok(match series {
            Some((first, length)) if end.is_empty() => match start {
                _ if first.is_date => length.from(start.as_date(&first.zone).time, &first.zone),
                _ if start.is_date => length.from(
                    start.time.date().to_datetime(first.time.time()),
                    &first.zone,
                ),
                _ => {
                    let start = start.beside(first);
                    length.from(start.time, &start.zone)
                }
            },
            _ if end.contains('P') => Length::parse(property, end)?.from(start.time, &start.zone),
            _ => start.instant()..self.zones.moment(property, end)?.instant(),
        })
    }
}

/// The entries of a property that lists dates or periods.
pub(super) fn dates<'a>(list: &Property<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    list.value.split(',').filter(|date| !date.trim().is_empty())
}
