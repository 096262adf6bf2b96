//! The rules that two meetings break together: clashes, order, travel, gaps and setting up.

use super::Fault;
use super::layout::{Held, Layout, days};
use crate::intervals::with_previous;
use crate::meetings::Problem;
use crate::{MeetingId, PersonId, PlaceId, SlotId};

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
        if let Some(gap) = problem.people[index].gap {
            let hurried =
                successions(agenda).filter(|(from, to)| from.is_within(problem, gap, to.start));
            faults.extend(hurried.map(|(from, to)| Fault::NoGap {
                person,
                from: from.meeting,
                to: to.meeting,
                gap,
            }));
        }
    }
    for (index, bookings) in layout.places.iter() {
        faults.extend(clashes(bookings).map(|(meetings, slot)| Fault::PlaceClash {
            place: PlaceId::new(index),
            meetings,
            slot,
        }));
        for (from, to) in successions(bookings) {
            let setups = [
                problem.meetings[to.meeting.index()].setup,
                problem.places[index].setup,
            ];
            let mut setups = setups.into_iter().flatten();
            if let Some(takes) = setups.find(|&it| from.is_within(problem, it, to.start)) {
                faults.push(Fault::NoTimeToSetUp {
                    place: PlaceId::new(index),
                    from: from.meeting,
                    to: to.meeting,
                    takes,
                });
            }
        }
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

/// Finds each meeting that overlaps an earlier one, unless both are frozen. It is paired with the
/// earlier meeting that ends last.
fn clashes(agenda: &[Held]) -> impl Iterator<Item = ([MeetingId; 2], SlotId)> {
    with_previous(agenda.iter(), |held| held.end)
        .filter(|(earlier, held)| earlier.end > held.start && !(earlier.frozen && held.frozen))
        .map(|(earlier, held)| ([earlier.meeting, held.meeting], SlotId(held.start)))
}

/// Pairs each meeting that has not begun with the previous one of its day, if the two do not
/// overlap.
fn successions(agenda: &[Held]) -> impl Iterator<Item = (&Held, &Held)> {
    with_previous(agenda.iter(), |held| held.end)
        .filter(|(from, to)| !to.frozen && from.day == to.day && from.end <= to.start)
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
            if from.is_within(problem, takes, to.start) {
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
