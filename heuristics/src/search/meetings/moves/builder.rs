//! The queries and steps that all kinds of move share. Each takes into account the shifts that the
//! move has so far.

use crate::search::meetings::{
    CellId, ClassId, Kind, Layout, Move, Price, ResourceId, Rng, Rules, Shift, Spot, State, Word,
};
use crate::{MeetingId, PersonId, SlotId};

/// If a meeting can use more classes than this, the search for a free one starts at a random class.
const LONG_CHOICE: usize = 64;

/// Builds one move. Its methods return `None` when they find that the move cannot be made.
pub(crate) struct Builder<'s, 'a, W> {
    pub layout: &'a Layout<'a, W>,
    pub state: &'s State<'a, W>,
    pub rules: &'s Rules<'a, W>,
    pub rng: &'s mut Rng,
    pub built: &'s mut Move<W>,
    /// Scratch space for checking the partial move, when `keeps_rules` forbids breaking any rule.
    pub trial: &'s mut Price,
    pub keeps_rules: bool,
}

impl<W: Word> Builder<'_, '_, W> {
    /// Whether a meeting can move, and is not yet part of this move.
    pub(super) fn may_move(&self, meeting: MeetingId) -> bool {
        self.layout.needs[meeting].is_movable && self.built.shift_of(meeting).is_none()
    }

    /// Lifts a meeting if it may move, and returns the index of its shift.
    pub(super) fn lift(&mut self, meeting: MeetingId) -> Option<usize> {
        self.may_move(meeting)
            .then(|| self.built.lift(self.state, meeting))
    }

    #[inline(always)]
    pub(super) fn used(&self, resource: ResourceId, day: u32) -> W {
        let (kept, given) = self
            .built
            .taken(self.state, self.layout.calendar.agenda(resource, day));
        kept | given
    }

    /// Who attends a meeting once the move so far is made.
    pub(super) fn attendees(&self, meeting: MeetingId) -> &[ResourceId] {
        self.layout.attendees(self.built.seated(), meeting)
    }

    #[inline(always)]
    pub(super) fn suits(&self, meeting: MeetingId, class: ClassId) -> bool {
        self.layout.suits(self.built.seated(), meeting, class)
    }

    /// The starts on `day` at which a meeting's fixed attendees are free, and each of its picks has
    /// a free candidate.
    #[inline(always)]
    pub(crate) fn free_starts(&self, meeting: MeetingId, day: u32) -> W {
        let mut used = W::ZERO;
        for &person in self.layout.people(meeting) {
            used |= self.used(person, day);
        }
        let starts =
            (self.layout).avoiding(meeting, day, self.state.allowed_starts(meeting, day), used);
        if self.layout.needs[meeting].has_picks() {
            self.with_candidates(meeting, day, starts)
        } else {
            starts
        }
    }

    /// Whether the class of `spot` has a place left for a meeting there.
    #[inline(always)]
    pub(super) fn has_room(&self, meeting: MeetingId, spot: Spot) -> bool {
        match self.layout.classes.kind(spot.class) {
            Kind::Unlimited => true,
            Kind::Room(room) => {
                let (day, mask) = self.layout.calendar.mask::<W>(spot);
                let closed = self
                    .layout
                    .blocked
                    .of(self.layout.calendar.agenda(room, day));
                !((self.used(room, day) | closed) & mask).any()
            }
            Kind::Pool(_) => self.full_cell(meeting, spot).is_none(),
        }
    }

    fn full_cell(&self, meeting: MeetingId, spot: Spot) -> Option<CellId> {
        self.rules
            .pools
            .full_cell(self.layout, meeting, spot, self.built)
    }

    /// Finds a class with room for a meeting in the slots of `wish`. It tries the published class,
    /// the class of `wish`, the class of another meeting of the course, and then the rest by
    /// tightest fit.
    pub(super) fn free_class(&mut self, meeting: MeetingId, wish: Spot) -> Option<Spot> {
        let (layout, choice) = (self.layout, self.layout.classes.choice(meeting));
        let serving = |this: &Self, class| {
            Some(Spot { class, ..wish })
                .filter(|&spot| this.suits(meeting, class) && this.has_room(meeting, spot))
        };
        let home = self.rules.published.class_at(meeting, wish.start);
        if let Some(spot) = home
            .and_then(|home| serving(self, home))
            .or_else(|| serving(self, wish.class))
        {
            return Some(spot);
        }
        if let Some(course) = self.rules.courses.of(meeting)
            && let Some(sibling) = self.rng.pick(layout.courses.of(course))
            && let Some(spot) = serving(self, self.state.spots[sibling].class)
        {
            return Some(spot);
        }
        // Where travel makes the location matter, start at random, so that other locations get
        // tried too.
        let classes = &choice.by_fit[..];
        let at_random = classes.len() > LONG_CHOICE || self.rules.travel.concerns(meeting);
        let (before, after) = classes.split_at(if at_random {
            self.rng.below(classes.len())
        } else {
            0
        });
        let mut spots = after
            .iter()
            .chain(before)
            .map(|&class| Spot { class, ..wish });
        spots.find(|&spot| self.has_room(meeting, spot) && self.suits(meeting, spot.class))
    }

    /// The spot of a lifted meeting from `start` in the class `wish`, if its attendees are free
    /// then. Picked attendees who are not free are replaced, and with `afresh` all are picked
    /// again. The class is not checked.
    pub(super) fn free_spot(
        &mut self,
        meeting: MeetingId,
        start: SlotId,
        wish: ClassId,
        afresh: bool,
    ) -> Option<Spot> {
        let (day, bit) = self.layout.calendar.locate(start);
        self.free_starts(meeting, day).has(bit).then_some(())?;
        let spot = self.layout.spot(meeting, start, wish);
        let has_picks = self.layout.needs[meeting].has_picks();
        (!has_picks || self.staff(meeting, self.layout.calendar.mask(spot), afresh)).then_some(spot)
    }

    /// Puts a lifted meeting at `start` if its attendees and some class are free then.
    /// [`Self::free_class`] chooses the class.
    pub(super) fn put_if_free(&mut self, shift: usize, start: SlotId, wish: ClassId) -> Option<()> {
        let Shift { meeting, from, .. } = self.built.shifts[shift];
        let wish = self.free_spot(meeting, start, wish, !from.is_placed())?;
        let spot = self.free_class(meeting, wish)?;
        self.built.put(self.state, shift, spot);
        Some(())
    }

    /// Builds a move that only places one left-out meeting. Unlike [`Self::put_if_free`], it
    /// prefers the class `wish` even to the published one, and keeps those `picked` where it can.
    pub(crate) fn place(
        &mut self,
        meeting: MeetingId,
        start: SlotId,
        wish: ClassId,
        picked: &[PersonId],
    ) -> Option<()> {
        let shift = self.lift(meeting)?;
        if !picked.is_empty() {
            self.seat(meeting, picked);
        }
        let mut spot = self.free_spot(meeting, start, wish, picked.is_empty())?;
        if !self.suits(meeting, wish) || !self.has_room(meeting, spot) {
            spot = self.free_class(meeting, spot)?;
        }
        self.built.put(self.state, shift, spot);
        Some(())
    }

    /// A meeting that would have to leave the class of `spot` to make room for `meeting` there.
    pub(super) fn occupant(&mut self, meeting: MeetingId, spot: Spot) -> Option<MeetingId> {
        match self.layout.classes.kind(spot.class) {
            Kind::Unlimited => None,
            Kind::Room(room) => {
                let (day, mask) = self.layout.calendar.mask::<W>(spot);
                let (kept, _) = self
                    .built
                    .taken(self.state, self.layout.calendar.agenda(room, day));
                (kept & mask)
                    .any()
                    .then(|| self.state.meeting_at(room, day, (kept & mask).first()))
            }
            Kind::Pool(_) => {
                self.rules
                    .pools
                    .culprit(self.state, self.full_cell(meeting, spot)?, self.rng)
            }
        }
    }
}
