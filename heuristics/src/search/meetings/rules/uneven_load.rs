//! The cost `uneven_load`: each time that someone is picked costs more than the last.

use super::tallies::Tally;
use crate::search::meetings::{Pricing, ResourceId, Word};

impl<W: Word> Pricing<'_, '_, W> {
    pub(super) fn uneven_load(&mut self, person: ResourceId, [before, after]: [Tally; 2]) {
        let more = (after.picked - before.picked) * (after.picked + before.picked - 1) / 2;
        self.charge(self.layout.person(person).weights.uneven_load, more);
    }
}
