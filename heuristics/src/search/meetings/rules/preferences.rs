//! The costs of `prefers`, `avoids` and `days_off`. A person's preferences are priced on their
//! agendas, because swapping two of their meetings does not change the cost.

use crate::SlotSet;
use crate::engine::UNIT;
use crate::meetings::{Person, PersonalWeights};
use crate::search::meetings::{Change, IdVec, Layout, Masks, Pricing, ResourceId, Spot, Word};

pub(super) struct Preferences<W> {
    /// The weights of each person who has a preference. It is empty if nobody has one.
    pub weights: IdVec<ResourceId, Option<PersonalWeights>>,
    avoided: Masks<W>,
    not_preferred: Masks<W>,
    days_off: Masks<W>,
    any_meeting_minds: bool,
}

impl<W: Word> Preferences<W> {
    pub(super) fn new(layout: &Layout<W>) -> Self {
        let problem = layout.problem;
        let masks = |of: &dyn Fn(&Person) -> SlotSet| {
            Masks::new(&layout.calendar, problem.people.iter().map(of))
        };
        let outside = |prefers: &SlotSet| prefers.complement(problem.slots.len());
        Self {
            weights: layout.personal(None, |person| {
                let minds = person.prefers.is_some()
                    || !person.avoids.is_empty()
                    || !person.days_off.is_empty();
                minds.then_some(person.weights)
            }),
            avoided: masks(&|person| person.avoids.clone()),
            not_preferred: masks(&|person| {
                person.prefers.as_ref().map(outside).unwrap_or_default()
            }),
            days_off: masks(&|person| person.days_off.clone()),
            any_meeting_minds: problem
                .meetings
                .iter()
                .any(|it| it.prefers.is_some() || !it.avoids.is_empty()),
        }
    }

    #[inline(always)]
    pub(super) fn cost(&self, change: &Change<W>) -> i64 {
        let Some(Some(weights)) = self.weights.get(change.resource.index()) else {
            return 0;
        };
        let avoided = self.avoided.of(change.agenda);
        let in_avoided = change.more_meetings_in(avoided);
        let in_unwelcome = change.more_meetings_in(avoided | self.not_preferred.of(change.agenda));
        let in_days_off = change.more_meetings_in(self.days_off.of(change.agenda));
        i64::from(weights.avoided) * i64::from(in_avoided)
            + i64::from(weights.not_preferred) * i64::from(in_unwelcome - in_avoided)
            + i64::from(weights.day_off) * i64::from(in_days_off)
    }
}

impl<W: Word> Pricing<'_, '_, W> {
    /// Prices the preferences that belong to a meeting and not to its attendees.
    #[inline(always)]
    pub(super) fn own_preferences(&mut self) {
        if self.rules.preferences.any_meeting_minds {
            for shift in self.made.shifts() {
                let (meeting, weights) = (
                    self.layout.meeting(shift.meeting),
                    &self.layout.problem.weights,
                );
                let cost = |it: Spot| {
                    i64::from(it.is_placed())
                        * meeting.minds(&(it.start.0..it.end.0), weights) as i64
                };
                let more = cost(shift.to) - cost(shift.from);
                self.price.cost += more;
                self.price.energy += UNIT * more;
            }
        }
    }
}
