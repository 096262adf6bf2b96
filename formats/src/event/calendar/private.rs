//! Reads a calendar on an attendee's own machine, given only the slots of a remote event.

use std::ops::Range;
use std::path::Path;

use convene_heuristics::SlotSet;
use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::{Calendar, decode};
use crate::{Error, Timeline};

/// What is needed to read a calendar for one event.
#[derive(Clone, Debug)]
pub struct Enquiry<'a> {
    /// The event's time zone, which also applies to entries that have none.
    pub zone: TimeZone,
    /// The times of its slots, in order.
    pub slots: &'a [Range<Timestamp>],
    /// The names of the events whose exported entries are ignored.
    pub events: &'a [&'a str],
    /// The name and any address by which invitations know the calendar's owner.
    pub identities: &'a [&'a str],
}

impl Enquiry<'_> {
    /// Returns the busy slots in an iCalendar file, and notes on how it was read. Messages refer to
    /// the file as `name`.
    ///
    /// # Errors
    ///
    /// If the file is not a valid calendar, or the slots are empty or out of order.
    pub fn busy(&self, name: &str, file: Vec<u8>) -> Result<(SlotSet, Vec<String>), Error> {
        let is_sound = self.slots.is_sorted_by_key(|it| it.start)
            && self.slots.iter().all(|it| it.start < it.end);
        if self.slots.is_empty() || !is_sound {
            return Err(Error::new(
                "the event's slots have no dates, or are out of order",
            ));
        }
        let timeline = Timeline::dated(Some(self.zone.clone()), self.slots.to_vec())?;
        let (file, mut notes) = (decode(Path::new(name), file, None)?, Vec::new());
        let calendar = Calendar::read(&file, self.events, &timeline, &mut notes)?;
        Ok((calendar.busy(self.identities, &mut notes), notes))
    }
}
