//! Dense indices, one type for each kind of thing.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The id of the item at `index`.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Where the item is in its list, from 0.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// Anything that cannot be in two meetings at once: a company, a teacher, a class.
    PersonId;
    /// A meeting, or one occurrence of a course.
    MeetingId;
    /// A slot, counted across the whole event in time order.
    SlotId;
    /// One table, room or booth.
    PlaceId;
    /// A type of place, such as a hall or a lab.
    PlaceTypeId;
    /// A site that people travel to and from.
    LocationId;
    /// A set of meetings that should spread over days and share a place.
    CourseId;
}
