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
        let unplaced = report.unplaced.iter().map(|it| (&it.id, &it.reason));
        let reasons: FxHashMap<_, _> = (unplaced
            .chain(report.declined.iter().map(|it| (&it.id, &it.reason))))
        .filter_map(|(name, reason)| Some((id(name)?, reason)))
        .collect();
        let mut changes = changes(&earlier.report, report);
        for change in (changes.iter_mut()).filter(|it| it.change == ChangeKind::Cancelled) {
            change.reason = Some(match (self.problem(), id(&change.id)) {
                (Problem::Groups(problem), _) => self.why_unseated(problem, change, clock),
                (_, None) => self.why_gone(change),
                (_, Some(id)) => reasons.get(&id).map_or_else(
                    || self.why_left(id, change).to_owned(),
                    |&reason| reason.clone(),
                ),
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
        let state = |name: &str| match self.event.people.find(name) {
            None => 0,
            Some(_) if self.event.find_withdrawn(name).is_some() => 0,
            Some(it) if problem.people[it.index()].unavailable.contains(slot) => 1,
            Some(_) => 2,
        };
        let states = [
            "no longer in the event",
            "not free then",
            "left without a group",
        ];
        let clause = |(index, words): (usize, &&str)| {
            let people: Vec<_> = change
                .people
                .iter()
                .filter(|it| state(it) == index)
                .collect();
            let verb = agree(people.len(), "is", "are");
            (!people.is_empty()).then(|| format!("{} {verb} {words}", list(people.iter())))
        };
        let clauses: Vec<_> = states.iter().enumerate().filter_map(clause).collect();
        clauses.join("; ")
    }
}
