//! Meetings that are left out, and the penalties that push the search to place them. A request that
//! is left out has a cost instead.

use crate::MeetingId;
use crate::engine::UNIT;
use crate::search::meetings::{
    Adaptation, Layout, Move, Phase, Price, Pricing, SparseSet, Tuning, Weights, Word,
};

/// The cap on a penalty, which keeps every sum of penalties well within 64 bits.
const GREATEST: i64 = 1 << 54;
/// The penalty of a left-out meeting grows quickly, until it outweighs whatever keeps the meeting
/// out.
const ADAPTATION: Adaptation = Adaptation {
    growth: 0.125,
    compounding: 0.005,
    decay: 0.001,
    limit: f64::INFINITY,
};

pub(crate) struct LeftOut {
    /// The left-out meetings that could be placed.
    waiting: SparseSet<MeetingId>,
    /// The summed priority of all left-out meetings. `cancelled` counts the published ones.
    pub priority: u64,
    pub cancelled: u64,
    /// The summed priority of the meetings that can never be placed.
    pub unplaceable: u64,
    pub(super) weights: Weights,
    /// A penalty that outweighs any change in cost.
    overriding: i64,
}

impl LeftOut {
    pub(super) fn new<W: Word>(layout: &Layout<W>, tuning: &Tuning) -> Self {
        let mut left_out = Self {
            waiting: SparseSet::new(layout.needs.len()),
            priority: 0,
            cancelled: 0,
            unplaceable: 0,
            // These double as often as any rule's weights, so that placing a meeting still
            // outweighs a rule once both are prohibitive.
            weights: Weights::new(layout.needs.len(), tuning.left_out, 7, ADAPTATION),
            overriding: ((4096.0 * tuning.heaviest).max(tuning.left_out) as i64 * UNIT)
                .min(GREATEST >> 23),
        };
        for (meeting, need) in layout.needs.entries() {
            if layout.problem.frozen(meeting).is_none() && !layout.meeting(meeting).is_request() {
                let (priority, is_published, _) = layout.importance(meeting);
                left_out.waiting.set(meeting, need.is_movable);
                left_out.priority += u64::from(priority);
                left_out.cancelled += u64::from(is_published);
                left_out.unplaceable += u64::from(if need.is_movable { 0 } else { priority });
            }
        }
        left_out
    }

    pub(crate) fn waiting(&self) -> &[MeetingId] {
        self.waiting.members()
    }

    pub(crate) fn penalty<W: Word>(&self, layout: &Layout<W>, of: MeetingId, phase: Phase) -> i64 {
        let (priority, is_published, _) = layout.importance(of);
        if phase.raises_penalties() {
            GREATEST.min(self.weights.of(of.0).saturating_mul(priority.into()))
        } else {
            self.overriding * (8 * i64::from(priority) + i64::from(is_published))
        }
    }

    pub(super) fn apply<W: Word>(&mut self, layout: &Layout<W>, made: &Move<W>, price: &Price) {
        if price.places_or_leaves_out {
            self.priority = self.priority.wrapping_add_signed(price.unplaced);
            self.cancelled = self.cancelled.wrapping_add_signed(price.cancelled);
            for shift in made
                .shifts()
                .iter()
                .filter(|it| !layout.meeting(it.meeting).is_request())
            {
                self.waiting.set(shift.meeting, !shift.to.is_placed());
            }
        }
    }

    pub(super) fn adapt(&mut self, phase: Phase) {
        if phase.raises_penalties() {
            self.weights.adapt(self.waiting.members());
        }
    }
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn left_out(&mut self) {
        let (layout, rules) = (self.layout, self.rules);
        for shift in self.made.shifts() {
            let sign = i64::from(shift.from.is_placed()) - i64::from(shift.to.is_placed());
            self.price.changes_what_is_held |= sign != 0;
            if sign != 0 && layout.meeting(shift.meeting).is_request() {
                self.stake(sign * layout.stake(shift.meeting));
            } else if sign != 0 {
                let (priority, is_published, _) = layout.importance(shift.meeting);
                let penalty = rules.left_out.penalty(layout, shift.meeting, rules.phase);
                self.price.unplaced += sign * i64::from(priority);
                self.price.cancelled += sign * i64::from(is_published);
                self.price.energy += sign * penalty;
                self.price.places_or_leaves_out = true;
            }
        }
    }
}
