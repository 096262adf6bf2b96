//! The cost `extra_day`. Every day with a meeting is charged, and one day is refunded to each
//! person who has any meeting.

use super::tallies::Tally;
use crate::search::meetings::{Change, Pricing, ResourceId, Word};

#[inline(always)]
pub(super) fn cost<W: Word>(weights: &[u32], change: &Change<W>) -> i64 {
    let more = i64::from(change.after().used.any()) - i64::from(change.before.used.any());
    (weights.get(change.resource.index())).map_or(0, |&weight| i64::from(weight) * more)
}

impl<W: Word> Pricing<'_, '_, W> {
    pub(super) fn first_day(&mut self, person: ResourceId, tallies: [Tally; 2]) {
        let [was, is] = tallies.map(|it| i32::from(it.attended > 0));
        self.charge(self.layout.person(person).weights.extra_day, was - is);
    }
}
