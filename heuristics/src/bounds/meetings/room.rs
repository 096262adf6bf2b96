//! The most requests that each person, and all the places together, could still take on.

use rustc_hash::FxHashSet;

use super::{Budget, Windows};
use crate::lists::Lists;
use crate::meetings::{Person, Suitable};
use crate::{MeetingId, PersonId, SlotId, SlotSet};

/// Meetings that compete for the same time.
struct Rivals {
    /// The slots in which any of them can lie.
    open: SlotSet,
    /// The length of the shortest of the meetings. `shortest_request` is the same for the requests
    /// alone.
    shortest: u32,
    shortest_request: u32,
    /// How many of the meetings must be held, and the least slots that those take.
    due: (usize, usize),
}

impl Rivals {
    fn new(windows: &Windows, meetings: &[MeetingId]) -> Self {
        let movable = meetings.iter().filter(|&&it| !windows.of(it).is_empty());
        let lengths = movable.map(|&it| (windows.length(it).0, windows.is_due(it)));
        let due = lengths.clone().filter(|it| it.1).map(|it| it.0 as usize);
        Self {
            open: windows.union(meetings),
            shortest: lengths.clone().map(|it| it.0).min().unwrap_or(1),
            shortest_request: lengths.filter(|it| !it.1).map(|it| it.0).min().unwrap_or(1),
            due: (due.clone().count(), due.sum()),
        }
    }

    /// The most of these meetings, and the most slots of them, that fit in the time and limits of
    /// `own`. Taking each as early as possible maximises both counts.
    fn time_of(&self, windows: &Windows, own: &Person, budget: &Budget) -> (usize, usize) {
        let slots = &windows.problem.slots;
        let open =
            (self.open).intersection(&own.unavailable.union(&own.busy).complement(slots.len()));
        if !budget.afford(open.len()) {
            return (open.len(), open.len());
        }
        let (mut meetings, mut today, mut free_from) = (0, (0, 0), 0);
        let (mut used, mut row, mut last) = (0, 0, SlotId(0));
        for slot in open.iter() {
            row *= u32::from(last.0 + 1 == slot.0 && slots.follows_on(slot));
            if own.max_in_a_row.is_none_or(|most| row < most) {
                (used, row, last) = (used + 1, row + 1, slot);
            }
            if today.0 != slots[slot].day {
                today = (slots[slot].day, 0);
            }
            let end = slot.0 + self.shortest;
            let fits = slot.0 >= free_from
                && end <= slots.of_day(today.0).end
                && open.covers(&(slot.0..end));
            if fits && own.max_per_day.is_none_or(|most| today.1 < most) {
                free_from = own.gap.map_or(end, |gap| slots.after(end, gap));
                (meetings, today.1) = (meetings + 1, today.1 + 1);
            }
        }
        (meetings, used)
    }

    /// How many requests fit in the sum of `times`, beside the meetings that must be held.
    fn requests_in(&self, times: impl Iterator<Item = (usize, usize)>) -> usize {
        let (meetings, slots) = times.fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
        let by_slots = slots.saturating_sub(self.due.1) / self.shortest_request as usize;
        by_slots.min(meetings.saturating_sub(self.due.0))
    }
}

/// The most requests that a person or a team can take. `agendas` has the meetings and requests that
/// each is a party to.
pub(super) fn of_person(
    windows: &Windows,
    agendas: &Lists<MeetingId>,
    person: PersonId,
    budget: &Budget,
) -> usize {
    let (problem, meetings) = (windows.problem, agendas.of(person.index()));
    let wanted = || meetings.iter().map(|it| &problem.meetings[it.index()]);
    let picks = wanted()
        .flat_map(|it| &it.choose)
        .filter(|it| it.team == Some(person));
    let mut members: FxHashSet<_> = picks.flat_map(|it| &*it.from).copied().collect();
    if members.is_empty() {
        members.insert(person);
    }
    let rivals = Rivals::new(windows, meetings);
    let times = members
        .iter()
        .map(|it| rivals.time_of(windows, &problem.people[it.index()], budget));
    let held = meetings.iter().filter(|&&it| windows.is_held(it)).count();
    let most = problem.people[person.index()].max_meetings;
    (rivals.requests_in(times))
        .min(most.map_or(usize::MAX, |most| (most as usize).saturating_sub(held)))
}

/// The most of `requests` that the places can hold, or `None` if one of them needs no place.
pub(super) fn of_places(
    windows: &Windows,
    requests: &[MeetingId],
    budget: &Budget,
) -> Option<usize> {
    let (problem, mut suitable) = (windows.problem, Suitable::new(windows.problem));
    let (mut is_wanted, mut is_confined) = (vec![false; problem.places.len()], Vec::new());
    for &request in requests {
        problem.takes_place(request).then_some(())?;
        let (needs, places) = suitable.places(request);
        if needs == is_confined.len() {
            places.iter().for_each(|it| is_wanted[it.index()] = true);
            is_confined.push(true);
        }
    }
    let due = windows.due().filter(|&meeting| {
        let (needs, places) = suitable.places(meeting);
        if needs == is_confined.len() {
            is_confined.push(!places.is_empty() && places.iter().all(|it| is_wanted[it.index()]));
        }
        is_confined[needs]
    });
    let rivals = Rivals::new(
        windows,
        &due.chain(requests.iter().copied()).collect::<Vec<_>>(),
    );
    let wanted = problem.places.iter().zip(is_wanted).filter(|it| it.1);
    Some(rivals.requests_in(wanted.map(|(place, _)| {
        // A setup time keeps a place's meetings apart just as a gap does a person's.
        let like_a_person = Person {
            unavailable: place.unavailable.clone(),
            gap: place.setup,
            ..Person::default()
        };
        rivals.time_of(windows, &like_a_person, budget)
    })))
}
