//! The cost `declined`, and the tie-break that shares granted requests evenly.
//!
//! A request is worth far more than the penalty of a broken rule. So while any rule is broken,
//! polishing may only exchange requests of equal value. Otherwise it would overbook every table.

use super::quotas::shortfall;
use super::tallies::{Tallies, Tally};
use crate::MeetingId;
use crate::engine::UNIT;
use crate::search::meetings::{IdVec, Layout, Move, Price, Pricing, SparseSet, Word};

pub(crate) struct Requests {
    /// The declined requests that could be granted. `wanted` has the favoured ones among them.
    pub declined: SparseSet<MeetingId>,
    pub wanted: SparseSet<MeetingId>,
    /// Whether the flow relaxation grants each meeting. It is empty if no request could be granted.
    pub is_favoured: IdVec<MeetingId, bool>,
    /// The *stake*: the sum of the costs `declined` and `shortfall`.
    pub stake: i64,
    pub uneven: u64,
}

impl Requests {
    pub(super) fn new<W: Word>(layout: &Layout<W>, begun: &Tallies) -> Self {
        let (problem, count) = (layout.problem, layout.needs.len());
        let open = layout
            .needs
            .ids()
            .filter(|&it| problem.frozen(it).is_none());
        let shortfalls =
            (problem.people.iter().zip(&*begun.0)).map(|(own, it)| shortfall(own, it.meetings));
        let stake = open.map(|it| layout.stake(it)).chain(shortfalls).sum();
        let mut requests = Self {
            declined: SparseSet::new(count),
            wanted: SparseSet::new(count),
            is_favoured: IdVec::filled(count * usize::from(!layout.requests.is_empty()), false),
            stake,
            uneven: begun.0.iter().map(|it| (it.granted as u64).pow(2)).sum(),
        };
        for &request in &layout.requests {
            requests.declined.set(request, true);
        }
        for &request in layout
            .counted
            .favoured
            .iter()
            .filter(|&&it| layout.needs[it].is_movable)
        {
            requests.is_favoured[request] = true;
            requests.wanted.set(request, true);
        }
        requests
    }

    #[inline(always)]
    pub(super) fn apply<W: Word>(&mut self, layout: &Layout<W>, made: &Move<W>, price: &Price) {
        self.stake += price.stake;
        self.uneven = self.uneven.wrapping_add_signed(price.uneven);
        if price.changes_what_is_held {
            for shift in made
                .shifts()
                .iter()
                .filter(|it| layout.meeting(it.meeting).is_request())
            {
                let is_declined = !shift.to.is_placed();
                self.declined.set(shift.meeting, is_declined);
                self.wanted.set(
                    shift.meeting,
                    is_declined && self.is_favoured[shift.meeting],
                );
            }
        }
    }
}

impl<W: Word> Pricing<'_, '_, W> {
    /// Adds to the stake, which is the part of the cost that depends only on which meetings are
    /// held.
    pub(super) fn stake(&mut self, cost: i64) {
        self.price.stake += cost;
        self.price.cost += cost;
        self.price.energy += UNIT * cost;
    }

    pub(super) fn evenness(&mut self, tallies: [Tally; 2]) {
        let [was, is] = tallies.map(|it| i64::from(it.granted).pow(2));
        self.price.uneven += is - was;
        self.price.energy += self.rules.tuning.evenness * (is - was);
    }
}
