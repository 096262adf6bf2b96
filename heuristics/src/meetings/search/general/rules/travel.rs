//! Travel: enough time between any two meetings of a person on one day.

use crate::collections::Word;
use crate::meetings::search::general::state::State;
use crate::meetings::search::layout::Stretch;
use crate::{LocationId, SlotId, Span};

impl<W: Word> State<'_, W> {
    /// A meeting that an attendee of this one could not get to or from in time.
    pub(crate) fn out_of_reach(&self, meeting: u32, class: u32, at: &Stretch<W>) -> Option<u32> {
        let layout = self.layout;
        let here = self.location(meeting, class)?;
        let today = &layout.day_slots[at.day as usize];
        let too_far = |&other: &u32| {
            let spot = self.spot(other);
            today.contains(&spot.slot)
                && self.location(other, spot.class).is_some_and(|there| {
                    if spot.slot < at.slot {
                        self.is_too_short(
                            there,
                            here,
                            layout.stretch(other, spot.slot).end,
                            at.slot,
                        )
                    } else {
                        self.is_too_short(here, there, at.end, spot.slot)
                    }
                })
        };
        let attendees = layout.attendees.of(meeting);
        attendees
            .iter()
            .find_map(|&person| layout.agendas.of(person).iter().copied().find(too_far))
    }

    fn location(&self, meeting: u32, class: u32) -> Option<LocationId> {
        let problem = self.layout.problem;
        match self.layout.classes.traits.get(class as usize) {
            Some(place) if !problem.places.is_empty() => place.location,
            _ => problem.meetings[meeting as usize].location,
        }
    }

    /// Whether the time from slot `end` up to slot `start` is less than the journey takes.
    fn is_too_short(&self, from: LocationId, to: LocationId, end: u32, start: u32) -> bool {
        let problem = self.layout.problem;
        match problem.travel.between(from, to) {
            None => false,
            Some(Span::Slots(slots)) => start.saturating_sub(end) < slots,
            Some(Span::Minutes(minutes)) => {
                let left = problem.slots[SlotId(end - 1)].end;
                problem.slots[SlotId(start)].start.saturating_sub(left) < minutes
            }
        }
    }
}
