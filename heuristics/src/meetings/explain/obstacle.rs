//! What can stand in a meeting's way.

use crate::{MeetingId, PersonId, PlaceId, SlotId, SlotSet};

/// Why a meeting has no place in a schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unplaced {
    /// The meeting.
    pub meeting: MeetingId,
    /// What is in its way, starting with its own rules. Each obstacle rules out some of the starts
    /// that the earlier ones left. Together they rule out every start, unless the last is
    /// [`Obstacle::Fits`].
    pub obstacles: Vec<Obstacle>,
}

/// Something in a meeting's way. Unless a variant says otherwise, `slots` are the starts that it
/// rules out.
#[derive(Clone, Debug, PartialEq, Eq, strum::EnumCount)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Obstacle {
    /// It must start in `slot`.
    PinnedSlot { slot: SlotId },
    /// It must lie in `slots`.
    Within { slots: SlotSet },
    /// Those slots have begun.
    Past { slots: SlotSet },
    /// It would run into a break or past the day.
    TooLong { slots: SlotSet },
    /// No place has the type, location and seats that it needs and suits its attendees' booths. If
    /// it is `pinned`, only the pinned places were considered.
    NoSuitablePlace { pinned: Option<PlaceId> },
    /// An attendee is unavailable or busy.
    NotFree { person: PersonId, slots: SlotSet },
    /// It must come after `meeting`.
    After { meeting: MeetingId, slots: SlotSet },
    /// It must come before `meeting`.
    Before { meeting: MeetingId, slots: SlotSet },
    /// An attendee is in other meetings, of which `meetings` are the first few.
    InMeetings {
        person: PersonId,
        meetings: Vec<MeetingId>,
        count: usize,
        slots: SlotSet,
    },
    /// An attendee has `limit` meetings on those days already.
    MaxPerDay {
        person: PersonId,
        limit: u32,
        slots: SlotSet,
    },
    /// An attendee would spend more than `limit` slots in a row in meetings.
    MaxInARow {
        person: PersonId,
        limit: u32,
        slots: SlotSet,
    },
    /// The `count` places that suit it are taken, unavailable or being set up. `places` are the
    /// first few.
    PlacesTaken {
        places: Vec<PlaceId>,
        count: usize,
        slots: SlotSet,
    },
    /// An attendee would have too little time to travel.
    Travel { person: PersonId, slots: SlotSet },
    /// Nothing keeps it from starting in `slot`.
    Fits { slot: SlotId },
    /// An attendee or a team has already reached their `limit` of meetings.
    MaxMeetings { person: PersonId, limit: u32 },
    /// An attendee would not have their gap before or after another meeting.
    Gap { person: PersonId, slots: SlotSet },
    /// Too few of the candidates could attend.
    NobodyToPick { slots: SlotSet },
}
