//! Moves that change rooms and leave the times alone.

use crate::collections::{NONE, Word};
use crate::meetings::search::general::state::State;
use crate::meetings::search::layout::Spot;
use crate::search::Dice;

/// A course of more meetings than this moves to a room in parts.
const MOST_AT_ONCE: usize = 12;

impl<W: Word> State<'_, W> {
    /// A class that a placed meeting might do better in: its course's, or any that it can use.
    #[inline(always)]
    pub(crate) fn other_class(&self, meeting: u32, dice: &mut Dice) -> Option<u32> {
        let course = self.layout.needs[meeting as usize].course;
        if course != NONE && dice.percent(50) {
            let class = self.spot(dice.pick(self.layout.courses.of(course))?).class;
            if class != NONE && class != self.spot(meeting).class {
                return Some(class);
            }
        }
        // The product of two draws leans toward the tightest fits.
        let by_fit = &self.layout.classes.choice(meeting).by_fit;
        let among = dice.below(by_fit.len()) + 2;
        dice.pick(&by_fit[..among.min(by_fit.len())])
    }

    /// Moves a placed meeting to `class`. If that is full, its occupant takes the room left free.
    pub(crate) fn change_room(&mut self, meeting: u32, class: u32, dice: &mut Dice) -> Option<()> {
        let layout = self.layout;
        let from = self.spot(meeting);
        let at = layout.stretch(meeting, from.slot);
        if class == from.class || !layout.classes.choice(meeting).allows(class) {
            return None;
        }
        let mut displaced = None;
        if let Some(full) = self.full_slot(class, &at) {
            let other = self.occupant(class, full, dice);
            if layout.needs.get(other as usize)?.frozen {
                return None;
            }
            displaced = Some((other, self.lift(other).slot));
        }
        self.lift(meeting);
        if !self.has_room(class, &at) || self.obstacle(meeting, class, &at, dice).is_some() {
            return None;
        }
        self.put(meeting, Spot { class, ..from });
        displaced.map_or(Some(()), |(other, slot)| {
            self.try_put(other, slot, from.class, dice)
        })
    }

    /// Moves the meetings of this one's course to `class`.
    pub(crate) fn change_course_room(
        &mut self,
        meeting: u32,
        class: u32,
        dice: &mut Dice,
    ) -> Option<()> {
        let layout = self.layout;
        let siblings = layout.courses.of(layout.needs[meeting as usize].course);
        let from = dice.below(siblings.len().saturating_sub(MOST_AT_ONCE) + 1);
        for &sibling in siblings[from..].iter().take(MOST_AT_ONCE) {
            let spot = self.spot(sibling);
            if spot.is_placed() && spot.class != class && !layout.needs[sibling as usize].frozen {
                self.change_room(sibling, class, dice)?;
            }
        }
        (!self.journal.is_empty()).then_some(())
    }
}
