//! The changes from the earlier schedule, with a reason for each cancellation.

use convene_heuristics::{Problem, groups};
use rustc_hash::FxHashMap;

use super::{Clock, Planning};
use crate::report::changes;
use crate::wording::{agree, list};
use crate::{Booking, Change, ChangeKind, Report};

impl Planning {
    pub(super) fn changes(&self, report: &Report, clock: &Clock) -> Vec<Change> {
        let Some(earlier) = &self.earlier else {
            return Vec::new();
        };
        let id = |name: &str| self.event.meetings.find(name);
        let reasons: FxHashMap<_, _> = (report.unplaced.iter())
            .filter_map(|unplaced| Some((id(&unplaced.id)?, &unplaced.reason)))
            .collect();
        let mut changes = changes(&earlier.report, report);
        for change in (changes.iter_mut()).filter(|it| it.change == ChangeKind::Cancelled) {
            change.reason = Some(match (self.problem(), id(&change.id)) {
                (Problem::Groups(problem), _) => self.why_unseated(problem, change, clock),
                (_, None) => "it is no longer in the event".to_owned(),
                (_, Some(id)) => reasons.get(&id).map_or_else(
                    || "they are no longer among its attendees".to_owned(),
                    |&reason| reason.clone(),
                ),
            });
        }
        changes
    }

    fn why_unseated(&self, problem: &groups::Problem, change: &Change, clock: &Clock) -> String {
        let from = change.from.clone().unwrap_or_default();
        let Some(slot) = clock.slot(&Booking {
            slot: from.slot,
            start: from.start,
            end: from.end,
            ..Booking::default()
        }) else {
            return "its slot is no longer in the event".to_owned();
        };
        let state = |name: &str| match self.event.people.find(name) {
            None => 0,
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
