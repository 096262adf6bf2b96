//! When someone is busy, by their iCalendar file (RFC 5545).

mod components;
mod definition;
mod recurrence;
mod zones;

use std::ops::Range;

use convene_heuristics::{SlotId, SlotSet};
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp, ToSpan};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Timeline;
use crate::error::{Error, Result};
use crate::text::Text;
use crate::timeline::on_clock;
pub(crate) use components::unfold;
use components::{Component, Property};
use zones::{Moment, Zones};

/// The slots that the calendar's opaque events overlap.
pub(crate) fn busy(file: &Text, timeline: &Timeline, notes: &mut Vec<String>) -> Result<SlotSet> {
    let components = components::read(file)?;
    let last = SlotId::new(timeline.slots().len() - 1);
    let end = timeline.end(last);
    let year = end.as_ref().map_or(0, |end| end.datetime().year());
    let mut diary = Diary {
        zones: Zones::new(&components, timeline.zone(), year),
        horizon: end.map_or(Timestamp::MIN, |end| end.timestamp()),
        replaced: FxHashMap::default(),
        occurrences: 0,
        busy: Vec::new(),
    };
    let events = || components.iter().filter(|component| component.is("VEVENT"));
    for event in events() {
        if let (Some(uid), Some(id)) = (event.get("UID"), event.get("RECURRENCE-ID")) {
            if id.parameter("RANGE").is_some() {
                let error =
                    Error::new("a change to this and all later occurrences is not supported");
                return Err(id.blame(error.cure("Make the later ones a series of their own")));
            }
            let moment = diary.zones.moment(id, id.value)?;
            diary.replaced.entry(uid.value).or_default().push(moment);
        }
    }
    events()
        .filter(|event| is_opaque(event))
        .try_for_each(|event| diary.add(event))?;
    for list in components
        .iter()
        .flat_map(|component| component.all("FREEBUSY"))
    {
        if !list
            .parameter("FBTYPE")
            .is_some_and(|kind| kind.eq_ignore_ascii_case("FREE"))
        {
            for period in list.value.split(',') {
                diary.add_period(list, period, None)?;
            }
        }
    }
    if diary.zones.were_dropped {
        let path = file.path.display();
        notes.push(format!(
            "the event has no `timezone`, so the times of {path} are taken as written"
        ));
    }
    Ok(timeline.touched(
        diary
            .busy
            .iter()
            .filter(|time| !time.is_empty())
            .map(|time| timeline.window(time))
            .collect(),
    ))
}

fn is_opaque(event: &Component) -> bool {
    let is = |name, value: &str| {
        event
            .get(name)
            .is_some_and(|found| found.value.eq_ignore_ascii_case(value))
    };
    !(is("TRANSP", "TRANSPARENT")
        || is("STATUS", "CANCELLED")
        || is("X-MICROSOFT-CDO-BUSYSTATUS", "FREE"))
}

struct Diary<'a> {
    zones: Zones<'a>,
    /// The end of the event, past which no occurrence matters.
    horizon: Timestamp,
    /// By UID, the occurrences that have an entry of their own.
    replaced: FxHashMap<&'a str, Vec<Moment>>,
    occurrences: usize,
    busy: Vec<Range<Timestamp>>,
}

/// How long each occurrence lasts: whole days on the clock, and then real time.
#[derive(Clone, Copy)]
struct Length(i32, SignedDuration);

impl Length {
    fn from(self, start: DateTime, zone: &TimeZone) -> Range<Timestamp> {
        let end = on_clock(Some(zone), start.saturating_add(self.0.days()));
        on_clock(Some(zone), start)..end.saturating_add(self.1).unwrap_or(end)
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

impl Diary<'_> {
    fn add(&mut self, event: &Component) -> Result<()> {
        let no_start = || event.begin.blame(Error::new("this event has no DTSTART"));
        let start = event.get("DTSTART").ok_or_else(no_start)?;
        let start = self.zones.moment(start, start.value)?;
        let length = match (event.get("DTEND"), event.get("DURATION")) {
            (Some(end), _) => match self.zones.moment(end, end.value)?.beside(&start) {
                end if start.is_date => Length(
                    (end.time.duration_since(start.time).as_hours() / 24).clamp(1, 1_000_000)
                        as i32,
                    SignedDuration::ZERO,
                ),
                end => Length(0, end.instant().duration_since(start.instant())),
            },
            (None, Some(duration)) => Length::parse(duration, duration.value)?,
            (None, None) => Length(start.is_date.into(), SignedDuration::ZERO),
        };
        let first = self.busy.len();
        self.busy.push(length.from(start.time, &start.zone));
        for rule in event.all("RRULE") {
            let times = recurrence::expand(
                rule,
                &start,
                self.horizon,
                &mut self.zones,
                &mut self.occurrences,
            )?;
            self.busy
                .extend(times.into_iter().map(|time| length.from(time, &start.zone)));
        }
        for list in event.all("RDATE") {
            list.value
                .split(',')
                .try_for_each(|date| self.add_period(list, date, Some(length)))?;
        }

        let series = event
            .get("UID")
            .filter(|_| event.get("RECURRENCE-ID").is_none());
        let mut skipped = series
            .and_then(|uid| self.replaced.remove(uid.value))
            .unwrap_or_default();
        for list in event.all("EXDATE") {
            for date in list.value.split(',') {
                skipped.push(self.zones.moment(list, date)?);
            }
        }
        // An exception that is only a date takes that day's occurrence, whatever its time.
        let days: FxHashSet<_> = skipped
            .iter()
            .filter(|at| at.is_date)
            .map(|at| at.time.date())
            .collect();
        let instant = |at: Moment| at.beside(&start).instant();
        let instants: FxHashSet<_> = skipped.into_iter().map(instant).collect();
        let own = self.busy.split_off(first).into_iter();
        self.busy.extend(own.filter(|time| {
            !instants.contains(&time.start)
                && !days.contains(&start.zone.to_datetime(time.start).date())
        }));
        Ok(())
    }

    /// Adds `start/end`, `start/duration`, or a start that lasts the `usual` length.
    fn add_period(&mut self, property: &Property, text: &str, usual: Option<Length>) -> Result<()> {
        let (start, end) = text.split_once('/').unwrap_or((text, ""));
        let start = self.zones.moment(property, start)?;
        let time = match usual {
            Some(length) if end.is_empty() => length.from(start.time, &start.zone),
            _ if end.contains('P') => Length::parse(property, end)?.from(start.time, &start.zone),
            _ => start.instant()..self.zones.moment(property, end)?.instant(),
        };
        self.busy.push(time);
        Ok(())
    }
}

#[cfg(test)]
mod tests;
