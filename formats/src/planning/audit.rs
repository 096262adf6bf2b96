//! Scores a schedule that comes from outside, rule by rule.

use std::collections::BTreeMap;

use convene_heuristics::meetings::{self, Bearer, Charge};
use convene_heuristics::{MeetingId, Problem, Schedule};
use serde::Serialize;

use super::matching::Reading;
use super::{Planning, identity};
use crate::wording::Words;
use crate::{Report, Totals, Unplaced};

/// What the checker makes of a schedule, in the organiser's words.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// The version of the format, which is that of [`Report`].
    pub version: u32,
    /// The event's name.
    pub event: String,
    /// Whether it has no `faults`.
    pub legal: bool,
    /// Whether it places every meeting, and fairness holds.
    pub complete: bool,
    /// Each broken rule, with its people, places and times.
    pub faults: Vec<String>,
    /// The sum of `costs`.
    pub cost: u64,
    /// The weighted cost of each term that the event uses.
    pub costs: BTreeMap<String, u64>,
    /// Who bears the costs of a meetings event, in order of term.
    pub charges: Vec<Cost>,
    /// How far the spread of idle periods exceeds the event's `fairness`.
    pub unfairness: u64,
    /// The meetings that it leaves out. They have reasons only if it is legal.
    pub unplaced: Vec<Unplaced>,
    /// What the groups of a groups event achieve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub totals: Option<Totals>,
    /// How doubtful parts of the schedule were read.
    pub notes: Vec<String>,
}

/// One thing that costs something.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// What is counted: a key of [`Audit::costs`].
    pub term: &'static str,
    /// The person, meeting or course that bears it.
    pub bearer: String,
    /// The time that it concerns, in words.
    pub when: Option<String>,
    /// How many times it counts.
    pub count: u64,
    /// That count times its weight.
    pub cost: u64,
}

impl Planning {
    /// Judges the schedule in `report`, and believes nothing else that it says.
    pub fn audit(&self, report: &Report) -> Audit {
        // A repair hands on ids that the order of the rows no longer gives.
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
        let mut matched = self.matched(report, Reading::Literal);
        matched.faults.extend(self.too_sudden(&matched.schedule));
        let judgement = self.judge(&matched.schedule);
        let (score, costs) = (judgement.score, judgement.costs.iter());
        let mut audit = Audit {
            version: Report::VERSION,
            event: self.event.name.clone(),
            legal: matched.faults.is_empty() && judgement.faults.is_empty(),
            complete: score.is_complete(),
            faults: [matched.faults, judgement.faults].concat(),
            cost: score.cost,
            costs: (costs.map(|(term, cost)| (term.key().to_owned(), *cost))).collect(),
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
            audit.unplaced = if audit.legal {
                self.unplaced(problem, schedule)
            } else {
                self.left_out(problem, schedule)
            };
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
            .filter(|(_, (_, at))| at.is_none())
            .map(|(index, (meeting, _))| Unplaced {
                id: self.event.meetings[MeetingId::new(index)].to_owned(),
                people: self.people(&meeting.people),
                ..Unplaced::default()
            })
            .collect()
    }
}
