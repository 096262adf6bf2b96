//! The indices that only the search has.

crate::ids::ids! {
    /// A class of places that no rule tells apart.
    pub(super) ClassId;
    /// Anything that can never be booked twice. People come first, under their own numbers, and
    /// then the single rooms.
    pub(super) ResourceId;
    /// One day of one resource.
    pub(super) AgendaId;
    /// One slot of one pool of places.
    pub(super) CellId;
    /// One `after` between two meetings.
    pub(super) OrderId;
    /// One attendee's position in a meeting for which people are picked.
    pub(super) SeatId;
    /// One 64-bit word of a bit set of people.
    pub(super) WordId;
}

impl ClassId {
    /// The class of a meeting that has no place.
    pub(super) const NO_PLACE: Self = Self(0);
}
