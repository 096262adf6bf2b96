//! One person's part of a schedule.

use super::{Booking, Change, Declined, Report, Totals, Wish};
use crate::names::fold;

impl Report {
    /// The part of the report that one person may see: their meetings or groups, the changes to
    /// those, and the outcome of their own requests. It omits costs, reasons that would reveal
    /// other people's availability, and other people's requests.
    #[must_use]
    pub fn agenda(&self, person: &str) -> Self {
        let key = fold(person);
        let declined = (self.declined.iter().chain(&self.lapsed)).flat_map(|it| &it.people);
        let names = self
            .bookings()
            .iter()
            .flat_map(Booking::concerned)
            .chain(declined);
        // An exact match takes precedence, because in a benchmark file names that differ only in
        // case are different people.
        let is_exact = names.clone().any(|name| name == person);
        let is_them = |name: &String| name == person || !is_exact && fold(name) == key;
        // If a request does not record who asked for it, every party is assumed to have asked.
        let own_wish = |asked_by: &[Wish], party: Option<&String>| -> Vec<Wish> {
            let assumed = party.filter(|_| asked_by.is_empty()).map(|name| Wish {
                name: name.clone(),
                rank: None,
            });
            asked_by
                .iter()
                .filter(|it| is_them(&it.name))
                .cloned()
                .chain(assumed)
                .collect()
        };
        let as_shown = |booking: &Booking| Booking {
            value: None,
            hides_value: booking.is_request(),
            asked_by: own_wish(
                &booking.asked_by,
                booking
                    .value
                    .and_then(|_| booking.parties().find(|it| is_them(it))),
            ),
            optional: booking
                .optional
                .iter()
                .filter(|it| is_them(it))
                .cloned()
                .collect(),
            people: (booking.people.iter())
                .filter(|it| is_them(it) || !self.is_lane(it))
                .cloned()
                .collect(),
            ..booking.clone()
        };
        let own = |bookings: &[Booking]| -> Vec<Booking> {
            let attended = bookings.iter().filter(|it| it.concerned().any(is_them));
            attended.map(as_shown).collect()
        };
        let if_asked = |it: &Declined| {
            let asked_by = own_wish(&it.asked_by, Some(it.people.iter().find(|it| is_them(it))?));
            (!asked_by.is_empty()).then(|| Declined {
                value: 0,
                asked_by,
                ..it.clone()
            })
        };
        let concerning =
            (self.changes.iter()).filter(|it| it.people.iter().chain(&it.also).any(is_them));
        let changes = concerning.map(|change| Change {
            reason: None,
            // A member of a group is not told who else lost or changed their seat.
            people: (change.people.iter())
                .filter(|name| !self.is_groups() || is_them(name))
                .cloned()
                .collect(),
            also: change
                .also
                .iter()
                .filter(|it| is_them(it))
                .cloned()
                .collect(),
            ..change.clone()
        });
        Self {
            version: self.version,
            event: self.event.clone(),
            timezone: self.timezone.clone(),
            agenda_of: Some(
                (names.clone())
                    .find(|name| is_them(name))
                    .map_or_else(|| person.to_owned(), Clone::clone),
            ),
            meetings: own(&self.meetings),
            declined: self.declined.iter().filter_map(if_asked).collect(),
            lapsed: self.lapsed.iter().filter_map(if_asked).collect(),
            groups: own(&self.groups),
            totals: self.totals.map(|_| Totals::default()),
            changes: changes.collect(),
            ..Self::default()
        }
    }
}
