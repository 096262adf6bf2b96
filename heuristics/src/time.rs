//! The slots of an event, and sets of them.

use std::ops::{Index, Range};
use std::sync::Arc;

use crate::SlotId;
use crate::collections::{Wide, Word};

// The search keeps each day in one bit mask.
const _: () = assert!(Slots::MAX_PER_DAY <= Wide::BITS as usize);

/// When a slot is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Slot {
    /// Its day, counting from 0 the days that have slots.
    pub day: u32,
    /// Its start, in elapsed minutes from any moment that is fixed for the event.
    pub start: u32,
    /// Its end, on the same scale. Any time until the next slot of the day is a break, unless that
    /// slot is marked `after_pause`.
    pub end: u32,
    /// Whether the time since the previous slot is only a pause. Unlike a break, a pause does not
    /// end a row of meetings, and a long meeting may run across it.
    pub after_pause: bool,
}

impl Slot {
    /// A slot on `day` from minute `start` to minute `end`.
    pub fn new(day: u32, start: u32, end: u32) -> Self {
        Self {
            day,
            start,
            end,
            after_pause: false,
        }
    }

    /// Whether the two share any time.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.start < other.end && other.start < self.end
    }
}

/// A length of time, as the organiser gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Span {
    /// A number of slots. A break counts for nothing, since it has no slots.
    Slots(u32),
    /// A number of minutes. A break counts in full.
    Minutes(u32),
}

/// All slots of an event, in order of their start.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slots {
    slots: Vec<Slot>,
    day_starts: Vec<u32>,
}

impl Slots {
    /// The most slots in a day: one for every five minutes.
    pub const MAX_PER_DAY: usize = 288;

    /// Validates `slots`. Returns `None` unless each has a positive length, they are sorted by
    /// start, their days count up from 0 without a gap, and no day has more than
    /// [`Self::MAX_PER_DAY`].
    pub fn new(slots: Vec<Slot>) -> Option<Self> {
        let mut day_starts = Vec::new();
        let mut count = 0;
        for (day, own) in slots.chunk_by(|a, b| a.day == b.day).enumerate() {
            if own[0].day as usize != day || own.len() > Self::MAX_PER_DAY {
                return None;
            }
            day_starts.push(count);
            count += own.len() as u32;
        }
        let sound = slots.iter().all(|s| s.start < s.end) && slots.is_sorted_by_key(|s| s.start);
        sound.then_some(Self { slots, day_starts })
    }

    /// Days of equal slots with no break, each a nominal minute long.
    pub fn uniform(days: u32, per_day: u32) -> Option<Self> {
        let slot = |i| Slot::new(i / per_day, i, i + 1);
        Self::new((0..days.checked_mul(per_day)?).map(slot).collect())
    }

    /// The number of slots.
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// Every slot's id, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = SlotId> + Clone + use<> {
        (0..self.slots.len() as u32).map(SlotId)
    }

    /// The number of days.
    pub fn days(&self) -> u32 {
        self.day_starts.len() as u32
    }

    /// The slots of one day.
    pub fn of_day(&self, day: u32) -> Range<u32> {
        let next = self.day_starts.get(day as usize + 1);
        self.day_starts[day as usize]..next.copied().unwrap_or(self.slots.len() as u32)
    }

    /// Whether `slot` follows the one before it on the same day, with no break between them.
    pub fn follows_on(&self, slot: SlotId) -> bool {
        slot.index().checked_sub(1).is_some_and(|before| {
            let (before, this) = (self.slots[before], self[slot]);
            before.day == this.day && (before.end == this.start || this.after_pause)
        })
    }

    /// The slots that a meeting of this `duration` takes from `start`, rounded up to whole slots.
    /// Returns `None` if it would run into a break or past the end of the day.
    pub fn taken(&self, start: SlotId, duration: Span) -> Option<Range<u32>> {
        let first = self.slots.get(start.index())?;
        let mut end = start.0 + 1;
        while match duration {
            Span::Slots(count) => end - start.0 < count,
            Span::Minutes(minutes) => self.slots[end as usize - 1].end - first.start < minutes,
        } {
            if end as usize == self.len() || !self.follows_on(SlotId(end)) {
                return None;
            }
            end += 1;
        }
        Some(start.0..end)
    }

    /// The first slot that starts at least `time` after slot `end - 1` has ended. Returns the end
    /// of that day if there is none.
    #[doc(hidden)]
    pub fn after(&self, end: u32, time: Span) -> u32 {
        let last = self[SlotId(end - 1)];
        let later = &self.slots[end as usize..self.of_day(last.day).end as usize];
        let too_soon = match time {
            Span::Slots(count) => later.len().min(count as usize),
            Span::Minutes(minutes) => {
                later.partition_point(|it| it.start < last.end.saturating_add(minutes))
            }
        };
        end + too_soon as u32
    }

    /// The earliest slot of the same day that ends less than `time` before `start` begins. Returns
    /// `start` if there is none.
    #[doc(hidden)]
    pub fn before(&self, start: SlotId, time: Span) -> SlotId {
        let (first, day) = (self[start], self.of_day(self[start].day));
        let earlier = &self.slots[day.start as usize..start.index()];
        let in_time = match time {
            Span::Slots(count) => earlier.len().saturating_sub(count as usize),
            Span::Minutes(minutes) => {
                earlier.partition_point(|it| it.end.saturating_add(minutes) <= first.start)
            }
        };
        SlotId(day.start + in_time as u32)
    }
}

impl Index<SlotId> for Slots {
    type Output = Slot;

    fn index(&self, slot: SlotId) -> &Slot {
        &self.slots[slot.index()]
    }
}

/// A set of slots. It is stored as runs, so that a long range takes no more memory than a short
/// one. Clones share their memory.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SlotSet(Option<Arc<[Range<u32>]>>);

impl SlotSet {
    /// The union of `runs` of slot indices, which may be in any order.
    pub fn from_runs(runs: impl IntoIterator<Item = Range<u32>>) -> Self {
        let mut runs: Vec<_> = runs.into_iter().filter(|run| !run.is_empty()).collect();
        runs.sort_unstable_by_key(|run| run.start);
        runs.dedup_by(|next, run| {
            let joins = next.start <= run.end;
            if joins {
                run.end = run.end.max(next.end);
            }
            joins
        });
        Self((!runs.is_empty()).then(|| runs.into()))
    }

    /// Its runs in order. No two touch.
    pub fn runs(&self) -> &[Range<u32>] {
        self.0.as_deref().unwrap_or_default()
    }

    /// Its slots in order.
    pub fn iter(&self) -> impl Iterator<Item = SlotId> + '_ {
        self.runs().iter().cloned().flatten().map(SlotId)
    }

    /// The number of slots in it.
    pub fn len(&self) -> usize {
        self.runs().iter().map(ExactSizeIterator::len).sum()
    }

    /// Whether it has no slot.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Whether it has `slot`.
    pub fn contains(&self, slot: SlotId) -> bool {
        self.first_past(slot.0)
            .is_some_and(|run| run.start <= slot.0)
    }

    /// Whether it has any of `slots`.
    pub fn overlaps(&self, slots: &Range<u32>) -> bool {
        self.first_past(slots.start)
            .is_some_and(|run| run.start < slots.end)
    }

    /// Whether it has all of `slots`.
    pub fn covers(&self, slots: &Range<u32>) -> bool {
        self.first_past(slots.start)
            .is_some_and(|run| run.start <= slots.start && slots.end <= run.end)
    }

    /// The slots in either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (_, true) => self.clone(),
            (true, _) => other.clone(),
            _ => Self::from_runs(self.runs().iter().chain(other.runs()).cloned()),
        }
    }

    /// The slots in both sets.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        let all = u32::MAX as usize;
        self.complement(all)
            .union(&other.complement(all))
            .complement(all)
    }

    /// The slots among the first `count` that are not in this set.
    #[must_use]
    pub fn complement(&self, count: usize) -> Self {
        let count = count as u32;
        let starts = [0].into_iter().chain(self.runs().iter().map(|run| run.end));
        let ends = self.runs().iter().map(|run| run.start).chain([count]);
        Self::from_runs(starts.zip(ends).map(|(start, end)| start..end.min(count)))
    }

    /// Which of `slots` are in this set, as a bit mask with the first as the lowest bit. Slots
    /// beyond the first 128 are ignored.
    pub fn bits(&self, slots: &Range<u32>) -> u128 {
        let end = slots.end.min(slots.start.saturating_add(u128::BITS));
        self.mask(&(slots.start..end))
    }

    /// The slots of `day` that are in this set, as a bit mask. The day must fit in a `W`.
    pub(crate) fn mask<W: Word>(&self, day: &Range<u32>) -> W {
        let runs = self.runs();
        let later = &runs[runs.partition_point(|run| run.end <= day.start)..];
        let today = later.iter().take_while(|run| run.start < day.end);
        today.fold(W::ZERO, |mask, run| {
            let (start, end) = (run.start.max(day.start), run.end.min(day.end));
            mask | W::run(start - day.start, end - start)
        })
    }

    fn first_past(&self, slot: u32) -> Option<&Range<u32>> {
        let runs = self.runs();
        runs.get(runs.partition_point(|run| run.end <= slot))
    }
}

impl FromIterator<SlotId> for SlotSet {
    fn from_iter<I: IntoIterator<Item = SlotId>>(slots: I) -> Self {
        Self::from_runs(slots.into_iter().map(|slot| slot.0..slot.0 + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(bits: u32) -> SlotSet {
        (0..6).filter(|i| bits >> i & 1 == 1).map(SlotId).collect()
    }

    #[test]
    fn sets_agree_with_bit_arithmetic() {
        for (a, b) in (0..64).flat_map(|a| (0..64).map(move |b| (a, b))) {
            assert_eq!(set(a).union(&set(b)), set(a | b));
            assert_eq!(set(a).intersection(&set(b)), set(a & b));
            assert_eq!(set(a).complement(6), set(!a));
            assert_eq!(set(a).bits(&(2..5)), u128::from(a >> 2 & 7));
            assert_eq!(set(a).covers(&(2..5)), a >> 2 & 7 == 7);
            assert_eq!(set(a).overlaps(&(2..5)), a >> 2 & 7 != 0);
        }
    }

    #[test]
    fn a_duration_rounds_up_and_stops_at_a_break() {
        let times = [(0, 30), (30, 60), (90, 120)];
        let slots = Slots::new(times.map(|(a, b)| Slot::new(0, a, b)).into()).unwrap();
        assert_eq!(slots.taken(SlotId(0), Span::Minutes(40)), Some(0..2));
        assert_eq!(slots.taken(SlotId(1), Span::Slots(2)), None);
        assert_eq!(slots.taken(SlotId(2), Span::Minutes(31)), None);
    }

    #[test]
    fn a_pause_is_no_break_and_counts_as_clock_time() {
        let slot = |index: u32| Slot {
            after_pause: true,
            ..Slot::new(0, 25 * index, 25 * index + 20)
        };
        let slots = Slots::new((0..4).map(slot).collect()).unwrap();
        assert_eq!(slots.taken(SlotId(0), Span::Minutes(45)), Some(0..2));
        let after = |minutes| slots.after(1, Span::Minutes(minutes));
        assert_eq!([5, 6, 30, 31, 999].map(after), [1, 2, 2, 3, 4]);
        let before = |minutes| slots.before(SlotId(3), Span::Minutes(minutes)).0;
        assert_eq!([5, 6, 30, 31, 999].map(before), [3, 2, 2, 1, 0]);
    }
}
