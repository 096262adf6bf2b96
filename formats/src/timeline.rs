//! When an event's slots are, on the calendar and in words.

use std::ops::Range;

use convene_heuristics::{SlotId, Slots};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use crate::error::{Error, Result};
use crate::limits;

/// The dates, times and labels of an event's slots.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    slots: Slots,
    zone: Option<TimeZone>,
    /// Empty if undated. Wall-clock times are kept as if they were UTC.
    times: Vec<Range<Timestamp>>,
}

impl Timeline {
    /// Days of equal slots that have no dates.
    pub(crate) fn undated(days: u64, per_day: u64) -> Result<Self> {
        let days = limits::DAYS.check(days)?;
        let per_day = limits::SLOTS_A_DAY.check(per_day)?;
        let slots = Slots::uniform(days, per_day).filter(|slots| !slots.is_empty());
        Ok(Self {
            slots: slots.ok_or_else(|| Error::new("the event has no slots"))?,
            ..Self::default()
        })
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

    /// A start or an end as results give it: ISO 8601, with an offset if the event has a zone.
    pub fn iso(&self, time: &ZonedDateTime) -> String {
        match self.zone {
            Some(_) => time.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string(),
            None => time.datetime().to_string(),
        }
    }

    /// The slots that start at `time`, given like [`Self::start`]. Only a groups event can have
    /// more than one.
    pub fn starting_at(&self, time: Timestamp) -> impl Iterator<Item = SlotId> + use<> {
        let first = self.times.partition_point(|slot| slot.start < time);
        let end = self.times.partition_point(|slot| slot.start <= time);
        (first..end).map(SlotId::new)
    }

    /// The first slot that starts at or after `time`, given like [`Self::start`]. It is one past
    /// the last if there is none, and the first if the event is undated.
    pub fn first_from(&self, time: Timestamp) -> SlotId {
        SlotId::new(self.times.partition_point(|slot| slot.start < time))
    }

    /// A real instant in the terms of [`Self::start`]. Wall-clock events go by this machine's zone.
    pub fn on_event_clock(&self, instant: Timestamp) -> Timestamp {
        if self.zone.is_some() || !self.is_dated() {
            return instant;
        }
        let wall = TimeZone::system().to_datetime(instant);
        TimeZone::UTC.to_timestamp(wall).unwrap_or(instant)
    }

    /// A slot's day in words: `Tue 12 Mar 2030`, or `Day 2`.
    pub fn day_label(&self, slot: SlotId) -> String {
        match self.start(slot) {
            Some(start) => start.strftime("%a %-d %b %Y").to_string(),
            None => format!("Day {}", self.slots[slot].day + 1),
        }
    }

    /// A slot's time of day in words: `09:20-09:40`, or `slot 7`.
    pub fn time_label(&self, slot: SlotId) -> String {
        match self.start(slot).zip(self.end(slot)) {
            Some((start, end)) => format!("{}-{}", start.strftime("%H:%M"), end.strftime("%H:%M")),
            None => format!("slot {}", slot.0 + 1),
        }
    }

    /// A slot in words: `Tue 12 Mar 2030 09:20-09:40`, or `slot 7`.
    pub fn label(&self, slot: SlotId) -> String {
        if self.is_dated() {
            format!("{} {}", self.day_label(slot), self.time_label(slot))
        } else {
            self.time_label(slot)
        }
    }

    fn local(&self, time: Timestamp) -> ZonedDateTime {
        time.to_zoned_datetime(self.zone.clone().unwrap_or(TimeZone::UTC))
    }
}
