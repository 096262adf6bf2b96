//! Dense indices, one type for each kind of thing.

/// An index with a type of its own.
pub(crate) trait Id: Copy {
    fn position(self) -> usize;
    fn at(position: usize) -> Self;
}

impl Id for u32 {
    #[inline(always)]
    fn position(self) -> usize {
        self as usize
    }

    #[inline(always)]
    fn at(position: usize) -> Self {
        position as u32
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $visibility:vis $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name($visibility u32);

        impl $name {
            /// The id of the item at `index`.
            $visibility const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Where the item is in its list, from 0.
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::ids::Id for $name {
            #[inline(always)]
            fn position(self) -> usize {
                self.index()
            }

            #[inline(always)]
            fn at(position: usize) -> Self {
                Self::new(position)
            }
        }
    )*};
}

pub(crate) use ids;

ids! {
    /// Anything that cannot be in two meetings at once: a company, a teacher, a class.
    pub PersonId;
    /// A meeting, or one occurrence of a course.
    pub MeetingId;
    /// A slot, counted across the whole event in time order.
    pub SlotId;
    /// One table, room or booth.
    pub PlaceId;
    /// A type of place, such as a hall or a lab.
    pub PlaceTypeId;
    /// A site that people travel to and from.
    pub LocationId;
    /// A set of meetings that should spread over days and share a place.
    pub CourseId;
}
