//! The last tie-break: among schedules of equal cost, people keep their room.

use super::rules::more_place_changes;
use super::{Neighbours, Rng, Timetabling, Word};

/// Each pass can open up changes for the next, but hardly ever beyond this many.
const PASSES: usize = 4;

impl<W: Word> Timetabling<'_, W> {
    /// Moves meetings to the class that an attendee is in just before or after, whenever that costs
    /// nothing and reduces the changes of class. Changes within a class are minimised later, when
    /// places are named.
    pub(super) fn tidy(&mut self, rng: &mut Rng) {
        let layout = self.state.layout;
        let everyone = Neighbours::new(layout, 1, layout.personal(false, |_| true));
        for _ in 0..PASSES {
            let mut improved = false;
            for &meeting in &layout.movable {
                let spot = self.state.spots[meeting];
                if !spot.is_placed() || !layout.needs[meeting].has_choice {
                    continue;
                }
                let (day, mask) = layout.calendar.mask::<W>(spot);
                for seat in 0..self.state.attendees(meeting).len() {
                    let person = self.state.attendees(meeting)[seat];
                    for bit in (mask.fringe() & self.state.agenda(person, day).used).ones() {
                        let class = self.state.spots[self.state.meeting_at(person, day, bit)].class;
                        if self.builder(rng).change_class(meeting, class).is_some()
                            && self.price_in_full().is_some()
                            && self.price.cost <= 0
                            && more_place_changes(&everyone, &self.state, &self.pending) < 0
                        {
                            self.make();
                            improved = true;
                        }
                    }
                }
            }
            if !improved {
                break;
            }
        }
        self.restart_record();
    }
}
