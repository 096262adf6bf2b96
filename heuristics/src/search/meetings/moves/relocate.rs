//! Turns a proposal into a move, by choosing the kind of move and where the meeting goes.

use super::gaps::IN_ORDER;
use super::{Builder, Proposal};
use crate::search::meetings::Word;
use crate::{MeetingId, SlotId};

/// The mix of moves for a meeting, as cumulative percentages: a change of room for its whole
/// course, a change of room for itself, a chain to a slot that its attendees have free, and a chain
/// to any slot. The rest are ejection chains.
const COURSE_ROOM: usize = 2;
const ROOM: usize = 15;
const FREE_SLOT: usize = 45;
const ANY_SLOT: usize = 97;
/// For a meeting that is part of an `after`, the percentage of chains that are replaced by a push.
const PUSH: usize = 15;
/// The percentage of attempts to place a long meeting that use a squeeze.
const SQUEEZE: usize = 30;
/// The percentage of moves in which a meeting that has left its published start tries to return.
const HOME: usize = 50;
/// The percentage of chains in which meetings keep their single rooms.
const CARRY_ROOMS: usize = 60;
/// The percentage of starts that are drawn from next to an attendee's other meetings.
pub(super) const BESIDE: usize = 60;

impl<W: Word> Builder<'_, '_, W> {
    #[inline(always)]
    pub(crate) fn build(&mut self, proposal: Proposal) -> Option<()> {
        let (meeting, start) = match proposal {
            Proposal::Chain(link) => {
                // The proposal may have been drawn several moves ago, so check that it still
                // applies.
                let spot = self.state.spots[link.meeting];
                (spot.is_placed()
                    && spot.start == link.from
                    && spot.start >= self.layout.problem.now)
                    .then_some(())?;
                (link.meeting, link.to)
            }
            Proposal::Swap(swap) => {
                let spot = self.state.spots[swap.meeting];
                (spot.is_placed() && spot.start == swap.slots[0]).then_some(())?;
                return self.kempe(swap.meeting, swap.slots[1], swap.carries_rooms);
            }
            Proposal::Place(meeting) => {
                self.state.spots[meeting].is_placed().then_some(())?;
                let with_course = self.rng.below(ROOM) < COURSE_ROOM;
                return self.change_place(meeting, with_course);
            }
            Proposal::Request(request) => return self.reconsider(request),
            Proposal::Trade(meeting, person) => return self.trade(meeting, person),
            Proposal::Culprit(meeting) if !self.state.spots[meeting].is_placed() => {
                (!self.layout.meeting(meeting).is_request()).then_some(())?;
                return self.insert(meeting);
            }
            Proposal::Meeting(meeting) | Proposal::Culprit(meeting) => {
                (self.state.spots[meeting].is_placed() && self.may_move(meeting)).then_some(())?;
                let kind = self.rng.below(100);
                if kind < ROOM && self.layout.needs[meeting].has_choice {
                    return self.change_place(meeting, kind < COURSE_ROOM);
                }
                let start = self.destination(meeting, kind < FREE_SLOT)?;
                if kind >= ANY_SLOT {
                    let depth = self.rng.below(3);
                    return self.eject(meeting, start, depth);
                }
                if !self.layout.orders_of.is_empty()
                    && !self.layout.orders_of.of(meeting).is_empty()
                    && self.rng.percent(PUSH)
                {
                    return self.push(meeting, start);
                }
                (meeting, start)
            }
        };
        self.chain(meeting, start)
    }

    /// Moves a placed meeting to `start`, and whatever is in its way to the slots that it leaves.
    #[inline(always)]
    pub(super) fn chain(&mut self, meeting: MeetingId, start: SlotId) -> Option<()> {
        let spot = self.state.spots[meeting];
        if spot.start.0.abs_diff(start.0) < spot.length() {
            // The old and the new slots overlap, so there are no two windows for a Kempe chain to
            // swap.
            return self.eject(meeting, start, 0);
        }
        let carry_rooms = self.has_rooms() && self.rng.percent(CARRY_ROOMS);
        self.kempe(meeting, start, carry_rooms)
    }

    /// Whether any place is a single room.
    #[inline(always)]
    fn has_rooms(&self) -> bool {
        self.layout.classes.resources > self.layout.problem.people.len()
    }

    fn insert(&mut self, meeting: MeetingId) -> Option<()> {
        let layout = self.layout;
        if layout.needs[meeting].length != 1 && self.has_rooms() && self.rng.percent(SQUEEZE) {
            let class = self.rng.pick(&layout.classes.choice(meeting).by_fit)?;
            if layout.classes.room(class).is_some() {
                let start = self.aim(meeting, false)?;
                return self.squeeze(meeting, layout.spot(meeting, start, class));
            }
        }
        let (free, depth) = (self.rng.percent(30), self.rng.below(3));
        let start = self.aim(meeting, free)?;
        self.eject(meeting, start, depth)
    }

    fn change_place(&mut self, meeting: MeetingId, with_course: bool) -> Option<()> {
        let class = self.other_class(meeting)?;
        match self.rules.courses.of(meeting) {
            Some(course) if with_course => self.change_course_class(course, class),
            _ => self.change_class(meeting, class),
        }
    }

    /// Draws another start for a placed meeting. A meeting that has left its published start often
    /// gets that one.
    #[inline(always)]
    fn destination(&mut self, meeting: MeetingId, free: bool) -> Option<SlotId> {
        let from = self.state.spots[meeting].start;
        if let Some(home) = self.rules.published.start(meeting)
            && home != from
            && self.rng.percent(HOME)
        {
            let (day, bit) = self.layout.calendar.locate(home);
            if self.state.allowed_starts(meeting, day).has(bit) {
                return Some(home);
            }
        }
        self.aim(meeting, free).filter(|&start| start != from)
    }

    /// Draws an allowed start for a meeting. With `free`, it draws only starts at which the
    /// attendees have no other meeting.
    #[inline(always)]
    pub(crate) fn aim(&mut self, meeting: MeetingId, free: bool) -> Option<SlotId> {
        let (layout, day) = (self.layout, self.state.any_day(meeting, self.rng));
        let mut starts = if free {
            self.free_starts(meeting, day)
        } else {
            self.state.allowed_starts(meeting, day)
        };
        if !layout.orders.is_empty() && self.rng.percent(IN_ORDER) {
            starts = (starts & self.state.slack(meeting, day)).or_else(starts);
        }
        if self.rng.percent(BESIDE)
            && let Some(person) = self.rng.pick(self.state.attendees(meeting))
        {
            let agenda = layout.calendar.agenda(person, day);
            let own = self.state.agendas[agenda];
            let (rests, width) = self.rules.gaps.rests(layout, person, day, own);
            let engaged = own.used | rests | layout.busy.of(agenda);
            let beside = engaged.beside(u32::from(layout.needs[meeting].length) + width) & !rests;
            starts = (starts & beside).or_else(starts);
        }
        Some(layout.calendar.slot(day, starts.draw(self.rng)?))
    }
}
