//! The pending move: a few shifts of meetings, and the agendas that they change.
//!
//! A move is built and priced without touching the state, which changes only if the move is
//! accepted.

use super::{
    Agenda, AgendaId, Booking, IdVec, Kind, ResourceId, SeatId, Seated, Spot, State, Word,
};
use crate::MeetingId;

/// One meeting's change of spot. Either end may be [`Spot::NOWHERE`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    pub meeting: MeetingId,
    pub from: Spot,
    pub to: Spot,
    /// Its two attendees, if it is already known to be a plain pair.
    pub pair: Option<[ResourceId; 2]>,
}

/// What a move does to one agenda.
#[derive(Clone, Copy, Debug)]
pub(super) struct Change<W> {
    pub agenda: AgendaId,
    pub resource: ResourceId,
    pub day: u32,
    pub before: Agenda<W>,
    /// The slots that meetings leave, and those that they enter. A slot can be in both.
    pub left: W,
    pub entered: W,
    continued: W,
}

impl<W: Word> Change<W> {
    /// A change that leaves the agenda as it is.
    #[inline(always)]
    pub(super) fn new(state: &State<W>, resource: ResourceId, day: u32) -> Self {
        let agenda = state.layout.calendar.agenda(resource, day);
        let before = state.agendas[agenda];
        Self {
            agenda,
            resource,
            day,
            before,
            left: W::ZERO,
            entered: W::ZERO,
            continued: before.continued,
        }
    }

    #[inline(always)]
    pub(super) fn after(&self) -> Agenda<W> {
        Agenda {
            used: self.before.used & !self.left | self.entered,
            continued: self.continued,
        }
    }

    /// How many more of `slots` are used after the change.
    #[inline(always)]
    pub(super) fn more_slots_in(&self, slots: W) -> i32 {
        (self.entered & slots).count() as i32 - (self.left & slots).count() as i32
    }

    /// How many more meetings overlap `slots` after the change.
    #[inline(always)]
    pub(super) fn more_meetings_in(&self, slots: W) -> i32 {
        self.after().touching(slots).count() as i32 - self.before.touching(slots).count() as i32
    }
}

pub(super) struct Move<W> {
    /// At most one shift for each meeting.
    pub shifts: Vec<Shift>,
    /// The changed agendas. A person whose two meetings only swap slots may have no entry.
    changes: Vec<Change<W>>,
    /// Each agenda's position in `changes`, counting from 1, or 0 if it has none.
    ranks: IdVec<AgendaId, u32>,
    /// Each meeting's position in `shifts`, in the same way. An extra last entry, which is never 0,
    /// lets [`Self::is_in_the_way`] handle a free slot without a branch.
    shift_ranks: IdVec<MeetingId, u8>,
    /// Who is seated after the move. `repicked` lists the seats that may differ from the state.
    seated: Seated,
    repicked: Vec<SeatId>,
}

impl<W: Word> Move<W> {
    pub(super) fn new(state: &State<W>) -> Self {
        let mut shift_ranks = IdVec::filled(state.spots.len(), 0);
        shift_ranks.push(u8::MAX);
        Self {
            shift_ranks,
            seated: state.seated.clone(),
            repicked: Vec::new(),
            shifts: Vec::new(),
            changes: Vec::new(),
            ranks: IdVec::filled(state.agendas.len(), 0),
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, state: &State<W>) {
        while let Some(seat) = self.repicked.pop() {
            self.seated[seat] = state.seated[seat];
        }
        for shift in &self.shifts {
            self.shift_ranks[shift.meeting] = 0;
        }
        self.shifts.clear();
        for change in &self.changes {
            self.ranks[change.agenda] = 0;
        }
        self.changes.clear();
    }

    pub(super) fn shifts(&self) -> &[Shift] {
        &self.shifts
    }

    pub(super) fn seated(&self) -> &Seated {
        &self.seated
    }

    pub(super) fn repicks(&self) -> bool {
        !self.repicked.is_empty()
    }

    pub(super) fn new_picks(&self) -> impl Iterator<Item = (SeatId, ResourceId)> {
        self.repicked.iter().map(|&seat| (seat, self.seated[seat]))
    }

    /// Gives someone a seat in a meeting, which must be lifted and not yet put down.
    pub(super) fn repick(&mut self, seat: SeatId, person: ResourceId) {
        if std::mem::replace(&mut self.seated[seat], person) != person {
            self.repicked.push(seat);
        }
    }

    pub(super) fn changes(&self) -> &[Change<W>] {
        &self.changes
    }

    #[inline(always)]
    pub(super) fn shift_of(&self, meeting: MeetingId) -> Option<&Shift> {
        self.shifts
            .get(usize::from(self.shift_ranks[meeting]).wrapping_sub(1))
    }

    /// Whether a booking holds a meeting that is not yet part of the move.
    #[inline(always)]
    pub(super) fn is_in_the_way(&self, booking: Booking) -> bool {
        let free = MeetingId::new(self.shift_ranks.len() - 1);
        self.shift_ranks[booking.meeting.min(free)] == 0
    }

    /// Takes a meeting out of its spot, and returns the index of its shift. The meeting is left out
    /// unless [`Self::put`] gives it a new spot.
    pub(super) fn lift(&mut self, state: &State<W>, meeting: MeetingId) -> usize {
        let from = state.spots[meeting];
        if from.is_placed() {
            self.book_all::<false>(state, meeting, from);
        }
        self.add(meeting, from, Spot::NOWHERE)
    }

    /// Gives a lifted meeting a spot, in which its attendees and any single room must be free.
    pub(super) fn put(&mut self, state: &State<W>, shift: usize, to: Spot) {
        self.shifts[shift].to = to;
        self.book_all::<true>(state, self.shifts[shift].meeting, to);
    }

    /// Copies the shifts and changes of a move that was built on an identical state.
    pub(super) fn copy(&mut self, shifts: &[Shift], changes: &[Change<W>]) {
        for &shift in shifts {
            self.push(shift);
        }
        self.changes.extend_from_slice(changes);
    }

    /// Undoes [`Self::put`].
    pub(super) fn take_back(&mut self, state: &State<W>, shift: usize) {
        let to = std::mem::replace(&mut self.shifts[shift].to, Spot::NOWHERE);
        self.book_all::<true>(state, self.shifts[shift].meeting, to);
    }

    /// Adds a shift, and leaves it to the caller to book the agendas.
    #[inline(always)]
    pub(super) fn add(&mut self, meeting: MeetingId, from: Spot, to: Spot) -> usize {
        let pair = None;
        self.push(Shift {
            meeting,
            from,
            to,
            pair,
        })
    }

    #[inline(always)]
    pub(super) fn push(&mut self, shift: Shift) -> usize {
        self.shifts.push(shift);
        self.shift_ranks[shift.meeting] = self.shifts.len() as u8;
        self.shifts.len() - 1
    }

    #[inline(always)]
    fn book_all<const ENTERS: bool>(&mut self, state: &State<W>, meeting: MeetingId, spot: Spot) {
        let (day, mask) = state.layout.calendar.mask(spot);
        // A meeting is always lifted before its seats are repicked, so `self.seated` is right both
        // for leaving and for entering.
        for seat in 0..state.attendees(meeting).len() {
            let person = state.layout.attendees(&self.seated, meeting)[seat];
            self.book::<ENTERS>(state, person, day, mask);
        }
        self.book_room::<ENTERS>(state, spot);
    }

    #[inline(always)]
    pub(super) fn book_room<const ENTERS: bool>(&mut self, state: &State<W>, spot: Spot) {
        if let Kind::Room(room) = state.layout.classes.kind(spot.class) {
            let (day, mask) = state.layout.calendar.mask(spot);
            self.book::<ENTERS>(state, room, day, mask);
        }
    }

    /// Records that a meeting enters or leaves the slots in `mask`. A second identical call undoes
    /// the first.
    #[inline(always)]
    fn book<const ENTERS: bool>(
        &mut self,
        state: &State<W>,
        resource: ResourceId,
        day: u32,
        mask: W,
    ) {
        let (left, entered) = if ENTERS {
            (W::ZERO, mask)
        } else {
            (mask, W::ZERO)
        };
        self.change(state, resource, day, left, entered);
    }

    /// Records that one of a resource's meetings moves. `from` and `to` are each a day and a mask.
    #[inline(always)]
    pub(super) fn rebook(
        &mut self,
        state: &State<W>,
        resource: ResourceId,
        from: (u32, W),
        to: (u32, W),
    ) {
        if from.0 == to.0 {
            self.change(state, resource, from.0, from.1, to.1);
        } else {
            self.book::<false>(state, resource, from.0, from.1);
            self.book::<true>(state, resource, to.0, to.1);
        }
    }

    #[inline(always)]
    fn change(&mut self, state: &State<W>, resource: ResourceId, day: u32, left: W, entered: W) {
        let continued = (left & left << 1) ^ (entered & entered << 1);
        let rank = &mut self.ranks[state.layout.calendar.agenda(resource, day)];
        if let Some(change) = self.changes.get_mut((*rank as usize).wrapping_sub(1)) {
            change.left ^= left;
            change.entered ^= entered;
            change.continued ^= continued;
        } else {
            let unchanged = Change::new(state, resource, day);
            let continued = unchanged.continued ^ continued;
            self.changes.push(Change {
                left,
                entered,
                continued,
                ..unchanged
            });
            *rank = self.changes.len() as u32;
        }
    }

    /// Two masks of an agenda: the slots of meetings that stay, and the slots that the move has
    /// filled.
    #[inline(always)]
    pub(super) fn taken(&self, state: &State<W>, agenda: AgendaId) -> (W, W) {
        match self
            .changes
            .get((self.ranks[agenda] as usize).wrapping_sub(1))
        {
            Some(change) => (change.before.used & !change.left, change.entered),
            None => (state.agendas[agenda].used, W::ZERO),
        }
    }
}
