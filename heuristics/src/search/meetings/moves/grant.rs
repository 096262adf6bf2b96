//! Moves that grant, decline and exchange requests.
//!
//! They are augmenting chains. A request takes a spot, and the requests in its way move elsewhere
//! or are declined. Someone who has lost a request is then offered another, which may displace
//! others in turn.

use super::Builder;
use crate::search::meetings::{ClassId, Phase, Shift, Word};
use crate::{MeetingId, SlotId};

/// The percentage of grants that make room with a Kempe chain, which declines nothing.
const BY_KEMPE: usize = 35;
/// This many of a person's meetings are drawn, and the most valuable declined request among them is
/// offered.
const OFFERS: usize = 4;
/// The most times that one chain offers a replacement for a lost request.
const LINKS: usize = 3;

impl<W: Word> Builder<'_, '_, W> {
    /// Grants a declined request, or declines a granted one. The move may break rules only in
    /// [`Phase::Grant`].
    pub(super) fn reconsider(&mut self, request: MeetingId) -> Option<()> {
        self.keeps_rules = self.rules.phase != Phase::Grant;
        if self.state.spots[request].is_placed() {
            self.lift(request)?;
        } else if self.rng.percent(BY_KEMPE) {
            return self.grant_by_kempe(request);
        } else {
            let (free, depth) = (self.rng.percent(50), self.rng.below(2));
            let start = self.aim(request, free)?;
            self.eject(request, start, depth)?;
        }
        let mut next = 0;
        for _ in 0..self.rng.below(LINKS + 1) {
            let is_lost = |it: &Shift| it.from.is_placed() && !it.to.is_placed();
            let Some(lost) = self.built.shifts[next..].iter().position(is_lost) else {
                break;
            };
            next += lost + 1;
            self.make_up_for(self.built.shifts[next - 1])?;
        }
        Some(())
    }

    /// Offers another request to one attendee of a `lost` meeting, usually at the time that has
    /// become free.
    fn make_up_for(&mut self, lost: Shift) -> Option<()> {
        let (layout, requests) = (self.layout, &self.rules.requests);
        let (day, bit) = layout.calendar.locate(lost.from.start);
        let person = self.rng.pick(self.state.attendees(lost.meeting))?;
        let draws = [(); OFFERS].map(|()| self.rng.pick(layout.meetings_of.of(person)));
        let is_open = |&it: &MeetingId| {
            layout.meeting(it).is_request()
                && !self.state.spots[it].is_placed()
                && self.may_move(it)
                && (self.rules.phase != Phase::Grant || requests.is_favoured[it])
        };
        let Some(offer) = draws
            .into_iter()
            .flatten()
            .filter(is_open)
            .max_by_key(|&it| layout.stake(it))
        else {
            return Some(());
        };
        let start = if self.state.allowed_starts(offer, day).has(bit) && self.rng.percent(70) {
            lost.from.start
        } else {
            self.aim(offer, true)?
        };
        self.eject(offer, start, 0)
    }

    /// Grants a request at a start where one meeting is in its way, and moves that meeting off with
    /// a Kempe chain. If all requests are between two sides, such as buyers and sellers, the chain
    /// cannot reach the request's other attendee.
    fn grant_by_kempe(&mut self, request: MeetingId) -> Option<()> {
        let (layout, state) = (self.layout, self.state);
        let day = self.state.any_day(request, self.rng);
        let attendees = state.attendees(request);
        let busy = self.rng.pick(attendees)?;
        let others = attendees.iter().filter(|&&it| it != busy);
        let used = others.fold(W::ZERO, |used, &it| used | state.agenda(it, day).used);
        let bit = layout
            .avoiding(request, day, state.allowed_starts(request, day), used)
            .draw(self.rng)?;
        let (start, own) = (layout.calendar.slot(day, bit), state.agenda(busy, day).used);
        let in_the_way = if own.has(bit) {
            Some(state.meeting_at(busy, day, bit))
        } else {
            let class = self.rng.pick(&layout.classes.choice(request).by_fit)?;
            self.occupant(request, layout.spot(request, start, class))
        };
        if let Some(meeting) = in_the_way {
            self.may_move(meeting).then_some(())?;
            let to_day = self.state.any_day(meeting, self.rng);
            let starts = state.allowed_starts(meeting, to_day);
            let to = layout
                .avoiding(meeting, to_day, starts, state.agenda(busy, to_day).used)
                .draw(self.rng)?;
            self.chain(meeting, layout.calendar.slot(to_day, to))?;
        }
        self.grant_at(request, start)
    }

    fn grant_at(&mut self, request: MeetingId, start: SlotId) -> Option<()> {
        let shift = self.lift(request)?;
        if self.put_if_free(shift, start, ClassId::NO_PLACE).is_none() {
            // Overfill a pool if the phase allows it. Later moves can take another meeting out of
            // that slot.
            let class = self.rng.pick(&self.layout.classes.choice(request).by_fit)?;
            let spot = self.free_spot(request, start, class, true)?;
            let is_pool = self.layout.classes.cell(class, start).is_some();
            (is_pool && !self.keeps_rules && self.suits(request, class)).then_some(())?;
            self.built.put(self.state, shift, spot);
        }
        (!self.must_make_way()).then_some(())
    }
}
