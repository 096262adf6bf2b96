//! Bounds from what each meeting, course and list of candidates would cost if it were alone in the
//! event.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Budget, Windows};
use crate::lists::Lists;
use crate::meetings::{Meeting, Problem, Suitable};
use crate::{MeetingId, PersonId, PlaceId, SlotId};

pub(super) fn meetings(windows: &Windows, budget: &Budget) -> u64 {
    let problem = windows.problem;
    let mut suitable = Suitable::new(problem);
    let mut roomiest: Vec<Option<PlaceId>> = Vec::new();
    let mut least = |index| {
        let (id, meeting) = (MeetingId::new(index), &problem.meetings[index]);
        if let Some(at) = problem.frozen(id) {
            let taken = problem.taken(id, at.slot);
            return taken.map_or(0, |taken| preferences(problem, meeting, &taken))
                + overflow(problem, meeting, at.place);
        }
        if meeting.is_request() {
            return 0;
        }
        let published = meeting.published.and_then(|it| it.place);
        let (mut crowding, mut suits) = (0, !problem.takes_place(id));
        if !suits && (published.is_some() || problem.weights.overflow.is_some()) {
            let (kind, places) = suitable.places(id);
            if kind == roomiest.len() {
                let seats = |it: &PlaceId| problem.places[it.index()].capacity.unwrap_or(u32::MAX);
                roomiest.push(places.iter().copied().max_by_key(seats));
            }
            crowding = overflow(problem, meeting, roomiest[kind]);
            suits = published.is_some_and(|place| places.binary_search(&place).is_ok());
        }
        crowding + at_its_best_time(windows, id, suits, budget)
    };
    (0..problem.meetings.len()).map(&mut least).sum()
}

fn at_its_best_time(windows: &Windows, id: MeetingId, place_suits: bool, budget: &Budget) -> u64 {
    let (problem, meeting) = (windows.problem, &windows.problem.meetings[id.index()]);
    let moved = meeting
        .published
        .map_or(0, |_| problem.weights.moved.into());
    let stay = || {
        let published = meeting.published?;
        let taken = problem.taken(id, published.slot?)?;
        (windows.of(id).iter()).find(|run| run.start <= taken.start && taken.end <= run.end)?;
        let closed = |place: PlaceId| problem.places[place.index()].unavailable.overlaps(&taken);
        let must_change = !place_suits || published.place.is_some_and(closed);
        let change = u64::from(must_change) * u64::from(problem.weights.moved_place);
        Some(preferences(problem, meeting, &taken) + change)
    };
    let mut least = stay().unwrap_or(u64::MAX);
    for taken in windows.placements(id) {
        if least <= moved {
            break;
        }
        let affordable = budget.afford(4 * (1 + meeting.people.len()));
        least = least.min(
            moved
                + if affordable {
                    preferences(problem, meeting, &taken)
                } else {
                    0
                },
        );
    }
    if least == u64::MAX { 0 } else { least }
}

fn preferences(problem: &Problem, meeting: &Meeting, taken: &Range<u32>) -> u64 {
    let people = meeting.people.iter().map(|it| &problem.people[it.index()]);
    people.map(|person| person.minds(taken)).sum::<u64>() + meeting.minds(taken, &problem.weights)
}

fn overflow(problem: &Problem, meeting: &Meeting, place: Option<PlaceId>) -> u64 {
    let capacity = place.and_then(|place| problem.places[place.index()].capacity);
    let heads = capacity.map_or(0, |seats| meeting.size.saturating_sub(seats));
    u64::from(heads) * u64::from(problem.weights.overflow.unwrap_or(0))
}

/// The least cost of `min_days`. A course cannot have more days than it has meetings, or than their
/// windows touch.
pub(super) fn courses(windows: &Windows) -> u64 {
    let problem = windows.problem;
    let occurrences = (problem.meetings.iter().enumerate())
        .filter_map(|(index, it)| Some((it.course?.index(), MeetingId::new(index))));
    let day = |slot| problem.slots[SlotId(slot)].day;
    let short = |(index, meetings): (usize, &[MeetingId])| {
        let frozen = meetings.iter().filter_map(|&it| problem.frozen(it));
        let slots = windows
            .union(meetings)
            .union(&frozen.map(|at| at.slot).collect());
        let days = slots
            .runs()
            .iter()
            .map(|run| day(run.start)..day(run.end - 1) + 1);
        let days = crate::SlotSet::from_runs(days).len().min(meetings.len());
        u64::from(problem.courses[index].min_days.saturating_sub(days as u32))
    };
    let days: u64 = Lists::new(problem.courses.len(), occurrences)
        .iter()
        .map(short)
        .sum();
    days * u64::from(problem.weights.min_days)
}

/// The least cost of `uneven_load`. The picks from one list of candidates cost least when they are
/// shared evenly. The bounds of several lists add up, because someone who is on several costs at
/// least the sum of their costs on each.
pub(super) fn loads(windows: &Windows) -> u64 {
    let mut lists = FxHashMap::<&[PersonId], u64>::default();
    for pick in windows
        .due()
        .flat_map(|it| &windows.problem.meetings[it.index()].choose)
    {
        *lists.entry(&pick.from).or_default() += u64::from(pick.count);
    }
    let least = |(from, picks): (&[PersonId], u64)| {
        let weight = |it: &PersonId| windows.problem.people[it.index()].weights.uneven_load;
        let (weight, people) = (from.iter().map(weight).min()?, from.len() as u64);
        let (each, spare) = (picks / people, picks % people);
        Some(u64::from(weight) * (people * (0..each).sum::<u64>() + spare * each))
    };
    lists.into_iter().filter_map(least).sum()
}
