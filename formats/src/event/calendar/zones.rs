//! The times of a calendar, and the zones that they name.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;

use super::components::{Component, Property};
use super::definition::defined;
use crate::decode::zones::{self, known};
use crate::error::{Error, Result, quote};
use crate::event::timeline::on_clock;

/// A local time with its zone, or a date.
#[derive(Clone)]
pub(super) struct Moment {
    pub(super) time: DateTime,
    pub(super) zone: TimeZone,
    pub(super) is_date: bool,
    /// Whether it was written with no zone.
    is_floating: bool,
    /// The zone that it was written in, if that was dropped because the event has no time zone.
    dropped: Option<TimeZone>,
}

impl Moment {
    pub(super) fn instant(&self) -> Timestamp {
        on_clock(Some(&self.zone), self.time)
    }

    /// Puts this moment on the same clock as the `start` of its entry or series, so that the two
    /// can be compared.
    pub(super) fn beside(mut self, start: &Self) -> Self {
        if let (Some(own), Some(other)) = (&self.dropped, &start.dropped) {
            self.time = other.to_datetime(on_clock(Some(own), self.time));
        }
        if self.is_floating && !self.is_date {
            self.zone = start.zone.clone();
        }
        self
    }

    /// Converts this moment to the date of an all-day entry, in the event's zone `home`. Exchange
    /// writes such a date as midnight in the owner's zone, or as that midnight converted to UTC.
    pub(super) fn as_date(&self, home: &TimeZone) -> Self {
        let is_utc =
            self.dropped.as_ref().unwrap_or(&self.zone) == &TimeZone::UTC && !self.is_floating;
        let at_home = home.to_datetime(self.instant());
        let date = match self.time {
            _ if is_utc && at_home.time() == Time::midnight() => at_home.date(),
            time if is_utc && time.hour() >= 12 && time.minute() % 15 == 0 => {
                time.date().tomorrow().unwrap_or(time.date())
            }
            time => time.date(),
        };
        Self {
            time: date.into(),
            zone: home.clone(),
            is_date: true,
            is_floating: true,
            dropped: None,
        }
    }
}

pub(super) struct Zones<'a> {
    definitions: FxHashMap<String, &'a Component<'a>>,
    /// A cache of resolved zone names. A zone may come with a note on why it is doubtful.
    known: FxHashMap<String, Option<(TimeZone, Option<String>)>>,
    /// The event's zone, which dates are in.
    home: Option<&'a TimeZone>,
    /// The calendar's default zone, from `X-WR-TIMEZONE`.
    own: Option<TimeZone>,
    /// The start and the end of the event. A zone that the file defines is read with the rules in
    /// force at that time.
    event: [Timestamp; 2],
    /// Whether a time's zone was ignored because the event has no time zone.
    pub(super) were_dropped: bool,
    /// The last unknown zone, which was read as UTC, with its property. The caller takes this after
    /// each entry.
    pub(super) unknown: Option<(Property<'a>, String)>,
    /// The last time whose zone is doubtful, with the reason. The caller takes this too.
    pub(super) doubt: Option<(Property<'a>, String)>,
}

impl<'a> Zones<'a> {
    pub(super) fn new(
        components: &'a [Component<'a>],
        home: Option<&'a TimeZone>,
        event: [Timestamp; 2],
    ) -> Self {
        let zones = components
            .iter()
            .filter(|component| component.is("VTIMEZONE"));
        let named = |zone: &'a Component| Some((zone.get("TZID")?.text().replace('"', ""), zone));
        Self {
            definitions: zones.filter_map(named).collect(),
            known: FxHashMap::default(),
            home,
            own: None,
            event,
            were_dropped: false,
            unknown: None,
            doubt: None,
        }
    }

    /// Starts on the entries of `calendar`. Returns a note if its default zone is unknown.
    pub(super) fn enter(&mut self, calendar: Option<&Component>) -> Option<Error> {
        let name = calendar.and_then(|it| it.get("X-WR-TIMEZONE"));
        self.own = name.and_then(|name| Some(self.zone(&name.text())?.0));
        let name = name.filter(|it| self.own.is_none() && !it.value.is_empty())?;
        let cause = format!(
            "there is no time zone {}, so X-WR-TIMEZONE is not used",
            quote(name.value)
        );
        Some(name.blame(Error::new(cause)))
    }

    /// The zone that dates are in.
    pub(super) fn home(&self) -> TimeZone {
        self.home.cloned().unwrap_or(TimeZone::UTC)
    }

    /// Converts the `start` of a series to the zone in which it recurs. Programs that write
    /// `X-WR-TIMEZONE` expect a series in UTC to keep its time of day in that zone.
    pub(super) fn repeating(&mut self, property: &Property<'a>, start: Moment) -> Moment {
        let is_utc = property.value.ends_with(['Z', 'z']) && self.home.is_some();
        let Some(zone) = self.own.clone().filter(|_| is_utc) else {
            return start;
        };
        if self
            .event
            .iter()
            .any(|&at| zone.to_offset(at) != zone.to_offset(start.instant()))
        {
            let doubt =
                "this series is in UTC, and is taken to keep its time of day in X-WR-TIMEZONE";
            self.doubt = Some((*property, doubt.to_owned()));
        }
        Moment {
            time: zone.to_datetime(start.instant()),
            zone,
            ..start
        }
    }

    /// Reads `text`, which is `property`'s value or a part of it.
    pub(super) fn moment(&mut self, property: &Property<'a>, text: &str) -> Result<Moment> {
        let text = text.trim();
        let wall = text.strip_suffix(['Z', 'z']);
        let is_date = !text.contains(['T', 't']);
        let time = match wall.unwrap_or(text) {
            date if is_date => date.parse::<Date>().map(DateTime::from),
            time => time.parse(),
        };
        let unreadable = || {
            Error::new(format!(
                "{} is not a date or time such as 20300312T090000",
                quote(text)
            ))
        };
        let time = time
            .ok()
            .filter(|time| time.year() > 0)
            .ok_or_else(|| property.blame(unreadable()))?;
        // Some programs put an offset after the time, which the standard does not allow.
        let offset = text
            .rfind(['+', '-'])
            .filter(|&at| text[..at].contains(['T', 't']));
        let offset = offset.and_then(|at| zones::offset(&format!("UTC{}", &text[at..])));
        let name = property.parameter("TZID").filter(|it| !it.is_empty());
        let written = match (wall, offset, name) {
            _ if is_date => None,
            (Some(_), ..) => Some(TimeZone::UTC),
            (_, Some(offset), _) => Some(TimeZone::fixed(offset)),
            (.., Some(name)) => Some(self.named(property, name)),
            _ => None,
        };
        let is_floating = written.is_none();
        let written = written.or_else(|| self.own.clone().filter(|_| !is_date));
        let (zone, dropped) = if let Some(home) = self.home {
            (written.unwrap_or_else(|| home.clone()), None)
        } else {
            self.were_dropped |= written.is_some();
            (TimeZone::UTC, written)
        };
        Ok(Moment {
            time,
            zone,
            is_date,
            is_floating,
            dropped,
        })
    }

    /// The zone that `property` names. A problem with it is recorded and not returned, because the
    /// entry may turn out to be outside the event.
    fn named(&mut self, property: &Property<'a>, name: &str) -> TimeZone {
        let found = self.zone(&name.replace('\\', ""));
        if self.home.is_some() {
            match &found {
                Some((_, Some(doubt))) => self.doubt = Some((*property, doubt.clone())),
                Some(_) => {}
                None => self.unknown = Some((*property, name.to_owned())),
            }
        }
        found.map_or(TimeZone::UTC, |(zone, _)| zone)
    }

    fn zone(&mut self, name: &str) -> Option<(TimeZone, Option<String>)> {
        if !self.known.contains_key(name) {
            self.known.insert(name.to_owned(), self.look_up(name));
        }
        self.known[name].clone()
    }

    /// Resolves a zone name. An exact match in the database wins, because a file's own definition
    /// is often partial or out of date. For any other name the file's definition wins.
    fn look_up(&self, name: &str) -> Option<(TimeZone, Option<String>)> {
        /// The most labels that are looked up by city. Each search takes a millisecond, and no real
        /// calendar has this many zones.
        const MOST_LABELS: usize = 500;
        let year = TimeZone::UTC.to_datetime(self.event[1]).year();
        let own = self
            .definitions
            .get(name)
            .and_then(|zone| defined(zone, year));
        // Outlook uses Windows zone names, and some programs put a path before the IANA name.
        let windows = localzone::win_zone_to_iana(name, Some("001"));
        let tails = name
            .rmatch_indices('/')
            .take(3)
            .map(|(at, _)| &name[at + 1..]);
        let mut names = [name].into_iter().chain(windows).chain(tails);
        let found = names.find_map(|name| Some((known(name)?, name)));
        // An abbreviation such as EST is no exact match: the database has it, but without summer
        // time.
        let is_exact = |zone: &TimeZone, as_written| {
            zone.iana_name() == Some(as_written) && name.contains('/') || windows.is_some()
        };
        match (found, own) {
            (Some((zone, as_written)), Some(own)) if is_exact(&zone, as_written) => {
                let differs = self
                    .event
                    .iter()
                    .any(|&at| own.to_offset(at) != zone.to_offset(at));
                let doubt = || {
                    format!(
                        "the file's definition of {} differs from that zone, and is not used",
                        quote(name)
                    )
                };
                Some((zone, differs.then(doubt)))
            }
            (_, Some(zone)) | (Some((zone, _)), None) => Some((zone, None)),
            (None, None) => {
                let by_city = || zones::labelled(name, year);
                let by_city = (self.known.len() < MOST_LABELS).then(by_city).flatten();
                let zone =
                    by_city.or_else(|| Some(zones::trailing(name).filter(|it| it.0.is_empty())?.1));
                zone.map(|zone| (zone, None)).or_else(|| {
                    let doubt = format!(
                        "{} is taken by its offset, with no summer time",
                        quote(name)
                    );
                    Some((TimeZone::fixed(zones::label_offset(name)?.0), Some(doubt)))
                })
            }
        }
    }
}
