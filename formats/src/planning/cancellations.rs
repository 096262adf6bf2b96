//! The changes from the earlier schedule, with a reason for each cancellation.

use convene_heuristics::{MeetingId, Problem, groups, meetings};
use rustc_hash::FxHashMap;

use super::{Clock, Planning};
use crate::results::report::changes;
use crate::results::wording::{agree, list};
use crate::{Change, ChangeKind, Report};

impl Planning {
    pub(super) fn changes(&self, report: &Report, clock: &Clock) -> Vec<Change> {
        let Some(earlier) = &self.earlier else {
            return Vec::new();
        };
        let id = |name: &str| self.event.meetings.find(name);
        let reasons: FxHashMap<_, _> = report
            .left_out()
            .filter_map(|(name, reason)| Some((id(name)?, reason)))
            .collect();
        let mut changes = changes(&earlier.report, report);
        for change in (changes.iter_mut()).filter(|it| it.change == ChangeKind::Cancelled) {
            change.reason = Some(match (self.problem(), id(&change.id)) {
                (Problem::Groups(problem), _) => self.why_unseated(problem, change, clock),
                (_, None) => self.why_gone(change),
                (_, Some(id)) => match reasons.get(&id) {
                    Some(&reason) => reason.to_owned(),
                    None => self.why_left(id, change).to_owned(),
                },
            });
        }
        changes
    }

    /// Why some people have lost a meeting that still takes place.
    fn why_left(&self, meeting: MeetingId, change: &Change) -> &'static str {
        let is_replaced = |problem: &meetings::Problem| {
            let picks = &problem.meetings[meeting.index()].published_picks;
            change.people.iter().all(|name| {
                self.event
                    .people
                    .find(name)
                    .is_some_and(|it| picks.contains(&it))
            })
        };
        match self.problem() {
            Problem::Meetings(problem) if is_replaced(problem) => {
                "someone else is picked in their place"
            }
            _ => "they are no longer among its attendees",
        }
    }

    /// Why a published meeting is no longer in the event.
    fn why_gone(&self, change: &Change) -> String {
        let people = change.people.iter().chain(&change.also);
        let withdrawn: Vec<_> = people
            .filter(|it| self.event.find_withdrawn(it).is_some())
            .collect();
        match withdrawn.len() {
            0 if self.desk.has_cancelled(&change.id) => "it was cancelled at the desk".to_owned(),
            0 => "it is no longer in the event".to_owned(),
            count => format!(
                "{} {} withdrawn",
                list(withdrawn.iter()),
                agree(count, "has", "have")
            ),
        }
    }

    /// Why some people have lost their seats in a group.
    fn why_unseated(&self, problem: &groups::Problem, change: &Change, clock: &Clock) -> String {
        let Some(slot) = change.from.as_ref().and_then(|from| clock.slot_of(from)) else {
            return "its slot is no longer in the event".to_owned();
        };
        let (mut gone, mut not_free, mut groupless) = (Vec::new(), Vec::new(), Vec::new());
        for name in &change.people {
            match self.event.people.find(name) {
                None => gone.push(name),
                Some(_) if self.event.find_withdrawn(name).is_some() => gone.push(name),
                Some(it) if problem.people[it.index()].unavailable.contains(slot) => {
                    not_free.push(name);
                }
                Some(_) => groupless.push(name),
            }
        }
        let causes = [
            (gone, "no longer in the event"),
            (not_free, "not free then"),
            (groupless, "left without a group"),
        ];
        let clauses = causes.iter().filter(|(people, _)| !people.is_empty());
        let clauses = clauses.map(|(people, cause)| {
            let verb = agree(people.len(), "is", "are");
            format!("{} {verb} {cause}", list(people.iter()))
        });
        let clauses: Vec<_> = clauses.collect();
        clauses.join("; ")
    }
}
