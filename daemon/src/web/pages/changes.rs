//! Changes, as a list and as marks on the meetings that they concern.

use std::collections::HashMap;

use convene_formats::{Booking, Change, ChangeKind, Report, labels};
use maud::{Markup, html};

use super::agenda::linked;
use super::words::{sentence, some_of};

/// The changes that led to a schedule, by the id of their meeting or group.
pub(super) struct Changed<'a>(HashMap<&'a str, Vec<&'a Change>>);

impl<'a> Changed<'a> {
    /// `changes` must have the latest first.
    pub(super) fn new(changes: impl IntoIterator<Item = &'a Change>) -> Self {
        let mut by_id: HashMap<_, Vec<_>> = HashMap::new();
        for change in changes {
            by_id.entry(&*change.id).or_default().push(change);
        }
        Self(by_id)
    }

    /// A short label for the latest change to a booking. With a `viewer`, only changes that concern
    /// them count.
    pub(super) fn of(&self, booking: &Booking, viewer: Option<&str>) -> Option<&'static str> {
        let concerns = |it: &&&Change| {
            viewer.is_none_or(|name| it.people.iter().chain(&it.also).any(|it| it == name))
        };
        let change = self.0.get(&*booking.id)?.iter().find(concerns)?;
        // The booking still exists, so a cancellation means that only some of its people were
        // removed.
        Some(
            change
                .to
                .as_ref()
                .map_or("Changed", |_| label(change.change)),
        )
    }
}

fn label(kind: ChangeKind) -> &'static str {
    match kind {
        ChangeKind::MovedPlace => "New place",
        ChangeKind::Added => "New",
        ChangeKind::Cancelled => "Cancelled",
        _ => "Moved",
    }
}

/// Some of the changes of `report`, as the organiser reads them.
pub(super) fn list(report: &Report, changes: &[Change], pages: Option<&str>) -> Markup {
    let way = labels::ways(report);
    html! {
        ul.rows.changes {
            @for change in changes {
                @let [from, to] = way(change);
                li {
                    span.tag.bad[change.to.is_none()].change[change.to.is_some()] { (label(change.change)) }
                    strong { (linked(&title(report, change), &change.id, pages)) }
                    span.way {
                        @if let Some(from) = &from { del { (from) } }
                        @if change.from.is_some() && change.to.is_some() { " → " }
                        @if let Some(to) = &to { ins { (to) } }
                    }
                    @if let Some(reason) = &change.reason { small { (sentence(reason)) } }
                }
            }
        }
    }
}

fn title(report: &Report, change: &Change) -> String {
    let mut booking = Booking::default();
    booking.id.clone_from(&change.id);
    booking.title.clone_from(&change.title);
    booking.people.clone_from(&change.people);
    let people = some_of(&change.people);
    match (labels::subject(report, &booking), people.is_empty()) {
        (Some(subject), true) => subject.into(),
        (Some(subject), false) => format!("{subject}: {people}"),
        (None, _) => people,
    }
}
