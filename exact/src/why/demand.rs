//! The demands of an event, which are its hard rules one by one, and the event that has only some
//! of them.

use std::collections::{HashMap, HashSet};

use convene_heuristics::meetings::{Meeting, Person, Problem, Schedule};
use convene_heuristics::{MeetingId, PersonId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Demand {
    Fairness,
    /// Every rule on places.
    Places,
    Travel,
    Meeting(MeetingId),
    Pin(MeetingId),
    Within(MeetingId),
    After(MeetingId, MeetingId),
    Attends(PersonId),
    NotFree(PersonId),
    MaxInARow(PersonId),
    MaxPerDay(PersonId),
    MaxMeetings(PersonId),
    Gap(PersonId),
}

/// Every demand of `problem`, with the likeliest culprits first: the meetings that `schedule`
/// leaves out, and then their attendees' other meetings.
pub(super) fn all(problem: &Problem, schedule: Option<&Schedule>) -> Vec<Demand> {
    let mut meetings: Vec<_> = (0..).map(MeetingId).zip(&problem.meetings).collect();
    let is_placed = |id: MeetingId| {
        problem.meetings[id.index()].is_request()
            || schedule.is_some_and(|it| it[id.index()].is_some())
    };
    let troubled: HashSet<_> = meetings
        .iter()
        .filter(|it| !is_placed(it.0))
        .flat_map(|it| &it.1.people)
        .collect();
    meetings.sort_by_key(|(id, it)| {
        (
            is_placed(*id),
            !it.people.iter().any(|it| troubled.contains(it)),
        )
    });
    let mut demands = Vec::new();
    demands.extend(problem.fairness.map(|_| Demand::Fairness));
    demands.extend((!problem.places.is_empty()).then_some(Demand::Places));
    demands.extend((!problem.travel.is_empty()).then_some(Demand::Travel));
    for (id, meeting) in meetings {
        demands.push(Demand::Meeting(id));
        demands.extend(meeting.slot.map(|_| Demand::Pin(id)));
        demands.extend(meeting.within.as_ref().map(|_| Demand::Within(id)));
        demands.extend(meeting.after.iter().map(|&after| Demand::After(id, after)));
    }
    for (id, person) in (0..).map(PersonId).zip(&problem.people) {
        demands.push(Demand::Attends(id));
        let always_free = person.unavailable.is_empty() && person.busy.is_empty();
        demands.extend((!always_free).then_some(Demand::NotFree(id)));
        demands.extend(person.max_in_a_row.map(|_| Demand::MaxInARow(id)));
        demands.extend(person.max_per_day.map(|_| Demand::MaxPerDay(id)));
        demands.extend(person.max_meetings.map(|_| Demand::MaxMeetings(id)));
        demands.extend(person.gap.map(|_| Demand::Gap(id)));
    }
    demands
}

/// Removes `dropped` from `kept`, together with the demands that then refer to nothing.
pub(super) fn without(problem: &Problem, kept: &[Demand], dropped: &[Demand]) -> Vec<Demand> {
    let mut left: HashSet<_> = kept.iter().collect();
    for demand in dropped {
        left.remove(demand);
    }
    let is_held = |meeting| left.contains(&Demand::Meeting(meeting));
    let held = (0..)
        .map(MeetingId)
        .zip(&problem.meetings)
        .filter(|it| is_held(it.0));
    let invited: HashSet<_> = held
        .flat_map(|(_, it)| {
            it.parties()
                .chain(it.candidates())
                .chain(it.published_picks.iter().copied())
        })
        .collect();
    let matters = |demand: &Demand| match *demand {
        Demand::Pin(meeting) | Demand::Within(meeting) => is_held(meeting),
        Demand::After(meeting, after) => is_held(meeting) && is_held(after),
        Demand::Attends(person)
        | Demand::NotFree(person)
        | Demand::MaxInARow(person)
        | Demand::MaxPerDay(person)
        | Demand::MaxMeetings(person)
        | Demand::Gap(person) => {
            invited.contains(&person) && left.contains(&Demand::Attends(person))
        }
        _ => true,
    };
    kept.iter()
        .filter(|it| left.contains(it) && matters(it))
        .copied()
        .collect()
}

/// The event that has only `demands`. It is a relaxation: any complete schedule of `problem` gives
/// one of this event.
pub(super) fn event(problem: &Problem, demands: &[Demand]) -> Problem {
    let demands: HashSet<_> = demands.iter().copied().collect();
    let has = |demand| demands.contains(&demand);
    let mut event = Problem::default();
    event.slots = problem.slots.clone();
    event.now = problem.now;
    event.weights.overflow = problem.weights.overflow;
    event.weights.moved_place = 0;
    event.fairness = problem.fairness.filter(|_| has(Demand::Fairness));
    if has(Demand::Places) {
        event.places.clone_from(&problem.places);
    }
    if has(Demand::Travel) {
        event.travel = problem.travel.clone();
    }
    for (id, given) in (0..).map(PersonId).zip(&problem.people) {
        let mut person = Person::default();
        person.weights.idle_period = 0;
        person.booth = given.booth.filter(|_| has(Demand::Places));
        if has(Demand::NotFree(id)) {
            person.unavailable = given.unavailable.clone();
        }
        // Busy slots affect idle periods, so fairness needs them too.
        if has(Demand::NotFree(id)) || has(Demand::Fairness) {
            person.busy = given.busy.clone();
        }
        person.max_in_a_row = given.max_in_a_row.filter(|_| has(Demand::MaxInARow(id)));
        person.max_per_day = given.max_per_day.filter(|_| has(Demand::MaxPerDay(id)));
        person.max_meetings = given.max_meetings.filter(|_| has(Demand::MaxMeetings(id)));
        person.gap = given
            .gap
            .filter(|_| has(Demand::Gap(id)) || has(Demand::Fairness));
        event.people.push(person);
    }
    let held = (0..)
        .map(MeetingId)
        .zip(&problem.meetings)
        .filter(|it| has(Demand::Meeting(it.0)));
    let renumbered: HashMap<_, _> = held
        .clone()
        .map(|it| it.0)
        .zip((0..).map(MeetingId))
        .collect();
    for (id, given) in held {
        let mut meeting: Meeting = given.clone();
        (meeting.course, meeting.optional) = (None, Box::default());
        meeting
            .people
            .retain(|&person| has(Demand::Attends(person)));
        meeting.slot = given.slot.filter(|_| has(Demand::Pin(id)));
        meeting.within.take_if(|_| !has(Demand::Within(id)));
        let after = given
            .after
            .iter()
            .filter(|&&after| has(Demand::After(id, after)));
        meeting.after = after
            .filter_map(|after| renumbered.get(after))
            .copied()
            .collect();
        let frozen = problem.frozen(id);
        meeting.published.take_if(|_| frozen.is_none());
        if !has(Demand::Places) {
            (meeting.place, meeting.other_places) = (None, Box::default());
            meeting.location = problem.location(id, frozen.and_then(|at| at.place));
            meeting.published.iter_mut().for_each(|it| it.place = None);
        }
        event.meetings.push(meeting);
    }
    event
}
