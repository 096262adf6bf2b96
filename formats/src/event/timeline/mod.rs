//! When an event's slots are, on the calendar and in words.

mod phrases;
mod time_set;
mod windows;

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use convene_heuristics::{Slot, SlotId, SlotSet, Slots};
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};

use crate::decode::when::DateOrder;
use crate::error::{Error, Result};
use crate::{limits, names};
pub(crate) use time_set::Stretches;
pub(crate) use windows::Window;

/// The dates, times and labels of an event's slots.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    slots: Slots,
    zone: Option<TimeZone>,
    /// The time of each slot, or nothing if the event is undated. Wall-clock times are stored as if
    /// they were UTC.
    times: Vec<Range<Timestamp>>,
    /// Each day's date, if dated.
    dates: Vec<Date>,
    /// Each slot's day and time in a poll's own words, if those are not dates.
    labels: Vec<(String, String)>,
    /// Each tag as first written and its slots, by its folded name.
    tags: BTreeMap<String, (String, SlotSet)>,
    /// The greatest length of a slot, in minutes.
    longest: u32,
    /// The minutes after midnight at which a day of the event begins.
    day_starts: u32,
    pub(crate) date_order: Option<DateOrder>,
}

impl Timeline {
    /// Days of equal slots that have no dates.
    pub(crate) fn undated(days: u64, per_day: u64) -> Result<Self> {
        let days = limits::DAYS.check(days)?;
        let per_day = limits::SLOTS_A_DAY.check(per_day)?;
        let slots = Slots::uniform(days, per_day).filter(|slots| !slots.is_empty());
        Ok(Self {
            slots: slots.ok_or_else(|| Error::new("the event has no slots"))?,
            longest: 1,
            ..Self::default()
        })
    }

    /// Slots at these times, which are in order of their start and on whole minutes.
    pub(crate) fn dated(zone: Option<TimeZone>, times: Vec<Range<Timestamp>>) -> Result<Self> {
        let timeline = Self {
            zone,
            times,
            ..Self::default()
        };
        timeline.divided(SignedDuration::ZERO, |_, _| false)
    }

    /// Groups dated slots into days that begin `day_starts` after midnight. The gap before a slot
    /// is a pause, and not a break, if it already was one or if `is_pause` returns true for the
    /// slot's index and the gap's minutes.
    pub(crate) fn divided(
        mut self,
        day_starts: SignedDuration,
        is_pause: impl Fn(usize, u32) -> bool,
    ) -> Result<Self> {
        let (mut slots, mut dates) = (Vec::<Slot>::new(), Vec::new());
        for (index, time) in self.times.iter().enumerate() {
            let date = self
                .local(time.start)
                .datetime()
                .saturating_sub(day_starts)
                .date();
            if dates.last() < Some(&date) {
                dates.push(date);
            }
            let Range { start, end } = self.window(time);
            let mut slot = Slot::new(dates.len() as u32 - 1, start as u32, end as u32);
            let was_pause = index < self.slots.len() && self.slots[SlotId::new(index)].after_pause;
            let before = slots.last().filter(|it| it.end < slot.start);
            slot.after_pause =
                before.is_some_and(|it| was_pause || is_pause(index, slot.start - it.end));
            slots.push(slot);
        }
        self.dates = dates;
        self.day_starts = day_starts.as_mins() as u32;
        self.with_slots(slots)
    }

    /// Undated slots with a label for each one's day and time. A new label starts a new day.
    pub(crate) fn labelled(labels: Vec<(String, String)>) -> Result<Self> {
        let days = (0..).zip(labels.chunk_by(|a, b| a.0 == b.0));
        let days = days.flat_map(|(day, slots)| std::iter::repeat_n(day, slots.len()));
        let slots = (0..)
            .zip(days)
            .map(|(at, day)| Slot::new(day, at, at + 1))
            .collect();
        Self {
            labels,
            ..Self::default()
        }
        .with_slots(slots)
    }

    fn with_slots(mut self, slots: Vec<Slot>) -> Result<Self> {
        limits::DAYS.check(slots.last().map_or(0, |last| last.day + 1))?;
        for day in slots.chunk_by(|a, b| a.day == b.day) {
            limits::SLOTS_A_DAY.check(day.len())?;
        }
        let longest = slots
            .iter()
            .map(|slot| slot.end.saturating_sub(slot.start))
            .max();
        self.longest = longest.ok_or_else(|| Error::new("the event has no slots"))?;
        self.slots = Slots::new(slots)
            .ok_or_else(|| Error::new("a slot has no length, because the clocks change in it"))?;
        Ok(self)
    }

    /// Names a set of slots.
    pub(crate) fn tag(&mut self, name: &str, slots: SlotSet) {
        self.tags
            .insert(names::fold(name), (name.to_owned(), slots));
    }

    /// The first slot that begins before the one before it has ended.
    pub(crate) fn first_overlap(&self) -> Option<SlotId> {
        let mut later = self.slots.ids().skip(1);
        later.find(|&slot| self.slots[slot].overlaps(&self.slots[SlotId(slot.0 - 1)]))
    }

    /// Each day's date, if the event is dated.
    pub(crate) fn dates(&self) -> &[Date] {
        &self.dates
    }

    /// The slots, as the problem has them.
    pub fn slots(&self) -> &Slots {
        &self.slots
    }

    /// Whether slots have dates and times.
    pub fn is_dated(&self) -> bool {
        !self.times.is_empty()
    }

    /// The event's time zone. Without one, times are wall-clock and carry no offset.
    pub fn zone(&self) -> Option<&TimeZone> {
        self.zone.as_ref()
    }

    /// When a dated slot starts. A wall-clock time is given as if it were in UTC.
    pub fn start(&self, slot: SlotId) -> Option<ZonedDateTime> {
        Some(self.local(self.times.get(slot.index())?.start))
    }

    /// When a dated slot ends, like [`Self::start`].
    pub fn end(&self, slot: SlotId) -> Option<ZonedDateTime> {
        Some(self.local(self.times.get(slot.index())?.end))
    }

    /// The event's zone, or else the machine's. A time without an offset is meant in it.
    pub fn zone_or_local(&self) -> TimeZone {
        self.zone().cloned().unwrap_or_else(TimeZone::system)
    }

    /// The slots that start at `time`, given like [`Self::start`]. Only a groups event can have
    /// more than one.
    pub(crate) fn starting_at(&self, time: Timestamp) -> impl Iterator<Item = SlotId> + use<> {
        let first = self.times.partition_point(|slot| slot.start < time);
        let end = self.times.partition_point(|slot| slot.start <= time);
        (first..end).map(SlotId::new)
    }

    /// The first slot that starts at or after `time`, given like [`Self::start`]. It is one past
    /// the last if there is none, and the first if the event is undated.
    pub fn first_from(&self, time: Timestamp) -> SlotId {
        SlotId::new(self.times.partition_point(|slot| slot.start < time))
    }

    /// Converts a real instant to the clock of [`Self::start`]. An event without a time zone uses
    /// this machine's zone.
    pub fn on_event_clock(&self, instant: Timestamp) -> Timestamp {
        if self.zone.is_some() || !self.is_dated() {
            return instant;
        }
        let wall = TimeZone::system().to_datetime(instant);
        TimeZone::UTC.to_timestamp(wall).unwrap_or(instant)
    }

    /// A slot's day in words: `Tue 12 Mar 2030`, or `Day 2`.
    pub fn day_label(&self, slot: SlotId) -> String {
        if let Some((day, _)) = self.labels.get(slot.index()) {
            return day.clone();
        }
        match self.dates.get(self.slots[slot].day as usize) {
            Some(date) => date.strftime("%a %-d %b %Y").to_string(),
            None => format!("Day {}", self.slots[slot].day + 1),
        }
    }

    /// A slot's time of day in words: `09:20-09:40`, or `slot 7`.
    pub fn time_label(&self, slot: SlotId) -> String {
        if let Some((_, time)) = self.labels.get(slot.index()) {
            return time.clone();
        }
        match self.start(slot).zip(self.end(slot)) {
            Some((start, end)) => format!("{}-{}", start.strftime("%H:%M"), end.strftime("%H:%M")),
            None => format!("slot {}", slot.0 + 1),
        }
    }

    /// A slot in words: `Tue 12 Mar 2030 09:20-09:40`, or `slot 7`.
    pub fn label(&self, slot: SlotId) -> String {
        if self.is_dated() || !self.labels.is_empty() {
            format!("{} {}", self.day_label(slot), self.time_label(slot))
                .trim()
                .to_owned()
        } else {
            self.time_label(slot)
        }
    }

    fn local(&self, time: Timestamp) -> ZonedDateTime {
        time.to_zoned_datetime(self.zone.clone().unwrap_or(TimeZone::UTC))
    }
}

impl Hash for Timeline {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let zone = self.zone.as_ref().map(TimeZone::iana_name);
        (&self.slots, zone, &self.times, &self.labels, &self.tags).hash(state);
    }
}

/// The instant at which a clock in `zone` shows `time`. A repeated hour means its first occurrence,
/// and a skipped hour is moved past the change.
pub(crate) fn on_clock(zone: Option<&TimeZone>, time: DateTime) -> Timestamp {
    let instant = zone.unwrap_or(&TimeZone::UTC).to_timestamp(time);
    instant.unwrap_or(if time.year() < 0 {
        Timestamp::MIN
    } else {
        Timestamp::MAX
    })
}
