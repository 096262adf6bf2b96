//! Converts between the times in a report and the slots of the current event.

use convene_heuristics::SlotId;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use crate::fingerprint::fingerprint;
use crate::{Booking, Moment, Spot, Timeline};

/// The times of an event's slots as reports give them. They are computed once, because many
/// bookings share a slot.
pub(crate) struct Clock<'a> {
    timeline: &'a Timeline,
    /// Each slot's start and end. Empty if they are undated.
    pub(super) times: Vec<[Moment; 2]>,
}

impl<'a> Clock<'a> {
    pub(crate) fn new(timeline: &'a Timeline) -> Self {
        let moment = |time: ZonedDateTime| Moment {
            clock: time.datetime(),
            offset: timeline.zone().map(|_| time.offset()),
        };
        let times = (timeline.slots().ids())
            .filter_map(|slot| Some([timeline.start(slot)?, timeline.end(slot)?].map(moment)))
            .collect();
        Self { timeline, times }
    }

    /// A booking of the slots from `first` to `last`, with nothing else filled in.
    pub(crate) fn booking(&self, first: SlotId, last: SlotId) -> Booking {
        Booking {
            slot: first.0 + 1,
            last_slot: (last != first).then_some(last.0 + 1),
            day: (self.times.is_empty()).then(|| self.timeline.slots()[first].day + 1),
            night_of: self.night_of(first),
            start: self.times.get(first.index()).map(|[start, _]| *start),
            end: self.times.get(last.index()).map(|[_, end]| *end),
            ..Booking::default()
        }
    }

    /// See [`Booking::night_of`].
    fn night_of(&self, slot: SlotId) -> Option<Date> {
        let [start, _] = self.times.get(slot.index())?;
        let date = self.timeline.dates()[self.timeline.slots()[slot].day as usize];
        (date != start.clock.date()).then_some(date)
    }

    /// A moment as a timestamp that can be compared with [`Timeline::start`].
    pub(super) fn time(&self, moment: Moment) -> Timestamp {
        match self.timeline.zone() {
            Some(zone) => moment.instant(zone),
            None => Moment {
                offset: None,
                ..moment
            }
            .instant(&TimeZone::UTC),
        }
    }

    /// The slot that a booking starts in. It is found by time if both the booking and the event
    /// have times, and otherwise by number.
    pub(crate) fn slot(&self, booking: &Booking) -> Option<SlotId> {
        let Some(start) = booking.start.filter(|_| !self.times.is_empty()) else {
            return self.numbered(booking);
        };
        // In a groups event, several slots may have the same start and different ends.
        let ends_otherwise = |slot: &SlotId| {
            let [_, own] = self.times[slot.index()];
            booking.end.is_some_and(|end| !end.coincides(own))
        };
        (self.timeline.starting_at(self.time(start)))
            .min_by_key(|slot| (ends_otherwise(slot), slot.0 + 1 != booking.slot))
    }

    /// As [`Self::slot`], for a spot.
    pub(super) fn slot_of(&self, spot: &Spot) -> Option<SlotId> {
        self.slot(&Booking {
            slot: spot.slot,
            start: spot.start,
            end: spot.end,
            ..Booking::default()
        })
    }

    /// How many slots a booking takes if it starts in `first`.
    pub(super) fn length(&self, first: SlotId, booking: &Booking) -> usize {
        match self.until_end(first, booking).len() {
            0 => 1 + booking.last_slot.unwrap_or(0).saturating_sub(booking.slot) as usize,
            length => length,
        }
    }

    /// The slot with the booking's slot number, if the event has one.
    pub(super) fn numbered(&self, booking: &Booking) -> Option<SlotId> {
        let slot = SlotId(booking.slot.checked_sub(1)?);
        (slot.index() < self.timeline.slots().len()).then_some(slot)
    }

    /// Whether a booking began before `now`, which is on the event's clock like [`Self::time`].
    pub(super) fn began(&self, booking: &Booking, now: Timestamp) -> bool {
        let numbered = || Some(self.times.get(self.numbered(booking)?.index())?[0]);
        let start = booking.start.or_else(numbered);
        !self.times.is_empty() && start.is_some_and(|start| self.time(start) < now)
    }

    /// The slots from `first` on that start before a booking ends.
    pub(super) fn until_end(&self, first: SlotId, booking: &Booking) -> std::ops::Range<u32> {
        let end = (booking.end).map(|end| self.timeline.first_from(self.time(end)));
        first.0..end.unwrap_or(first).0
    }

    /// See [`crate::Report::timeline`].
    pub(super) fn fingerprint(&self) -> Option<String> {
        let seconds = |moment: &Moment| self.time(*moment).as_second().to_le_bytes();
        let bytes = self.times.iter().flatten().flat_map(seconds);
        (!self.times.is_empty()).then(|| format!("{:08x}", fingerprint(bytes) >> 96))
    }
}
