//! The rules that one meeting can break by itself.

use super::Fault;
use super::layout::{Held, Layout};
use crate::meetings::Problem;
use crate::{PersonId, SlotId};

pub(super) fn check(problem: &Problem, layout: &Layout, faults: &mut Vec<Fault>) {
    let mut booth_owners = vec![None; problem.places.len()];
    for (index, person) in problem.people.iter().enumerate() {
        if let Some(booth) = person.booth {
            booth_owners[booth.index()] = Some(PersonId::new(index));
        }
    }
    for held in layout.meetings.iter().flatten().filter(|held| !held.frozen) {
        let parties = layout.parties(problem, held.meeting);
        time(problem, held, parties.clone(), faults);
        place(problem, held, faults);
        entitlement(problem, held, parties, &booth_owners, faults);
    }
}

fn time(
    problem: &Problem,
    held: &Held,
    parties: impl Iterator<Item = PersonId>,
    faults: &mut Vec<Fault>,
) {
    let (meeting, slot) = (held.meeting, SlotId(held.start));
    let wanted = &problem.meetings[meeting.index()];
    if slot < problem.now {
        faults.push(Fault::InThePast { meeting, slot });
    }
    if (wanted.within.as_ref()).is_some_and(|within| !within.covers(&held.slots())) {
        faults.push(Fault::NotWithin { meeting, slot });
    }
    if let Some(pin) = wanted.slot.filter(|&pin| pin != slot) {
        faults.push(Fault::OffPinnedSlot { meeting, pin });
    }
    for person in parties {
        let own = &problem.people[person.index()];
        let blocked = |&slot: &SlotId| own.unavailable.contains(slot) || own.busy.contains(slot);
        if let Some(slot) = held.slots().map(SlotId).find(blocked) {
            faults.push(Fault::PersonNotFree {
                meeting,
                person,
                slot,
            });
        }
    }
}

fn place(problem: &Problem, held: &Held, faults: &mut Vec<Fault>) {
    let meeting = held.meeting;
    let wanted = &problem.meetings[meeting.index()];
    let Some(place) = held.place else {
        if problem.takes_place(meeting) {
            faults.push(Fault::NoPlace { meeting });
        }
        return;
    };
    if !wanted.needs_place {
        return faults.push(Fault::NeedlessPlace { meeting, place });
    }
    let given = &problem.places[place.index()];
    if let Some(pin) = wanted
        .places()
        .next()
        .filter(|_| wanted.places().all(|it| it != place))
    {
        faults.push(Fault::OffPinnedPlace { meeting, pin });
    }
    if let Some(slot) = (held.slots().map(SlotId)).find(|&slot| given.unavailable.contains(slot)) {
        faults.push(Fault::PlaceUnavailable {
            meeting,
            place,
            slot,
        });
    }
    if wanted.place_types().next().is_some()
        && !given
            .types()
            .any(|own| wanted.place_types().any(|it| it == own))
    {
        faults.push(Fault::WrongPlaceType { meeting, place });
    }
    if wanted.location.is_some() && wanted.location != given.location {
        faults.push(Fault::WrongLocation { meeting, place });
    }
    if let (None, Some(capacity)) = (problem.weights.overflow, given.capacity)
        && wanted.size > capacity
    {
        faults.push(Fault::OverCapacity {
            meeting,
            place,
            size: wanted.size,
            capacity,
        });
    }
}

/// Checks that the meeting is entitled to its place, under the rules for booths and reserved
/// places.
fn entitlement(
    problem: &Problem,
    held: &Held,
    mut parties: impl Iterator<Item = PersonId> + Clone,
    owners: &[Option<PersonId>],
    faults: &mut Vec<Fault>,
) {
    let (meeting, Some(place)) = (held.meeting, held.place) else {
        return;
    };
    let wanted = &problem.meetings[meeting.index()];
    let booth_of = |person: PersonId| problem.people[person.index()].booth;
    // A meeting that names its places is exempt. If it is in another, that is reported as
    // `OffPinnedPlace`.
    if parties.clone().any(|it| booth_of(it) == Some(place)) || wanted.places().next().is_some() {
        return;
    }
    let names_a_type = wanted.place_types().next().is_some();
    if let Some(owner) = parties.find(|&it| booth_of(it).is_some() && !names_a_type) {
        faults.push(Fault::AwayFromBooth {
            meeting,
            place,
            owner,
        });
    } else if let Some(owner) = owners[place.index()] {
        faults.push(Fault::InAnothersBooth {
            meeting,
            place,
            owner,
        });
    } else if problem.places[place.index()].reserved && !names_a_type {
        faults.push(Fault::PlaceReserved { meeting, place });
    }
}
