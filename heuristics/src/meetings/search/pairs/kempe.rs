//! The one move: a Kempe chain, which swaps two slots along a path of meetings. Nobody is ever
//! double-booked, and only the two people at the ends of the path change their masks.

use super::Pairs;
use super::state::lateness;
use crate::collections::Word;
use crate::search::UNIT;

/// Longer chains are dear to follow, and seldom better than a short one.
pub(crate) const LONGEST: usize = 24;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Chain {
    meetings: [u32; LONGEST],
    length: usize,
    /// The first meeting goes from the first of these to the second.
    pub slots: (u32, u32),
    /// The people at its ends, unless it closes into a cycle.
    ends: Option<[u32; 2]>,
    /// How many more tables the second slot needs.
    net: i32,
}

impl Chain {
    #[inline(always)]
    pub(crate) fn meetings(&self) -> &[u32] {
        &self.meetings[..self.length]
    }

    /// The other of its two slots.
    #[inline(always)]
    pub(crate) fn across(&self, slot: u32) -> u32 {
        self.slots.0 ^ self.slots.1 ^ slot
    }
}

impl<W: Word> Pairs<'_, W> {
    /// Follows the chain that takes a person's meeting `from` one slot `to` another, and gives its
    /// change in energy unless that is above `limit`.
    #[inline(always)]
    pub(super) fn price(&mut self, person: u32, (from, to): (u32, u32), limit: i64) -> Option<i64> {
        let (state, board, penalties) = (&self.state, self.state.board, &self.penalties);
        let both = W::ONE << from | W::ONE << to;
        let shift = |meeting: u32, from: u32, to: u32| {
            let allowed = state.allowed[meeting as usize];
            let mut delta = 0;
            if allowed & both != both {
                let sign = i64::from(allowed.has(from)) - i64::from(allowed.has(to));
                delta = sign * penalties.misplaced.of(meeting);
            }
            if board.has_own_costs() {
                delta += UNIT * (board.own_cost(meeting, to) - board.own_cost(meeting, from));
            }
            delta
        };
        let first = state.seat(person, from);
        let chain = &mut self.chain;
        chain.meetings[0] = first.meeting;
        let (mut length, mut delta) = (1, shift(first.meeting, from, to));
        let mut net = board.tables.taken_by(first.meeting);
        let mut ends = [person, first.partner];
        let mut is_cycle = false;
        for end in &mut ends {
            let (mut slot, mut sign) = (to, -1);
            while !is_cycle && state.used(*end).has(slot) {
                let seat = state.seat(*end, slot);
                is_cycle = seat.meeting == first.meeting;
                if !is_cycle {
                    *chain.meetings.get_mut(length)? = seat.meeting;
                    delta += shift(seat.meeting, slot, slot ^ from ^ to);
                    net += sign * board.tables.taken_by(seat.meeting);
                    (length, sign) = (length + 1, -sign);
                    (*end, slot) = (seat.partner, slot ^ from ^ to);
                }
            }
        }
        if !is_cycle {
            for end in ends {
                delta +=
                    penalties.idle_change(state, end, state.idle_change(end, both, (from, to)));
                delta += penalties.overwork(end, state.overwork_change(end, both, (from, to)));
            }
        }
        delta += penalties.load_change(state, to, net) + penalties.load_change(state, from, -net);
        // Orders can only make it dearer while none is reversed.
        if delta > limit && state.reversed.members().is_empty() {
            return None;
        }
        (chain.length, chain.slots, chain.net) = (length, (from, to), net);
        chain.ends = (!is_cycle).then_some(ends);
        if !board.orders.is_empty() {
            delta += self.price_orders();
        }
        (delta <= limit).then_some(delta)
    }

    #[inline(always)]
    fn price_orders(&mut self) -> i64 {
        let (board, slots, chain) = (self.state.board, &mut self.state.slots, &self.chain);
        let mut delta = 0;
        // The meetings cross one by one, so that an order with both ends in the chain counts right.
        for &meeting in chain.meetings() {
            let weigh = |slots: &[u32]| -> i64 {
                let orders = board.orders_of.of(meeting).iter();
                let penalty = |&order: &u32| {
                    let [earlier, later] =
                        board.orders[order as usize].map(|it| slots[it as usize]);
                    self.penalties.reversal(order, lateness(earlier, later))
                };
                orders.map(penalty).sum()
            };
            delta -= weigh(slots);
            slots[meeting as usize] = chain.across(slots[meeting as usize]);
            delta += weigh(slots);
        }
        for &meeting in chain.meetings() {
            slots[meeting as usize] = chain.across(slots[meeting as usize]);
        }
        delta
    }

    /// What the chain that was last priced does to the cost alone.
    #[inline(always)]
    pub(super) fn change_in_cost(&self) -> i64 {
        let (state, chain) = (&self.state, &self.chain);
        let both = W::ONE << chain.slots.0 | W::ONE << chain.slots.1;
        let idle = |person| {
            state.agendas[person as usize].cost(state.idle_change(person, both, chain.slots))
        };
        let own = |&meeting: &u32| {
            let slot = state.slots[meeting as usize];
            self.board.own_cost(meeting, chain.across(slot)) - self.board.own_cost(meeting, slot)
        };
        chain
            .ends
            .into_iter()
            .flatten()
            .map(idle)
            .chain(chain.meetings().iter().map(own))
            .sum()
    }

    /// Makes the chain that was last priced.
    #[inline(always)]
    pub(super) fn swap(&mut self) {
        let (state, chain) = (&mut self.state, &self.chain);
        let (from, to) = chain.slots;
        for &meeting in chain.meetings() {
            state.assign(meeting, chain.across(state.slots[meeting as usize]));
        }
        for end in chain.ends.into_iter().flatten() {
            state.toggle(end, W::ONE << from | W::ONE << to, chain.slots);
        }
        state.add_load(to, chain.net);
        state.add_load(from, -chain.net);
    }
}
