//! Places: no more meetings in a class than it has places, and what changing place costs.

use crate::collections::{Grid, NONE, Word};
use crate::meetings::search::general::state::State;
use crate::meetings::search::layout::Stretch;
use crate::search::Dice;

/// The most meetings that are looked at to find one in a full class of several places.
const SCAN: usize = 4096;
/// A choice of more classes than this is probed at random before it is searched in order.
const LONG_CHOICE: usize = 64;

/// For each class and slot, how many meetings are there and the sum of their numbers. With one
/// meeting, that sum says which.
pub(crate) struct Occupancy {
    loads: Grid,
    sums: Grid,
}

impl Occupancy {
    pub(crate) fn new(classes: usize, slots: usize) -> Self {
        Self {
            loads: Grid::new(slots, classes),
            sums: Grid::new(slots, classes),
        }
    }

    #[inline(always)]
    pub(crate) fn count(&mut self, meeting: u32, class: u32, slot: u32, sign: i32) {
        self.loads.add(slot, class, sign);
        self.sums.add(slot, class, sign * meeting as i32);
    }
}

impl<W: Word> State<'_, W> {
    /// The first of these slots in which the class has no place left.
    #[inline(always)]
    pub(crate) fn full_slot(&self, class: u32, at: &Stretch<W>) -> Option<u32> {
        let count = self.layout.classes.counts[class as usize];
        (at.slot..at.end).find(|&slot| self.occupancy.loads.get(slot, class) >= count)
    }

    #[inline(always)]
    pub(crate) fn is_closed(&self, class: u32, at: &Stretch<W>) -> bool {
        self.uses.closures
            && self.layout.classes.traits[class as usize]
                .unavailable
                .overlaps(&(at.slot..at.end))
    }

    #[inline(always)]
    pub(crate) fn has_room(&self, class: u32, at: &Stretch<W>) -> bool {
        self.full_slot(class, at).is_none() && !self.is_closed(class, at)
    }

    /// A meeting that is in the class during `slot`, or [`NONE`] if none was found.
    #[inline(always)]
    pub(crate) fn occupant(&self, class: u32, slot: u32, dice: &mut Dice) -> u32 {
        if self.occupancy.loads.get(slot, class) == 1 {
            self.occupancy.sums.get(slot, class)
        } else {
            self.any_occupant(class, slot, dice)
        }
    }

    fn any_occupant(&self, class: u32, slot: u32, dice: &mut Dice) -> u32 {
        let count = self.layout.needs.len();
        let from = dice.below(count);
        let is_there = |&meeting: &u32| {
            let spot = self.spot(meeting);
            spot.class == class
                && spot.slot <= slot
                && slot < self.layout.stretch(meeting, spot.slot).end
        };
        (from..count)
            .chain(0..from)
            .take(SCAN)
            .map(|m| m as u32)
            .find(is_there)
            .unwrap_or(NONE)
    }

    /// A class with room for the meeting: `wish` if it can, else that of another meeting of its
    /// course, else the tightest fit.
    #[inline(always)]
    pub(crate) fn free_class(
        &self,
        meeting: u32,
        wish: u32,
        at: &Stretch<W>,
        dice: &mut Dice,
    ) -> Option<u32> {
        let (choice, need) = (
            self.layout.classes.choice(meeting),
            &self.layout.needs[meeting as usize],
        );
        let serves = |class| class != NONE && choice.allows(class) && self.has_room(class, at);
        if need.home.slot == at.slot && serves(need.home.class) {
            return Some(need.home.class);
        }
        if serves(wish) {
            return Some(wish);
        }
        if need.course != NONE {
            let sibling = self
                .spot(dice.pick(self.layout.courses.of(need.course))?)
                .class;
            if serves(sibling) {
                return Some(sibling);
            }
        }
        let classes = &choice.by_fit[..];
        // Where the location matters, the tightest fit must not be the only one ever tried.
        let at_random = classes.len() > LONG_CHOICE || self.uses.travel;
        let (before, after) = classes.split_at(if at_random {
            dice.below(classes.len())
        } else {
            0
        });
        after
            .iter()
            .chain(before)
            .copied()
            .find(|&class| self.has_room(class, at))
    }

    /// What the attendees pay for changing place just before and after the meeting, and how many
    /// such changes there are.
    pub(crate) fn place_changes(&self, meeting: u32, class: u32, at: &Stretch<W>) -> (i64, u32) {
        let (mut cost, mut changes) = (0, 0);
        for &person in self.layout.attendees.of(meeting) {
            for bit in (at.mask.fringe() & self.day(person, at.day).used).ones() {
                if self.spot(self.holder(person, at.slot - at.bit + bit)).class != class {
                    cost += i64::from(self.layout.weights[person as usize].place_change);
                    changes += 1;
                }
            }
        }
        (cost, changes)
    }
}
