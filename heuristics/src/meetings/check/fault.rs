//! The ways in which a schedule can break a hard rule.

use std::ops::Range;

use crate::meetings::Placement;
use crate::{MeetingId, PersonId, PlaceId, SlotId, Span};

/// A broken rule, with the people, places and slots that it concerns.
#[derive(Clone, Debug, PartialEq, Eq, strum::EnumCount)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Fault {
    /// The schedule has `found` entries for `expected` meetings.
    WrongLength { expected: usize, found: usize },
    /// The event has no such slot or place.
    OutOfRange { meeting: MeetingId },
    /// It began as `published`, and has been moved or left out.
    PastChanged {
        meeting: MeetingId,
        published: Placement,
    },
    /// It starts in a slot that has begun.
    InThePast { meeting: MeetingId, slot: SlotId },
    /// From `slot` it would run into a break or past the day.
    DoesNotFit { meeting: MeetingId, slot: SlotId },
    /// From `slot` it does not lie in its `within`.
    NotWithin { meeting: MeetingId, slot: SlotId },
    /// It does not start in the slot that it is pinned to.
    OffPinnedSlot { meeting: MeetingId, pin: SlotId },
    /// It is not in any place that it is pinned to. `pin` is the first of those.
    OffPinnedPlace { meeting: MeetingId, pin: PlaceId },
    /// An attendee is unavailable or busy in `slot`.
    PersonNotFree {
        meeting: MeetingId,
        person: PersonId,
        slot: SlotId,
    },
    /// It needs a place, and has none.
    NoPlace { meeting: MeetingId },
    /// Its place cannot be used in `slot`.
    PlaceUnavailable {
        meeting: MeetingId,
        place: PlaceId,
        slot: SlotId,
    },
    /// Its place is not of the type that it needs.
    WrongPlaceType { meeting: MeetingId, place: PlaceId },
    /// Its place is not at the location that it needs.
    WrongLocation { meeting: MeetingId, place: PlaceId },
    /// It needs `size` seats, and its place has `capacity`.
    OverCapacity {
        meeting: MeetingId,
        place: PlaceId,
        size: u32,
        capacity: u32,
    },
    /// The attendee `owner` has a booth, and `place` is no attendee's booth.
    AwayFromBooth {
        meeting: MeetingId,
        place: PlaceId,
        owner: PersonId,
    },
    /// Its place is the booth of `owner`, who does not attend.
    InAnothersBooth {
        meeting: MeetingId,
        place: PlaceId,
        owner: PersonId,
    },
    /// A person is in two meetings in `slot`.
    PersonClash {
        person: PersonId,
        meetings: [MeetingId; 2],
        slot: SlotId,
    },
    /// A place holds two meetings in `slot`.
    PlaceClash {
        place: PlaceId,
        meetings: [MeetingId; 2],
        slot: SlotId,
    },
    /// It starts before the end of a meeting that it must come `after`.
    OutOfOrder {
        meeting: MeetingId,
        after: MeetingId,
    },
    /// A person has less than the time that it `takes` to get from one meeting to another.
    NoTimeToTravel {
        person: PersonId,
        from: MeetingId,
        to: MeetingId,
        takes: Span,
    },
    /// A person spends all of `slots` in meetings, which is more than `limit` in a row.
    TooManyInARow {
        person: PersonId,
        slots: Range<u32>,
        limit: u32,
    },
    /// A person has `count` meetings on `day`, which is more than `limit`.
    TooManyInADay {
        person: PersonId,
        day: u32,
        count: u32,
        limit: u32,
    },
    /// A person or a team has `count` meetings in all, which is more than `limit`.
    TooManyMeetings {
        person: PersonId,
        count: u32,
        limit: u32,
    },
    /// The entry of its `choose` at index `pick` has `count` different people picked, which is not
    /// the number that it asks for.
    WrongPicks {
        meeting: MeetingId,
        pick: usize,
        count: u32,
    },
    /// It needs no place, and has one.
    NeedlessPlace { meeting: MeetingId, place: PlaceId },
    /// Its place is reserved for other meetings.
    PlaceReserved { meeting: MeetingId, place: PlaceId },
    /// A person has less than their `gap` between two meetings.
    NoGap {
        person: PersonId,
        from: MeetingId,
        to: MeetingId,
        gap: Span,
    },
    /// A place is empty between two meetings for less than the time that it `takes` to set up.
    NoTimeToSetUp {
        place: PlaceId,
        from: MeetingId,
        to: MeetingId,
        takes: Span,
    },
}
