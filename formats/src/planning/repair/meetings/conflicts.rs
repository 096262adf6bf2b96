//! Which meetings break each rule that the checker finds broken.

use std::cell::OnceCell;
use std::ops::Range;

use convene_heuristics::meetings::{Fault, Problem, Schedule, check};
use convene_heuristics::{MeetingId, PersonId};

/// For each fault of `schedule`, the meetings that make it. Faults of one meeting come first. A
/// fault that names none is one that no change of these meetings mends.
pub(super) fn of(problem: &Problem, schedule: &Schedule) -> Vec<Vec<MeetingId>> {
    let agendas = OnceCell::new();
    let during = |person: PersonId, slots: Range<u32>| {
        let agendas = agendas.get_or_init(|| by_person(problem));
        let starts_then =
            |it: &MeetingId| schedule[it.index()].is_some_and(|at| slots.contains(&at.slot.0));
        agendas[person.index()]
            .iter()
            .copied()
            .filter(starts_then)
            .collect()
    };
    let culprits = |fault| match fault {
        Fault::OutOfRange { meeting }
        | Fault::InThePast { meeting, .. }
        | Fault::DoesNotFit { meeting, .. }
        | Fault::NotWithin { meeting, .. }
        | Fault::OffPinnedSlot { meeting, .. }
        | Fault::OffPinnedPlace { meeting, .. }
        | Fault::PersonNotFree { meeting, .. }
        | Fault::NoPlace { meeting }
        | Fault::PlaceUnavailable { meeting, .. }
        | Fault::WrongPlaceType { meeting, .. }
        | Fault::WrongLocation { meeting, .. }
        | Fault::OverCapacity { meeting, .. }
        | Fault::AwayFromBooth { meeting, .. }
        | Fault::InAnothersBooth { meeting, .. } => vec![meeting],
        Fault::PersonClash { meetings, .. } | Fault::PlaceClash { meetings, .. } => meetings.into(),
        Fault::OutOfOrder { meeting, after } => vec![meeting, after],
        Fault::NoTimeToTravel { from, to, .. } => vec![from, to],
        Fault::TooManyInARow { person, slots, .. } => during(person, slots),
        Fault::TooManyInADay { person, day, .. } => during(person, problem.slots.of_day(day)),
        _ => Vec::new(),
    };
    check(problem, schedule)
        .faults
        .into_iter()
        .map(culprits)
        .collect()
}

pub(super) fn by_person(problem: &Problem) -> Vec<Vec<MeetingId>> {
    let mut agendas = vec![Vec::new(); problem.people.len()];
    for (index, meeting) in problem.meetings.iter().enumerate() {
        for person in &meeting.people {
            agendas[person.index()].push(MeetingId::new(index));
        }
    }
    agendas
}
