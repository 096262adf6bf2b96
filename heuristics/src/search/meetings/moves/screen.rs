//! Draws many moves at once, and screens those that are paths of plain pairs.
//!
//! Most chains are rejected for what they do to the two people at their ends. The screen finds that
//! out without building them. It advances all its chains by one step at a time, and no step
//! branches on the data, so the processor can overlap their cache misses. The result is only an
//! estimate: a chain that passes is then built and priced in full.

use std::hint::select_unpredictable as select;

use super::gaps::Link;
use super::select::Focus;
use super::{Proposal, Scratch, Selector};
use crate::collections::{Lanes, NONE};
use crate::search::meetings::{Change, ResourceId, Rng, Rule, Spot, Word};
use crate::{MeetingId, SlotId};

/// The most moves that are drawn together.
const LANES: usize = 64;
/// How many starts are tried for each chosen meeting. Trying several spreads the cost of choosing
/// it.
const STARTS: usize = 2;
/// A path is dropped if either of its two halves is longer than this.
const FURTHEST: usize = 32;

/// Moves that may be worth building, each with the most that it may cost.
pub(crate) type Proposals = Lanes<Option<(Proposal, i64)>, LANES>;

/// The person that one half of a path has reached.
#[derive(Clone, Copy, Default)]
struct End {
    person: ResourceId,
    /// Whether their meeting moves in the opposite direction to the chain's first meeting.
    goes_back: bool,
    /// The meeting that they have in the slot that it moves to, or [`NONE`].
    meets: MeetingId,
}

impl<W: Word> Selector<'_, '_, W> {
    /// Draws about [`LANES`] moves, and puts the promising ones in `passed`. `limit` draws the most
    /// that each may cost. Returns how many were drawn.
    #[inline(always)]
    pub(crate) fn draw_many(
        &mut self,
        limit: impl Fn(&mut Rng) -> i64,
        scratch: &mut Scratch,
        passed: &mut Proposals,
    ) -> u64 {
        passed.clear();
        let (mut days, mut drawn) = (Lanes::<_, LANES>::new(), 0);
        while drawn + STARTS <= LANES {
            match self.focus() {
                Some(Focus::Day(person, day)) => {
                    days.push_if(true, (person, day));
                    drawn += STARTS - 1;
                }
                Some(Focus::Other(Proposal::Meeting(meeting)))
                    if !self.layout.crowds.of(meeting).is_empty() =>
                {
                    let limit = limit(self.rng);
                    let proposal = self.screened(meeting, limit, scratch);
                    passed.push_if(proposal.is_some(), proposal.map(|it| (it, limit)));
                }
                Some(Focus::Other(it)) => passed.push_if(true, Some((it, limit(self.rng)))),
                None => {}
            }
            drawn += 1;
        }
        if days.is_empty() {
            return drawn as u64;
        }
        let mut sources = Lanes::<_, LANES>::new();
        for &(person, day) in &*days {
            let (source, exists) = self.source(person, day);
            sources.push_if(exists, source);
        }
        let mut links = Lanes::<_, LANES>::new();
        for &source in &*sources {
            let (link, mut starts) = self.starts(source);
            if link.pair[0] == link.pair[1] {
                let (link, exists) = self.point(link, &mut starts);
                passed.push_if(exists, Some((Proposal::Chain(link), limit(self.rng))));
                continue;
            }
            for _ in 0..STARTS {
                let (link, exists) = self.point(link, &mut starts);
                links.push_if(exists, link);
            }
        }
        self.screen(&links, limit, passed);
        drawn as u64
    }

    #[inline(always)]
    fn screen(&mut self, links: &[Link], limit: impl Fn(&mut Rng) -> i64, passed: &mut Proposals) {
        let mut ends = [[End::default(); 2]; LANES];
        let too_far = self.follow(links, &mut ends);
        let mut hopeful = Lanes::<_, LANES>::new();
        for (lane, (link, &[a, b])) in links.iter().zip(&ends).enumerate() {
            let limit = limit(self.rng);
            let spare = limit - self.at_end(link, a) - self.at_end(link, b);
            let may_pass = (spare >= -self.rules.tuning.relief) & (too_far >> lane & 1 == 0);
            hopeful.push_if(may_pass, (lane, limit, spare));
        }
        for &(lane, limit, spare) in &*hopeful {
            let (link, [a, b]) = (links[lane], ends[lane % LANES]);
            // The net number of meetings that move in the first one's direction follows from the
            // two ends. For a cycle it is 0.
            let net = 1 - i32::from(a.goes_back) - i32::from(b.goes_back);
            let in_pool = self.in_pool(&link, net * i32::from(a.meets != link.meeting));
            passed.push_if(in_pool <= spare, Some((Proposal::Chain(link), limit)));
        }
    }

    /// Follows both halves of each path until they end or branch, and writes where to `ends`.
    /// Returns a mask of the lanes whose path is too long.
    #[inline(always)]
    fn follow(&self, links: &[Link], ends: &mut [[End; 2]; LANES]) -> u64 {
        const SIDES: usize = 2 * LANES;
        let mut going = [(ResourceId(0), 0_u32); SIDES];
        let (mut slots, mut origins) = ([[SlotId(0); LANES]; 2], [MeetingId(0); LANES]);
        for (lane, link) in links.iter().enumerate().take(LANES) {
            going[2 * lane] = (link.pair[0], 2 * lane as u32);
            going[2 * lane + 1] = (link.pair[1], 2 * lane as u32 + 1);
            (slots[0][lane], slots[1][lane], origins[lane]) = (link.to, link.from, link.meeting);
        }
        let (mut count, mut step) = (2 * links.len(), 0);
        while count > 0 && step < FURTHEST {
            let (slots, goes_back, mut kept) = (&slots[step % 2], step % 2 == 1, 0);
            for position in 0..count.min(SIDES) {
                let (person, side) = going[position];
                let lane = side as usize / 2 % LANES;
                let booking = self.state.booking(person, slots[lane]);
                let meets = booking.meeting;
                ends.as_flattened_mut()[side as usize % SIDES] = End {
                    person,
                    goes_back,
                    meets,
                };
                going[kept % SIDES] = (booking.partner, side);
                kept += usize::from(booking.partner().is_some() & (meets != origins[lane]));
            }
            (count, step) = (kept, step + 1);
        }
        (going[..count].iter()).fold(0, |lanes, (_, side)| lanes | 1 << (side / 2))
    }

    /// The change in energy for the person at one end of a path. It is taken as 0 if the path
    /// branches or closes there.
    #[inline(always)]
    fn at_end(&self, link: &Link, end: End) -> i64 {
        select(
            end.meets.0 == NONE,
            self.trading(end.person, [link.from, link.to]),
            0,
        )
    }

    /// The change in energy if a person's meeting moves from either of two slots to the other.
    #[inline(always)]
    pub(super) fn trading(&self, person: ResourceId, slots: [SlotId; 2]) -> i64 {
        let calendar = &self.layout.calendar;
        let ((from_day, from), (to_day, to)) =
            (calendar.locate(slots[0]), calendar.locate(slots[1]));
        let (from, to) = (W::ONE << from, W::ONE << to);
        if from_day == to_day {
            self.toggling(person, to_day, from | to)
        } else {
            self.toggling(person, from_day, from) + self.toggling(person, to_day, to)
        }
    }

    /// The change in energy if each of `slots` flips between used and free in a person's day.
    #[inline(always)]
    fn toggling(&self, person: ResourceId, day: u32, slots: W) -> i64 {
        let mut change = Change::new(self.state, person, day);
        (change.left, change.entered) = (slots & change.before.used, slots & !change.before.used);
        let blocked = change.more_slots_in(self.layout.blocked.of(change.agenda));
        let weight = self.rules.penalties.weights(Rule::Availability).least();
        let energy = self.rules.price_agenda(self.layout, &change).1 + weight * i64::from(blocked);
        if self.rules.gaps.is_empty() {
            return energy;
        }
        let hurried = self.rules.gaps.change(self.layout, &change).1;
        energy + self.rules.penalties.weights(Rule::Gap).least() * i64::from(hurried)
    }

    /// The change in the pool's rents and penalties if `net` meetings move as the link's meeting
    /// does.
    #[inline(always)]
    fn in_pool(&self, link: &Link, net: i32) -> i64 {
        let (class, weights) = (
            self.state.spots[link.meeting].class,
            self.rules.penalties.weights(Rule::Pool),
        );
        let energy = |slot, more| match self.layout.classes.cell(class, slot) {
            Some(cell) => self.rules.pools.energy(cell, more, weights),
            None => 0,
        };
        if !self.layout.classes.any_needs_setting_up {
            return energy(link.from, -net) + energy(link.to, net);
        }
        let claim = |start: SlotId| {
            let spot = Spot {
                start,
                end: SlotId(start.0 + 1),
                class,
            };
            self.layout.claims_from(link.meeting, spot).0..spot.end.0
        };
        let (from, to) = (claim(link.from), claim(link.to));
        let left = from
            .clone()
            .filter(|it| !to.contains(it))
            .map(|it| energy(SlotId(it), -net));
        let entered = to
            .clone()
            .filter(|it| !from.contains(it))
            .map(|it| energy(SlotId(it), net));
        left.chain(entered).sum()
    }
}
