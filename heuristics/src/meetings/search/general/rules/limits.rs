//! `max_per_day` and `max_in_a_row`.

use crate::SlotId;
use crate::collections::{NONE, Word};
use crate::meetings::search::general::state::State;
use crate::meetings::search::layout::Stretch;
use crate::search::Dice;

impl<W: Word> State<'_, W> {
    /// If the meeting would take an attendee over a limit, one of the meetings that count toward
    /// it, or [`NONE`] if it is over the limit by itself.
    pub(crate) fn over_limit(&self, meeting: u32, at: &Stretch<W>, dice: &mut Dice) -> Option<u32> {
        self.layout
            .attendees
            .of(meeting)
            .iter()
            .find_map(|&person| {
                let limits = &self.layout.problem.people[person as usize];
                let used = self.day(person, at.day).used;
                let counted = if limits
                    .max_per_day
                    .is_some_and(|most| self.meetings_on(person, at.day) >= most)
                {
                    used
                } else {
                    let most = limits.max_in_a_row?;
                    Some(self.row(used, at)).filter(|row| row.count() > most)? & used
                };
                let bit = counted.draw(dice);
                Some(bit.map_or(NONE, |bit| self.holder(person, at.slot - at.bit + bit)))
            })
    }

    /// The slots in a row that would be spent in meetings around `at`.
    fn row(&self, used: W, at: &Stretch<W>) -> W {
        let (slots, origin) = (&self.layout.problem.slots, at.slot - at.bit);
        let day_end = self.layout.day_slots[at.day as usize].end;
        let (mut start, mut end) = (at.slot, at.end);
        while slots.follows_on(SlotId(start)) && used.has(start - 1 - origin) {
            start -= 1;
        }
        while end < day_end && slots.follows_on(SlotId(end)) && used.has(end - origin) {
            end += 1;
        }
        W::run(start - origin, end - start)
    }

    fn meetings_on(&self, person: u32, day: u32) -> u32 {
        if self.layout.problem.now.0 == 0 {
            return self.day(person, day).lasts.count();
        }
        // Frozen meetings may overlap, and so share a last slot.
        let today = &self.layout.day_slots[day as usize];
        let agenda = self.layout.agendas.of(person);
        agenda
            .iter()
            .filter(|&&meeting| today.contains(&self.spot(meeting).slot))
            .count() as u32
    }
}
