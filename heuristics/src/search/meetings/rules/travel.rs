//! The rule `travel`. Each meeting is a constraint, and its excess is the journeys to or from it
//! that have too little time. Only people whose meetings could need a journey are checked.

use super::neighbours::Placed;
use crate::search::meetings::{ClassId, Layout, Neighbours, Pricing, ResourceId, Rule, Word};
use crate::{LocationId, MeetingId, Span};

pub(super) fn neighbours<W: Word>(layout: &Layout<W>) -> Neighbours {
    let (problem, slots) = (layout.problem, &layout.problem.slots);
    let shortest = slots.ids().map(|it| slots[it].end - slots[it].start).min();
    let journeys = problem.travel.iter().map(|(.., time)| match time {
        Span::Slots(count) => count,
        Span::Minutes(minutes) => minutes.div_ceil(shortest.unwrap_or(1)),
    });
    let reach = journeys.max().unwrap_or(0);
    let people = (0..problem.people.len()).map(ResourceId::new);
    let travellers = people.map(|person| reach > 0 && travels(layout, person));
    Neighbours::new(layout, reach, travellers.collect())
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn travel(&mut self) {
        let (state, rules, made) = (self.state, self.rules, self.made);
        rules.travel.each_pair(state, made, |_, pair, sign| {
            if is_too_far(state.layout, pair) {
                for (meeting, _) in pair {
                    self.violate(Rule::Travel, meeting.0, sign);
                }
            }
        });
    }
}

fn location<W: Word>(layout: &Layout<W>, meeting: MeetingId, class: ClassId) -> Option<LocationId> {
    match class {
        ClassId::NO_PLACE => layout.meeting(meeting).location,
        class => layout.classes.all[class].location,
    }
}

/// Whether any two of a person's meetings could have a journey between them.
fn travels<W: Word>(layout: &Layout<W>, person: ResourceId) -> bool {
    let (problem, classes) = (layout.problem, &layout.classes);
    let mut locations = layout.meetings_of.of(person).iter().flat_map(|&meeting| {
        let frozen = problem.frozen(meeting).and_then(|at| classes.of(at.place));
        let possible = classes.choice(meeting).by_fit.iter().copied().chain(frozen);
        possible.filter_map(move |class| location(layout, meeting, class))
    });
    locations.next().is_some_and(|first| {
        problem.travel.between(first, first).is_some() || locations.any(|other| other != first)
    })
}

fn is_too_far<W: Word>(layout: &Layout<W>, [earlier, later]: [Placed; 2]) -> bool {
    let location = |(meeting, spot): Placed| location(layout, meeting, spot.class);
    let (end, start, slots) = (earlier.1.end, later.1.start, &layout.problem.slots);
    let journey = location(earlier).zip(location(later));
    let takes = journey.and_then(|(from, to)| layout.problem.travel.between(from, to));
    takes.is_some_and(|takes| start.0 < slots.after(end.0, takes))
}
