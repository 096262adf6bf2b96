//! Fills in the requests and shortfalls of a report.

use std::collections::BTreeMap;

use convene_heuristics::meetings::{Candidates, Obstacle, Person, Problem, Schedule, Unplaced};
use convene_heuristics::{MeetingId, PersonId, bounds};
use rustc_hash::FxHashSet;

use super::Planning;
use crate::event::entry::{DroppedRequest, Entry};
use crate::names::fold;
use crate::results::wording::{OUTWEIGHED, Words, load_advice, verdict};
use crate::{Booking, Declined, Granted, Rank, Report, Requests, Shortfall, Wish};

impl Planning {
    pub(super) fn asked_by(&self, request: Entry) -> Vec<Wish> {
        let askers = request.askers.into_iter().flatten();
        askers
            .map(|it| Wish {
                name: self.event.people[it.person].to_owned(),
                rank: it.rank,
            })
            .collect()
    }

    fn declined(&self, problem: &Problem, request: &Unplaced, is_outweighed: bool) -> Declined {
        let id = request.meeting;
        Declined {
            id: self.event.meetings[id].to_owned(),
            title: self.event.title(id).map(str::to_owned),
            people: self.parties(id),
            value: problem.meetings[id.index()].value.unwrap_or(0),
            reason: if is_outweighed {
                OUTWEIGHED.to_owned()
            } else {
                Words(&self.event).decline(problem, request)
            },
            asked_by: self.asked_by(self.event.entry(id)),
        }
    }

    /// The requests that were taken out of the event, except those that were `held` before that.
    fn lapsed(&self, held: &[Booking]) -> Vec<Declined> {
        let dropped = &self.event.dropped_requests;
        if dropped.is_empty() {
            return Vec::new();
        }
        let held: FxHashSet<_> = held.iter().map(|it| fold(&it.id)).collect();
        let lapsed = |request: &DroppedRequest| Declined {
            id: request.id.clone(),
            title: request.title.as_deref().map(str::to_owned),
            people: self.people(&request.parties),
            value: request.value,
            reason: Words(&self.event).lapse(&request.parties),
            asked_by: self.asked_by(request.entry),
        };
        let dropped = dropped.iter().filter(|it| !held.contains(&fold(&it.id)));
        dropped.map(lapsed).collect()
    }

    /// Fills in `declined`, `lapsed`, `granted`, `requests` and `shortfalls`, once `meetings` are.
    pub(super) fn tally(
        &self,
        problem: &Problem,
        schedule: &Schedule,
        declined: &[Unplaced],
        report: &mut Report,
    ) {
        let outweighed = outweighed_by_load(problem, schedule, declined);
        report.declined = (declined.iter())
            .map(|it| self.declined(problem, it, outweighed.contains(&it.meeting)))
            .collect();
        report.lapsed = self.lapsed(&report.meetings);
        report.shortfalls = self.shortfalls(problem, schedule);
        report.granted = granted(problem, schedule);
        let Some(granted) = report.granted else {
            return;
        };
        let mut requests = Requests {
            most_value: *self.most_value.get_or_init(|| bounds::most_value(problem)),
            ..Requests::default()
        };
        let mut ranks = BTreeMap::new();
        for ((id, meeting), at) in (0..).map(MeetingId).zip(&problem.meetings).zip(schedule) {
            requests.count += u64::from(meeting.is_request());
            requests.value += u64::from(meeting.value.unwrap_or(0));
            for rank in self
                .event
                .entry(id)
                .askers
                .iter()
                .filter_map(|it| it.as_ref()?.rank)
            {
                let own = ranks.entry(rank).or_insert(Rank {
                    rank,
                    asked: 0,
                    granted: 0,
                });
                own.asked += 1;
                own.granted += u64::from(at.is_some());
            }
        }
        requests.ranks = ranks.into_values().collect();
        requests.verdict = verdict(&requests, granted, report.is_complete());
        if !outweighed.is_empty() {
            requests.verdict += &load_advice(outweighed.len());
        }
        report.requests = Some(requests);
    }

    fn shortfalls(&self, problem: &Problem, schedule: &Schedule) -> Vec<Shortfall> {
        if problem.people.iter().all(|it| it.min_meetings == 0) {
            return Vec::new();
        }
        let (candidates, mut counts) = (Candidates::new(problem), vec![0; problem.people.len()]);
        for (id, meeting) in (0..)
            .map(MeetingId)
            .zip(&problem.meetings)
            .filter(|it| schedule[it.0.index()].is_some())
        {
            meeting
                .parties()
                .chain(candidates.picked(schedule, id))
                .for_each(|it| counts[it.index()] += 1);
        }
        let people = self.event.people.iter().zip(&problem.people).zip(counts);
        let shortfall = |(((_, name), own), meetings): (((_, &str), &Person), u32)| {
            (meetings < own.min_meetings).then(|| Shortfall {
                name: name.to_owned(),
                meetings,
                minimum: own.min_meetings,
            })
        };
        people.filter_map(shortfall).collect()
    }
}

/// Those of the `declined` requests that would fit, but would cost at least as much in
/// `uneven_load` as they are worth.
fn outweighed_by_load(
    problem: &Problem,
    schedule: &Schedule,
    declined: &[Unplaced],
) -> FxHashSet<MeetingId> {
    if declined.is_empty() {
        return FxHashSet::default();
    }
    let (candidates, mut picks) = (Candidates::new(problem), vec![0_u64; problem.people.len()]);
    let all = (0..problem.meetings.len()).map(MeetingId::new);
    let held = all.filter(|it| schedule[it.index()].is_some());
    for person in held.flat_map(|it| candidates.picked(schedule, it)) {
        picks[person.index()] += 1;
    }
    let is_outweighed = |request: &&Unplaced| {
        let Some(&Obstacle::Fits { slot }) = request.obstacles.last() else {
            return false;
        };
        let cost_of_picking = |person: &PersonId| {
            let own = &problem.people[person.index()];
            (!own.unavailable.contains(slot) && !own.busy.contains(slot))
                .then(|| picks[person.index()] * u64::from(own.weights.uneven_load))
        };
        let wanted = &problem.meetings[request.meeting.index()];
        let least = wanted.choose.iter().filter_map(|pick| {
            let cheapest = pick.from.iter().filter_map(cost_of_picking).min()?;
            Some(cheapest.saturating_mul(pick.count.into()))
        });
        let worth = u64::from(wanted.value.unwrap_or(0)) * u64::from(problem.weights.declined);
        least.fold(0, u64::saturating_add) >= worth.max(1)
    };
    let outweighed = declined.iter().filter(is_outweighed);
    outweighed.map(|it| it.meeting).collect()
}

/// What a schedule grants, if the event has requests.
pub(super) fn granted(problem: &Problem, schedule: &Schedule) -> Option<Granted> {
    let values = problem
        .meetings
        .iter()
        .zip(schedule)
        .filter_map(|(meeting, at)| at.and(meeting.value));
    problem.has_requests().then(|| Granted {
        count: values.clone().count() as u64,
        value: values.map(u64::from).sum(),
    })
}
