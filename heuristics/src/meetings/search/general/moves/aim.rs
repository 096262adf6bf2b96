//! Choosing where a meeting should go.

use crate::collections::Word;
use crate::meetings::search::general::state::State;
use crate::search::Dice;

/// How often, in percent, a start is drawn from next to an attendee's other meetings.
const BESIDE: usize = 60;

impl<W: Word> State<'_, W> {
    /// A start that the meeting may have. With `free`, its attendees have nothing else then.
    #[inline(always)]
    pub(crate) fn aim(&self, meeting: u32, free: bool, dice: &mut Dice) -> Option<u32> {
        let layout = self.layout;
        let need = &layout.needs[meeting as usize];
        let day = need.days.start + dice.below(need.days.len()) as u32;
        let slots = layout.day_slots.get(day as usize)?;
        let mut starts = if free {
            self.free_starts(meeting, day)
        } else {
            layout.avoiding(
                meeting,
                day,
                layout.starts(meeting, day),
                layout.blocked(meeting, day),
            )
        };
        if dice.percent(BESIDE)
            && let Some(person) = dice.pick(layout.attendees.of(meeting))
        {
            let engaged = self.day(person, day).used | layout.busy(layout.cell(person, day));
            let beside = starts & (engaged << 1 | engaged >> need.length.clamp(1, W::BITS - 1));
            if beside.any() {
                starts = beside;
            }
        }
        Some(slots.start + starts.draw(dice)?)
    }
}
