//! The times of a calendar, and the zones that they name.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;

use super::components::{Component, Property};
use super::recurrence::part;
use crate::error::{Error, Result, quote};
use crate::timeline::on_clock;

/// A time on some clock, or a date.
#[derive(Clone)]
pub(super) struct Moment {
    pub(super) time: DateTime,
    pub(super) zone: TimeZone,
    pub(super) is_date: bool,
}

impl Moment {
    pub(super) fn instant(&self) -> Timestamp {
        on_clock(Some(&self.zone), self.time)
    }
}

pub(super) struct Zones<'a> {
    definitions: FxHashMap<String, &'a Component<'a>>,
    known: FxHashMap<String, TimeZone>,
    /// The event's zone, which dates and times without one are in.
    home: Option<&'a TimeZone>,
    /// Whether a time had a zone that an event without one could not use.
    pub(super) were_dropped: bool,
}

impl<'a> Zones<'a> {
    pub(super) fn new(components: &'a [Component<'a>], home: Option<&'a TimeZone>) -> Self {
        let zones = components
            .iter()
            .filter(|component| component.is("VTIMEZONE"));
        let named = |zone: &'a Component| Some((zone.get("TZID")?.value.replace('\\', ""), zone));
        Self {
            definitions: zones.filter_map(named).collect(),
            known: FxHashMap::default(),
            home,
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
        let zone = match (self.home, wall, name) {
            (None, ..) => {
                self.were_dropped |= wall.or(name).is_some();
                TimeZone::UTC
            }
            (_, Some(_), _) => TimeZone::UTC,
            (_, _, Some(name)) => self.zone(name).map_err(|error| property.blame(error))?,
            (Some(home), None, None) => home.clone(),
        };
        Ok(Moment {
            time,
            zone,
            is_date,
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
        let zone =
            names.find_map(|name| TimeZone::get(name).ok().filter(|zone| !zone.is_unknown()));
        let zone = zone
            .or_else(|| defined(self.definitions.get(name)?))
            .ok_or_else(|| {
                Error::new(format!("there is no time zone {}", quote(name)))
                    .cure("Export the calendar again, with its zones or in UTC")
            })?;
        self.known.insert(name.to_owned(), zone.clone());
        Ok(zone)
    }
}

/// The zone that a `VTIMEZONE` describes by its latest rules, by way of a POSIX `TZ` string.
fn defined(zone: &Component) -> Option<TimeZone> {
    let latest = |kind| {
        let parts = zone.parts.iter().filter(|part| part.is(kind));
        parts.max_by_key(|part| part.get("DTSTART").map(|start| start.value))
    };
    // POSIX counts offsets westwards.
    let offset = |part: &Component| {
        let offset = part.get("TZOFFSETTO")?.value;
        let sign = if offset.starts_with('-') { "" } else { "-" };
        Some(format!("{sign}{}:{}", offset.get(1..3)?, offset.get(3..5)?))
    };
    let change = |of: &Component| {
        let rule = of
            .get("RRULE")
            .map(|rule| rule.value)
            .filter(|rule| part(rule, "UNTIL").is_none())?;
        let day = part(rule, "BYDAY")?;
        let (week, weekday) = day.split_at_checked(day.len().checked_sub(2)?)?;
        let weekday = ["SU", "MO", "TU", "WE", "TH", "FR", "SA"]
            .iter()
            .position(|&name| name == weekday)?;
        let week = if week == "-1" {
            "5"
        } else {
            week.trim_start_matches('+')
        };
        let time = of.get("DTSTART")?.value.parse::<DateTime>().ok()?.time();
        Some(format!(
            "M{}.{week}.{weekday}/{time}",
            part(rule, "BYMONTH")?
        ))
    };
    let standard = latest("STANDARD").or(latest("DAYLIGHT"))?;
    let summer = latest("DAYLIGHT").and_then(|daylight| {
        Some(format!(
            "DST{},{},{}",
            offset(daylight)?,
            change(daylight)?,
            change(standard)?
        ))
        .filter(|_| offset(daylight) != offset(standard))
    });
    TimeZone::posix(&format!(
        "STD{}{}",
        offset(standard)?,
        summer.unwrap_or_default()
    ))
    .ok()
}
