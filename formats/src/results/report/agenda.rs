//! One person's part of a schedule.

use super::{Booking, Change, Report, Totals};
use crate::names::fold;

impl Report {
    /// What one person may be shown: their own meetings or groups, and the changes to those. It
    /// holds no reasons and no costs, which would tell of other people's time.
    #[must_use]
    pub fn agenda(&self, person: &str) -> Self {
        let key = fold(person);
        // In a benchmark file, names that differ in case alone are different people.
        let mut names = self.bookings().iter().flat_map(|it| &it.people);
        let is_exact = names.any(|name| name == person);
        let is_them = |name: &String| name == person || !is_exact && fold(name) == key;
        let own = |bookings: &[Booking]| -> Vec<Booking> {
            let attended = bookings.iter().filter(|it| it.people.iter().any(is_them));
            attended.cloned().collect()
        };
        let concerning = self
            .changes
            .iter()
            .filter(|it| it.people.iter().any(is_them));
        let changes = concerning.map(|change| Change {
            reason: None,
            // Who else lost or changed their seat is not theirs to know.
            people: (change.people.iter())
                .filter(|name| !self.is_groups() || is_them(name))
                .cloned()
                .collect(),
            ..change.clone()
        });
        Self {
            version: self.version,
            event: self.event.clone(),
            timezone: self.timezone.clone(),
            agenda_of: Some(
                (self.bookings().iter().flat_map(|it| &it.people))
                    .find(|name| is_them(name))
                    .map_or_else(|| person.to_owned(), Clone::clone),
            ),
            meetings: own(&self.meetings),
            groups: own(&self.groups),
            totals: self.totals.map(|_| Totals::default()),
            changes: changes.collect(),
            ..Self::default()
        }
    }
}
