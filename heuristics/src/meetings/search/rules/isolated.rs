//! `isolated`: meetings that have nothing next to them.

use crate::meetings::search::{Agenda, Change, Word};

#[inline(always)]
pub(super) fn cost<W: Word>(weights: &[u32], change: &Change<W>, busy: W) -> i64 {
    match weights.get(change.resource.index()) {
        Some(&weight) => {
            i64::from(weight) * (count(change.after(), busy) - count(change.before, busy))
        }
        None => 0,
    }
}

#[inline(always)]
fn count<W: Word>(agenda: Agenda<W>, busy: W) -> i64 {
    let engaged = agenda.used | busy;
    let after_nothing = agenda.touching(agenda.used & !(engaged << 1));
    (after_nothing & !(engaged >> 1)).count().into()
}
