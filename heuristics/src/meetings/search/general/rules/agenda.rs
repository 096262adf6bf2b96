//! What the shape of a person's day costs: idle periods, idle slots and isolated meetings.

use crate::collections::Word;

/// A person's meetings on one day.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Day<W> {
    pub used: W,
    /// The last slot of each meeting.
    pub lasts: W,
}

/// The idle periods of a day, and the slots in them.
#[inline(always)]
pub(crate) fn idle<W: Word>(used: W, busy: W) -> (u32, u32) {
    let engaged = used | busy;
    let mut periods = (engaged & !(engaged << 1)).count().saturating_sub(1);
    let mut slots = engaged.end().saturating_sub(engaged.first()) - engaged.count();
    if busy.any() {
        // A carry from the start of a gap runs through it, and lands on what ends it.
        let busy = busy & !used;
        let between_busy = (!engaged).plus(busy << 1 & !engaged) & busy;
        for end in between_busy.ones() {
            periods -= 1;
            slots -= end - (engaged & W::run(0, end)).end();
        }
    }
    (periods, slots)
}

/// The meetings of a day that have nothing next to them.
#[inline(always)]
pub(crate) fn isolated<W: Word>(day: Day<W>, busy: W) -> u32 {
    let engaged = day.used | busy;
    // A carry from the first slot of a meeting runs through it, and lands on its last.
    let carried = (day.used & !day.lasts).plus(day.used & !(engaged << 1));
    (carried & day.lasts & !(engaged >> 1)).count()
}
