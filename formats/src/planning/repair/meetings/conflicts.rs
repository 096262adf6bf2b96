//! Maps each fault that the checker finds to the meetings that cause it.

use std::cell::OnceCell;
use std::ops::Range;

use convene_heuristics::meetings::{Candidates, Fault, Problem, Schedule, check};
use convene_heuristics::{MeetingId, PersonId};

/// For each fault of `schedule`, the meetings that cause it. Faults of a single meeting come first.
/// The list is empty for a fault that cannot be mended by changing meetings.
#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn of(problem: &Problem, schedule: &Schedule) -> Vec<Vec<MeetingId>> {
    let agendas = OnceCell::new();
    let during = |person: PersonId, slots: Range<u32>| {
        let agendas = agendas.get_or_init(|| by_person(problem, schedule));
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
        | Fault::WrongPicks { meeting, .. }
        | Fault::NeedlessPlace { meeting, .. }
        | Fault::PlaceReserved { meeting, .. }
        | Fault::InAnothersBooth { meeting, .. } => vec![meeting],
        Fault::PersonClash { meetings, .. } | Fault::PlaceClash { meetings, .. } => meetings.into(),
        Fault::OutOfOrder { meeting, after } => vec![meeting, after],
        Fault::NoTimeToTravel { from, to, .. }
        | Fault::NoGap { from, to, .. }
        | Fault::NoTimeToSetUp { from, to, .. } => vec![from, to],
        Fault::TooManyInARow { person, slots, .. } => during(person, slots),
        Fault::TooManyInADay { person, day, .. } => during(person, problem.slots.of_day(day)),
        Fault::TooManyMeetings { person, .. } => during(person, 0..problem.slots.len() as u32),
        Fault::WrongLength { .. } | Fault::PastChanged { .. } => Vec::new(),
        _ => unreachable!("clippy sees to it that every fault is listed"),
    };
    check(problem, schedule)
        .faults
        .into_iter()
        .map(culprits)
        .collect()
}

/// The meetings of each person and team, placed or not, including those that `schedule` picks them
/// for.
pub(super) fn by_person(problem: &Problem, schedule: &Schedule) -> Vec<Vec<MeetingId>> {
    let (candidates, mut agendas) = (
        Candidates::new(problem),
        vec![Vec::new(); problem.people.len()],
    );
    for (id, meeting) in (0..).map(MeetingId).zip(&problem.meetings) {
        for person in meeting.parties().chain(candidates.picked(schedule, id)) {
            agendas[person.index()].push(id);
        }
    }
    agendas
}
