//! A schedule sorted by meeting, by person and by place.

use std::ops::Range;

use super::Fault;
use crate::lists::Lists;
use crate::meetings::{Placement, Problem, Schedule};
use crate::{MeetingId, PlaceId};

/// A placed meeting.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Held {
    pub(super) meeting: MeetingId,
    pub(super) day: u32,
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) place: Option<PlaceId>,
    pub(super) frozen: bool,
}

impl Held {
    pub(super) fn slots(&self) -> Range<u32> {
        self.start..self.end
    }
}

/// Each list is in order of time.
pub(super) struct Layout {
    pub(super) meetings: Vec<Option<Held>>,
    pub(super) people: Lists<Held>,
    pub(super) places: Lists<Held>,
}

impl Layout {
    /// Reports what cannot be laid out as it was given, and lays out the rest.
    pub(super) fn new(problem: &Problem, schedule: &Schedule, faults: &mut Vec<Fault>) -> Self {
        let (expected, found) = (problem.meetings.len(), schedule.len());
        if found != expected {
            faults.push(Fault::WrongLength { expected, found });
        }
        let meetings: Vec<_> = (0..expected)
            .map(|index| {
                let at = schedule.get(index).copied().flatten();
                hold(problem, MeetingId::new(index), at, faults)
            })
            .collect();
        let placed = meetings.iter().flatten();
        let attendances = placed.clone().flat_map(|held| {
            let people = &problem.meetings[held.meeting.index()].people;
            people.iter().map(|person| (person.index(), *held))
        });
        let bookings = placed.filter_map(|held| Some((held.place?.index(), *held)));
        let by_time = |held: &Held| (held.start, held.meeting);
        Self {
            people: Lists::new(problem.people.len(), attendances).sorted_by_key(by_time),
            places: Lists::new(problem.places.len(), bookings).sorted_by_key(by_time),
            meetings,
        }
    }
}

fn hold(
    problem: &Problem,
    meeting: MeetingId,
    at: Option<Placement>,
    faults: &mut Vec<Fault>,
) -> Option<Held> {
    let frozen = problem.frozen(meeting);
    if let Some(published) = frozen.filter(|_| at != frozen) {
        faults.push(Fault::PastChanged { meeting, published });
    }
    let Placement { slot, place } = at?;
    let no_such_place = place.is_some_and(|place| place.index() >= problem.places.len());
    if slot.index() >= problem.slots.len() || no_such_place {
        faults.push(Fault::OutOfRange { meeting });
        return None;
    }
    let taken = problem.taken(meeting, slot).unwrap_or_else(|| {
        faults.push(Fault::DoesNotFit { meeting, slot });
        slot.0..slot.0 + 1
    });
    Some(Held {
        meeting,
        day: problem.slots[slot].day,
        start: taken.start,
        end: taken.end,
        place,
        frozen: at == frozen,
    })
}

/// Splits an agenda into its days.
pub(super) fn days(agenda: &[Held]) -> impl Iterator<Item = &[Held]> {
    agenda.chunk_by(|a, b| a.day == b.day)
}
