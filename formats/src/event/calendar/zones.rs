//! The times of a calendar, and the zones that they name.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;

use super::components::{Component, Property};
use super::definition::defined;
use crate::error::{Error, Result, quote};
use crate::event::timeline::on_clock;

/// A time on some clock, or a date.
#[derive(Clone)]
pub(super) struct Moment {
    pub(super) time: DateTime,
    pub(super) zone: TimeZone,
    pub(super) is_date: bool,
    /// The zone that it was written in, where the event has none and so goes by the clock alone.
    dropped: Option<TimeZone>,
}

impl Moment {
    pub(super) fn instant(&self) -> Timestamp {
        on_clock(Some(&self.zone), self.time)
    }

    /// The same moment, so that it can be compared with a `start` whose zone was dropped.
    pub(super) fn beside(mut self, start: &Self) -> Self {
        if let (Some(own), Some(other)) = (&self.dropped, &start.dropped) {
            self.time = other.to_datetime(on_clock(Some(own), self.time));
        }
        self
    }
}

pub(super) struct Zones<'a> {
    definitions: FxHashMap<String, &'a Component<'a>>,
    known: FxHashMap<String, TimeZone>,
    /// The event's zone, which dates and times without one are in.
    home: Option<&'a TimeZone>,
    /// The year whose rules a zone of the file's own is taken by.
    year: i16,
    /// Whether a time had a zone that an event without one could not use.
    pub(super) were_dropped: bool,
}

impl<'a> Zones<'a> {
    pub(super) fn new(
        components: &'a [Component<'a>],
        home: Option<&'a TimeZone>,
        year: i16,
    ) -> Self {
        let zones = components
            .iter()
            .filter(|component| component.is("VTIMEZONE"));
        let named = |zone: &'a Component| Some((zone.get("TZID")?.value.replace('\\', ""), zone));
        Self {
            definitions: zones.filter_map(named).collect(),
            known: FxHashMap::default(),
            home,
            year,
            were_dropped: false,
        }
    }

    /// Reads `text`, which is `property`'s value or a part of it.
    pub(super) fn moment(&mut self, property: &Property, text: &str) -> Result<Moment> {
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
        let name = property.parameter("TZID").filter(|_| !is_date);
        let written = match wall {
            Some(_) => Some(Ok(TimeZone::UTC)),
            None => name.map(|name| self.zone(name).map_err(|error| property.blame(error))),
        };
        let (zone, dropped) = if let Some(home) = self.home {
            (written.unwrap_or_else(|| Ok(home.clone()))?, None)
        } else {
            self.were_dropped |= written.is_some();
            (TimeZone::UTC, written.and_then(Result::ok))
        };
        Ok(Moment {
            time,
            zone,
            is_date,
            dropped,
        })
    }

    fn zone(&mut self, name: &str) -> Result<TimeZone> {
        if let Some(zone) = self.known.get(name) {
            return Ok(zone.clone());
        }
        // Outlook uses the names of Windows, and some programs put a path before the usual name.
        let windows = localzone::win_zone_to_iana(name, Some("001"));
        let tails = name
            .rmatch_indices('/')
            .take(3)
            .map(|(at, _)| &name[at + 1..]);
        let mut names = [name].into_iter().chain(windows).chain(tails);
        let own = || defined(self.definitions.get(name)?, self.year);
        // An abbreviation such as EST is in the database too, but without its summer time.
        let is_vague = windows.is_none() && !name.contains('/');
        let zone = (is_vague.then(own).flatten())
            .or_else(|| {
                names.find_map(|name| TimeZone::get(name).ok().filter(|zone| !zone.is_unknown()))
            })
            .or_else(own)
            .ok_or_else(|| {
                Error::new(format!("there is no time zone {}", quote(name)))
                    .cure("Export the calendar again, with its zones or in UTC")
            })?;
        self.known.insert(name.to_owned(), zone.clone());
        Ok(zone)
    }
}
