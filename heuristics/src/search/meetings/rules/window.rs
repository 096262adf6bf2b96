//! The rule `within`, and the windows that `after` narrows. Each meeting is a constraint, which is
//! broken while it starts outside its window.

use crate::MeetingId;
use crate::search::meetings::{Constraint, Penalties, Pricing, Rule, Spot, State, Word};

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn windows(&mut self) {
        for shift in self.made.shifts() {
            if self.layout.is_confined[shift.meeting] {
                let excess = |spot| excess(self.state, shift.meeting, spot);
                let more = excess(shift.to) - excess(shift.from);
                self.violate(Rule::Window, shift.meeting.0, more);
            }
        }
    }
}

fn excess<W: Word>(state: &State<W>, meeting: MeetingId, spot: Spot) -> i32 {
    i32::from(spot.is_placed() && !state.is_in_window(meeting, spot.start))
}

/// Switches between the full windows and the `narrowed` ones, which are valid only if all meetings
/// are placed.
pub(super) fn narrow<W: Word>(state: &mut State<W>, penalties: &mut Penalties, narrowed: bool) {
    let layout = state.layout;
    if !layout.narrowed.is_empty() {
        state.windows = [&layout.windows, &layout.narrowed][usize::from(narrowed)];
        for &meeting in &layout.movable {
            let excess = excess(state, meeting, state.spots[meeting]);
            penalties.set(Constraint(Rule::Window, meeting.0), excess);
        }
    }
}
