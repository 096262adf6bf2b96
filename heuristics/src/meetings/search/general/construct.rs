//! The first schedule: what is legal of an earlier one, and then the hardest meetings first, each
//! at the best of a few free spots.

use std::cmp::Reverse;

use super::General;
use crate::collections::{NONE, Word};
use crate::meetings::Schedule;
use crate::meetings::search::layout::Spot;
use crate::search::Dice;

/// The spots that are priced for each meeting.
const CANDIDATES: usize = 6;

impl<W: Word> General<'_, W> {
    /// Takes on what is legal of `schedule`.
    pub(crate) fn load(&mut self, schedule: &Schedule, dice: &mut Dice) {
        let layout = self.state.layout;
        self.load_spots(
            |meeting| layout.spot(schedule.get(meeting as usize).copied().flatten()),
            dice,
        );
    }

    /// Takes on what is legal of the published schedule.
    pub(crate) fn load_published(&mut self, dice: &mut Dice) {
        let layout = self.state.layout;
        self.load_spots(|meeting| layout.needs[meeting as usize].home, dice);
    }

    fn load_spots(&mut self, wanted: impl Fn(u32) -> Spot, dice: &mut Dice) {
        let layout = self.state.layout;
        let mut differing = layout.movable.clone();
        differing.retain(|&meeting| self.state.spot(meeting) != wanted(meeting));
        self.state.may_unplace = true;
        for &meeting in &differing {
            if self.state.spot(meeting).is_placed() {
                self.state.lift(meeting);
            }
        }
        // Those that can keep their place go before those that would take another's.
        differing.sort_by_key(|&meeting| {
            let class = wanted(meeting).class;
            let keeps_place = class != NONE && layout.classes.choice(meeting).allows(class);
            (Reverse(self.importance(meeting)), !keeps_place)
        });
        for meeting in differing {
            let Spot { slot, class } = wanted(meeting);
            if layout.may_start(meeting, slot) {
                self.state
                    .try_put_exactly(meeting, Spot { slot, class }, dice);
            }
        }
        self.commit();
        self.set_record();
    }

    /// Places what it can of the unplaced meetings, and moves no other.
    pub(crate) fn construct(&mut self, dice: &mut Dice, hurry: impl Fn() -> bool) {
        let layout = self.state.layout;
        let mut order = self.unplaced.waiting().to_vec();
        dice.shuffle(&mut order);
        order.sort_by_cached_key(|&meeting| {
            let need = &layout.needs[meeting as usize];
            let starts: u32 = need
                .days
                .clone()
                .map(|day| layout.starts(meeting, day).count())
                .sum();
            let rivals: usize = layout
                .attendees
                .of(meeting)
                .iter()
                .map(|&p| layout.agendas.of(p).len())
                .sum();
            let pressure =
                (rivals + 1) * need.length.max(1) as usize * 256 / starts.max(1) as usize;
            (
                Reverse(self.importance(meeting)),
                !layout.earlier.of(meeting).is_empty(),
                Reverse(pressure),
            )
        });
        for batch in order.chunks(1024) {
            for &meeting in batch {
                self.place_cheaply(meeting, dice);
            }
            if hurry() {
                break;
            }
        }
        self.set_record();
    }

    fn importance(&self, meeting: u32) -> (u32, bool) {
        let meeting = &self.state.layout.problem.meetings[meeting as usize];
        (meeting.priority, meeting.published.is_some())
    }

    fn place_cheaply(&mut self, meeting: u32, dice: &mut Dice) {
        let layout = self.state.layout;
        let mut best = None;
        let mut price = |general: &mut Self, slot, dice: &mut Dice| {
            general.state.try_put(meeting, slot, NONE, dice)?;
            let candidate = (general.delta(), general.state.spot(meeting));
            best = Some(
                best.filter(|best: &(i64, Spot)| best.0 <= candidate.0)
                    .unwrap_or(candidate),
            );
            general.state.undo();
            Some(())
        };
        let mut found = false;
        for _ in 0..CANDIDATES {
            found |= self
                .state
                .aim(meeting, true, dice)
                .and_then(|slot| price(self, slot, dice))
                .is_some();
        }
        for day in layout.needs[meeting as usize].days.clone() {
            let origin = layout.day_slots[day as usize].start;
            let mut free = self.state.free_starts(meeting, day).ones();
            found = found || free.any(|bit| price(self, origin + bit, dice).is_some());
            if found {
                break;
            }
        }
        if let Some((_, spot)) = best {
            self.state.may_unplace = true;
            self.state.put(meeting, spot);
            self.commit();
        }
    }
}
