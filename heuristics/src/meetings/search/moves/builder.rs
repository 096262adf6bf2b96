//! What all kinds of move ask while they are built: what is free, given the shifts so far.

use crate::meetings::search::{
    CellId, ClassId, Kind, Layout, Move, Price, ResourceId, Rng, Rules, Spot, State, Word,
};
use crate::{MeetingId, SlotId};

/// A choice of more classes than this is searched from a random one on.
const LONG_CHOICE: usize = 64;

/// Builds one move. Its methods give `None` where they find that the move cannot be made.
pub(crate) struct Builder<'s, 'a, W> {
    pub layout: &'a Layout<'a, W>,
    pub state: &'s State<'a, W>,
    pub rules: &'s Rules<'a, W>,
    pub rng: &'s mut Rng,
    pub built: &'s mut Move<W>,
    /// Where a move that must break no rule is priced as it grows.
    pub trial: &'s mut Price,
}

impl<W: Word> Builder<'_, '_, W> {
    /// Whether a meeting can move, and is not yet part of this move.
    pub(super) fn may_move(&self, meeting: MeetingId) -> bool {
        self.layout.needs[meeting].is_movable && self.built.shift_of(meeting).is_none()
    }

    /// Takes a meeting out if it may move, and gives the position of its shift.
    pub(super) fn lift(&mut self, meeting: MeetingId) -> Option<usize> {
        self.may_move(meeting)
            .then(|| self.built.lift(self.state, meeting))
    }

    #[inline(always)]
    fn used(&self, resource: ResourceId, day: u32) -> W {
        let (kept, given) = self
            .built
            .taken(self.state, self.layout.calendar.agenda(resource, day));
        kept | given
    }

    /// Where on `day` a meeting may start without a clash for its attendees.
    #[inline(always)]
    pub(crate) fn free_starts(&self, meeting: MeetingId, day: u32) -> W {
        let mut used = W::ZERO;
        for &person in self.layout.attendees(meeting) {
            used |= self.used(person, day);
        }
        self.layout
            .avoiding(meeting, day, self.state.allowed_starts(meeting, day), used)
    }

    /// Whether the class of `spot` has a place left for all of its slots.
    #[inline(always)]
    pub(super) fn has_room(&self, spot: Spot) -> bool {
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
            Kind::Pool(_) => self.full_cell(spot).is_none(),
        }
    }

    fn full_cell(&self, spot: Spot) -> Option<CellId> {
        self.rules.pools.full_cell(self.layout, spot, self.built)
    }

    /// A class with room for a meeting in the slots of `wish`: its published one, that of `wish`,
    /// that of another meeting of its course, or else the tightest fit.
    pub(super) fn free_class(&mut self, meeting: MeetingId, wish: Spot) -> Option<Spot> {
        let (layout, choice) = (self.layout, self.layout.classes.choice(meeting));
        let serving = |this: &Self, class| {
            Some(Spot { class, ..wish }).filter(|&spot| choice.allows(class) && this.has_room(spot))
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
        // Where the location matters, the tightest fit must not be the only one ever tried.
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
        spots.find(|&spot| self.has_room(spot))
    }

    /// Puts a lifted meeting at `start`, in the class `wish` or another, if all that it needs is
    /// free there.
    pub(super) fn put_if_free(&mut self, shift: usize, start: SlotId, wish: ClassId) -> Option<()> {
        let meeting = self.built.shifts[shift].meeting;
        let (day, bit) = self.layout.calendar.locate(start);
        self.free_starts(meeting, day).has(bit).then_some(())?;
        let spot = self.free_class(meeting, self.layout.spot(meeting, start, wish))?;
        self.built.put(self.state, shift, spot);
        Some(())
    }

    /// Builds the move that does no more than place a meeting that is left out.
    pub(crate) fn place(&mut self, meeting: MeetingId, start: SlotId, wish: ClassId) -> Option<()> {
        let shift = self.lift(meeting)?;
        let (day, bit) = self.layout.calendar.locate(start);
        self.free_starts(meeting, day).has(bit).then_some(())?;
        let wish = self.layout.spot(meeting, start, wish);
        let serves = self.layout.classes.choice(meeting).allows(wish.class) && self.has_room(wish);
        let spot = if serves {
            wish
        } else {
            self.free_class(meeting, wish)?
        };
        self.built.put(self.state, shift, spot);
        Some(())
    }

    /// A meeting in the class of `spot` that is in the way of one more.
    pub(super) fn occupant(&mut self, spot: Spot) -> Option<MeetingId> {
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
            Kind::Pool(_) => self
                .rules
                .pools
                .culprit(self.state, self.full_cell(spot)?, self.rng),
        }
    }
}
