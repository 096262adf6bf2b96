//! The last tie-break: among schedules of equal cost, people keep their room.

use super::General;
use crate::collections::{NONE, Word};
use crate::search::Dice;

/// Each pass can open up changes for the next, but hardly ever beyond this many.
const PASSES: usize = 4;

impl<W: Word> General<'_, W> {
    /// Moves meetings to the class that an attendee is in just before or after, wherever that is
    /// free of cost and leaves fewer changes of class. Equal places are seen to as they are named.
    pub(crate) fn tidy(&mut self, dice: &mut Dice) {
        let layout = self.state.layout;
        for _ in 0..PASSES {
            let mut improved = false;
            for &meeting in &layout.movable {
                let spot = self.state.spot(meeting);
                if !spot.is_placed() {
                    continue;
                }
                let at = layout.stretch(meeting, spot.slot);
                for &person in layout.attendees.of(meeting) {
                    for bit in (at.mask.fringe() & self.state.day(person, at.day).used).ones() {
                        let neighbour = self.state.holder(person, at.slot - at.bit + bit);
                        improved |=
                            self.try_joining(meeting, self.state.spot(neighbour).class, dice);
                    }
                }
            }
            if !improved {
                break;
            }
        }
        self.set_record();
    }

    fn try_joining(&mut self, meeting: u32, class: u32, dice: &mut Dice) -> bool {
        let state = &mut self.state;
        let free = class != NONE
            && state.change_room(meeting, class, dice).is_some()
            && state.tally.cost <= state.committed.cost;
        // The meetings are at the same time, so neither is the other's neighbour.
        let changes = |meeting: u32, slot: u32, class: u32| {
            i64::from(
                state
                    .place_changes(meeting, class, &state.layout.stretch(meeting, slot))
                    .1,
            )
        };
        let lifts = state.journal.iter().filter(|(_, was)| was.is_placed());
        let gain = |&(m, was): &(u32, super::Spot)| {
            changes(m, was.slot, was.class) - changes(m, was.slot, state.spot(m).class)
        };
        let pays = free && lifts.map(gain).sum::<i64>() > 0;
        if pays {
            self.commit();
        } else {
            self.state.undo();
        }
        pays
    }
}
