//! Works out the dates and slots in which a weekly class is held.

use std::ops::Range;

use convene_heuristics::meetings::Meeting;
use convene_heuristics::{SlotId, Span};
use jiff::civil::Date;

use super::slots::{self, time_of_day, weekdays};
use crate::decode::document::{Node, Record};
use crate::decode::when::Clock;
use crate::error::Result;
use crate::event::timeline::Window;
use crate::{Timeline, limits};

/// A day's index, its date, and the slots that a class takes on it.
pub(super) type Session = (usize, Date, Range<u32>);

/// The sessions of one class. There are none if it lies outside the slots.
#[derive(Default)]
pub(super) struct Sessions {
    pub(super) all: Vec<Session>,
    /// Whether no slot starts at its time on any of its days.
    pub(super) is_between_slots: bool,
}

/// The days of the event on which a class runs, by its `weekday`, `dates` and `every_weeks`.
fn dates_of(timeline: &Timeline, record: &Record) -> Result<Vec<(usize, Date)>> {
    let own = record.get("dates");
    let days = match own {
        Some(_) => record.read("weekday", weekdays)?,
        None => Some(weekdays(record.need("weekday")?)?),
    };
    let is_its_day = |&date: &Date| {
        days.as_ref()
            .is_none_or(|days| days.iter().any(|day| day.matches(date)))
    };
    let mut dates = match own {
        Some(own)
            if days.is_none()
                && own
                    .entries()
                    .filter_map(Node::as_text)
                    .any(|it| it.contains("..")) =>
        {
            return record.need("weekday").map(|_| Vec::new());
        }
        Some(own) => slots::dates(own, timeline.date_order, timeline.dates(), is_its_day)?,
        None => timeline
            .dates()
            .iter()
            .copied()
            .filter(is_its_day)
            .collect(),
    };
    dates.sort_unstable();
    dates.dedup();
    let every = record
        .read("every_weeks", |node| node.positive(limits::NUMBER))?
        .unwrap_or(1);
    let Some(&first) = dates.first() else {
        return Ok(Vec::new());
    };
    let week = |date: Date| {
        (date.duration_since(first).as_hours() / 24
            + i64::from(first.weekday().to_monday_zero_offset()))
            / 7
    };
    let dates = dates
        .into_iter()
        .filter(|&date| week(date) % i64::from(every) == 0);
    Ok(dates
        .filter_map(|date| Some((timeline.dates().binary_search(&date).ok()?, date)))
        .collect())
}

/// The sessions of the `class` in `record`, before any closure is applied.
pub(super) fn sessions(timeline: &Timeline, record: &Record, class: &Meeting) -> Result<Sessions> {
    let (dates, at) = (dates_of(timeline, record)?, record.need("at")?);
    let clock = time_of_day(at)?;
    let starts: Vec<_> = dates
        .iter()
        .map(|&(_, date)| timeline.window_on(date, clock))
        .collect();
    let fit = |start| {
        let first = timeline.starting_with(start).next()?;
        timeline.slots().taken(SlotId(first), class.duration)
    };
    let is_between_slots = starts
        .iter()
        .all(|start| timeline.starting_with(start).is_empty());
    // On a day whose slots differ from the usual ones, the class takes the slots that its usual
    // time overlaps.
    let minutes = match (starts.iter().find_map(fit), class.duration) {
        _ if starts.is_empty() => return Ok(Sessions::default()),
        (Some(usual), _) => timeline.window_of(&usual).count() as i64,
        (None, duration) if is_between_slots => {
            let Some(minutes) = minutes_between_slots(timeline, &dates, clock, duration) else {
                return Err(at.at.blame(timeline.no_start(at.text()?, &starts)));
            };
            minutes
        }
        (None, Span::Minutes(minutes)) => minutes.into(),
        (None, Span::Slots(_)) => {
            return Err(at
                .error("this class runs into a break or past the end of the day")
                .cure("Check its `duration`"));
        }
    };
    let sessions = dates
        .iter()
        .zip(&starts)
        .filter_map(|(&(day, date), start)| {
            let overlapped = || {
                timeline
                    .touched(vec![Window {
                        end: start.start + minutes,
                        ..*start
                    }])
                    .runs()
                    .first()
                    .cloned()
            };
            Some((day, date, fit(start).or_else(overlapped)?))
        });
    Ok(Sessions {
        all: sessions.collect(),
        is_between_slots,
    })
}

/// The length of a class that starts at `clock`, when no slot does. It is `None` if the class cannot
/// be read: it reaches into the slots but has no length in minutes, or it has a slot only if its
/// time means after noon.
fn minutes_between_slots(
    timeline: &Timeline,
    dates: &[(usize, Date)],
    clock: Clock,
    duration: Span,
) -> Option<i64> {
    let minutes = match duration {
        Span::Minutes(minutes) => minutes.into(),
        Span::Slots(count) => {
            let first = timeline.slots().of_day(dates.first()?.0 as u32).start;
            let slot = timeline.window_of(&(first..first + 1));
            i64::from(count) * (slot.end - slot.start)
        }
    };
    let starts = |clock| dates.iter().map(move |it| timeline.window_on(it.1, clock));
    let windows = starts(clock).map(|it| it.start..it.start + minutes);
    let is_readable = if timeline.touched(windows.collect()).is_empty() {
        !clock.may_be_afternoon
            || starts(clock.in_the_afternoon()).all(|it| timeline.starting_with(&it).is_empty())
    } else {
        matches!(duration, Span::Minutes(_))
    };
    is_readable.then_some(minutes)
}
