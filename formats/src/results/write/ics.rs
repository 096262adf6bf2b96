//! The schedule as an iCalendar feed (RFC 5545) that calendar programs update in place.
//!
//! The lines are written here and not by the `icalendar` crate, which can exceed the limit of 75
//! octets when it folds a line, and which holds the whole calendar in memory.

use std::io::{self, Write};

use jiff::Timestamp;
use jiff::tz::TimeZone;
use rustc_hash::FxHashSet;

use super::{WriteError, labels};
use crate::fingerprint::fingerprint;
use crate::names::fold;
use crate::results::report::same_name;
use crate::{Booking, CalendarHistory, Moment, Report};

/// The most octets in a line, without its ending.
const LINE: usize = 75;

/// What a calendar needs besides the schedule.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Feed<'a> {
    /// Distinguishes this event's entries from those of other events. It must never change, because
    /// every UID is derived from it.
    pub event_id: &'a str,
    /// The changes in the versions up to this one.
    pub history: &'a CalendarHistory,
    /// Whose calendar it is, or `None` for the whole event's.
    pub person: Option<&'a str>,
    /// When the schedule was made.
    pub stamp: Timestamp,
}

impl<'a> Feed<'a> {
    /// The feed of the whole event.
    pub fn new(event_id: &'a str, history: &'a CalendarHistory, stamp: Timestamp) -> Self {
        Self {
            event_id,
            history,
            person: None,
            stamp,
        }
    }
}

impl Report {
    /// Writes a calendar with an entry for each booking, and for each that was called off.
    ///
    /// # Errors
    ///
    /// If `out` fails, or the slots have no dates.
    pub fn write_calendar(&self, feed: &Feed, mut out: impl Write) -> Result<(), WriteError> {
        if self
            .bookings()
            .iter()
            .any(|booking| booking.start.is_none())
        {
            return Err(WriteError::Undated);
        }
        let mut lines = Lines(&mut out);
        lines.plain("BEGIN:VCALENDAR")?;
        lines.plain("VERSION:2.0")?;
        lines.plain("PRODID:-//convene//convene//EN")?;
        lines.text("NAME", &self.event)?;
        lines.text("X-WR-CALNAME", &self.event)?;
        lines.plain("REFRESH-INTERVAL;VALUE=DURATION:PT15M")?;
        lines.plain("X-PUBLISHED-TTL:PT15M")?;
        let attends = |booking: &&Booking| {
            (feed.person).is_none_or(|person| booking.concerned().any(|it| same_name(it, person)))
        };
        let mut held = FxHashSet::default();
        for booking in self.bookings().iter().filter(attends) {
            held.insert(fold(booking.key()));
            self.entry(booking, false, feed, &mut lines)?;
        }
        for booking in feed.history.withdrawn(feed.person.map(fold).as_ref()) {
            if held.insert(fold(booking.key())) {
                self.entry(booking, true, feed, &mut lines)?;
            }
        }
        if held.is_empty() {
            // RFC 5545 requires at least one component, and a time zone is one that shows nothing.
            for line in EMPTY_CALENDAR {
                lines.plain(line)?;
            }
        }
        Ok(lines.plain("END:VCALENDAR")?)
    }

    fn entry(
        &self,
        booking: &Booking,
        is_cancelled: bool,
        feed: &Feed,
        lines: &mut Lines,
    ) -> io::Result<()> {
        let Some(start) = booking.start else {
            return Ok(());
        };
        let booking = &*self.without_lanes(booking);
        let key = fold(booking.key());
        let uid = fingerprint(feed.event_id.bytes().chain([0]).chain(key.bytes()));
        let people = labels::company(booking, feed.person);
        let summary = match (labels::subject(self, booking), feed.person) {
            // The requests of one form's row share its title, so only their people tell them apart.
            (Some(subject), _) if booking.is_request() && !people.is_empty() => {
                let is_viewer = |name: &str| feed.person.is_some_and(|it| same_name(name, it));
                format!("{subject}: {}", labels::others(booking, is_viewer))
            }
            (Some(subject), _) => subject.into_owned(),
            (None, _) if people.is_empty() => self.event.clone(),
            (None, Some(_)) => format!("With {people}"),
            (None, None) => people,
        };
        lines.plain("BEGIN:VEVENT")?;
        lines.plain(&format!("UID:{uid:032x}@convene"))?;
        lines.plain(&format!("SEQUENCE:{}", feed.history.sequence(&key)))?;
        lines.plain(&format!("DTSTAMP:{}", utc(feed.stamp)))?;
        lines.plain(&format!("DTSTART:{}", time(start)))?;
        if let Some(end) = booking.end {
            lines.plain(&format!("DTEND:{}", time(end)))?;
        }
        if is_cancelled {
            // Outlook ignores the cancelled status, so the entry also frees the time and says so in
            // its summary.
            lines.plain("STATUS:CANCELLED")?;
            lines.plain("TRANSP:TRANSPARENT")?;
            lines.text("SUMMARY", &format!("Cancelled: {summary}"))?;
        } else if labels::is_optional(booking, feed.person) {
            lines.plain("STATUS:CONFIRMED")?;
            lines.plain("TRANSP:TRANSPARENT")?;
            lines.text("SUMMARY", &format!("{summary} (optional)"))?;
        } else {
            lines.plain("STATUS:CONFIRMED")?;
            lines.text("SUMMARY", &summary)?;
        }
        lines.text("LOCATION", &labels::venue(booking))?;
        // convene's calendar reader recognises an event's own entries by the line with the event's
        // name.
        let everyone = labels::company(booking, None);
        let parts = [&*self.event, &everyone]
            .into_iter()
            .filter(|it| !it.is_empty());
        // Google Calendar shows no URL property, so the links are in the text too.
        let parts = parts.chain(booking.all_details()).chain(booking.links());
        lines.text("DESCRIPTION", &parts.collect::<Vec<_>>().join("\n"))?;
        if let Some(link) = booking.links().next() {
            lines.plain(&format!("URL:{link}"))?;
        }
        lines.plain("END:VEVENT")
    }
}

const EMPTY_CALENDAR: [&str; 8] = [
    "BEGIN:VTIMEZONE",
    "TZID:UTC",
    "BEGIN:STANDARD",
    "DTSTART:19700101T000000",
    "TZOFFSETFROM:+0000",
    "TZOFFSETTO:+0000",
    "END:STANDARD",
    "END:VTIMEZONE",
];

fn utc(instant: Timestamp) -> String {
    instant.strftime("%Y%m%dT%H%M%SZ").to_string()
}

/// In UTC, or as a floating time if the event has no zone.
fn time(moment: Moment) -> String {
    match moment.offset {
        Some(_) => utc(moment.instant(&TimeZone::UTC)),
        None => moment.clock.strftime("%Y%m%dT%H%M%S").to_string(),
    }
}

struct Lines<'a>(&'a mut dyn Write);

impl Lines<'_> {
    /// A property of type TEXT, unless its value is empty.
    fn text(&mut self, name: &str, value: &str) -> io::Result<()> {
        if value.is_empty() {
            return Ok(());
        }
        let mut line = format!("{name}:");
        for c in value.chars() {
            match c {
                '\\' | ';' | ',' => line.extend(['\\', c]),
                '\n' => line.push_str("\\n"),
                _ if c.is_control() => line.push(' '),
                _ => line.push(c),
            }
        }
        self.plain(&line)
    }

    /// Writes a content line, folded at character boundaries to fit the limit.
    fn plain(&mut self, line: &str) -> io::Result<()> {
        let (first, mut rest) = line.split_at(line.floor_char_boundary(LINE));
        write!(self.0, "{first}\r\n")?;
        while !rest.is_empty() {
            let part;
            (part, rest) = rest.split_at(rest.floor_char_boundary(LINE - 1));
            write!(self.0, " {part}\r\n")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(value: &str) -> String {
        let mut bytes = Vec::new();
        Lines(&mut bytes).text("SUMMARY", value).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn text_cannot_start_a_property_of_its_own() {
        assert_eq!(
            written("a,b;c\\\r\nEND:VEVENT"),
            "SUMMARY:a\\,b\\;c\\\\ \\nEND:VEVENT\r\n"
        );
    }

    #[test]
    fn lines_of_any_length_fold_within_75_octets() {
        for (letter, count) in ["a", "é", "会"]
            .into_iter()
            .flat_map(|it| (1..240).map(move |n| (it, n)))
        {
            let text = written(&letter.repeat(count));
            assert!(text.split("\r\n").all(|line| line.len() <= 75));
            assert_eq!(
                text.replace("\r\n ", ""),
                format!("SUMMARY:{}\r\n", letter.repeat(count))
            );
        }
    }
}
