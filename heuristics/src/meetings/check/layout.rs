//! A schedule sorted by meeting, by person and by place.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Fault;
use crate::lists::Lists;
use crate::meetings::{Candidates, Placement, Problem, Schedule};
use crate::{MeetingId, PersonId, PlaceId, SlotId, Span};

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

    /// Whether `slot`, which is later on the same day, starts less than `time` after this meeting
    /// ends.
    pub(super) fn is_within(&self, problem: &Problem, time: Span, slot: u32) -> bool {
        match time {
            Span::Slots(count) => slot - self.end < count,
            Span::Minutes(minutes) => {
                let ended = problem.slots[SlotId(self.end - 1)].end;
                problem.slots[SlotId(slot)].start.saturating_sub(ended) < minutes
            }
        }
    }
}

/// A schedule with its indexes. Each list of meetings is in order of time.
pub(super) struct Layout {
    pub(super) meetings: Vec<Option<Held>>,
    /// Who is picked for each meeting that is held.
    pub(super) picked: Lists<PersonId>,
    /// The meetings that each person attends. `optional` and `teams` have those at which they are
    /// optional, and those held for them as a team.
    pub(super) people: Lists<Held>,
    pub(super) optional: Lists<Held>,
    pub(super) teams: Lists<Held>,
    pub(super) places: Lists<Held>,
}

impl Layout {
    /// Indexes a schedule, and reports the entries that are malformed.
    pub(super) fn new(problem: &Problem, schedule: &Schedule, faults: &mut Vec<Fault>) -> Self {
        let candidates = Candidates::new(problem);
        let (expected, found) = (problem.meetings.len(), schedule.len());
        if !(expected..=candidates.schedule_len()).contains(&found) {
            faults.push(Fault::WrongLength { expected, found });
        }
        let meetings: Vec<_> = (0..expected)
            .map(|index| {
                let at = schedule.get(index).copied().flatten();
                hold(problem, MeetingId::new(index), at, faults)
            })
            .collect();
        let placed = meetings.iter().flatten();
        let wanted = |held: &Held| &problem.meetings[held.meeting.index()];
        let mut picks = Vec::new();
        for held in placed.clone() {
            if held.frozen {
                picks.extend(wanted(held).published_picks.iter().map(|&it| (it, *held)));
            } else if !wanted(held).choose.is_empty() {
                let picked = picked(problem, &candidates, schedule, held.meeting, faults);
                picks.extend(picked.into_iter().map(|it| (it, *held)));
            }
        }
        let people = problem.people.len();
        let attendances = placed
            .clone()
            .flat_map(|held| wanted(held).people.iter().map(|&it| (it, *held)))
            .chain(picks.iter().copied());
        let optional = (placed.clone())
            .flat_map(|held| wanted(held).optional.iter().map(|it| (it.index(), *held)));
        let teams =
            (placed.clone()).flat_map(|held| wanted(held).teams().map(|it| (it.index(), *held)));
        let bookings = placed.filter_map(|held| Some((held.place?.index(), *held)));
        let by_meeting = picks.iter().map(|(it, held)| (held.meeting.index(), *it));
        Self {
            picked: Lists::new(expected, by_meeting),
            people: by_time(people, attendances.map(|(it, held)| (it.index(), held))),
            optional: by_time(people, optional),
            teams: by_time(people, teams),
            places: by_time(problem.places.len(), bookings),
            meetings,
        }
    }

    /// The meetings that count towards the `min_meetings` and `max_meetings` of a person or a team.
    pub(super) fn counted(&self, person: usize) -> impl Iterator<Item = &Held> + Clone {
        self.people.of(person).iter().chain(self.teams.of(person))
    }

    /// The attendees of a meeting that is held, and its teams.
    pub(super) fn parties<'a>(
        &'a self,
        problem: &'a Problem,
        meeting: MeetingId,
    ) -> impl Iterator<Item = PersonId> + Clone {
        let picked = self.picked.of(meeting.index()).iter().copied();
        problem.meetings[meeting.index()].parties().chain(picked)
    }
}

fn by_time(keys: usize, entries: impl Iterator<Item = (usize, Held)> + Clone) -> Lists<Held> {
    Lists::new(keys, entries).sorted_by_key(|held| (held.start, held.meeting))
}

/// The different people whom `schedule` picks for a meeting.
fn picked(
    problem: &Problem,
    candidates: &Candidates,
    schedule: &Schedule,
    meeting: MeetingId,
    faults: &mut Vec<Fault>,
) -> BTreeSet<PersonId> {
    let (mut picked, mut entries) = (BTreeSet::new(), candidates.entries(meeting));
    for (pick, wanted) in problem.meetings[meeting.index()].choose.iter().enumerate() {
        let before = picked.len();
        let own = wanted.from.iter().zip(&mut entries);
        picked.extend(own.filter_map(|(&it, entry)| schedule.get(entry)?.and(Some(it))));
        let count = (picked.len() - before) as u32;
        if count != wanted.count {
            faults.push(Fault::WrongPicks {
                meeting,
                pick,
                count,
            });
        }
    }
    picked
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
