//! From stretches of time to the slots that they touch or cover.

use std::ops::Range;

use convene_heuristics::{SlotId, SlotSet};
use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};

use super::{Timeline, on_clock};
use crate::decode::when::{Clock, Day};

/// A stretch of time, in minutes on the scale of [`convene_heuristics::Slot`]. It may lie outside
/// the event.
pub(crate) type Window = Range<i64>;

impl Timeline {
    /// Converts `time` to a window, rounded outwards to whole minutes.
    pub(crate) fn window(&self, time: &Range<Timestamp>) -> Window {
        let origin = self
            .times
            .first()
            .map_or(0, |first| first.start.as_second());
        let [start, end] = [time.start, time.end].map(|time| time.as_second() - origin);
        start.div_euclid(60)..(end + 59).div_euclid(60)
    }

    /// When `clock` is on `date`. A time that is not a range has no length.
    pub(crate) fn window_on(&self, date: Date, clock: Clock) -> Window {
        self.window_in(self.zone(), date, clock)
    }

    fn window_in(&self, zone: Option<&TimeZone>, date: Date, clock: Clock) -> Window {
        let start = clock.start_on(date);
        let [start, end] = [start, clock.end_on(date).unwrap_or(start)];
        self.window(&(on_clock(zone, start)..on_clock(zone, end)))
    }

    /// The window of `clock` on each date that matches `day`. The dates just before and after the
    /// event's days are included, because a window or a slot can run past midnight.
    pub(crate) fn windows(&self, day: Day, clock: Clock) -> Vec<Window> {
        self.windows_in(self.zone(), day, clock)
    }

    /// As [`Self::windows`], for a clock in another zone.
    pub(crate) fn windows_in(
        &self,
        zone: Option<&TimeZone>,
        day: Day,
        clock: Clock,
    ) -> Vec<Window> {
        if let Some(date) = day.date() {
            return vec![self.window_in(zone, date, clock)];
        }
        let around = |date: &Date| [-1, 0, 1].map(|days| date.saturating_add(days.days()));
        let mut last = None;
        let dates = self.dates.iter().flat_map(around).filter(|&date| {
            let is_new = last < Some(date);
            last = last.max(Some(date));
            is_new && day.matches(date)
        });
        dates
            .map(|date| self.window_in(zone, date, clock))
            .collect()
    }

    /// From the start of the first of `slots` to the end of the last.
    pub(crate) fn window_of(&self, slots: &Range<u32>) -> Window {
        let (first, last) = (
            self.slots[SlotId(slots.start)],
            self.slots[SlotId(slots.end - 1)],
        );
        first.start.into()..last.end.into()
    }

    /// The slots that start when `window` starts.
    pub(crate) fn starting_with(&self, window: &Window) -> Range<u32> {
        self.before(window.start)..self.before(window.start + 1)
    }

    /// Whether `minute` lies in a break between two slots of one day.
    pub(super) fn is_in_a_break(&self, minute: i64) -> bool {
        let next = self.before(minute);
        (1..self.slots.len() as u32).contains(&next) && {
            let [last, next] = [next - 1, next].map(|it| self.slots[SlotId(it)]);
            last.day == next.day && !next.after_pause && i64::from(last.end) <= minute
        }
    }

    /// The slots that overlap any of `windows`.
    pub(crate) fn touched(&self, windows: Vec<Window>) -> SlotSet {
        self.select(windows, |slot, window| {
            slot.start < window.end && window.start < slot.end
        })
    }

    /// The slots that `windows` cover together.
    pub(crate) fn covered(&self, windows: Vec<Window>) -> SlotSet {
        self.select(windows, |slot, window| {
            window.start <= slot.start && slot.end <= window.end
        })
    }

    /// The slots that pass `test` for one of the merged `windows`. Only slots near a window's edges
    /// are tested, so a long window costs no more than a short one.
    fn select(&self, mut windows: Vec<Window>, test: fn(&Window, &Window) -> bool) -> SlotSet {
        windows.retain(|window| !window.is_empty());
        windows.sort_unstable_by_key(|window| window.start);
        windows.dedup_by(|next, window| {
            let joins = next.start <= window.end;
            if joins {
                window.end = window.end.max(next.end);
            }
            joins
        });
        let reach = i64::from(self.longest) - 1;
        SlotSet::from_runs(windows.iter().flat_map(|window| {
            let first = self.before(window.start);
            let inner = first..self.before(window.end - reach).max(first);
            let edges = (self.before(window.start - reach)..first)
                .chain(inner.end..self.before(window.end))
                .map(|slot| slot..slot + 1);
            edges
                .filter(move |slot| test(&self.window_of(slot), window))
                .chain([inner])
        }))
    }

    /// The number of slots that start before `minute`.
    fn before(&self, minute: i64) -> u32 {
        let mut range = 0..self.slots.len() as u32;
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            if i64::from(self.slots[SlotId(middle)].start) < minute {
                range.start = middle + 1;
            } else {
                range.end = middle;
            }
        }
        range.start
    }
}
