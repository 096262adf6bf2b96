//! `max_meetings` and `min_meetings`. A constraint is a person or a team, broken by each meeting
//! beyond their most. The past may be over it.

use super::tallies::{Tallies, Tally};
use crate::MeetingId;
use crate::meetings::Person;
use crate::search::meetings::{IdVec, Layout, Pricing, ResourceId, Rng, Rule, State, Word};

/// Each person's most meetings, or as many as have begun if those are more.
pub(super) fn most<W: Word>(layout: &Layout<W>, begun: &Tallies) -> IdVec<ResourceId, i32> {
    let most = |it: &Person| {
        it.max_meetings
            .map_or(i32::MAX, |most| most.min(1 << 30) as i32)
    };
    (layout.problem.people.iter().zip(&*begun.0))
        .map(|(own, tally)| most(own).max(tally.meetings))
        .collect()
}

/// What it costs that someone has only so many `meetings`.
pub(super) fn shortfall(own: &Person, meetings: i32) -> i64 {
    let short = (i64::from(own.min_meetings) - i64::from(meetings)).max(0);
    i64::from(own.weights.shortfall) * (short * (short + 1) / 2)
}

impl<W: Word> Pricing<'_, '_, W> {
    pub(super) fn quotas(&mut self, person: ResourceId, tallies: [Tally; 2]) {
        let [was, is] = tallies.map(|it| (it.meetings - self.rules.most_meetings[person]).max(0));
        self.violate(Rule::Quota, person.0, is - was);
        let [was, is] = tallies.map(|it| shortfall(self.layout.person(person), it.meetings));
        self.stake(is - was);
    }
}

/// One of the meetings that count towards a person's most, and have not begun.
pub(super) fn culprit<W: Word>(
    state: &State<W>,
    person: ResourceId,
    rng: &mut Rng,
) -> Option<MeetingId> {
    let (layout, all) = (state.layout, state.layout.meetings_of.of(person));
    rng.rotated(all).copied().find(|&meeting| {
        state.spots[meeting].is_placed()
            && layout.needs[meeting].is_movable
            && (state.attendees(meeting).contains(&person)
                || layout.meeting(meeting).teams().any(|it| it.0 == person.0))
    })
}
