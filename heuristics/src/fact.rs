//! The facts that a proof of infeasibility rests on.

use crate::{MeetingId, PersonId, PlaceId, SlotId, SlotSet};

/// Something that a meetings event asks for. A proof gives a few that cannot all hold.
#[derive(Clone, Debug, PartialEq, Eq, strum::EnumCount)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Fact {
    /// A person's `meetings` take `needs` slots, which is more than the `slots` that are open to
    /// them.
    PersonOverbooked {
        person: PersonId,
        meetings: Vec<MeetingId>,
        needs: u64,
        slots: SlotSet,
    },
    /// `meetings` can only be in `places` and in `slots`. Together they take `needs` slots, but
    /// those places have `room` for fewer.
    PlacesOverbooked {
        places: Vec<PlaceId>,
        meetings: Vec<MeetingId>,
        slots: SlotSet,
        needs: u64,
        room: u64,
    },
    /// A person attends `meetings`, one at a time.
    Attends {
        person: PersonId,
        meetings: Vec<MeetingId>,
    },
    /// A person is unavailable or busy in `slots`.
    NotFree { person: PersonId, slots: SlotSet },
    /// A meeting must start in `slot`.
    PinnedSlot { meeting: MeetingId, slot: SlotId },
    /// A meeting must be in `place`.
    PinnedPlace { meeting: MeetingId, place: PlaceId },
    /// A meeting must lie in `slots`.
    Within { meeting: MeetingId, slots: SlotSet },
    /// A meeting takes consecutive slots for its whole duration, within one day and with no break.
    Lasts { meeting: MeetingId },
    /// A meeting starts once the meeting that it comes `after` has ended.
    After {
        meeting: MeetingId,
        after: MeetingId,
    },
    /// Only `places` have the type, location and seats that a meeting needs and suit its attendees'
    /// booths. The list may be empty.
    Suits {
        meeting: MeetingId,
        places: Vec<PlaceId>,
    },
    /// `places` hold one meeting each at a time, while they are available.
    Places { places: Vec<PlaceId> },
    /// A person needs time to travel between their meetings.
    Travels { person: PersonId },
    /// A person spends at most `limit` slots in a row in meetings.
    MaxInARow { person: PersonId, limit: u32 },
    /// A person has at most `limit` meetings a day.
    MaxPerDay { person: PersonId, limit: u32 },
    /// People's counts of idle periods differ by at most `limit`.
    Fairness { limit: u32 },
    /// A person has from `least` to `most` idle periods, wherever their meetings are.
    IdlePeriods {
        person: PersonId,
        least: u32,
        most: u32,
    },
    /// A meeting began in `slot`, and stays there.
    Begun { meeting: MeetingId, slot: SlotId },
    /// The slots before `now` have begun, and take no more meetings.
    Past { now: SlotId },
    /// A person or a team has at most `limit` meetings in all.
    MaxMeetings { person: PersonId, limit: u32 },
    /// A person needs their gap between two meetings.
    Gap { person: PersonId },
    /// A meeting needs the attendees that its `choose` asks for.
    Picks { meeting: MeetingId },
    /// `places` stand empty before a meeting for the time that it takes to set up.
    Setup { places: Vec<PlaceId> },
}
