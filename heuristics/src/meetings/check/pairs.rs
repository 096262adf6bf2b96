//! The rules that two meetings break together: clashes, order and travel.

use super::Fault;
use super::layout::{Held, Layout, days};
use crate::meetings::Problem;
use crate::{MeetingId, PersonId, PlaceId, SlotId, Span};

pub(super) fn check(problem: &Problem, layout: &Layout, faults: &mut Vec<Fault>) {
    for (index, agenda) in layout.people.iter() {
        let person = PersonId::new(index);
        faults.extend(clashes(agenda).map(|(meetings, slot)| Fault::PersonClash {
            person,
            meetings,
            slot,
        }));
        if !problem.travel.is_empty() {
            days(agenda).for_each(|day| travel(problem, person, day, faults));
        }
    }
    for (index, bookings) in layout.places.iter() {
        faults.extend(clashes(bookings).map(|(meetings, slot)| Fault::PlaceClash {
            place: PlaceId::new(index),
            meetings,
            slot,
        }));
    }
    for held in layout.meetings.iter().flatten() {
        for &after in &problem.meetings[held.meeting.index()].after {
            if let Some(earlier) = layout.meetings[after.index()]
                && earlier.end > held.start
                && !(earlier.frozen && held.frozen)
            {
                let meeting = held.meeting;
                faults.push(Fault::OutOfOrder { meeting, after });
            }
        }
    }
}

/// Each meeting that starts before an earlier one has ended, with the one that ends last.
fn clashes(agenda: &[Held]) -> impl Iterator<Item = ([MeetingId; 2], SlotId)> {
    let mut ends_last: Option<&Held> = None;
    agenda.iter().filter_map(move |held| {
        let earlier = ends_last;
        if earlier.is_none_or(|earlier| earlier.end < held.end) {
            ends_last = Some(held);
        }
        earlier
            .filter(|earlier| earlier.end > held.start && !(earlier.frozen && held.frozen))
            .map(|earlier| ([earlier.meeting, held.meeting], SlotId(held.start)))
    })
}

fn travel(problem: &Problem, person: PersonId, day: &[Held], faults: &mut Vec<Fault>) {
    let location = |held: &Held| problem.location(held.meeting, held.place);
    for (index, to) in day.iter().enumerate().filter(|(_, to)| !to.frozen) {
        for from in day[..index].iter().take_while(|from| from.start < to.start) {
            let journey = location(from).zip(location(to));
            let takes = journey.and_then(|(from, to)| problem.travel.between(from, to));
            // Meetings that overlap are reported as a clash.
            let Some(takes) = takes.filter(|_| from.end <= to.start) else {
                continue;
            };
            let leaves = problem.slots[SlotId(from.end - 1)].end;
            let too_soon = match takes {
                Span::Slots(count) => to.start - from.end < count,
                Span::Minutes(minutes) => {
                    problem.slots[SlotId(to.start)].start.saturating_sub(leaves) < minutes
                }
            };
            if too_soon {
                faults.push(Fault::NoTimeToTravel {
                    person,
                    from: from.meeting,
                    to: to.meeting,
                    takes,
                });
            }
        }
    }
}
