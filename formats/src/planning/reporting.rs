//! Makes the report of a schedule, once the checker has passed it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use convene_heuristics::{
    Fact, MeetingId, Outcome, PersonId, PlaceId, Problem, Schedule, Score, SlotId, Term, groups,
    meetings,
};

use super::{Clock, Planning};
use crate::event::entry::Naming;
use crate::results::report::name_groups;
use crate::results::wording::Words;
use crate::{Booking, Moment, Particulars, Report, Search, Status, Totals, Unplaced};

/// What a search knows besides its best schedule.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// A proven lower bound on the cost of any complete schedule.
    pub bound: u64,
    /// A proof that no complete schedule exists.
    pub infeasible: Option<Vec<Fact>>,
    /// The work that was done.
    pub search: Search,
}

impl Findings {
    /// The findings of a finished search that ran with `seed`.
    pub fn of(outcome: &Outcome, seed: u64) -> Self {
        Self {
            bound: outcome.bound,
            infeasible: outcome.infeasible.clone(),
            search: Search {
                seconds: outcome.elapsed.as_micros() as f64 / 1e6,
                seconds_to_best: outcome.best.found_after.as_micros() as f64 / 1e6,
                moves: outcome.moves,
                seed,
            },
        }
    }
}

/// A schedule that breaks the rules of the event.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", summary(.faults))]
#[non_exhaustive]
pub struct Illegal {
    /// Each broken rule, with its people, places and times.
    pub faults: Vec<String>,
}

fn summary(faults: &[String]) -> String {
    const SHOWN: usize = 3;
    match faults.len().saturating_sub(SHOWN) {
        0 => faults.join("; "),
        rest => format!("{}; and {rest} more", faults[..SHOWN].join("; ")),
    }
}

/// The checker's verdict, for either kind of event.
pub(super) struct Judgement {
    pub(super) faults: Vec<String>,
    pub(super) score: Score,
    /// The weighted cost of each term, by its key in results.
    pub(super) costs: BTreeMap<String, u64>,
    pub(super) totals: Option<Totals>,
}

fn by_key(costs: &[(Term, u64)]) -> BTreeMap<String, u64> {
    let entry = |&(term, cost): &(Term, u64)| (term.key().to_owned(), cost);
    costs.iter().map(entry).collect()
}

impl Planning {
    /// Checks `schedule` and makes its report.
    ///
    /// # Errors
    ///
    /// If the checker finds a fault in it.
    pub fn report(&self, schedule: &Schedule, findings: &Findings) -> Result<Report, Illegal> {
        let judgement = self.judge(schedule);
        if !judgement.faults.is_empty() {
            let faults = judgement.faults;
            return Err(Illegal { faults });
        }
        let clock = Clock::new(&self.event.timeline);
        let mut report = self.standing(&judgement, findings, &clock);
        match (self.problem(), schedule) {
            (Problem::Meetings(problem), Schedule::Meetings(schedule)) => {
                report.meetings = self.after_past(self.meetings(problem, schedule, &clock));
                let (declined, unplaced) = self.explain(problem, schedule);
                report.unplaced = self.unplaced(problem, &unplaced);
                report.notes = self.make_up_notes(problem, schedule);
                self.tally(problem, schedule, &declined, &mut report);
                report.advice = self.advice(problem, schedule, &unplaced);
            }
            (Problem::Groups(problem), Schedule::Groups(schedule)) => {
                report.groups = self.after_past(self.groups(problem, schedule, &clock));
                let earlier = self.earlier.as_ref().map(|it| &it.report.groups[..]);
                name_groups(&mut report.groups, earlier.unwrap_or_default());
                report.people = (self.event.people.iter().map(|it| it.1.to_owned())).collect();
            }
            _ => {}
        }
        if let (Status::Infeasible, Some(facts)) = (report.status, &findings.infeasible) {
            report.why = self.why(facts);
        }
        report.changes = self.changes(&report, &clock);
        self.describe_programme(&mut report);
        Ok(report)
    }

    /// Makes a report of another system's schedule even if it breaks rules, which are then listed
    /// in `notes`.
    ///
    /// `timed` gives the id, start and place of each meeting. The ids of meetings that start when
    /// no slot does are returned beside the report.
    pub(crate) fn as_it_stands<'a>(
        &self,
        timed: impl Iterator<Item = (&'a str, Moment, Option<&'a str>)>,
    ) -> (Report, Vec<&'a str>) {
        let Problem::Meetings(problem) = self.problem() else {
            return Default::default();
        };
        let (event, clock) = (&self.event, Clock::new(&self.event.timeline));
        let (mut placed, mut lost) = (vec![None; problem.meetings.len()], Vec::new());
        for (id, start, place) in timed {
            let slot = event.timeline.starting_at(clock.time(start)).next();
            match event.meetings.find(id).zip(slot) {
                Some((meeting, slot)) => {
                    let place = place.and_then(|it| event.places.find(it));
                    placed[meeting.index()] = Some(meetings::Placement { slot, place });
                }
                None => lost.push(id),
            }
        }
        let meetings = self.meetings(problem, &placed, &clock);
        let judgement = self.judge(&Schedule::Meetings(placed));
        let mut report = self.standing(&judgement, &Findings::default(), &clock);
        if !judgement.faults.is_empty() {
            report.status = Status::Partial;
        }
        (report.meetings, report.notes) = (meetings, judgement.faults);
        self.describe_programme(&mut report);
        (report, lost)
    }

    /// A report with the status and costs filled in, but no bookings yet.
    fn standing(&self, judgement: &Judgement, findings: &Findings, clock: &Clock) -> Report {
        let (timeline, Judgement { score, costs, .. }) = (&self.event.timeline, judgement);
        Report {
            version: Report::VERSION,
            event: self.event.name.clone(),
            timezone: (timeline.zone()).and_then(|zone| Some(zone.iana_name()?.to_owned())),
            timeline: clock.fingerprint(),
            status: match (score.is_complete(), &findings.infeasible) {
                (true, _) if findings.bound == score.cost => Status::Optimal,
                (true, _) => Status::Feasible,
                (false, None) => Status::Partial,
                (false, Some(_)) => Status::Infeasible,
            },
            cost: score.cost,
            bound: findings.bound,
            costs: costs.clone(),
            unfairness: score.unfairness,
            totals: judgement.totals,
            search: findings.search,
            ..Report::default()
        }
    }

    /// A proof of infeasibility, a sentence for each fact.
    pub fn why(&self, facts: &[Fact]) -> Vec<String> {
        let Problem::Meetings(problem) = self.problem() else {
            return Vec::new();
        };
        Words(&self.event).proof(problem, facts)
    }

    pub(super) fn judge(&self, schedule: &Schedule) -> Judgement {
        let words = Words(&self.event);
        match (self.problem(), schedule) {
            (Problem::Meetings(problem), Schedule::Meetings(schedule)) => {
                let verdict = meetings::check(problem, schedule);
                let word = |fault| words.meeting_fault(problem, schedule, fault);
                Judgement {
                    faults: verdict.faults.iter().map(word).collect(),
                    score: verdict.score,
                    costs: by_key(&verdict.costs),
                    totals: None,
                }
            }
            (Problem::Groups(problem), Schedule::Groups(schedule)) => {
                let verdict = groups::check(problem, schedule);
                let word = |fault| words.group_fault(problem, schedule, fault);
                Judgement {
                    faults: verdict.faults.iter().map(word).collect(),
                    score: verdict.score,
                    costs: by_key(&verdict.costs),
                    totals: Some(Totals {
                        attendance: verdict.attendance,
                        pairs_met: verdict.pairs_met,
                    }),
                }
            }
            _ => Judgement {
                faults: vec!["the schedule is of another kind of event".to_owned()],
                score: Score::default(),
                costs: BTreeMap::new(),
                totals: None,
            },
        }
    }

    /// The meetings that have not begun, in order of slot and place.
    fn meetings(
        &self,
        problem: &meetings::Problem,
        schedule: &meetings::Schedule,
        clock: &Clock,
    ) -> Vec<Booking> {
        let candidates = meetings::Candidates::new(problem);
        let mut order: Vec<_> = (schedule[..problem.meetings.len()].iter().enumerate())
            .filter_map(|(index, at)| at.map(|at| (at.slot, at.place, MeetingId::new(index))))
            .filter(|&(slot, ..)| slot >= problem.now)
            .collect();
        order.sort_unstable();
        let booking = |(slot, place, id): (SlotId, _, _)| {
            let last = (problem.taken(id, slot)).map_or(slot, |taken| SlotId(taken.end - 1));
            let (wanted, picked) = (
                &problem.meetings[id.index()],
                candidates.picked(schedule, id),
            );
            let chosen = self.people(&picked);
            Booking {
                id: self.event.meetings[id].to_owned(),
                first_id: (self.earlier.as_ref()).and_then(|it| it.first_ids.get(&id).cloned()),
                entry: (self.event.entry(id).naming == Naming::Numbered)
                    .then(|| self.event.entry_digest(id)),
                title: self.event.title(id).map(str::to_owned),
                place: self.place(place),
                location: (problem.location(id, place))
                    .map(|it| self.event.locations[it].to_owned()),
                people: [self.people(&wanted.people), chosen.clone()].concat(),
                chosen,
                teams: self.people(&wanted.teams().collect::<Vec<_>>()),
                team_of: self.teams_of(wanted, &picked),
                optional: self.people(&wanted.optional),
                value: wanted.value,
                asked_by: self.asked_by(self.event.entry(id)),
                ..clock.booking(slot, last)
            }
            .described(self.event.meeting_particulars(id), self.of_place(place))
        };
        order.into_iter().map(booking).collect()
    }

    /// The team of each of the `picked` who belongs to one that the meeting names.
    fn teams_of(
        &self,
        wanted: &meetings::Meeting,
        picked: &[PersonId],
    ) -> BTreeMap<String, String> {
        let name = |person: PersonId| self.event.people[person].to_owned();
        let with_team = |person: &PersonId| {
            let mut picks = wanted.choose.iter();
            let team = picks.find_map(|it| it.team.filter(|_| it.from.contains(person)))?;
            Some((name(*person), name(team)))
        };
        picked.iter().filter_map(with_team).collect()
    }

    /// The groups that have not begun. Only those that continue an earlier one have an id.
    fn groups(
        &self,
        problem: &groups::Problem,
        schedule: &groups::Schedule,
        clock: &Clock,
    ) -> Vec<Booking> {
        let mut order = schedule.clone();
        order.retain(|group| group.slot >= problem.now);
        for group in &mut order {
            group.people.sort_unstable();
        }
        order.sort_unstable_by_key(|group| (group.slot, group.place, group.people[0]));
        let id = |group: &groups::Group| {
            let earlier = self.earlier.as_ref()?;
            let position = earlier.groups[group.continues? as usize];
            Some(earlier.report.groups[position].id.clone())
        };
        let booking = |group| Booking {
            id: id(group).unwrap_or_default(),
            place: self.place(group.place),
            people: self.people(&group.people),
            ..clock
                .booking(group.slot, group.slot)
                .described(Particulars::NONE, self.of_place(group.place))
        };
        order.iter().map(booking).collect()
    }

    /// Puts the bookings that have begun before `bookings`.
    fn after_past(&self, mut bookings: Vec<Booking>) -> Vec<Booking> {
        if let Some(earlier) = &self.earlier {
            bookings.splice(..0, earlier.past.iter().cloned());
        }
        bookings
    }

    /// The obstacles to each request that a legal schedule declines, and to each meeting that it
    /// leaves out, in that order.
    pub(super) fn explain(
        &self,
        problem: &meetings::Problem,
        schedule: &meetings::Schedule,
    ) -> (Vec<meetings::Unplaced>, Vec<meetings::Unplaced>) {
        // A time within the notice must not be given as one at which a meeting would fit.
        let mut problem = Cow::Borrowed(problem);
        if self.first_open > problem.now && schedule[..problem.meetings.len()].contains(&None) {
            problem.to_mut().now = self.first_open;
        }
        let all = meetings::explain(&problem, schedule).into_iter();
        all.partition(|it| problem.meetings[it.meeting.index()].is_request())
    }

    pub(super) fn unplaced(
        &self,
        problem: &meetings::Problem,
        explained: &[meetings::Unplaced],
    ) -> Vec<Unplaced> {
        let word = |unplaced: &meetings::Unplaced| Unplaced {
            id: self.event.meetings[unplaced.meeting].to_owned(),
            title: self.event.title(unplaced.meeting).map(str::to_owned),
            reason: Words(&self.event).reason(problem, unplaced),
            people: self.parties(unplaced.meeting),
            entry: Some(self.event.entry_digest(unplaced.meeting)),
        };
        explained.iter().map(word).collect()
    }

    fn advice(
        &self,
        problem: &meetings::Problem,
        schedule: &meetings::Schedule,
        unplaced: &[meetings::Unplaced],
    ) -> Vec<String> {
        if unplaced.is_empty() {
            return Vec::new();
        }
        let ids: Vec<_> = unplaced.iter().map(|it| it.meeting).collect();
        Words(&self.event).advice(problem, schedule, &ids)
    }

    pub(super) fn people(&self, people: &[PersonId]) -> Vec<String> {
        (people.iter().map(|&it| self.event.people[it].to_owned())).collect()
    }

    pub(super) fn parties(&self, meeting: MeetingId) -> Vec<String> {
        self.event
            .parties(meeting)
            .into_iter()
            .map(str::to_owned)
            .collect()
    }

    fn of_place(&self, place: Option<PlaceId>) -> &Particulars {
        place.map_or(Particulars::NONE, |it| self.event.place_particulars(it))
    }

    fn place(&self, place: Option<PlaceId>) -> Option<String> {
        place.map(|place| self.event.places[place].to_owned())
    }
}
