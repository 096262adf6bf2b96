//! Gives each meeting one place of its class, so that people stay seated where they can.

use super::layout::Classes;
use super::{ClassId, IdVec, Layout, ResourceId, Seated, Spot, Word};
use crate::collections::{IndexLists, NONE};
use crate::meetings::{Candidates, Placement, Problem, Schedule};
use crate::{MeetingId, PlaceId, SlotId};

/// Turns spots and `seated` attendees into a schedule with concrete places.
///
/// Slots are processed in order, so a place that is free when a meeting first needs it stays free
/// for that meeting. In each slot, meetings first get their published places, and then the places
/// where their attendees already sit.
pub(super) fn name_places<W: Word>(
    layout: &Layout<W>,
    spots: &IdVec<MeetingId, Spot>,
    seated: &Seated,
) -> Schedule {
    let (problem, classes) = (layout.problem, &layout.classes);
    let unnamed = |spot: &Spot| Placement {
        slot: spot.start,
        place: None,
    };
    let mut naming = Naming {
        layout,
        seated,
        problem,
        classes,
        spots,
        schedule: spots
            .iter()
            .map(|spot| spot.is_placed().then(|| unnamed(spot)))
            .collect(),
        free_from: IdVec::filled(problem.places.len(), SlotId(0)),
        seat: IdVec::filled(problem.people.len(), (SlotId(NONE), PlaceId(0))),
        next: IdVec::filled(classes.all.len(), (SlotId(NONE), 0)),
        wishes: Vec::new(),
    };
    if !problem.places.is_empty() {
        let placed = spots.entries().filter(|(_, spot)| spot.is_placed());
        // A meeting is never processed before `now`, so that the frozen meetings get their places
        // first.
        let due = |(meeting, &spot): (_, &Spot)| {
            (
                layout
                    .claims_from(meeting, spot)
                    .max(problem.now)
                    .min(spot.start),
                meeting,
            )
        };
        let starting = IndexLists::new(problem.slots.len(), placed.map(due));
        for slot in problem.slots.ids() {
            naming.name_slot(slot, starting.of(slot));
        }
    }
    let candidates = Candidates::new(problem);
    naming.schedule.resize(candidates.schedule_len(), None);
    for &meeting in layout
        .movable
        .iter()
        .filter(|&&it| layout.needs[it].has_picks() && spots[it].is_placed())
    {
        candidates.pick(
            &mut naming.schedule,
            meeting,
            &layout.picked(seated, meeting),
        );
    }
    naming.schedule
}

struct Naming<'a, W> {
    layout: &'a Layout<'a, W>,
    seated: &'a Seated,
    problem: &'a Problem,
    classes: &'a Classes,
    spots: &'a IdVec<MeetingId, Spot>,
    schedule: Schedule,
    /// The slot from which each place is free.
    free_from: IdVec<PlaceId, SlotId>,
    /// For each person, the slot after their latest meeting, and its place.
    seat: IdVec<ResourceId, (SlotId, PlaceId)>,
    /// For each class, the current slot and the index of the first place that may still be free in
    /// it.
    next: IdVec<ClassId, (SlotId, usize)>,
    wishes: Vec<Wish>,
}

/// A meeting, a place, and how many of its attendees would stay seated there.
type Wish = (MeetingId, PlaceId, u32);

impl<W: Word> Naming<'_, W> {
    fn name_slot(&mut self, slot: SlotId, meetings: &[MeetingId]) {
        for &meeting in meetings {
            if let Some(frozen) = self.problem.frozen(meeting) {
                frozen
                    .place
                    .into_iter()
                    .for_each(|place| self.give(meeting, place));
            } else if let Some(place) = self.published_place(meeting) {
                self.grant(meeting, place);
            }
        }
        if slot < self.problem.now {
            return;
        }
        self.grant_wishes(meetings);
        for &meeting in meetings {
            let class = self.spots[meeting].class;
            if self.next[class].0 != slot {
                self.next[class] = (slot, 0);
            }
            while !self.is_named(meeting) {
                let next = &mut self.next[class].1;
                let Some(&place) = self.classes.all[class].places.get(*next) else {
                    break;
                };
                *next += 1;
                self.grant(meeting, place);
            }
        }
    }

    /// Matches meetings to the places where their attendees already sit. For meetings of two, the
    /// wishes form paths and cycles, so granting them greedily from the ends gives a maximum
    /// matching.
    fn grant_wishes(&mut self, meetings: &[MeetingId]) {
        let mut wishes = std::mem::take(&mut self.wishes);
        wishes.clear();
        for &meeting in meetings {
            let start = self.spots[meeting].start;
            if self.layout.calendar.locate(start).1 > 0 {
                let seats = self
                    .layout
                    .attendees(self.seated, meeting)
                    .iter()
                    .map(|&it| self.seat[it]);
                wishes.extend(
                    seats
                        .filter(|seat| seat.0 == start)
                        .map(|seat| (meeting, seat.1, 1)),
                );
            }
        }
        wishes.retain(|&(meeting, place, _)| self.can_grant(meeting, place));
        wishes.sort_unstable();
        wishes.dedup_by(|next, wish| {
            let same = (next.0, next.1) == (wish.0, wish.1);
            wish.2 += u32::from(same);
            same
        });
        let mut by_place = wishes.clone();
        by_place.sort_unstable_by_key(|&(meeting, place, _)| (place, meeting));
        let mut order = wishes.clone();
        order.sort_by_cached_key(|&(meeting, place, heads)| {
            let rivals = equal_range(&by_place, place, |wish| wish.1).len();
            let others = equal_range(&wishes, meeting, |wish| wish.0).len();
            (std::cmp::Reverse(heads), rivals.min(others))
        });
        let mut pending = Vec::new();
        for &first in &order {
            pending.push(first);
            while let Some((meeting, place, heads)) = pending.pop() {
                if !self.grant(meeting, place) || heads > 1 {
                    continue;
                }
                // The wishes that competed with this one are gone, so their neighbours are now the
                // ends of paths.
                for rival in equal_range(&by_place, place, |wish| wish.1) {
                    pending.extend(equal_range(&wishes, rival.0, |wish| wish.0));
                }
                for other in equal_range(&wishes, meeting, |wish| wish.0) {
                    pending.extend(equal_range(&by_place, other.1, |wish| wish.1));
                }
            }
        }
        self.wishes = wishes;
    }

    fn published_place(&self, meeting: MeetingId) -> Option<PlaceId> {
        let published = self.problem.meetings[meeting.index()].published?;
        published
            .place
            .filter(|_| published.slot == Some(self.spots[meeting].start))
    }

    fn is_named(&self, meeting: MeetingId) -> bool {
        self.schedule[meeting.index()].is_some_and(|at| at.place.is_some())
    }

    fn can_grant(&self, meeting: MeetingId, place: PlaceId) -> bool {
        let spot = self.spots[meeting];
        !self.is_named(meeting)
            && self.classes.of(Some(place)) == Some(spot.class)
            && self.free_from[place] <= self.layout.claims_from(meeting, spot)
            && !self.classes.closed[place].contains(spot.start)
    }

    fn grant(&mut self, meeting: MeetingId, place: PlaceId) -> bool {
        let granted = self.can_grant(meeting, place);
        if granted {
            self.give(meeting, place);
        }
        granted
    }

    fn give(&mut self, meeting: MeetingId, place: PlaceId) {
        let Spot {
            start: slot, end, ..
        } = self.spots[meeting];
        self.schedule[meeting.index()] = Some(Placement {
            slot,
            place: Some(place),
        });
        self.free_from[place] = self.free_from[place].max(end);
        for &person in self.layout.attendees(self.seated, meeting) {
            self.seat[person] = (end, place);
        }
    }
}

/// The wishes whose key is `key`. They must be sorted by the key that `of` extracts.
fn equal_range<K: Ord + Copy>(wishes: &[Wish], key: K, of: impl Fn(&Wish) -> K) -> &[Wish] {
    let rest = &wishes[wishes.partition_point(|wish| of(wish) < key)..];
    &rest[..rest.partition_point(|wish| of(wish) == key)]
}
