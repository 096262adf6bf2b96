//! What calendar programs need to know of earlier versions, to update their entries in place.

use std::collections::BTreeMap;

use jiff::Timestamp;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::compare::pair_up;
use super::{Booking, Report};
use crate::Event;
use crate::names::fold;

/// How often each meeting has changed, and who has been removed from it.
///
/// It holds nothing for a meeting that has never changed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct CalendarHistory(BTreeMap<String, Revisions>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Revisions {
    sequence: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    withdrawn: Vec<Withdrawal>,
}

/// A booking as it was when `people` were removed from it. Their names are folded.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Withdrawal {
    booking: Booking,
    people: Vec<String>,
}

impl CalendarHistory {
    /// The history of the single step from `previous` to `next`, for when earlier versions are
    /// unknown. Changed meetings get a sequence number derived from `now`, so that it exceeds any
    /// that was issued before.
    pub fn of_step(previous: &Report, next: &Report, now: Timestamp) -> Self {
        /// The start of 2025, in Unix time. Seconds since then fit a SEQUENCE until 2093.
        const EPOCH: i64 = 1_735_689_600;
        let mut history = Self::default();
        history.record(previous, next);
        for revisions in history.0.values_mut() {
            revisions.sequence = (now.as_second() - EPOCH).clamp(1, i32::MAX.into()) as u32;
        }
        history
    }

    /// Notes that `next` is published in place of `previous`.
    pub fn record(&mut self, previous: &Report, next: &Report) {
        // Every calendar entry has the event's name in its description, so renaming the event
        // changes them all.
        let has_same_name = previous.same_event(next, |it| &it.event);
        let is_lane = |name: &str| previous.is_lane(name) || next.is_lane(name);
        for (from, to) in pair_up(previous.bookings(), next.bookings()) {
            let revisions = match (from, to) {
                (Some(from), Some(to)) if has_same_name && from.looks_like(to) => None,
                (Some(from), _) => Some(self.0.entry(fold(from.key())).or_default()),
                (None, to) => to.and_then(|to| self.0.get_mut(&fold(to.key()))),
            };
            let Some(revisions) = revisions else { continue };
            revisions.sequence += 1;
            if let Some(to) = to {
                let back: FxHashSet<_> = to.concerned().map(|name| fold(name)).collect();
                revisions.withdrawn.retain_mut(|withdrawal| {
                    withdrawal.people.retain(|name| !back.contains(name));
                    !withdrawal.people.is_empty()
                });
            }
            if let Some(from) = from {
                let shown = from.without(is_lane);
                let left = to.map_or_else(
                    || from.concerned().collect(),
                    |to| shown.concerned_not_in(to),
                );
                if to.is_none() || !left.is_empty() {
                    revisions.withdrawn.push(Withdrawal {
                        booking: Booking::clone(&shown),
                        people: left.into_iter().map(|name| fold(name)).collect(),
                    });
                }
            }
        }
    }

    /// Updates the names of renamed people, so that their cancelled entries stay in their
    /// calendars.
    pub fn follow_renames(&mut self, event: &Event) {
        let withdrawals = self.0.values_mut().flat_map(|it| &mut it.withdrawn);
        for name in withdrawals.flat_map(|it| &mut it.people) {
            if let Some(person) = event.people.successor(name) {
                *name = fold(&event.people[person]);
            }
        }
    }

    /// Whether the meeting with this id was published and later cancelled for some or all of its
    /// people.
    #[doc(hidden)]
    pub fn has_cancelled(&self, id: &str) -> bool {
        self.0
            .get(&fold(id))
            .is_some_and(|it| !it.withdrawn.is_empty())
    }

    /// How many times the meeting with this folded id has changed.
    pub(crate) fn sequence(&self, key: &str) -> u32 {
        self.0.get(key).map_or(0, |revisions| revisions.sequence)
    }

    /// The bookings that were cancelled for `person`, whose name is folded, or for anyone if that
    /// is `None`. Each is as it was when last cancelled, and may still take place for other people.
    pub(crate) fn withdrawn(&self, person: Option<&String>) -> impl Iterator<Item = &Booking> {
        self.0.values().filter_map(move |revisions| {
            let concerns = |it: &&Withdrawal| person.is_none_or(|name| it.people.contains(name));
            Some(&revisions.withdrawn.iter().rfind(concerns)?.booking)
        })
    }
}
