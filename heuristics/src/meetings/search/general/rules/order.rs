//! `after`: a meeting ends before those that follow it start.

use crate::collections::Word;
use crate::meetings::search::general::state::State;
use crate::meetings::search::layout::Stretch;

impl<W: Word> State<'_, W> {
    /// A placed meeting that would be on the wrong side of this one.
    pub(crate) fn out_of_order(&self, meeting: u32, at: &Stretch<W>) -> Option<u32> {
        let slot = |other: u32| {
            Some(self.spot(other))
                .filter(|spot| spot.is_placed())
                .map(|s| s.slot)
        };
        let ends_late =
            |&other: &u32| slot(other).is_some_and(|s| self.layout.stretch(other, s).end > at.slot);
        let starts_early = |&other: &u32| slot(other).is_some_and(|s| s < at.end);
        let earlier = self
            .layout
            .earlier
            .of(meeting)
            .iter()
            .copied()
            .find(ends_late);
        earlier.or_else(|| {
            self.layout
                .later
                .of(meeting)
                .iter()
                .copied()
                .find(starts_early)
        })
    }
}
