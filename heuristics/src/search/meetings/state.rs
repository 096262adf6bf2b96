//! A schedule in which no person and no single room is booked twice. Any other rule may be broken.

use std::hint::select_unpredictable as select;

use super::layout::{Attendance, Windows};
use super::{AgendaId, IdVec, Layout, Move, Presence, ResourceId, Rng, Seated, Spot, Word};
use crate::collections::{Grid, NONE};
use crate::{MeetingId, SlotId};

/// The meetings of one resource on one day.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Agenda<W> {
    pub used: W,
    /// The used slots in which a meeting continues from the previous slot.
    pub continued: W,
}

impl<W: Word> Agenda<W> {
    pub(super) fn firsts(self) -> W {
        self.used & !self.continued
    }

    pub(super) fn lasts(self) -> W {
        self.used & !(self.continued >> 1)
    }

    /// The last slot of each meeting that overlaps `slots`.
    #[inline(always)]
    pub(super) fn touching(self, slots: W) -> W {
        // Adding a bit at any slot of a meeting carries through to its last slot.
        let before_last = self.continued >> 1;
        (before_last.plus(before_last & slots) | slots) & self.lasts()
    }
}

/// What a resource does in a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Booking {
    pub meeting: MeetingId,
    /// See [`Self::partner`]. It is [`NONE`] if there is none.
    pub partner: ResourceId,
}

impl Default for Booking {
    fn default() -> Self {
        Self::with_no_partner(MeetingId(NONE))
    }
}

impl Booking {
    fn with_no_partner(meeting: MeetingId) -> Self {
        let partner = ResourceId(NONE);
        Self { meeting, partner }
    }

    /// The other attendee, if the meeting is a *plain pair*: two people, for one slot, and not in a
    /// single room. Storing it here lets a chain pass through the meeting without another lookup.
    pub(super) fn partner(self) -> Option<ResourceId> {
        (self.partner.0 != NONE).then_some(self.partner)
    }
}

pub(super) struct State<'a, W> {
    pub layout: &'a Layout<'a, W>,
    pub spots: IdVec<MeetingId, Spot>,
    pub seated: Seated,
    pub agendas: IdVec<AgendaId, Agenda<W>>,
    bookings: Grid<Booking, ResourceId, SlotId>,
    pub presence: Presence,
    /// The windows in force: either the layout's full ones or its narrowed ones.
    pub windows: &'a Windows,
}

impl<'a, W: Word> State<'a, W> {
    /// The state in which only the frozen meetings are placed. They may overlap.
    pub(super) fn new(layout: &'a Layout<'a, W>) -> Self {
        let (calendar, resources) = (&layout.calendar, layout.classes.resources);
        let mut state = Self {
            layout,
            spots: IdVec::filled(layout.needs.len(), Spot::NOWHERE),
            seated: layout.seats.first.clone(),
            agendas: IdVec::filled(resources * calendar.days() as usize, Agenda::default()),
            bookings: Grid::new(resources, layout.problem.slots.len()),
            presence: Presence::new(layout),
            windows: &layout.windows,
        };
        for &(meeting, spot) in &layout.frozen {
            state.spots[meeting] = spot;
            let (day, mask) = calendar.mask::<W>(spot);
            for &person in layout.people(meeting) {
                let agenda = &mut state.agendas[calendar.agenda(person, day)];
                state
                    .presence
                    .toggle(layout, person, day, mask & !agenda.used);
                agenda.used |= mask;
                agenda.continued |= mask & mask << 1;
                state.book(person, meeting, spot);
            }
        }
        state
    }

    pub(super) fn agenda(&self, resource: ResourceId, day: u32) -> Agenda<W> {
        self.agendas[self.layout.calendar.agenda(resource, day)]
    }

    #[inline(always)]
    pub(super) fn attendees(&self, meeting: MeetingId) -> &[ResourceId] {
        self.layout.attendees(&self.seated, meeting)
    }

    /// The two attendees of a meeting, if it is a pair.
    #[inline(always)]
    pub(super) fn pair(&self, meeting: MeetingId) -> Option<[ResourceId; 2]> {
        match self.layout.needs[meeting].attendance {
            Attendance::Pair(pair) => Some(pair),
            Attendance::PickedPair => self.attendees(meeting).try_into().ok(),
            Attendance::Fixed | Attendance::Picked => None,
        }
    }

    pub(super) fn booking(&self, resource: ResourceId, slot: SlotId) -> Booking {
        self.bookings.get(resource, slot)
    }

    /// A resource's booking in every slot, or `None` if the event is so large that bookings are
    /// stored sparsely.
    pub(super) fn bookings_of(&self, resource: ResourceId) -> Option<&[Booking]> {
        self.bookings.row(resource)
    }

    /// The meeting in a used slot of an agenda.
    #[inline(always)]
    pub(super) fn meeting_at(&self, resource: ResourceId, day: u32, bit: u32) -> MeetingId {
        self.booking(resource, self.layout.calendar.slot(day, bit))
            .meeting
    }

    #[inline(always)]
    pub(super) fn is_in_window(&self, meeting: MeetingId, start: SlotId) -> bool {
        let Layout {
            starts, calendar, ..
        } = self.layout;
        starts.allows(self.windows[meeting], calendar, start)
    }

    /// Draws a random day of a meeting's window.
    #[inline(always)]
    pub(super) fn any_day(&self, meeting: MeetingId, rng: &mut Rng) -> u32 {
        let window = self.windows[meeting];
        let days = self.layout.calendar.days_between(window.first, window.end);
        days.start + rng.below(days.len()) as u32
    }

    /// The starts on `day` that are allowed for a meeting, ignoring all other meetings.
    pub(super) fn allowed_starts(&self, meeting: MeetingId, day: u32) -> W {
        self.layout.available(meeting, self.windows[meeting], day)
    }

    /// The starts on `day` that keep a meeting after its placed predecessors and before its placed
    /// successors.
    #[inline(always)]
    pub(super) fn slack(&self, meeting: MeetingId, day: u32) -> W {
        let (layout, mut first, mut end) = (self.layout, 0, u32::MAX);
        for &order in layout.orders_of.of(meeting) {
            let [earlier, later] = layout.orders[order].map(|it| (it == meeting, self.spots[it]));
            first = first.max(select(earlier.0, 0, earlier.1.end.0));
            end = end.min(select(
                later.0 | !later.1.is_placed(),
                u32::MAX,
                later.1.start.0,
            ));
        }
        let midnight = layout.calendar.slots(day).start;
        let overhang = u32::from(layout.needs[meeting].length.max(1)) - 1;
        W::below(end.saturating_sub(midnight + overhang))
            & !W::below(first.saturating_sub(midnight))
    }

    /// Like [`Self::allowed_starts`] for a plain pair, but also excludes the slots of its
    /// attendees' pinned meetings.
    #[inline(always)]
    pub(super) fn allowed_for_pair(
        &self,
        meeting: MeetingId,
        [a, b]: [ResourceId; 2],
        day: u32,
    ) -> W {
        let Layout {
            calendar,
            reserved,
            starts,
            ..
        } = self.layout;
        let blocked = reserved.of(calendar.agenda(a, day)) | reserved.of(calendar.agenda(b, day));
        starts.on(self.windows[meeting], calendar, day) & !blocked
    }

    /// The people of a meeting, if it is a plain pair at `spot`.
    #[inline(always)]
    pub(super) fn plain_pair(&self, meeting: MeetingId, spot: Spot) -> Option<[ResourceId; 2]> {
        self.pair(meeting)
            .filter(|_| self.layout.classes.room(spot.class).is_none())
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, made: &Move<W>) {
        let layout = self.layout;
        for (seat, person) in made.new_picks() {
            self.seated[seat] = person;
        }
        for change in made.changes() {
            self.agendas[change.agenda] = change.after();
            for bit in (change.left & !change.entered).ones() {
                let slot = layout.calendar.slot(change.day, bit);
                self.bookings.set(change.resource, slot, Booking::default());
            }
        }
        if !layout.crowds.is_empty() {
            for change in made.changes() {
                self.presence.toggle(
                    layout,
                    change.resource,
                    change.day,
                    change.before.used ^ change.after().used,
                );
            }
        }
        for shift in made.shifts() {
            let (meeting, to) = (shift.meeting, shift.to);
            self.spots[meeting] = to;
            if !to.is_placed() {
                continue;
            }
            if let Some([a, b]) = shift.pair.or_else(|| self.plain_pair(meeting, to)) {
                self.bookings.set(
                    a,
                    to.start,
                    Booking {
                        meeting,
                        partner: b,
                    },
                );
                self.bookings.set(
                    b,
                    to.start,
                    Booking {
                        meeting,
                        partner: a,
                    },
                );
                continue;
            }
            for &person in layout.attendees(made.seated(), meeting) {
                self.book(person, meeting, to);
            }
            if let Some(room) = layout.classes.room(to.class) {
                self.book(room, meeting, to);
            }
        }
    }

    #[inline(always)]
    fn book(&mut self, resource: ResourceId, meeting: MeetingId, spot: Spot) {
        for slot in spot.slots() {
            self.bookings
                .set(resource, slot, Booking::with_no_partner(meeting));
        }
    }
}
