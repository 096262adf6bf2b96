//! The ways in which a groups schedule can break a hard rule.

use crate::{PersonId, PlaceId, SlotId};

/// A broken rule. A `group` is an index in the schedule.
#[derive(Clone, Debug, PartialEq, Eq, strum::EnumCount)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Fault {
    /// The event has no such slot, place or person.
    OutOfRange { group: usize },
    /// It lists one person twice.
    ListedTwice { group: usize, person: PersonId },
    /// Its `size` is below the least or above the greatest.
    WrongSize { group: usize, size: u32 },
    /// A member cannot attend in its slot.
    PersonNotFree { group: usize, person: PersonId },
    /// It has no place, in an event that has places.
    NoPlace { group: usize },
    /// Its place cannot be used in its slot.
    PlaceUnavailable { group: usize, place: PlaceId },
    /// It has `size` members, and its place seats `capacity`.
    OverCapacity {
        group: usize,
        place: PlaceId,
        size: u32,
        capacity: u32,
    },
    /// It has two people who must be kept apart.
    NotApart { group: usize, people: [PersonId; 2] },
    /// The member `present` must attend together with `absent`, who is not a member.
    NotTogether {
        group: usize,
        present: PersonId,
        absent: PersonId,
    },
    /// A person is in two groups at once.
    PersonClash {
        person: PersonId,
        groups: [usize; 2],
    },
    /// A place holds two groups at once.
    PlaceClash { place: PlaceId, groups: [usize; 2] },
    /// A person has `count` groups on `day`, which is more than `limit`.
    TooManyInADay {
        person: PersonId,
        day: u32,
        count: u32,
        limit: u32,
    },
    /// The groups of a slot that has begun are not the published ones.
    PastChanged { slot: SlotId },
    /// Its `continues` is not a published group of the same slot, or another group also continues
    /// that one.
    WrongContinuation { group: usize },
    /// It has none of the hosts, in an event whose groups need one.
    NoHost { group: usize },
}
