//! Reads a result from a file, which may have been edited by hand.

mod sheet;

use std::path::Path;

use convene_heuristics::{MeetingId, Problem, SlotId};
use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Clock;
use super::identity::ids_after;
use crate::decode::document::json;
use crate::decode::text::Text;
use crate::decode::{self, files};
use crate::error::{Error, Result};
use crate::results::report::name_groups;
use crate::{Booking, Event, Report};

impl Report {
    /// Reads a result in JSON, or a schedule in a sheet, which gets its slots from `event`.
    ///
    /// # Errors
    ///
    /// If the file holds no schedule of the event's kind.
    pub fn read(path: &Path, event: &Event) -> Result<Self, Error> {
        Self::parse(path, files::read(path)?, event)
    }

    /// The schedule in an event's `start_from`, if it has one.
    ///
    /// # Errors
    ///
    /// As for [`Self::read`].
    pub fn to_start_from(event: &Event) -> Result<Option<Self>, Error> {
        let file = event.start_from.as_ref();
        let report = file.map(|(path, bytes)| Self::parse(path, bytes.to_vec(), event));
        report
            .transpose()
            .map_err(|error| error.with_files(event.files.clone()))
    }

    fn parse(path: &Path, bytes: Vec<u8>, event: &Event) -> Result<Self> {
        let mut report = if decode::sheet::is_sheet(&files::extension(path)) {
            sheet::read(&decode::sheet::read(path, bytes, "Schedule", None)?, event)?
        } else {
            from_json(&Text::decode(path, bytes, None)?, event)?
        };
        let clock = Clock::new(&event.timeline);
        let ids = ids_after(&report, event, None).unwrap_or_else(|| event.meetings.clone());
        for booking in report.meetings.iter_mut().chain(&mut report.groups) {
            fill_in(booking, ids.find(&booking.id), event, &clock);
        }
        // A group that was added by copying another row must not keep that row's id.
        let mut ids = FxHashSet::default();
        for group in &mut report.groups {
            if !ids.insert(group.id.clone()) {
                group.id.clear();
            }
        }
        name_groups(&mut report.groups, &[]);
        Ok(report)
    }
}

/// Completes a booking that has only a time or only a slot number, using the event.
fn fill_in(booking: &mut Booking, meeting: Option<MeetingId>, event: &Event, clock: &Clock) {
    let is_whole = booking.slot > 0 && (booking.start.is_some() || booking.day.is_some());
    let Some(first) = clock.slot(booking).filter(|_| !is_whole) else {
        return;
    };
    let mut last = first;
    if let Problem::Meetings(problem) = &event.problem
        && let Some(id) = meeting
    {
        last = (problem.taken(id, first)).map_or(first, |taken| SlotId(taken.end - 1));
        if booking.title.is_none() {
            booking.title = event.title(id).map(str::to_owned);
        }
        // A sheet separates people with semicolons, so a name that contains one would be read as
        // two.
        let people = problem.meetings[id.index()].people.iter();
        let people: Vec<_> = people.map(|&it| event.people[it].to_owned()).collect();
        if booking.people.is_empty() || people.iter().any(|name| name.contains(';')) {
            booking.people = people;
        }
    }
    let timed = clock.booking(first, last);
    (booking.slot, booking.last_slot) = (timed.slot, timed.last_slot);
    (booking.day, booking.night_of) = (timed.day, timed.night_of);
    (booking.start, booking.end) = (timed.start, timed.end);
}

/// The fields of a result that are checked before the rest is parsed.
#[derive(Deserialize)]
struct Outline {
    #[serde(default)]
    version: u32,
    meetings: Option<IgnoredAny>,
    groups: Option<IgnoredAny>,
}

fn from_json(text: &Text, event: &Event) -> Result<Report> {
    let refuse = |cause: String, cure| Err(Error::new(cause).cure(cure).in_file(&text.path));
    let outline: Outline = parse(text)?;
    if outline.version > Report::VERSION {
        let cause = format!("this result is of version {}", outline.version);
        return refuse(cause, "Read it with a later release of convene");
    }
    let (key, list) = match event.problem {
        Problem::Meetings(_) => ("meetings", outline.meetings),
        Problem::Groups(_) => ("groups", outline.groups),
    };
    if list.is_none() {
        let cause = format!("this has no `{key}`, so it is no schedule of a {key} event");
        return refuse(
            cause,
            "Give a result that `convene solve --json` wrote for this event",
        );
    }
    parse(text)
}

fn parse<'a, T: Deserialize<'a>>(text: &'a Text) -> Result<T> {
    serde_json::from_str(&text.content).map_err(|error| {
        let (cause, offset) = json::explain(&text.content, &error);
        let cause = cause
            .replace("u32", "a whole number")
            .replace("u64", "a whole number");
        Error::new(format!("this is not a result in JSON: {cause}"))
            .cure("Give the .json, .csv or .xlsx that `convene solve --out` wrote")
            .in_file(&text.path)
            .at_offset(&text.content, offset)
    })
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;

    use super::*;
    use crate::fixtures::event;

    #[test]
    fn a_row_after_midnight_belongs_to_the_day_before() {
        let text = "day_starts: '04:00'\nmeetings: [{id: a, people: [Ana]}]
slots: [{date: 2030-03-12, from: '23:00', to: '01:00', minutes: 60}]";
        let sheet = b"Id,Date,Start\na,2030-03-13,00:00\n".to_vec();
        let report = Report::parse(Path::new("s.csv"), sheet, &event(text).unwrap()).unwrap();
        assert_eq!(report.meetings[0].day_date(), Some(date(2030, 3, 12)));
    }
}
