//! Kempe chains: a meeting shifts in time, whatever is in its way shifts back by as much, and so on.
//! With nothing in the way this is a plain move, and with one meeting it is a swap.

use crate::collections::Word;
use crate::meetings::search::general::state::State;
use crate::meetings::search::layout::Spot;
use crate::search::Dice;

/// Longer chains are dear to price, and hardly ever pay.
const LONGEST: usize = 12;

/// The meetings of a chain, and where each goes.
pub(crate) struct Chain(Vec<(u32, Spot)>);

impl Chain {
    pub(crate) fn new() -> Self {
        Self(Vec::with_capacity(LONGEST))
    }

    /// Adds a placed meeting unless it is there already, or fails if it cannot shift.
    #[inline(always)]
    fn link<W: Word>(&mut self, state: &State<W>, meeting: u32, shift: i32) -> Option<()> {
        if self.0.iter().any(|link| link.0 == meeting) {
            return Some(());
        }
        let from = *state.spots.get(meeting as usize)?;
        let to = Spot {
            slot: from.slot.wrapping_add_signed(shift),
            ..from
        };
        (self.0.len() < LONGEST && state.layout.may_start(meeting, to.slot))
            .then(|| self.0.push((meeting, to)))
    }
}

impl<W: Word> State<'_, W> {
    /// Moves a placed meeting to `slot`. With `carry_rooms`, every meeting keeps its room and the
    /// room's occupant joins the chain. Without, it takes another room if its own is taken.
    #[inline(always)]
    pub(crate) fn kempe(
        &mut self,
        chain: &mut Chain,
        (first, slot): (u32, u32),
        carry_rooms: bool,
        dice: &mut Dice,
    ) -> Option<()> {
        let layout = self.layout;
        let shift = slot as i32 - self.spot(first).slot as i32;
        if shift == 0 {
            return None;
        }
        chain.0.clear();
        chain.link(self, first, shift)?;
        let mut next = 0;
        while let Some(&(meeting, to)) = chain.0.get(next) {
            next += 1;
            let at = layout.stretch(meeting, to.slot);
            let back = self.spot(meeting).slot as i32 - to.slot as i32;
            for &person in layout.attendees.of(meeting) {
                for bit in (self.day(person, at.day).used & at.mask).ones() {
                    chain.link(self, self.holder(person, at.slot - at.bit + bit), back)?;
                }
            }
            // Of several equal places one is enough, and the rest of the chain may well free it.
            let crowded = layout.classes.counts[to.class as usize] > 1 && chain.0.len() > 1;
            if carry_rooms
                && !crowded
                && let Some(full) = self.full_slot(to.class, &at)
            {
                chain.link(self, self.occupant(to.class, full, dice), back)?;
            }
        }
        for &(meeting, _) in &chain.0 {
            self.lift(meeting);
        }
        for &(meeting, to) in &chain.0 {
            self.try_put(meeting, to.slot, to.class, dice)?;
        }
        Some(())
    }
}
