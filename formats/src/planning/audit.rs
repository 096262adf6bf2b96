//! Checks and scores a schedule that convene did not make.

use convene_heuristics::meetings::{self, Bearer, Charge};
use convene_heuristics::{MeetingId, Problem, Schedule};

use super::matching::Strictness;
use super::{Planning, identity, requests};
use crate::results::wording::Words;
use crate::{Audit, Cost, Report, Unplaced};

impl Planning {
    /// Checks and scores the schedule in `report`. The report's own costs and status are ignored.
    pub fn audit(&self, report: &Report) -> Audit {
        // A repaired schedule keeps its published ids, which may differ from those that the order
        // of the event's rows gives.
        if self.earlier.is_none()
            && let Some(ids) = identity::ids_after(report, &self.event, None)
        {
            let mut planning = self.clone();
            planning.event.meetings = ids;
            return planning.audit_by_id(report);
        }
        self.audit_by_id(report)
    }

    fn audit_by_id(&self, report: &Report) -> Audit {
        let mut matched = self.matched(report, Strictness::Strict);
        matched.faults.extend(self.notice_faults(&matched.schedule));
        let judgement = self.judge(&matched.schedule);
        let score = judgement.score;
        let mut audit = Audit {
            version: Report::VERSION,
            event: self.event.name.clone(),
            legal: matched.faults.is_empty() && judgement.faults.is_empty(),
            complete: score.is_complete(),
            faults: [matched.faults, judgement.faults].concat(),
            cost: score.cost,
            costs: judgement.costs,
            unfairness: score.unfairness,
            totals: judgement.totals,
            notes: matched.notes,
            ..Audit::default()
        };
        if let (Problem::Meetings(problem), Schedule::Meetings(schedule)) =
            (self.problem(), &matched.schedule)
        {
            let mut charges = meetings::charges(problem, schedule);
            charges.sort_by_key(|charge| charge.term);
            audit.charges = charges.into_iter().map(|it| self.cost(it)).collect();
            audit.granted = requests::granted(problem, schedule);
            if audit.legal {
                audit.notes.extend(self.make_up_notes(problem, schedule));
                audit.unplaced = self.unplaced(problem, &self.explain(problem, schedule).1);
            } else {
                audit.unplaced = self.left_out(problem, schedule);
            }
        }
        audit
    }

    fn cost(&self, charge: Charge) -> Cost {
        let bearer = match charge.bearer {
            Bearer::Person(person) => &self.event.people[person],
            Bearer::Meeting(meeting) => &self.event.meetings[meeting],
            Bearer::Course(course) => &self.event.courses[course],
            _ => "the event",
        };
        Cost {
            term: charge.term.key(),
            bearer: bearer.to_owned(),
            when: Words(&self.event).run(charge.slots),
            count: charge.count,
            cost: charge.cost,
        }
    }

    fn left_out(
        &self,
        problem: &meetings::Problem,
        schedule: &meetings::Schedule,
    ) -> Vec<Unplaced> {
        (problem.meetings.iter().zip(schedule).enumerate())
            .filter(|(_, (meeting, at))| at.is_none() && !meeting.is_request())
            .map(|(index, _)| Unplaced {
                id: self.event.meetings[MeetingId::new(index)].to_owned(),
                people: self.parties(MeetingId::new(index)),
                ..Unplaced::default()
            })
            .collect()
    }
}
