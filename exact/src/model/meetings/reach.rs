//! Implied clauses on where a person's first and last meetings lie in a part of a day.
//!
//! With them, unit propagation alone carries a limit on one person's agenda through a shared
//! meeting to another person's.

use super::agenda::Agenda;
use crate::circuit::{Circuit, Lit};

/// For each slot from `start`: whether it is `used`, whether any slot up to it is (`begun`), and
/// whether any slot from it on is (`ahead`).
pub(super) struct Reach<'a> {
    pub(super) start: u32,
    pub(super) used: &'a [Lit],
    pub(super) begun: Vec<Lit>,
    pub(super) ahead: Vec<Lit>,
}

impl Reach<'_> {
    /// Adds that unless the person `idles`, their meetings fill all the slots from the first to the
    /// last.
    pub(super) fn span(&self, agenda: &Agenda, idles: Lit, circuit: &mut Circuit) {
        let (least, most) = agenda.length;
        let is_whole_event = self.used.len() == agenda.used.len();
        let ahead = |slot: usize| self.ahead.get(slot).copied();
        for (slot, (&begun, &used)) in self.begun.iter().zip(self.used).enumerate() {
            circuit.clause([!begun, !self.ahead[slot], used, idles]);
            if let Some(next) = ahead(slot + 1) {
                circuit.clause([!self.ahead[0], begun, next]);
            }
            if let Some(too_far) = ahead(slot + most) {
                circuit.clause([!begun, !too_far, idles]);
            }
            if let Some(far_enough) = ahead(slot + least).filter(|_| is_whole_event && least > 0) {
                circuit.clause([begun, far_enough]);
            }
        }
    }

    /// Ties `begun` and `ahead` to the start of each meeting that the person must attend and that
    /// can only be in this part of the day.
    pub(super) fn windows(&self, agenda: &Agenda, circuit: &mut Circuit) {
        let slots = self.start..self.start + self.used.len() as u32;
        let position = |slot: u32| (slot - self.start) as usize;
        let (mut opens, mut closes) = (Vec::new(), Vec::new());
        let certain = agenda.attendances.iter().filter(|it| it.lit == Lit::TRUE);
        for starts in certain.map(|it| &it.starts) {
            let ([first, ..], [.., last]) = (&starts[..], &starts[..]) else {
                continue;
            };
            if first.frozen
                || !slots.contains(&first.slots.start)
                || !slots.contains(&last.slots.start)
            {
                continue;
            }
            opens.push(position(first.slots.start));
            closes.push(position(last.slots.start));
            let mut earlier = Lit::FALSE;
            for start in starts {
                circuit.clause([!start.by_then, self.begun[position(start.slots.start)]]);
                circuit.clause([earlier, self.ahead[position(start.slots.start)]]);
                earlier = start.by_then;
            }
        }
        // If k meetings must start by some slot, the first starts at least k - 1 slots earlier. The
        // same holds in reverse for the last.
        opens.sort_unstable_by(|a, b| b.cmp(a));
        closes.sort_unstable();
        for (others, (open, close)) in opens.into_iter().zip(closes).enumerate() {
            circuit.clause(self.ahead.get(open + others).copied());
            circuit.clause(close.checked_sub(others).map(|slot| self.begun[slot]));
        }
    }
}
