//! Who has come and gone since a version was published.

use std::collections::BTreeSet;

use convene_formats::{Event, Report};
use serde::{Deserialize, Serialize};

/// The names of an event's people, with or without meetings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Roster(Vec<String>);

impl Roster {
    pub(super) fn of(event: &Event) -> Self {
        Self(event.people.iter().map(|(_, name)| name.into()).collect())
    }

    /// Everyone whom a result names, for a version that was stored without a roster.
    pub(super) fn named_in(report: &Report) -> Self {
        let placed = report.bookings().iter().flat_map(|it| &it.people);
        let unplaced = report.unplaced.iter().flat_map(|it| &it.people);
        let names: BTreeSet<_> = placed.chain(unplaced).chain(&report.people).collect();
        Self(names.into_iter().cloned().collect())
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    /// The names that `event` has neither as a current name nor as an earlier one.
    pub(super) fn leavers<'a>(&'a self, event: &'a Event) -> impl Iterator<Item = &'a str> {
        self.names()
            .filter(|name| event.people.find(name).is_none())
    }

    /// Whether fewer than half of these people remain in `event`. People whom the desk added
    /// (`walk_ins`) are ignored if the files lack them.
    pub(super) fn is_mostly_gone(&self, event: &Event, walk_ins: &BTreeSet<&str>) -> bool {
        let (added, gone): (Vec<_>, Vec<_>) =
            self.leavers(event).partition(|it| walk_ins.contains(it));
        gone.len() * 2 > self.0.len() - added.len()
    }

    /// For each person of `event`, whether they are missing from this roster.
    pub(super) fn newcomers(&self, event: &Event) -> Vec<bool> {
        let mut is_new = vec![true; event.people.len()];
        for person in self.names().filter_map(|name| event.people.find(name)) {
            is_new[person.index()] = false;
        }
        is_new
    }
}
