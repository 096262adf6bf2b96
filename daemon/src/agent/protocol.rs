//! The messages that an agent and a daemon exchange at `/me/TOKEN/agent`.

use std::collections::BTreeSet;
use std::ops::Range;

use convene_formats::Moment;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

/// What a daemon tells an agent. Slots are numbered from 1.
#[derive(Serialize, Deserialize)]
pub(crate) struct View {
    /// The event's name.
    pub(crate) event: String,
    /// An id that no other event has.
    pub(crate) key: String,
    /// The attendee's name and email address, which identify them in a calendar's invitations.
    pub(crate) name: String,
    pub(crate) email: Option<String>,
    pub(crate) timezone: Option<String>,
    /// A digest of `slots`.
    pub(crate) timeline: String,
    /// The start and the end of each slot.
    pub(crate) slots: Vec<[Moment; 2]>,
    /// The first slot that has not begun.
    pub(crate) first_open: u32,
    /// The start and the end of each published meeting and each class that they must attend.
    pub(crate) engagements: Vec<[Moment; 2]>,
    /// The slots from `first_open` on that their agent has marked.
    pub(crate) unavailable: BTreeSet<u32>,
    /// Whether a repair is under way, which may yet move those meetings.
    pub(crate) repairing: bool,
}

/// What an agent tells a daemon. It replaces what it said before.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Statement {
    /// The view's `timeline`, so that the daemon can refuse the slot numbers if its slots have
    /// changed.
    pub(crate) timeline: String,
    pub(crate) unavailable: BTreeSet<u32>,
}

impl View {
    /// The key by which events are ordered. It depends on neither the attendee nor the schedule, so
    /// all agents get the same order.
    pub(super) fn rank(&self) -> (Option<DateTime>, String, String) {
        let start = self.slots.first().map(|[start, _]| start.clock);
        (start, self.event.clone(), self.key.clone())
    }

    /// The event's zone, or else this machine's.
    pub(super) fn zone(&self) -> TimeZone {
        let named = self
            .timezone
            .as_deref()
            .and_then(|it| TimeZone::get(it).ok());
        named.unwrap_or_else(TimeZone::system)
    }

    pub(super) fn times(&self) -> Vec<Range<Timestamp>> {
        instants(&self.slots)
    }

    /// The slots that share any time with one of `engagements`.
    pub(super) fn overlapping(&self, engagements: &[[Moment; 2]]) -> impl Iterator<Item = u32> {
        let taken = instants(engagements);
        let is_taken = move |slot: &Range<_>| {
            taken
                .iter()
                .any(|it| it.start < slot.end && slot.start < it.end)
        };
        (1..)
            .zip(self.times())
            .filter_map(move |(number, slot)| is_taken(&slot).then_some(number))
    }
}

/// Converts times to instants. A time without an offset is in this machine's zone.
fn instants(times: &[[Moment; 2]]) -> Vec<Range<Timestamp>> {
    let zone = TimeZone::system();
    times
        .iter()
        .map(|[start, end]| start.instant(&zone)..end.instant(&zone))
        .collect()
}
