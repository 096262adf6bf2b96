//! Aims Kempe chains at the gaps in a person's day.
//!
//! This code avoids branches, because they would be unpredictable. Each step computes all its
//! candidate masks and selects one, and returns a flag where it would otherwise return early.

use std::hint::select_unpredictable as select;

use super::{Proposal, Selector};
use crate::search::meetings::{Agenda, Booking, ResourceId, Word};
use crate::{MeetingId, SlotId};

/// The mix of moves, as cumulative percentages. In the first kind, a meeting from the person's
/// shortest run joins the rest of their agenda. In the second, a meeting from the end of any run
/// does. In the third, any meeting goes to a time when both its people are present anyway. The rest
/// go to any start.
const KINDS: [usize; 3] = [44, 82, 98];
/// In an event of several days, the percentage of moves that stay within one day.
const SAME_DAY: usize = 35;
/// The percentage of moves that consider only starts which respect every `after`. The others let
/// the search pass through states with a broken `after`.
pub(super) const IN_ORDER: usize = 75;

/// One of a person's meetings, which is to go to another start on `to_day`.
#[derive(Clone, Copy, Default)]
pub(super) struct Source<W> {
    person: ResourceId,
    slot: SlotId,
    booking: Booking,
    to_day: u32,
    kind: usize,
    /// The run of consecutive meetings that it should leave, or 0 if it may go beside any.
    run: W,
}

/// The start of a Kempe chain: a meeting that goes `from` one start `to` another.
#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    pub meeting: MeetingId,
    /// Its two attendees if it is a plain pair, and otherwise one attendee twice.
    pub pair: [ResourceId; 2],
    pub from: SlotId,
    pub to: SlotId,
}

impl<W: Word> Selector<'_, '_, W> {
    /// Proposes a chain that may close a gap in a person's `day`.
    pub(super) fn aim_at_gaps(&mut self, person: ResourceId, day: u32) -> Option<Proposal> {
        let (source, exists) = self.source(person, day);
        let (link, mut starts) = exists.then(|| self.starts(source))?;
        let (link, exists) = self.point(link, &mut starts);
        exists.then_some(Proposal::Chain(link))
    }

    /// Picks one of a person's meetings to move. The flag is false if there is none.
    #[inline(always)]
    pub(super) fn source(&mut self, person: ResourceId, day: u32) -> (Source<W>, bool) {
        let (calendar, state) = (&self.layout.calendar, self.state);
        let (from_day, to_day) = self.days_to_trade(person, day);
        let agenda = calendar.agenda(person, from_day);
        let own = state.agendas[agenda];
        // Meetings that are no further apart than the person's gap form one run.
        let (rests, width) = self.rules.gaps.rests(self.layout, person, from_day, own);
        let used = own.used | rests;
        let open =
            own.used & !self.layout.reserved.of(agenda) & self.layout.future[from_day as usize];
        let share = self.rng.below(100);
        let kind = KINDS.iter().filter(|&&total| share >= total).count();
        let (firsts, lasts) = (used & !(used << 1), (used & !(used >> 1)) >> width);
        let (first, last) = (used.first_run(), used.last_run());
        let is_first = first.count() + share as u32 % 2 <= last.count();
        let shortest = (firsts & lasts).or_else(select(is_first, first, last));
        let run = select((kind == 0) & (first != used), shortest, W::ZERO);
        let ends = (firsts | lasts) & open;
        let slots = select(kind < 2, (ends & run).or_else(ends), open);
        let slot = calendar.slot(from_day, slots.or_else(W::ONE).draw_any(self.rng));
        let source = Source {
            person,
            slot,
            booking: state.booking(person, slot),
            to_day,
            kind,
            run: select(from_day == to_day, run, W::ZERO),
        };
        (source, slots.any())
    }

    /// Returns a link for the meeting, and the starts that it should try. The link points at the
    /// first slot of the target day until [`Self::point`] sets its start.
    #[inline(always)]
    pub(super) fn starts(&mut self, source: Source<W>) -> (Link, W) {
        let (calendar, state, day) = (&self.layout.calendar, self.state, source.to_day);
        let (meeting, partner) = (source.booking.meeting, source.booking.partner());
        let pair = [source.person, partner.unwrap_or(source.person)];
        let (from, length, allowed) = if partner.is_some() {
            (source.slot, 1, state.allowed_for_pair(meeting, pair, day))
        } else {
            let (spot, allowed) = (state.spots[meeting], state.allowed_starts(meeting, day));
            (spot.start, spot.length(), allowed)
        };
        let (from_day, bit) = calendar.locate(from);
        let own = select(from_day == day, W::run(bit, length), W::ZERO);
        let mut allowed = allowed & !(own & !(own << 1));
        if !self.layout.orders.is_empty() && self.rng.percent(IN_ORDER) {
            allowed &= state.slack(meeting, day);
        }
        let (mine, theirs) = (state.agenda(pair[0], day), state.agenda(pair[1], day));
        let beside = |person, agenda, apart_from| {
            (self.rules.gaps).beside(self.layout, (person, day), agenda, apart_from, length)
        };
        let rest = Agenda {
            used: mine.used & !own,
            continued: mine.continued & !own,
        };
        let joins_theirs = beside(pair[1], theirs, W::ZERO);
        let joins = beside(pair[0], rest, source.run).or_else(joins_theirs);
        let near = (mine.used | beside(pair[0], mine, W::ZERO)) & (theirs.used | joins_theirs);
        let wanted = [joins, joins, near, allowed][source.kind % 4];
        let to = calendar.slot(day, 0);
        let link = Link {
            meeting,
            pair,
            from,
            to,
        };
        (link, (wanted & allowed).or_else(allowed))
    }

    /// Points a link at a random one of `starts`, and removes that start from the mask. The flag is
    /// false if there was none.
    #[inline(always)]
    pub(super) fn point(&mut self, mut link: Link, starts: &mut W) -> (Link, bool) {
        let (exists, bit) = (starts.any(), starts.or_else(W::ONE).draw_any(self.rng));
        *starts &= !(W::ONE << bit);
        link.to.0 += bit;
        (link, exists)
    }

    /// The day that a meeting should leave and the day that it should go to. One of them is `day`.
    #[inline(always)]
    fn days_to_trade(&mut self, person: ResourceId, day: u32) -> (u32, u32) {
        let calendar = &self.layout.calendar;
        if calendar.days() == 1 || self.rng.percent(SAME_DAY) {
            return (day, day);
        }
        let meeting = self.rng.pick(self.layout.meetings_of.of(person));
        let attended = calendar.day(self.state.spots[meeting.unwrap_or_default()].start);
        let any = self.rng.below(calendar.days() as usize) as u32;
        [(attended, day), (day, attended), (day, any)][self.rng.below(3)]
    }
}
