//! Places a long meeting in a single room whose free time is split into pieces that are each too
//! short. The room's meetings slide apart, in the same order, until the pieces join.

use super::Builder;
use crate::search::meetings::{Spot, Word};
use crate::{MeetingId, SlotId};

/// The most meetings that slide together.
const LONGEST: usize = 32;

impl<W: Word> Builder<'_, '_, W> {
    /// Puts a meeting that is left out at `spot`, which is in a single room.
    pub(super) fn squeeze(&mut self, meeting: MeetingId, spot: Spot) -> Option<()> {
        // All meetings are lifted before any is put down, because each may need the slots of the
        // next.
        let mut starts = [spot.start; LONGEST];
        self.lift(meeting)?;
        self.slide(spot, false, &mut starts)?;
        self.slide(spot, true, &mut starts)?;
        for (shift, &start) in starts[..self.built.shifts.len()].iter().enumerate() {
            self.put_if_free(shift, start, spot.class)?;
        }
        Some(())
    }

    /// Lifts the meetings that must make way on one side of `wedge`, nearest first, and records
    /// their new `starts`. A meeting that overlaps the wedge goes to the side that its midpoint is
    /// on.
    fn slide(&mut self, wedge: Spot, goes_later: bool, starts: &mut [SlotId]) -> Option<()> {
        let (layout, state) = (self.layout, self.state);
        let room = layout.classes.room(wedge.class)?;
        let (day, mut claimed) = layout.calendar.mask::<W>(wedge);
        let middle = |spot: Spot| spot.start.0 + spot.end.0;
        let mut last = wedge;
        loop {
            let (kept, _) = self.built.taken(state, layout.calendar.agenda(room, day));
            let in_the_way = (kept & claimed).ones();
            let mut in_the_way = in_the_way
                .map(|bit| state.meeting_at(room, day, bit))
                .filter(|&it| (middle(state.spots[it]) >= middle(wedge)) == goes_later);
            let nearest = if goes_later {
                in_the_way.next()
            } else {
                in_the_way.last()
            };
            let Some(other) = nearest else {
                return Some(());
            };
            let start = if goes_later {
                last.end
            } else {
                SlotId(last.start.0.checked_sub(state.spots[other].length())?)
            };
            let is_that_day = layout.problem.slots.of_day(day).contains(&start.0);
            let bit = is_that_day.then(|| layout.calendar.locate(start).1)?;
            state.allowed_starts(other, day).has(bit).then_some(())?;
            *starts.get_mut(self.lift(other)?)? = start;
            last = layout.spot(other, start, wedge.class);
            claimed |= layout.calendar.mask::<W>(last).1;
        }
    }
}
