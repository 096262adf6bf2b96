//! Updates an earlier schedule to people's current names.

use super::identity::is_given;
use crate::event::read::id_of_people;
use crate::names::fold;
use crate::{Event, Report};

/// `report` with each name that is listed under someone's `was` replaced, including in the ids that
/// were generated from it. Returns `None` if nobody has a former name.
pub(super) fn renamed(report: &Report, event: &Event) -> Option<Report> {
    if !event.people.has_former() {
        return None;
    }
    let mut report = report.clone();
    for booking in report.meetings.iter_mut().chain(&mut report.groups) {
        let id = rename(
            event,
            &booking.id,
            &mut booking.parties().cloned().collect::<Vec<_>>(),
        );
        for names in [
            &mut booking.people,
            &mut booking.chosen,
            &mut booking.teams,
            &mut booking.optional,
        ] {
            update(event, names);
        }
        update(event, booking.asked_by.iter_mut().map(|it| &mut it.name));
        let current = |(mut member, mut team)| {
            update(event, [&mut member, &mut team]);
            (member, team)
        };
        let team_of = std::mem::take(&mut booking.team_of);
        booking.team_of = team_of.into_iter().map(current).collect();
        if let Some(id) = id {
            let old = std::mem::replace(&mut booking.id, id);
            let first = booking.first_id.take().unwrap_or(old);
            booking.first_id = (fold(&first) != fold(&booking.id)).then_some(first);
        }
    }
    for unplaced in &mut report.unplaced {
        if let Some(id) = rename(event, &unplaced.id, &mut unplaced.people) {
            unplaced.id = id;
        }
    }
    for declined in report.declined.iter_mut().chain(&mut report.lapsed) {
        update(event, declined.asked_by.iter_mut().map(|it| &mut it.name));
        if let Some(id) = rename(event, &declined.id, &mut declined.people) {
            declined.id = id;
        }
    }
    Some(report)
}

/// Replaces each of `names` that is someone's former name.
fn update<'a>(event: &Event, names: impl IntoIterator<Item = &'a mut String>) {
    for name in names {
        if let Some(person) = event.people.successor(name) {
            event.people[person].clone_into(name);
        }
    }
}

/// Replaces former names in `people`. Returns the new id if `id` was generated from their names.
pub(super) fn rename(event: &Event, id: &str, people: &mut [String]) -> Option<String> {
    if !people.iter().any(|it| event.people.successor(it).is_some()) {
        return None;
    }
    let before = id_of_people(people.iter().map(String::as_str));
    update(event, &mut *people);
    let rest = id.strip_prefix(&before)?;
    // In a generated id, the names can be followed only by a number or by the date of a class.
    let is_made_up = (rest.is_empty() || rest.starts_with([' ', '/', '@']))
        && !rest.contains(char::is_alphabetic)
        && !is_given(event, id);
    is_made_up.then(|| id_of_people(people.iter().map(String::as_str)) + rest)
}
