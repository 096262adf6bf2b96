//! Records an earlier schedule in a problem as its published schedule, and preserves the bookings
//! that have begun.

use std::sync::Arc;

use convene_heuristics::groups::{self, Group};
use convene_heuristics::meetings::{self, Published};
use convene_heuristics::{MeetingId, PersonId, PlaceId, Problem, SlotId, SlotSet, Span};
use jiff::Timestamp;
use rustc_hash::FxHashMap;

use super::{Clock, identity, renaming};
use crate::{Booking, Event, Names, Report};

/// The schedule that attendees have.
#[derive(Clone, Debug)]
pub(super) struct Earlier {
    pub(super) report: Arc<Report>,
    /// The bookings that have begun, with current slot numbers. Every result repeats them
    /// unchanged, even if the event has changed since.
    pub(super) past: Vec<Booking>,
    /// The position in `report` of each of the problem's published groups.
    pub(super) groups: Vec<usize>,
    /// See [`Booking::first_id`].
    pub(super) first_ids: FxHashMap<MeetingId, String>,
}

impl Earlier {
    /// Updates `report` to people's current names, and gives the event's meetings the ids that they
    /// have in it. `now` is on the event's clock.
    pub(super) fn align(
        report: Arc<Report>,
        event: &mut Event,
        now: Option<Timestamp>,
    ) -> Arc<Report> {
        let report = renaming::renamed(&report, event).map_or(report, Arc::new);
        if let Some(ids) = identity::ids_after(&report, event, now) {
            event.meetings = ids;
        }
        report
    }

    /// Records `report` in the event's problem. It must already be [aligned](Self::align) with the
    /// event.
    pub(super) fn impose(report: Arc<Report>, event: &mut Event, now: Option<Timestamp>) -> Self {
        let clock = Clock::new(&event.timeline);
        let bookings = match event.problem {
            Problem::Meetings(_) => &report.meetings,
            Problem::Groups(_) => &report.groups,
        };
        let resolved = bookings.iter().map(|booking| Resolved {
            booking,
            slot: clock.slot(booking),
            place: (booking.place.as_ref()).and_then(|place| event.places.find(place)),
            began: now.is_some_and(|now| clock.began(booking, now)),
        });
        let resolved: Vec<_> = resolved.collect();
        let past = resolved
            .iter()
            .filter(|it| it.began)
            .map(Resolved::renumbered);
        let past = past.collect();
        let names = (&event.meetings, &event.people);
        let (mut groups, mut slotless) = (Vec::new(), Vec::new());
        match &mut event.problem {
            Problem::Meetings(problem) => {
                slotless = publish_meetings(&resolved, problem, names, &clock);
            }
            Problem::Groups(problem) => {
                groups = publish_groups(&resolved, problem, names.1, &clock);
            }
        }
        keep_make_ups_as_published(event);
        if !slotless.is_empty() {
            // These meetings have been held, and must not be placed again.
            slotless.sort_unstable();
            event.retain_meetings(|meeting| slotless.binary_search(&meeting).is_err());
        }
        let first_id = |it: &Booking| {
            it.first_id
                .clone()
                .and_then(|first| Some((event.meetings.find(&it.id)?, first)))
        };
        Self {
            first_ids: report.meetings.iter().filter_map(first_id).collect(),
            report,
            past,
            groups,
        }
    }
}

/// Drops the order between make-up classes that were published out of order, so that a repair does
/// not move them for that alone.
fn keep_make_ups_as_published(event: &mut Event) {
    let Problem::Meetings(problem) = &mut event.problem else {
        return;
    };
    for (index, _) in event
        .entries
        .iter()
        .enumerate()
        .filter(|it| it.1.make_up.is_some())
    {
        let mut after = std::mem::take(&mut problem.meetings[index].after);
        let slot = |index: usize| problem.meetings[index].published.and_then(|it| it.slot);
        after.retain(|first| {
            slot(first.index())
                .zip(slot(index))
                .is_none_or(|(first, own)| first < own)
        });
        problem.meetings[index].after = after;
    }
}

/// An earlier booking, with its slot and place in the current event if those still exist.
#[derive(Clone, Copy)]
struct Resolved<'a> {
    booking: &'a Booking,
    slot: Option<SlotId>,
    place: Option<PlaceId>,
    began: bool,
}

impl Resolved<'_> {
    fn people(&self, names: &Names<PersonId>) -> Vec<PersonId> {
        let known = self.booking.people.iter().filter_map(|it| names.find(it));
        let mut people: Vec<_> = known.collect();
        people.sort_unstable();
        people.dedup();
        people
    }

    /// The attendees who were picked. A schedule from a sheet does not record that, so any attendee
    /// who is a candidate counts as picked.
    fn picks(&self, meeting: &meetings::Meeting, names: &Names<PersonId>) -> Box<[PersonId]> {
        if meeting.choose.is_empty() {
            return Box::default();
        }
        let people = self.people(names).into_iter();
        let chosen = self.booking.chosen.iter().filter_map(|it| names.find(it));
        let was_picked = |&person: &PersonId| {
            meeting
                .candidates()
                .chain(chosen.clone())
                .any(|it| it == person)
        };
        people
            .filter(|it| {
                was_picked(it) && !meeting.people.contains(it) && !meeting.optional.contains(it)
            })
            .collect()
    }

    fn renumbered(&self) -> Booking {
        let mut booking = self.booking.clone();
        if let Some(slot) = self.slot {
            let more = (booking.last_slot).map(|last| last.saturating_sub(booking.slot));
            booking.slot = slot.0 + 1;
            booking.last_slot = more.map(|more| booking.slot.saturating_add(more));
        }
        booking
    }

    /// The slots from `now` on that the booking still occupies.
    fn remainder(&self, now: SlotId, clock: &Clock) -> SlotSet {
        SlotSet::from_runs([clock.until_end(now, self.booking)])
    }
}

/// Records the bookings as the meetings' published times and places. Returns the meetings that
/// began in a slot which no longer exists.
fn publish_meetings(
    resolved: &[Resolved],
    problem: &mut meetings::Problem,
    (ids, people): (&Names<MeetingId>, &Names<PersonId>),
    clock: &Clock,
) -> Vec<MeetingId> {
    let mut slotless = Vec::new();
    for resolved in resolved {
        let (id, Resolved { slot, place, .. }) = (ids.find(&resolved.booking.id), *resolved);
        let meeting = id.map(|id| &mut problem.meetings[id.index()]);
        match (meeting, slot) {
            (Some(meeting), _) if !resolved.began => {
                meeting.published = Some(Published { slot, place });
                meeting.published_picks = resolved.picks(meeting, people);
            }
            (None, _) if !resolved.began => {}
            (Some(meeting), Some(first)) => {
                meeting.published = Some(Published { slot, place });
                if !resolved.booking.people.is_empty() {
                    let (picks, all) = (resolved.picks(meeting, people), resolved.people(people));
                    meeting.optional = meeting
                        .optional
                        .iter()
                        .copied()
                        .filter(|it| !all.contains(it))
                        .collect();
                    meeting.people = all.into_iter().filter(|it| !picks.contains(it)).collect();
                    meeting.published_picks = picks;
                }
                if let length @ 1.. = clock.until_end(first, resolved.booking).len() {
                    meeting.duration = Span::Slots(length as u32);
                }
            }
            // The booking has begun, but its meeting or its slot is gone. It still occupies its
            // people and its place until it ends.
            _ => {
                slotless.extend(id);
                let remainder = resolved.remainder(problem.now, clock);
                for person in resolved.people(people) {
                    let busy = &mut problem.people[person.index()].busy;
                    *busy = busy.union(&remainder);
                }
                if let Some(place) = place {
                    let taken = &mut problem.places[place.index()].unavailable;
                    *taken = taken.union(&remainder);
                }
            }
        }
    }
    slotless
}

/// Records the bookings as the problem's published groups. Returns the position in `resolved` of
/// each group that was recorded.
fn publish_groups(
    resolved: &[Resolved],
    problem: &mut groups::Problem,
    names: &Names<PersonId>,
    clock: &Clock,
) -> Vec<usize> {
    let mut positions = Vec::new();
    for (position, resolved) in resolved.iter().enumerate() {
        let people = resolved.people(names);
        match resolved.slot {
            Some(slot) if !people.is_empty() => {
                problem
                    .published
                    .push(Group::new(slot, resolved.place, people));
                positions.push(position);
            }
            _ if resolved.began => {
                let remainder = resolved.remainder(problem.now, clock);
                for person in &people {
                    let taken = &mut problem.people[person.index()].unavailable;
                    *taken = taken.union(&remainder);
                }
                if let Some(place) = resolved.place {
                    let taken = &mut problem.places[place.index()].unavailable;
                    *taken = taken.union(&remainder);
                }
                problem.met.push(people);
            }
            _ => {}
        }
    }
    positions
}
