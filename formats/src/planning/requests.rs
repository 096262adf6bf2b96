//! Fills in the requests and shortfalls of a report.

use std::collections::BTreeMap;

use convene_heuristics::meetings::{Candidates, Person, Problem, Schedule, Unplaced};
use convene_heuristics::{MeetingId, bounds};

use super::Planning;
use crate::results::wording::{Words, verdict};
use crate::{Declined, Granted, Rank, Report, Requests, Shortfall, Wish};

impl Planning {
    pub(super) fn asked_by(&self, request: MeetingId) -> Vec<Wish> {
        let askers = self.event.entry(request).askers.into_iter().flatten();
        askers
            .map(|it| Wish {
                name: self.event.people[it.person].to_owned(),
                rank: it.rank,
            })
            .collect()
    }

    pub(super) fn declined(&self, problem: &Problem, request: &Unplaced) -> Declined {
        let id = request.meeting;
        Declined {
            id: self.event.meetings[id].to_owned(),
            title: self.event.title(id).map(str::to_owned),
            people: self.parties(id),
            value: problem.meetings[id.index()].value.unwrap_or(0),
            reason: Words(&self.event).decline(problem, request),
            asked_by: self.asked_by(id),
        }
    }

    /// Fills in `granted`, `requests` and `shortfalls`.
    pub(super) fn tally(&self, problem: &Problem, schedule: &Schedule, report: &mut Report) {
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
