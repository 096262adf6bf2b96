//! The first schedule: the hardest meetings first, each at the best of a few free spots.

use std::cmp::Reverse;

use super::{ClassId, Rng, Spot, Timetabling, Word, seriation};
use crate::{MeetingId, SlotId};

/// The spots that are priced for each meeting.
const CANDIDATES: usize = 6;
/// With fewer meetings to place, annealing finds their order as soon as a seriation would.
const LEAST_SERIATED: usize = 600;

impl<W: Word> Timetabling<'_, W> {
    /// Places what it can of the meetings that are left out, and moves no other.
    pub(super) fn construct(&mut self, may_seriate: bool, rng: &mut Rng, hurry: impl Fn() -> bool) {
        let layout = self.state.layout;
        let mut order = self.rules.left_out.waiting().to_vec();
        rng.shuffle(&mut order);
        order.sort_by_cached_key(|&meeting| {
            let window = self.state.windows[meeting];
            let days = layout.calendar.days_between(window.first, window.end);
            let starts: u32 = days
                .map(|day| layout.available(meeting, window, day).count())
                .sum();
            let people = layout.attendees(meeting).iter();
            let rivals: usize = people
                .map(|&person| layout.meetings_of.of(person).len())
                .sum();
            let length = usize::from(layout.needs[meeting].length.max(1));
            let pressure = (rivals + 1) * length * 256 / starts.max(1) as usize;
            (
                Reverse(layout.importance(meeting)),
                self.earliest_start(meeting),
                Reverse(pressure),
            )
        });
        let is_afresh = order.len() == layout.movable.len() && order.len() >= LEAST_SERIATED;
        let is_seriated = is_afresh
            && may_seriate
            && self.rules.tuning.is_brokerage
            && layout.calendar.days() == 1;
        let targets = is_seriated.then(|| seriation::targets(layout, rng));
        if is_seriated {
            // Someone with few meetings has no room to spare around their targets.
            let fewest = |meeting| {
                layout
                    .attendees(meeting)
                    .iter()
                    .map(|&it| layout.meetings_of.of(it).len())
                    .min()
            };
            order.sort_by_cached_key(|&meeting| {
                (
                    Reverse(layout.importance(meeting)),
                    self.earliest_start(meeting),
                    fewest(meeting),
                )
            });
        }
        for batch in order.chunks(1024) {
            for &meeting in batch {
                let target = targets
                    .as_ref()
                    .filter(|_| layout.orders_of.of(meeting).is_empty());
                if !target.is_some_and(|targets| self.place_near(meeting, targets[meeting], rng)) {
                    self.place_cheaply(meeting, rng);
                }
            }
            if hurry() {
                break;
            }
        }
        self.restart_record();
    }

    /// When a meeting can start if all that it comes after are placed. Those with no `after` on
    /// either side sort last.
    fn earliest_start(&self, meeting: MeetingId) -> SlotId {
        let layout = self.state.layout;
        if layout.orders_of.of(meeting).is_empty() {
            SlotId(u32::MAX)
        } else {
            layout.narrowed[meeting].first
        }
    }

    /// Places a meeting as near to `target` as it can go on that day, and says whether it could.
    fn place_near(&mut self, meeting: MeetingId, target: SlotId, rng: &mut Rng) -> bool {
        let calendar = &self.state.layout.calendar;
        let (day, bit) = calendar.locate(target);
        let mut free = self.builder(rng).free_starts(meeting, day);
        while free.any() {
            let (earlier, later) = (free & W::below(bit), free & !W::below(bit));
            let goes_back = !later.any()
                || earlier.any()
                    && bit + 1 - earlier.end() < later.first() - bit + rng.below(2) as u32;
            let nearest = if goes_back {
                earlier.end() - 1
            } else {
                later.first()
            };
            if self
                .try_start(meeting, calendar.slot(day, nearest), rng)
                .is_some()
            {
                self.make();
                return true;
            }
            free ^= W::ONE << nearest;
        }
        false
    }

    fn place_cheaply(&mut self, meeting: MeetingId, rng: &mut Rng) {
        let layout = self.state.layout;
        // A meeting that others must follow starts as early as it can, to leave them room.
        let leads =
            (layout.orders_of.of(meeting).iter()).any(|&order| layout.orders[order][0] == meeting);
        let candidates = (0..if leads { 0 } else { CANDIDATES }).filter_map(|_| {
            let start = self.builder(rng).aim(meeting, true)?;
            self.try_start(meeting, start, rng)
        });
        let best = candidates.min_by_key(|candidate| candidate.0).or_else(|| {
            let window = layout
                .narrowed
                .get(meeting.index())
                .unwrap_or(&layout.windows[meeting]);
            layout
                .calendar
                .days_between(window.first, window.end)
                .find_map(|day| {
                    let free = self.builder(rng).free_starts(meeting, day);
                    let starts = free.ones().map(|bit| layout.calendar.slot(day, bit));
                    (starts.filter(|&start| start >= window.first))
                        .find_map(|start| self.try_start(meeting, start, rng))
                })
        });
        if let Some((_, spot)) = best {
            self.put(meeting, spot);
        }
    }

    /// The energy and the spot of a meeting that is left out, if it can go to `start`.
    fn try_start(
        &mut self,
        meeting: MeetingId,
        start: SlotId,
        rng: &mut Rng,
    ) -> Option<(i64, Spot)> {
        self.builder(rng).place(meeting, start, ClassId::NO_PLACE)?;
        Some((self.price_in_full()?, self.pending.shifts()[0].to))
    }

    /// Puts a meeting that is left out at a spot in which it books nothing twice.
    pub(super) fn put(&mut self, meeting: MeetingId, spot: Spot) {
        self.pending.clear();
        let shift = self.pending.lift(&self.state, meeting);
        self.pending.put(&self.state, shift, spot);
        self.force();
    }
}
