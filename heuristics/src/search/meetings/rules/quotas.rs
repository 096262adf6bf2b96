//! The rule `max_meetings` and the cost of `min_meetings`. Each person or team is a constraint, and
//! the excess is the meetings beyond their limit. Meetings that have begun may exceed it.

use super::tallies::{Tallies, Tally};
use crate::MeetingId;
use crate::meetings::Person;
use crate::search::meetings::{IdVec, Layout, Pricing, ResourceId, Rng, Rule, State, Word};

/// Each person's limit on meetings, raised to the number that have begun if that is greater.
pub(super) fn most<W: Word>(layout: &Layout<W>, begun: &Tallies) -> IdVec<ResourceId, i32> {
    let most = |it: &Person| {
        it.max_meetings
            .map_or(i32::MAX, |most| most.min(1 << 30) as i32)
    };
    (layout.problem.people.iter().zip(&*begun.0))
        .map(|(own, tally)| most(own).max(tally.meetings))
        .collect()
}

/// The `shortfall` cost of a person who has this many `meetings`.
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

/// Draws a meeting that counts towards a person's limit and has not begun.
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
