//! Ejection chains: a meeting takes a spot by force, and those that it pushes out look for another.

use crate::collections::{NONE, Word};
use crate::meetings::search::general::state::State;
use crate::meetings::search::layout::Spot;
use crate::search::Dice;

/// The most lifts and puts of one chain.
const LONGEST: usize = 20;
/// The free starts that a displaced meeting tries.
const TRIES: usize = 3;

impl<W: Word> State<'_, W> {
    /// Forces a meeting into `slot`. Those that find no free spot force their way in turn, up to
    /// `depth` of them, and the rest stay unplaced.
    pub(crate) fn eject(
        &mut self,
        (first, slot): (u32, u32),
        mut depth: usize,
        dice: &mut Dice,
    ) -> Option<()> {
        let was = self.spot(first);
        if was.slot == slot || !self.layout.may_start(first, slot) {
            return None;
        }
        self.may_unplace = true;
        if was.is_placed() {
            self.lift(first);
        }
        self.force(first, slot, was.class, dice)?;
        let mut next = 0;
        while let Some(&(meeting, from)) = self.journal.get(next) {
            next += 1;
            if self.spot(meeting).is_placed() || self.resettle(meeting, from, was.slot, dice) {
                continue;
            }
            if depth > 0 {
                depth -= 1;
                let slot = self.aim(meeting, false, dice)?;
                self.force(meeting, slot, from.class, dice)?;
            }
        }
        Some(())
    }

    /// Looks for a free spot for a meeting that was lifted `from` one.
    fn resettle(&mut self, meeting: u32, from: Spot, vacated: u32, dice: &mut Dice) -> bool {
        let home = self.layout.needs[meeting as usize].home.slot;
        (0..TRIES + 2).any(|attempt| {
            let slot = match attempt {
                0 => Some(home),
                1 => Some(if dice.percent(50) { vacated } else { from.slot }),
                _ => self.aim(meeting, true, dice),
            };
            slot.filter(|&slot| self.layout.may_start(meeting, slot))
                .and_then(|slot| self.try_put(meeting, slot, from.class, dice))
                .is_some()
        })
    }

    /// Lifts whatever keeps a lifted meeting from `slot`, and puts it there.
    fn force(&mut self, meeting: u32, slot: u32, wish: u32, dice: &mut Dice) -> Option<()> {
        let layout = self.layout;
        let at = layout.stretch(meeting, slot);
        while let Some(other) = self.clash(meeting, &at) {
            self.evict(other)?;
        }
        let class = match self.free_class(meeting, wish, &at, dice) {
            Some(class) => class,
            None if wish != NONE && dice.percent(50) => wish,
            None => dice.pick(&layout.classes.choice(meeting).by_fit)?,
        };
        if self.is_closed(class, &at) {
            return None;
        }
        while let Some(other) = self.obstacle(meeting, class, &at, dice) {
            self.evict(other)?;
        }
        while let Some(full) = self.full_slot(class, &at) {
            self.evict(self.occupant(class, full, dice))?;
        }
        self.put(meeting, Spot { slot, class });
        Some(())
    }

    fn evict(&mut self, meeting: u32) -> Option<()> {
        let stays = self.layout.needs.get(meeting as usize)?.frozen
            || self.journal.len() >= LONGEST
            || self.journal.iter().any(|change| change.0 == meeting);
        if stays {
            return None;
        }
        self.lift(meeting);
        Some(())
    }
}
