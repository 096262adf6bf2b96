//! The meetings that are left out, and the penalties that push the search to place them.

use super::state::State;
use crate::collections::{Roster, Word};
use crate::meetings::search::layout::Layout;
use crate::search::UNIT;

/// No penalty grows past this, which keeps every sum of them far inside 64 bits.
const GREATEST: i64 = 1 << 54;
/// The batches after which all penalties relax by a part.
const RELAX_EVERY: usize = 64;

/// In most rounds a penalty starts low and grows for as long as its meeting stays out. That lets
/// the search tunnel through partial schedules, and wears down whatever blocks a hard meeting. In
/// a *strict* round, for events where not everything fits, penalties follow the score exactly.
pub(super) struct Unplaced {
    /// The unplaced meetings that could be placed.
    waiting: Roster,
    priorities: Vec<(u32, bool)>,
    /// What each meeting's penalty has grown by.
    growth: Vec<i64>,
    grown: Roster,
    unfairness_growth: i64,
    /// The least penalty, and one that outweighs any change in cost.
    gentle: i64,
    stern: i64,
    strict: bool,
    batches: usize,
    priority: u64,
    cancelled: u64,
}

impl Unplaced {
    pub(super) fn new<W: Word>(layout: &Layout<W>) -> Self {
        let meetings = &layout.problem.meetings;
        let mut waiting = Roster::new(meetings.len());
        layout
            .movable
            .iter()
            .for_each(|&meeting| waiting.set(meeting, true));
        let out = || {
            meetings
                .iter()
                .zip(&layout.needs)
                .filter(|(_, need)| !need.frozen)
        };
        Self {
            waiting,
            priorities: meetings
                .iter()
                .map(|it| (it.priority, it.published.is_some()))
                .collect(),
            growth: vec![0; meetings.len()],
            grown: Roster::new(meetings.len()),
            unfairness_growth: 0,
            gentle: 2 * layout.heaviest * UNIT,
            stern: (4096 * layout.heaviest * UNIT).min(GREATEST >> 23),
            strict: false,
            batches: 0,
            priority: out().map(|(it, _)| u64::from(it.priority)).sum(),
            cancelled: out().filter(|(_, need)| need.published).count() as u64,
        }
    }

    #[inline(always)]
    pub(super) fn waiting(&self) -> &[u32] {
        self.waiting.members()
    }

    /// The share of moves, in percent, that should try to place a meeting.
    #[inline(always)]
    pub(super) fn attention(&self) -> usize {
        if self.strict { 15 } else { 30 }
    }

    #[inline(always)]
    pub(super) fn unfairness_penalty(&self) -> i64 {
        if self.strict {
            self.stern / 64
        } else {
            UNIT / 2 + self.unfairness_growth
        }
    }

    #[inline(always)]
    fn penalty(&self, meeting: u32) -> i64 {
        let (priority, published) = self.priorities[meeting as usize];
        if self.strict {
            self.stern * (8 * i64::from(priority) + i64::from(published))
        } else {
            self.gentle * i64::from(priority) + self.growth[meeting as usize]
        }
    }

    /// With the journal's changes made: the summed priority of the unplaced meetings, how many of
    /// them are published, and the change in penalties.
    #[inline(always)]
    pub(super) fn pending<W: Word>(&self, state: &State<W>) -> (u64, u64, i64) {
        let (mut priority, mut cancelled, mut penalty) = (self.priority, self.cancelled, 0);
        if state.may_unplace {
            for &(meeting, was) in &state.journal {
                let sign = if was.is_placed() { 1 } else { -1 };
                let (own, published) = self.priorities[meeting as usize];
                priority = priority.wrapping_add_signed(sign * i64::from(own));
                cancelled = cancelled.wrapping_add_signed(sign * i64::from(published));
                penalty += sign * self.penalty(meeting);
            }
        }
        (priority, cancelled, penalty)
    }

    #[inline(always)]
    pub(super) fn commit<W: Word>(&mut self, state: &State<W>) {
        if state.may_unplace {
            (self.priority, self.cancelled, _) = self.pending(state);
            for &(meeting, _) in &state.journal {
                self.waiting.set(meeting, !state.spot(meeting).is_placed());
            }
        }
    }

    pub(super) fn begin(&mut self, strict: bool) {
        self.strict = strict;
        self.unfairness_growth = 0;
        while let Some(meeting) = self.grown.pop() {
            self.growth[meeting as usize] = 0;
        }
    }

    pub(super) fn adapt(&mut self, is_unfair: bool) {
        if self.strict {
            return;
        }
        self.batches += 1;
        // With very many waiting, each gets its turn to grow.
        let stride = self.waiting().len() / 256 + 1;
        for &meeting in self
            .waiting
            .members()
            .iter()
            .skip(self.batches % stride)
            .step_by(stride)
        {
            let growth = &mut self.growth[meeting as usize];
            *growth = (*growth + self.gentle / 8 + *growth / 256).min(GREATEST);
            self.grown.set(meeting, true);
        }
        let growth = self.unfairness_growth;
        self.unfairness_growth = if is_unfair {
            (growth + growth / 64 + 4).min(self.stern)
        } else {
            growth - growth / 256
        };
        if self
            .batches
            .is_multiple_of(RELAX_EVERY.max(self.grown.members().len() / 16))
        {
            for &meeting in self.grown.members() {
                let growth = &mut self.growth[meeting as usize];
                *growth -= *growth / 16;
            }
        }
    }
}
