//! Moves that change places and leave the times alone.

use super::Builder;
use crate::search::meetings::{ClassId, Spot, Word};
use crate::{CourseId, MeetingId};

/// The most meetings of a course that change room in one move.
const MOST_AT_ONCE: usize = 12;

impl<W: Word> Builder<'_, '_, W> {
    /// Draws another class for a placed meeting: that of another meeting of its course, or any that
    /// it can use.
    #[inline(always)]
    pub(super) fn other_class(&mut self, meeting: MeetingId) -> Option<ClassId> {
        let spots = &self.state.spots;
        if let Some(course) = self.rules.courses.of(meeting)
            && self.rng.percent(50)
        {
            let class = spots[self.rng.pick(self.layout.courses.of(course))?].class;
            if class != spots[meeting].class {
                return Some(class);
            }
        }
        // Drawing from a prefix of random length favours the tightest fits.
        let by_fit = &self.layout.classes.choice(meeting).by_fit;
        let among = self.rng.below(by_fit.len()) + 2;
        self.rng.pick(&by_fit[..among.min(by_fit.len())])
    }

    /// Moves a placed meeting to `class`. If the class is full, one of its occupants moves out,
    /// preferably to the class that was vacated.
    pub(crate) fn change_class(&mut self, meeting: MeetingId, class: ClassId) -> Option<()> {
        let from = self.state.spots[meeting];
        let to = Spot { class, ..from };
        (class != from.class && self.suits(meeting, class)).then_some(())?;
        let shift = self.vacate(meeting)?;
        let mut displaced = None;
        if !self.has_room(meeting, to) {
            let other = self.occupant(meeting, to)?;
            displaced = Some((self.vacate(other)?, other));
            self.has_room(meeting, to).then_some(())?;
        }
        self.built.shifts[shift].to = to;
        self.built.book_room::<true>(self.state, to);
        displaced.map_or(Some(()), |(shift, other)| {
            let class = from.class;
            self.give_a_place(
                shift,
                other,
                Spot {
                    class,
                    ..self.state.spots[other]
                },
            )
        })
    }

    /// Moves the meetings of a course to `class`.
    pub(super) fn change_course_class(&mut self, course: CourseId, class: ClassId) -> Option<()> {
        let meetings = self.layout.courses.of(course);
        let first = self
            .rng
            .below(meetings.len().saturating_sub(MOST_AT_ONCE) + 1);
        for &meeting in meetings[first..].iter().take(MOST_AT_ONCE) {
            let spot = self.state.spots[meeting];
            if spot.is_placed() && spot.class != class && self.may_move(meeting) {
                self.change_class(meeting, class)?;
            }
        }
        (!self.built.shifts.is_empty()).then_some(())
    }

    /// Takes a meeting out of its place, and leaves its attendees booked. Returns the index of its
    /// shift.
    fn vacate(&mut self, meeting: MeetingId) -> Option<usize> {
        self.may_move(meeting).then(|| {
            let from = self.state.spots[meeting];
            self.built.book_room::<false>(self.state, from);
            self.built.add(meeting, from, Spot::NOWHERE)
        })
    }

    /// Completes a shift with the slots of `wish` and a class that has room. The attendees must
    /// already be booked.
    #[inline(always)]
    pub(super) fn give_a_place(
        &mut self,
        shift: usize,
        meeting: MeetingId,
        wish: Spot,
    ) -> Option<()> {
        self.built.shifts[shift].to = Spot::NOWHERE;
        let to = self.free_class(meeting, wish)?;
        self.built.book_room::<true>(self.state, to);
        self.built.shifts[shift].to = to;
        self.built.shifts[shift].pair = None;
        Some(())
    }
}
