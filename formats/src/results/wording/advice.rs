//! What would make room for the meetings that are left out: who is overbooked, and by how much.

use std::cmp::Reverse;

use convene_heuristics::meetings::{Problem, Schedule};
use convene_heuristics::{MeetingId, PersonId, SlotSet};

use super::{Words, count};

/// The demand on a person or on the places from meetings that have not begun, placed or not.
#[derive(Clone, Copy, Default)]
struct Load {
    meetings: usize,
    slots: usize,
    unplaced: usize,
}

impl Load {
    /// How many meetings of this load's mean length it takes to fill `slots` slots.
    fn meetings_in(self, slots: usize) -> usize {
        (slots * self.meetings).div_ceil(self.slots.max(1))
    }
}

impl Words<'_> {
    /// A sentence for each shortage of time or places that counting reveals, the largest first.
    pub(crate) fn advice(
        self,
        problem: &Problem,
        schedule: &Schedule,
        unplaced: &[MeetingId],
    ) -> Vec<String> {
        let (mut all, mut people) = (Load::default(), vec![Load::default(); problem.people.len()]);
        // Granted requests are not counted, because they could be declined to make room.
        let ids = (0..)
            .map(MeetingId)
            .zip(&problem.meetings)
            .filter(|it| !it.1.is_request());
        let placed = ids
            .map(|it| it.0)
            .filter(|it| schedule[it.index()].is_some_and(|at| at.slot >= problem.now));
        for meeting in placed.chain(unplaced.iter().copied()) {
            let at = schedule[meeting.index()];
            let mut starts = at.map(|at| at.slot).into_iter().chain(problem.slots.ids());
            let length = starts.find_map(|start| problem.taken(meeting, start));
            let add = |load: &mut Load| {
                load.meetings += 1;
                load.slots += length.as_ref().map_or(1, ExactSizeIterator::len);
                load.unplaced += usize::from(at.is_none());
            };
            if problem.takes_place(meeting) {
                add(&mut all);
            }
            for person in &problem.meetings[meeting.index()].people {
                add(&mut people[person.index()]);
            }
        }
        let ahead = SlotSet::from_runs(Some(problem.now.0..problem.slots.len() as u32));
        let people = (0..).map(PersonId).zip(people);
        let mut shortages: Vec<_> = (people.filter(|(_, load)| load.unplaced > 0))
            .filter_map(|(person, load)| self.overbooked(problem, person, load, &ahead))
            .chain(too_few_places(problem, all, &ahead))
            .collect();
        shortages.sort_by_key(|&(meetings, _)| Reverse(meetings));
        shortages.into_iter().map(|(_, words)| words).collect()
    }

    /// If `person` is overbooked, the number of excess meetings and a sentence that says so.
    fn overbooked(
        self,
        problem: &Problem,
        person: PersonId,
        load: Load,
        ahead: &SlotSet,
    ) -> Option<(usize, String)> {
        let (own, name) = (&problem.people[person.index()], self.person(person));
        let free = free_in(problem, ahead, &own.unavailable.union(&own.busy));
        let has = count(load.meetings, "meeting") + if problem.now.0 > 0 { " to come" } else { "" };
        if let lacking @ 1.. = load.slots.saturating_sub(free) {
            let fewer = load.meetings_in(lacking);
            let (free, more) = (count(free, "slot"), count(lacking, "more free slot"));
            let needs = if load.slots > load.meetings {
                format!(" of {} in all", count(load.slots, "slot"))
            } else {
                String::new()
            };
            let words = format!(
                "{name} has {has}{needs}, and is free for {free}: it would take {more}, or {} fewer",
                count(fewer, "meeting")
            );
            return Some((fewer, words));
        }
        if let Some(limit) = own.max_meetings.filter(|&it| load.meetings > it as usize) {
            let fewer = load.meetings - limit as usize;
            let words = format!(
                "{name} has {has}, and may have {limit}: it would take a greater `max_meetings`, or {} fewer",
                count(fewer, "meeting")
            );
            return Some((fewer, words));
        }
        let days = problem.slots.days() - problem.slots[ahead.iter().next()?].day;
        let limit = own.max_per_day? as usize;
        let fewer = load.meetings.saturating_sub(limit * days as usize);
        let words = format!(
            "{name} has {has}, and may have {limit} a day: it would take a `max_per_day` of {}, or {} fewer",
            load.meetings.div_ceil(days as usize),
            count(fewer, "meeting")
        );
        (fewer > 0).then_some((fewer, words))
    }
}

/// If all places together cannot hold the meetings, the number of excess meetings and a sentence
/// that says so.
fn too_few_places(problem: &Problem, load: Load, ahead: &SlotSet) -> Option<(usize, String)> {
    let places = problem.places.iter();
    let room: usize = places
        .map(|it| free_in(problem, ahead, &it.unavailable))
        .sum();
    let lacking = load.slots.saturating_sub(room);
    (lacking > 0 && room > 0).then(|| {
        let fewer = load.meetings_in(lacking);
        let words = format!(
            "the meetings need a place for {}, and the places have {room}: it would take {}, {}, or {} fewer",
            count(load.slots, "slot"),
            count(lacking.div_ceil(ahead.len()), "more place"),
            count(lacking.div_ceil(problem.places.len()), "more slot"),
            count(fewer, "meeting")
        );
        (fewer, words)
    })
}

/// How many of `slots` are not `taken`.
fn free_in(problem: &Problem, slots: &SlotSet, taken: &SlotSet) -> usize {
    slots
        .intersection(&taken.complement(problem.slots.len()))
        .len()
}
