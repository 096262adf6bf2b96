//! The rules `unavailable` and `busy`. Each agenda is a constraint, and its excess is the number of
//! blocked slots that it uses.

use crate::MeetingId;
use crate::search::meetings::{AgendaId, Pricing, Rng, Rule, State, Word};

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn availability(&mut self) {
        if !self.layout.blocked.is_empty() {
            for change in self.made.changes() {
                let more = change.more_slots_in(self.layout.blocked.of(change.agenda));
                self.violate(Rule::Availability, change.agenda.0, more);
            }
        }
    }
}

pub(super) fn culprit<W: Word>(state: &State<W>, of: AgendaId, rng: &mut Rng) -> Option<MeetingId> {
    let (person, day) = state.layout.calendar.owner(of);
    let slots =
        state.agendas[of].used & state.layout.blocked.of(of) & state.layout.future[day as usize];
    Some(state.meeting_at(person, day, slots.draw(rng)?))
}
