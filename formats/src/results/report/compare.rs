//! Compares two schedules. Bookings are matched by id and time, never by position.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Booking, Moment, Report};
use crate::names::fold;

impl Report {
    /// Whether attendees would see no difference between the two.
    pub fn same_schedule(&self, other: &Self) -> bool {
        let (own, others) = (self.bookings(), other.bookings());
        let same = |pair| matches!(pair, (Some(a), Some(b)) if Booking::looks_like(a, b) && a.missed == b.missed);
        self.same_event(other, |it| (&it.event, &it.timezone))
            && self.same_programme(other)
            && own.len() == others.len()
            && pair_up(own, others).into_iter().all(same)
    }

    /// Whether two reports agree on the fields that `fields` selects. A schedule read from a sheet
    /// has no event name or other such fields, so it agrees with any report.
    pub(super) fn same_event<'a, T: PartialEq>(
        &'a self,
        other: &'a Self,
        fields: fn(&'a Self) -> T,
    ) -> bool {
        self.event.is_empty() || other.event.is_empty() || fields(self) == fields(other)
    }
}

impl Booking {
    /// Whether both start at the same time. Slot numbers are compared if either has no start time.
    pub(crate) fn same_time(&self, other: &Self) -> bool {
        let times = self.start.zip(other.start);
        times.map_or(self.slot == other.slot, |(a, b)| a.coincides(b))
    }

    pub(crate) fn same_place(&self, other: &Self) -> bool {
        match (&self.place, &other.place) {
            (Some(a), Some(b)) => same_name(a, b),
            (a, b) => a == b,
        }
    }

    /// Whether an attendee would see no difference between the two.
    pub(crate) fn looks_like(&self, other: &Self) -> bool {
        let same = |a: Option<Moment>, b: Option<Moment>| match (a, b) {
            (Some(a), Some(b)) => a.coincides(b) && a.offset.is_some() == b.offset.is_some(),
            (None, None) => (self.slot, self.last_slot) == (other.slot, other.last_slot),
            _ => false,
        };
        same(self.start, other.start)
            && same(self.end, other.end)
            && self.same_place(other)
            && (&self.title, &self.location) == (&other.title, &other.location)
            && self.all_details().eq(other.all_details())
            && self.links().eq(other.links())
            && self.people.len() == other.people.len()
            && self.people_not_in(other).is_empty()
            && self.concerned().count() == other.concerned().count()
            && self.concerned_not_in(other).is_empty()
    }

    /// The attendees of this booking who do not attend `other`.
    pub(super) fn people_not_in(&self, other: &Self) -> Vec<&String> {
        not_in(self.people.iter(), other.people.iter())
    }

    /// As [`Self::people_not_in`], but including teams and optional guests.
    pub(super) fn concerned_not_in(&self, other: &Self) -> Vec<&String> {
        not_in(self.concerned(), other.concerned())
    }
}

fn not_in<'a, 'b>(
    own: impl Iterator<Item = &'a String> + Clone,
    others: impl Iterator<Item = &'b String> + Clone,
) -> Vec<&'a String> {
    if own.clone().eq(others.clone()) {
        return Vec::new();
    }
    let others: FxHashSet<_> = others.map(|name| fold(name)).collect();
    own.filter(|it| !others.contains(&fold(it))).collect()
}

pub(crate) fn same_name(a: &str, b: &str) -> bool {
    a == b || fold(a) == fold(b)
}

/// Pairs bookings by id, as `(earlier, later)`. The `later` bookings come first and keep their
/// order. They are followed by the `earlier` bookings that have no partner.
pub(crate) fn pair_up<'a>(
    earlier: &'a [Booking],
    later: &'a [Booking],
) -> Vec<(Option<&'a Booking>, Option<&'a Booking>)> {
    let mut pairs: Vec<_> = later.iter().map(|booking| (None, Some(booking))).collect();
    // Exact spellings are matched first, because the ids of a benchmark file may differ only in
    // case.
    let mut by_id: FxHashMap<_, usize> = later.iter().map(Booking::key).zip(0..).collect();
    let mut left = Vec::new();
    for booking in earlier {
        match by_id.remove(booking.key()) {
            Some(index) => pairs[index].0 = Some(booking),
            None => left.push(booking),
        }
    }
    let mut by_key: FxHashMap<_, usize> =
        by_id.into_iter().map(|(id, at)| (fold(id), at)).collect();
    for booking in left {
        match by_key.remove(&fold(booking.key())) {
            Some(index) => pairs[index].0 = Some(booking),
            None => pairs.push((Some(booking), None)),
        }
    }
    pairs
}
