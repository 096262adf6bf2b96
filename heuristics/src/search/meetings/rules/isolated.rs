//! The cost `isolated`: meetings that have nothing next to them.

use crate::search::meetings::{Agenda, Change, Word};

#[inline(always)]
pub(super) fn cost<W: Word>(weights: &[u32], change: &Change<W>, resting: [W; 2], busy: W) -> i64 {
    match weights.get(change.resource.index()) {
        Some(&weight) => {
            i64::from(weight)
                * (count(change.after(), resting[1], busy) - count(change.before, resting[0], busy))
        }
        None => 0,
    }
}

#[inline(always)]
fn count<W: Word>(agenda: Agenda<W>, resting: W, busy: W) -> i64 {
    let mut engaged = agenda.used | busy;
    // A rest that lasts until the next meeting joins the two.
    for last in (resting & agenda.used >> 1).ones() {
        engaged |= (resting & W::below(last + 1)).last_run();
    }
    let after_nothing = agenda.touching(agenda.used & !(engaged << 1));
    (after_nothing & !(engaged >> 1)).count().into()
}
