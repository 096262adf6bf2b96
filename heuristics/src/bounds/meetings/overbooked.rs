//! People and places with more meetings than they have time for.

use std::rc::Rc;

use super::hall::{Matcher, Shortage};
use super::windows::confining;
use super::{Budget, Proof, Windows};
use crate::lists::Lists;
use crate::meetings::{Problem, Suitable};
use crate::{Fact, MeetingId, PersonId, PlaceId};

/// The most causes that a proof lists. More would distract from the count that they explain.
const MOST_CAUSES: usize = 6;

pub(super) fn people(windows: &Windows, agendas: &Lists<MeetingId>, budget: &Budget) -> Proof {
    let problem = windows.problem;
    let mut matcher = Matcher::new(windows, budget);
    let mut meetings = Vec::new();
    for (index, agenda) in agendas.iter() {
        let person = PersonId::new(index);
        meetings.clear();
        meetings.extend(agenda.iter().filter(|&&it| !windows.of(it).is_empty()));
        if let Some(shortage) = matcher.shortage(&meetings, |_| 1) {
            let causes = causes(problem, &shortage);
            let Shortage {
                meetings,
                slots,
                needs,
                ..
            } = shortage;
            let count = Fact::PersonOverbooked {
                person,
                meetings,
                needs,
                slots,
            };
            return Err([vec![count], causes].concat());
        }
        if let Some(limit) = problem.people[index].max_per_day
            && meetings.len() as u64 > u64::from(limit) * u64::from(problem.slots.days())
        {
            return Err(vec![
                Fact::Attends { person, meetings },
                Fact::MaxPerDay { person, limit },
            ]);
        }
    }
    Ok(())
}

/// People and teams with more meetings than `max_meetings` lets them have.
pub(super) fn quotas(windows: &Windows) -> Proof {
    let problem = windows.problem;
    let held = (0..)
        .map(MeetingId)
        .zip(&problem.meetings)
        .filter(|it| windows.is_held(it.0));
    let parties = held.flat_map(|(id, it)| it.parties().map(move |party| (party.index(), id)));
    let limited = parties.filter(|it| problem.people[it.0].max_meetings.is_some());
    for (index, meetings) in Lists::new(problem.people.len(), limited).iter() {
        if let Some(limit) = problem.people[index].max_meetings
            && meetings.len() > limit as usize
            && meetings.iter().any(|&it| windows.is_due(it))
        {
            let (person, meetings) = (PersonId::new(index), meetings.to_vec());
            return Err(vec![
                Fact::Attends { person, meetings },
                Fact::MaxMeetings { person, limit },
            ]);
        }
    }
    Ok(())
}

/// Looks for too few places. It tests the set of all usable places, and then each smaller set that
/// some meeting is confined to.
pub(super) fn places(windows: &Windows, budget: &Budget) -> Proof {
    let problem = windows.problem;
    if problem.places.is_empty() {
        return Ok(());
    }
    let mut suitable = Suitable::new(problem);
    let mut kinds: Vec<(Rc<[PlaceId]>, Vec<MeetingId>)> = Vec::new();
    for meeting in windows.due().filter(|&it| problem.takes_place(it)) {
        let (kind, places) = suitable.places(meeting);
        if places.is_empty() {
            let pin = problem.meetings[meeting.index()].places().next();
            let pin = pin.map(|place| Fact::PinnedPlace { meeting, place });
            let places = Vec::new();
            return Err(pin
                .into_iter()
                .chain([Fact::Suits { meeting, places }])
                .collect());
        }
        if kind == kinds.len() {
            if !budget.afford(places.len()) {
                break;
            }
            kinds.push((places, Vec::new()));
        }
        kinds[kind].1.push(meeting);
    }
    let mut all: Vec<_> = kinds.iter().flat_map(|kind| &*kind.0).copied().collect();
    let listed = all.len();
    all.sort_unstable();
    all.dedup();
    let smaller = kinds
        .iter()
        .map(|kind| &*kind.0)
        .filter(|it| it.len() < all.len());
    let mut matcher = Matcher::new(windows, budget);
    for places in [&*all].into_iter().chain(smaller) {
        let has = |place| places.binary_search(place).is_ok();
        let closures: usize = (places.iter())
            .map(|place| problem.places[place.index()].unavailable.runs().len())
            .sum();
        if !budget.afford(listed + closures + problem.slots.len()) {
            break;
        }
        let confined = kinds.iter().filter(|kind| kind.0.iter().all(has));
        let mut meetings: Vec<_> = confined.flat_map(|kind| &kind.1).copied().collect();
        // Meetings with the fewest slots go first, so that the matching needs few augmenting paths.
        meetings.sort_by_cached_key(|&it| {
            windows
                .of(it)
                .iter()
                .map(|run| run.end - run.start)
                .sum::<u32>()
        });
        let room = room(problem, places);
        if let Some(shortage) = matcher.shortage(&meetings, |slot| room[slot]) {
            let causes = causes(problem, &shortage);
            let Shortage {
                mut meetings,
                slots,
                needs,
                room,
            } = shortage;
            meetings.sort_unstable();
            let places = places.to_vec();
            let count = Fact::PlacesOverbooked {
                places,
                meetings,
                slots,
                needs,
                room,
            };
            return Err([vec![count], causes].concat());
        }
    }
    Ok(())
}

/// How many of `places` are available in each slot.
fn room(problem: &Problem, places: &[PlaceId]) -> Vec<usize> {
    let closed = places
        .iter()
        .map(|it| &problem.places[it.index()].unavailable);
    let mut room = crate::bounds::coverage(problem.slots.len(), closed);
    for closed in &mut room {
        *closed = places.len() - *closed;
    }
    room
}

/// The facts that confine the meetings of a shortage to its slots, if there are few enough to list.
fn causes(problem: &Problem, shortage: &Shortage) -> Vec<Fact> {
    let mut causes = Vec::new();
    // Further meetings mostly repeat the causes of the first.
    for &meeting in shortage.meetings.iter().take(200) {
        let own = confining(problem, meeting, |open| {
            open.runs().iter().all(|run| shortage.slots.covers(run))
        });
        for fact in own {
            if !causes.contains(&fact) {
                causes.push(fact);
            }
        }
    }
    if causes.len() > MOST_CAUSES {
        causes.retain(|fact| matches!(fact, Fact::NotFree { .. } | Fact::Past { .. }));
    }
    if causes.len() > MOST_CAUSES {
        causes.clear();
    }
    causes
}
