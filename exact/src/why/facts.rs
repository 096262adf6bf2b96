//! Translates demands into the facts that the user is shown.

use std::collections::{BTreeSet, HashSet};

use convene_heuristics::meetings::{Problem, Suitable};
use convene_heuristics::{Fact, MeetingId, PersonId, Span};

use super::demand::Demand;

pub(super) fn of(problem: &Problem, demands: &[Demand]) -> Vec<Fact> {
    let set: HashSet<_> = demands.iter().copied().collect();
    let has = |demand| set.contains(&demand);
    // Fairness depends on every meeting, so listing the meetings would tell the user nothing.
    let lists_meetings = !has(Demand::Fairness);
    let mut agendas = vec![Vec::new(); problem.people.len()];
    let (mut suitable, mut places) = (Suitable::new(problem), BTreeSet::new());
    let (mut facts, mut sets_up) = (Vec::new(), false);
    for (meeting, given) in (0..).map(MeetingId).zip(&problem.meetings) {
        if !has(Demand::Meeting(meeting)) {
            continue;
        }
        given
            .people
            .iter()
            .for_each(|person| agendas[person.index()].push(meeting));
        let frozen = problem.frozen(meeting).filter(|_| lists_meetings);
        facts.extend(frozen.map(|at| Fact::Begun {
            meeting,
            slot: at.slot,
        }));
        let pin = given.slot.filter(|_| has(Demand::Pin(meeting)));
        facts.extend(pin.map(|slot| Fact::PinnedSlot { meeting, slot }));
        let within = given
            .within
            .clone()
            .filter(|_| has(Demand::Within(meeting)));
        facts.extend(within.map(|slots| Fact::Within { meeting, slots }));
        let after = given
            .after
            .iter()
            .filter(|&&after| has(Demand::After(meeting, after)));
        facts.extend(after.map(|&after| Fact::After { meeting, after }));
        facts.extend(
            (lists_meetings && !given.choose.is_empty()).then_some(Fact::Picks { meeting }),
        );
        if lists_meetings && given.duration != Span::Slots(1) {
            facts.push(Fact::Lasts { meeting });
        }
        if has(Demand::Places) && given.needs_place {
            sets_up |= given.setup.is_some();
            let own = suitable.places(meeting).1;
            places.extend(own.iter().copied());
            if lists_meetings && own.len() < problem.places.len() {
                facts.push(
                    match given.place.filter(|_| given.other_places.is_empty()) {
                        Some(place) => Fact::PinnedPlace { meeting, place },
                        None => Fact::Suits {
                            meeting,
                            places: own.to_vec(),
                        },
                    },
                );
            }
        }
    }
    for ((person, given), meetings) in (0..).map(PersonId).zip(&problem.people).zip(agendas) {
        let is_tied = has(Demand::Attends(person)) && lists_meetings && meetings.len() > 1;
        // When someone is not free, the user must also be told which meeting that affects.
        let is_confined = has(Demand::NotFree(person)) && lists_meetings && !meetings.is_empty();
        facts.extend((is_tied || is_confined).then_some(Fact::Attends { person, meetings }));
        facts.extend((is_tied && has(Demand::Travel)).then_some(Fact::Travels { person }));
        if has(Demand::NotFree(person)) {
            let slots = given.unavailable.union(&given.busy);
            facts.push(Fact::NotFree { person, slots });
        }
        let limit = given
            .max_in_a_row
            .filter(|_| has(Demand::MaxInARow(person)));
        facts.extend(limit.map(|limit| Fact::MaxInARow { person, limit }));
        let limit = given.max_per_day.filter(|_| has(Demand::MaxPerDay(person)));
        facts.extend(limit.map(|limit| Fact::MaxPerDay { person, limit }));
        let limit = given
            .max_meetings
            .filter(|_| has(Demand::MaxMeetings(person)));
        facts.extend(limit.map(|limit| Fact::MaxMeetings { person, limit }));
        facts.extend(has(Demand::Gap(person)).then_some(Fact::Gap { person }));
    }
    let places = Vec::from_iter(places);
    let mut set_up = places.clone();
    set_up.retain(|it| sets_up || problem.places[it.index()].setup.is_some());
    facts.extend(has(Demand::Places).then_some(Fact::Places { places }));
    facts.extend((!set_up.is_empty()).then_some(Fact::Setup { places: set_up }));
    facts.extend((problem.now.0 > 0).then_some(Fact::Past { now: problem.now }));
    let limit = problem.fairness.filter(|_| has(Demand::Fairness));
    facts.extend(limit.map(|limit| Fact::Fairness { limit }));
    facts
}
