//! The cost `overflow`: the attendees above a place's capacity.

use crate::search::meetings::{Pricing, Word};

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn overflow(&mut self) {
        let layout = self.layout;
        if let Some(weight) = layout.problem.weights.overflow {
            for shift in self.made.shifts() {
                let size = layout.meeting(shift.meeting).size;
                let heads = |class| size.saturating_sub(layout.classes.all[class].seats) as i32;
                self.charge(weight, heads(shift.to.class) - heads(shift.from.class));
            }
        }
    }
}
