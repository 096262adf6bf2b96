//! Builds the first schedule greedily. The hardest meetings go first, each to the best of a few
//! free spots.

use std::cmp::Reverse;

use super::{ClassId, Phase, Rng, Seated, Spot, Timetabling, Word, seriation};
use crate::{MeetingId, PersonId, SlotId};

/// The spots that are priced for each meeting.
const CANDIDATES: usize = 6;
/// A seriation is used only for at least this many meetings. With fewer, annealing finds a good
/// order just as quickly.
const LEAST_SERIATED: usize = 600;

impl<W: Word> Timetabling<'_, W> {
    /// Places as many as it can of the meetings that are left out and of the favoured requests.
    /// Meetings that are already placed stay where they are.
    pub(super) fn construct(
        &mut self,
        may_seriate: bool,
        rng: &mut Rng,
        must_stop: impl Fn() -> bool,
    ) {
        let layout = self.state.layout;
        self.enter(Phase::Exchange, self.round);
        let mut order = [
            self.rules.left_out.waiting(),
            self.rules.requests.wanted.members(),
        ]
        .concat();
        let is_afresh = order.len() == self.rules.tuning.size && order.len() >= LEAST_SERIATED;
        let is_suited = self.rules.tuning.is_brokerage && layout.calendar.days() == 1;
        let targets = (may_seriate && is_afresh && is_suited)
            .then(|| seriation::targets(layout, &order, rng));
        rng.shuffle(&mut order);
        order.sort_by_cached_key(|&meeting| {
            // People with few meetings go first, because their agendas are compact only if each
            // meeting is very near its target.
            let fewest = targets
                .as_ref()
                .and_then(|_| self.agenda_sizes(meeting).min());
            let ((priority, is_published, _), pressure) =
                (layout.importance(meeting), self.pressure(meeting));
            (
                Reverse((priority, is_published)),
                self.earliest_start(meeting),
                fewest,
                Reverse(pressure),
            )
        });
        for batch in order.chunks(1024) {
            for &meeting in batch {
                let is_free = layout.orders_of.of(meeting).is_empty();
                let is_near = targets.as_ref().is_some_and(|(starts, seated)| {
                    is_free
                        && self.place_near(
                            meeting,
                            starts[meeting],
                            &layout.picked(seated, meeting),
                            rng,
                        )
                });
                if !is_near {
                    self.place_cheaply(meeting, rng);
                }
            }
            if must_stop() {
                break;
            }
        }
        self.restart_record();
    }

    /// Grants any declined request for which there is room, the most valuable first.
    pub(super) fn grant_what_fits(&mut self, rng: &mut Rng, must_stop: impl Fn() -> bool) {
        let mut order = self.rules.requests.declined.members().to_vec();
        order.sort_by_key(|&it| Reverse(self.state.layout.stake(it)));
        for batch in order.chunks(1024).take_while(|_| !must_stop()) {
            for &request in batch {
                if self
                    .first_fit(request, rng)
                    .is_some_and(|energy| energy < 0)
                {
                    self.make();
                }
            }
        }
        self.keep_any_record();
    }

    /// How many meetings each attendee has.
    fn agenda_sizes(&self, meeting: MeetingId) -> impl Iterator<Item = usize> {
        let layout = self.state.layout;
        (self.state.attendees(meeting).iter()).map(|&person| layout.meetings_of.of(person).len())
    }

    /// How hard a meeting is to place: its length times its attendees' meetings, divided by its
    /// possible starts.
    fn pressure(&self, meeting: MeetingId) -> usize {
        let (layout, window) = (self.state.layout, self.state.windows[meeting]);
        let days = layout.calendar.days_between(window.first, window.end);
        let starts = days.map(|day| layout.available(meeting, window, day).count() as usize);
        let length = usize::from(layout.needs[meeting].length.max(1));
        (self.agenda_sizes(meeting).sum::<usize>() + 1) * length * 256
            / starts.sum::<usize>().max(1)
    }

    /// The earliest start of a meeting if all its predecessors are placed. A meeting that is in no
    /// `after` gets the greatest value, so that it sorts last.
    fn earliest_start(&self, meeting: MeetingId) -> SlotId {
        match self.state.layout.orders_of.of(meeting) {
            [] => SlotId(u32::MAX),
            _ => self.state.layout.narrowed[meeting].first,
        }
    }

    /// Places a meeting as near to `target` as possible on the same day. Returns whether it
    /// succeeded.
    fn place_near(
        &mut self,
        meeting: MeetingId,
        target: SlotId,
        picked: &[PersonId],
        rng: &mut Rng,
    ) -> bool {
        let calendar = &self.state.layout.calendar;
        let (day, bit) = calendar.locate(target);
        let mut free = self.builder(rng).free_starts(meeting, day);
        while free.any() {
            let (earlier, later) = (free & W::below(bit), free & !W::below(bit));
            let (before, after) = (earlier.end().wrapping_sub(1), later.first());
            let tie = rng.below(2) as u32;
            let goes_back = !later.any() || earlier.any() && bit - before < after - bit + tie;
            let nearest = if goes_back { before } else { after };
            let start = calendar.slot(day, nearest);
            if self
                .builder(rng)
                .place(meeting, start, ClassId::NO_PLACE, picked)
                .is_some()
                && self.price_in_full().is_some()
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
        let mut orders = layout.orders_of.of(meeting).iter();
        let leads = orders.any(|&order| layout.orders[order][0] == meeting);
        let candidates = (0..if leads { 0 } else { CANDIDATES }).filter_map(|_| {
            let start = self.builder(rng).aim(meeting, true)?;
            let drawn_by = rng.clone();
            Some((self.try_start(meeting, start, rng)?, start, drawn_by))
        });
        let is_pending = match candidates.min_by_key(|candidate| candidate.0) {
            Some((_, start, mut drawn_by)) => self.try_start(meeting, start, &mut drawn_by),
            None => self.first_fit(meeting, rng),
        };
        if is_pending.is_some() {
            self.make();
        }
    }

    /// Like [`Self::try_start`], at the earliest start where the meeting fits.
    fn first_fit(&mut self, meeting: MeetingId, rng: &mut Rng) -> Option<i64> {
        let (layout, calendar) = (self.state.layout, &self.state.layout.calendar);
        let narrowed = layout.narrowed.get(meeting.index());
        let window = narrowed.unwrap_or(&layout.windows[meeting]);
        let mut days = calendar.days_between(window.first, window.end);
        days.find_map(|day| {
            let free = self.builder(rng).free_starts(meeting, day);
            let starts = free.ones().map(|bit| calendar.slot(day, bit));
            let mut in_time = starts.filter(|&start| start >= window.first);
            in_time.find_map(|start| self.try_start(meeting, start, rng))
        })
    }

    /// Builds the move that places a left-out meeting at `start`, and leaves it pending. Returns
    /// its change in energy, or `None` if the meeting cannot go there.
    fn try_start(&mut self, meeting: MeetingId, start: SlotId, rng: &mut Rng) -> Option<i64> {
        let published = &self.state.layout.meeting(meeting).published_picks;
        self.builder(rng)
            .place(meeting, start, ClassId::NO_PLACE, published)?;
        self.price_in_full()
    }

    /// Places a left-out meeting at `spot`, with its picked attendees taken from `seated`. The
    /// caller must ensure that this books nobody and no room twice.
    pub(super) fn put(&mut self, meeting: MeetingId, spot: Spot, seated: &Seated) {
        self.pending.clear(&self.state);
        let shift = self.pending.lift(&self.state, meeting);
        for (seat, _) in self.state.layout.seats.picked(meeting) {
            self.pending.repick(seat, seated[seat]);
        }
        if spot.is_placed() {
            self.pending.put(&self.state, shift, spot);
        }
        self.force();
    }
}
