//! Kempe chains: a meeting shifts in time, whatever is in its way shifts back by as much, and so
//! on. With nothing in the way this is a plain move, and with one meeting it is a swap.
//!
//! A chain thus swaps two windows of slots among the meetings that it reaches. Through plain pairs
//! it is a path, and only the people at its ends have their agendas changed. A meeting with more
//! attendees makes it a tree, and a longer one widens the windows.

use super::Builder;
use crate::search::meetings::{Kind, ResourceId, Shift, Spot, Word};
use crate::{MeetingId, SlotId};

/// The most meetings in a chain. Longer chains are slow to follow, and seldom better than short
/// ones.
const LONGEST: usize = 64;
/// The most meetings in a chain that are not plain pairs, since each of those is slow to price.
pub(super) const MOST_BRANCHES: usize = 12;

struct Chain {
    /// The chain swaps the slots `first..end` with those `distance` later. The two windows must not
    /// overlap, or a meeting could be required to move both ways.
    first: u32,
    end: u32,
    distance: u32,
    /// How many of its meetings are *branches*: meetings that are not plain pairs.
    branches: usize,
}

impl<W: Word> Builder<'_, '_, W> {
    /// Moves a placed meeting to `start`, which must be allowed for it. With `carry_rooms`, each
    /// meeting keeps its single room, and the room's occupant joins the chain. Otherwise a meeting
    /// whose room is taken gets another.
    #[inline(always)]
    pub(super) fn kempe(
        &mut self,
        meeting: MeetingId,
        start: SlotId,
        carry_rooms: bool,
    ) -> Option<()> {
        let from = self.state.spots[meeting];
        let first = from.start.min(start).0;
        let chain = &mut Chain {
            first,
            end: first + 1,
            distance: from.start.0.abs_diff(start.0),
            branches: 0,
        };
        if let Some([a, b]) = self.state.plain_pair(meeting, from) {
            self.add_pair(meeting, [a, b], from.start, start);
            if !self.follow(chain, meeting, a, from.start, start)? {
                self.follow(chain, meeting, b, from.start, start)?;
            }
        } else {
            self.add_branch(chain, meeting, start.0.wrapping_sub(from.start.0))?;
        }
        if chain.branches > 0 {
            self.follow_branches(chain, carry_rooms)?;
        }
        if self.layout.needs[meeting].has_choice {
            self.avoid_a_full_pool();
        }
        Some(())
    }

    /// Follows the path of plain pairs from a person whose meeting moves `from` one slot `to`
    /// another, until it ends or reaches a branch. Returns true if it closed into a cycle at
    /// `origin` instead.
    #[inline(always)]
    fn follow(
        &mut self,
        chain: &mut Chain,
        origin: MeetingId,
        mut person: ResourceId,
        mut from: SlotId,
        mut to: SlotId,
    ) -> Option<bool> {
        let booking = loop {
            let booking = self.state.booking(person, to);
            let Some(partner) = booking.partner() else {
                break booking;
            };
            if booking.meeting == origin {
                return Some(true);
            }
            (self.built.shifts.len() < LONGEST).then_some(())?;
            (from, to) = (to, from);
            self.add_pair(booking.meeting, [person, partner], from, to);
            person = partner;
        };
        self.built
            .rebook(self.state, person, self.one_slot(from), self.one_slot(to));
        if self.built.is_in_the_way(booking) {
            self.add_branch(chain, booking.meeting, from.0.wrapping_sub(to.0))?;
        }
        Some(false)
    }

    #[inline(always)]
    fn one_slot(&self, slot: SlotId) -> (u32, W) {
        let (day, bit) = self.layout.calendar.locate(slot);
        (day, W::ONE << bit)
    }

    #[inline(always)]
    fn add_pair(&mut self, meeting: MeetingId, pair: [ResourceId; 2], from: SlotId, to: SlotId) {
        let class = self.state.spots[meeting].class;
        let spot = |start: SlotId| Spot {
            start,
            end: SlotId(start.0 + 1),
            class,
        };
        let (from, to) = (spot(from), spot(to));
        let pair = Some(pair);
        self.built.push(Shift {
            meeting,
            from,
            to,
            pair,
        });
    }

    /// Adds a meeting that is not a plain pair, shifted by `offset` slots, which wraps to go back
    /// in time. Unlike a plain pair, it must stay in its window.
    #[inline(always)]
    fn add_branch(&mut self, chain: &mut Chain, meeting: MeetingId, offset: u32) -> Option<()> {
        let (layout, from) = (self.layout, self.state.spots[meeting]);
        let start = SlotId(from.start.0.wrapping_add(offset));
        (chain.branches < MOST_BRANCHES && self.state.is_in_window(meeting, start)).then_some(())?;
        let to = layout.spot(meeting, start, from.class);
        chain.branches += 1;
        chain.first = chain.first.min(from.start.min(start).0);
        chain.end = chain.end.max(from.end.min(to.end).0);
        let fits = to.length() == from.length() && chain.end - chain.first <= chain.distance;
        fits.then_some(())?;
        self.built.add(meeting, from, to);
        Some(())
    }

    #[inline(always)]
    fn follow_branches(&mut self, chain: &mut Chain, carry_rooms: bool) -> Option<()> {
        let (layout, state) = (self.layout, self.state);
        let mut next = 0;
        while let Some(&shift) = self.built.shifts.get(next) {
            next += 1;
            if shift.pair.is_some() {
                continue;
            }
            let people = state.attendees(shift.meeting);
            let room = layout.classes.room(shift.to.class).filter(|_| carry_rooms);
            let (day, mask) = layout.calendar.mask::<W>(shift.to);
            let closed = layout.blocked_for(room.as_slice(), day);
            if ((layout.blocked_for(people, day) | closed) & mask).any() {
                return None;
            }
            for slot in shift.to.slots() {
                for &person in people {
                    self.make_way(chain, person, slot, shift)?;
                }
                if let Some(room) = room {
                    self.make_way(chain, room, slot, shift)?;
                }
            }
        }
        self.book_branches(carry_rooms)
    }

    /// Books the agendas of the meetings that are not plain pairs. It comes last, because many
    /// chains fail before they are complete.
    #[inline(always)]
    fn book_branches(&mut self, carry_rooms: bool) -> Option<()> {
        let (layout, state) = (self.layout, self.state);
        for position in 0..self.built.shifts.len() {
            let shift = self.built.shifts[position];
            if shift.pair.is_none() {
                let from = layout.calendar.mask(shift.from);
                let to = layout.calendar.mask(shift.to);
                for &person in state.attendees(shift.meeting) {
                    self.built.rebook(self.state, person, from, to);
                }
                if let Some(room) = layout.classes.room(shift.to.class) {
                    let to = if carry_rooms { to } else { (from.0, W::ZERO) };
                    self.built.rebook(self.state, room, from, to);
                }
            }
        }
        if !carry_rooms {
            for position in 0..self.built.shifts.len() {
                let Shift { meeting, to, .. } = self.built.shifts[position];
                if let Kind::Room(_) = layout.classes.kind(to.class) {
                    self.give_a_place(position, meeting, to)?;
                }
            }
        }
        Some(())
    }

    /// Adds to the chain the meeting, if any, that `resource` has in the slot `from`, which `shift`
    /// is moving into.
    #[inline(always)]
    fn make_way(
        &mut self,
        chain: &mut Chain,
        resource: ResourceId,
        from: SlotId,
        shift: Shift,
    ) -> Option<()> {
        let booking = self.state.booking(resource, from);
        if !self.built.is_in_the_way(booking) {
            return Some(());
        }
        let back = shift.from.start.0.wrapping_sub(shift.to.start.0);
        let Some(partner) = booking.partner() else {
            return self.add_branch(chain, booking.meeting, back);
        };
        let to = SlotId(from.0.wrapping_add(back));
        (self.built.shifts.len() < LONGEST).then_some(())?;
        self.add_pair(booking.meeting, [resource, partner], from, to);
        self.built
            .rebook(self.state, resource, self.one_slot(from), self.one_slot(to));
        self.follow(chain, booking.meeting, partner, from, to)
            .map(drop)
    }

    /// Gives the first meeting another class, if the chain has left its own overfull.
    fn avoid_a_full_pool(&mut self) {
        let Shift { meeting, to, .. } = self.built.shifts[0];
        if let Kind::Pool(_) = self.layout.classes.kind(to.class)
            && self.give_a_place(0, meeting, to).is_none()
        {
            self.built.shifts[0].to = to;
        }
    }
}
