//! Moves a meeting together with the chain of `after` that it would otherwise overtake.

use super::Builder;
use crate::search::meetings::{Shift, Word};
use crate::{MeetingId, SlotId};

/// The most meetings that one push shifts.
const LONGEST: usize = 32;

impl<W: Word> Builder<'_, '_, W> {
    /// Moves a placed meeting to `start`, which must be allowed for it. Each meeting that would
    /// then be out of order moves to the nearest start that is in order, and so on down the chain.
    pub(super) fn push(&mut self, meeting: MeetingId, start: SlotId) -> Option<()> {
        let (layout, state) = (self.layout, self.state);
        let goes_later = start > state.spots[meeting].start;
        // All meetings are lifted before any is put down, because each may need the slot of the
        // next.
        let mut starts = [start; LONGEST];
        let mut next = self.lift(meeting)?;
        while let Some(&Shift { meeting, from, .. }) = self.built.shifts.get(next) {
            let to = layout.spot(meeting, starts[next], from.class);
            next += 1;
            for &order in layout.orders_of.of(meeting) {
                let other = layout.orders[order][usize::from(goes_later)];
                let (spot, mut window) = (state.spots[other], state.windows[other]);
                let is_overtaken = if goes_later {
                    spot.start < to.end
                } else {
                    spot.end > to.start
                };
                if !spot.is_placed() || !is_overtaken || self.built.shift_of(other).is_some() {
                    continue;
                }
                let start = if goes_later {
                    window.first = window.first.max(to.end);
                    layout.available_starts(other, window).next()
                } else {
                    window.end = window
                        .end
                        .min(SlotId((to.start.0 + 1).saturating_sub(spot.length())));
                    layout.available_starts(other, window).next_back()
                };
                *starts.get_mut(self.lift(other)?)? = start?;
            }
        }
        for (shift, &start) in starts[..next].iter().enumerate() {
            self.put_if_free(shift, start, self.built.shifts[shift].from.class)?;
        }
        Some(())
    }
}
