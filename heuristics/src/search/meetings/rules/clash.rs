//! The cost `clash`. It is counted only for *guests*: people who are optional at some meeting.

use crate::collections::Grid;
use crate::search::meetings::{
    IdVec, Layout, Price, Pricing, ResourceId, Seated, Spot, State, Word,
};
use crate::{MeetingId, SlotId};

/// How many of a guest's meetings start or continue in one slot. Index 0 counts those that they
/// attend, and index 1 those at which they are optional.
#[derive(Clone, Copy, Default, PartialEq)]
struct Count {
    starting: [i32; 2],
    continuing: [i32; 2],
}

/// A meeting that a guest gains, or with a `sign` of -1 loses.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    guest: u32,
    is_optional: bool,
    spot: Spot,
    sign: i32,
}

pub(crate) struct Clashes {
    /// Each guest's row in `counts`. It is empty if there are no guests.
    rows: IdVec<ResourceId, Option<u32>>,
    guests: Vec<ResourceId>,
    counts: Grid<Count, u32, SlotId>,
}

impl Clashes {
    pub(super) fn new<W: Word>(state: &State<W>) -> Self {
        let (layout, problem) = (state.layout, state.layout.problem);
        let optional = problem.meetings.iter().flat_map(|it| &it.optional);
        let mut guests: Vec<_> = optional.map(|it| ResourceId(it.0)).collect();
        guests.sort_unstable();
        guests.dedup();
        guests.retain(|&it| layout.person(it).weights.clash > 0);
        let people = (0..problem.people.len()).filter(|_| !guests.is_empty());
        let mut clashes = Self {
            rows: people
                .map(|it| Some(guests.binary_search(&ResourceId::new(it)).ok()? as u32))
                .collect(),
            counts: Grid::new(guests.len(), problem.slots.len()),
            guests,
        };
        let mut visits = Vec::new();
        for &(meeting, spot) in layout.frozen.iter().filter(|_| !clashes.rows.is_empty()) {
            clashes.list(layout, &state.seated, (meeting, spot), 1, &mut visits);
        }
        clashes.count(&visits);
        clashes
    }

    fn list<W: Word>(
        &self,
        layout: &Layout<W>,
        seated: &Seated,
        (meeting, spot): (MeetingId, Spot),
        sign: i32,
        visits: &mut Vec<Visit>,
    ) {
        let attendees = layout
            .attendees(seated, meeting)
            .iter()
            .map(|&it| (it, false));
        let optional = layout
            .meeting(meeting)
            .optional
            .iter()
            .map(|it| (ResourceId(it.0), true));
        for (person, is_optional) in attendees.chain(optional).filter(|_| spot.is_placed()) {
            visits.extend(self.rows[person].map(|guest| Visit {
                guest,
                is_optional,
                spot,
                sign,
            }));
        }
    }

    pub(super) fn apply(&mut self, price: &Price) {
        self.count(&price.visits);
    }

    fn count(&mut self, visits: &[Visit]) {
        for visit in visits {
            for slot in visit.spot.slots() {
                let mut count = self.counts.get(visit.guest, slot);
                let own = if slot == visit.spot.start {
                    &mut count.starting
                } else {
                    &mut count.continuing
                };
                own[usize::from(visit.is_optional)] += visit.sign;
                self.counts.set(visit.guest, slot, count);
            }
        }
    }

    /// Counts the meetings in the current state that clash with a visit. A visit that is being
    /// removed may count itself.
    fn overlaps(&self, visit: &Visit) -> i32 {
        let clashing =
            |[attended, optional]: [i32; 2]| optional + i32::from(visit.is_optional) * attended;
        let starting = visit
            .spot
            .slots()
            .map(|slot| clashing(self.counts.get(visit.guest, slot).starting));
        clashing(self.counts.get(visit.guest, visit.spot.start).continuing) + starting.sum::<i32>()
    }
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn clashes(&mut self) {
        if !self.rules.clashes.rows.is_empty() {
            self.price_visits();
        }
    }

    fn price_visits(&mut self) {
        let (layout, clashes) = (self.layout, &self.rules.clashes);
        let mut visits = std::mem::take(&mut self.price.visits);
        for shift in self.made.shifts() {
            if (shift.from.start, shift.from.end) != (shift.to.start, shift.to.end)
                || self.made.repicks()
            {
                clashes.list(
                    layout,
                    &self.state.seated,
                    (shift.meeting, shift.from),
                    -1,
                    &mut visits,
                );
                clashes.list(
                    layout,
                    self.made.seated(),
                    (shift.meeting, shift.to),
                    1,
                    &mut visits,
                );
            }
        }
        visits.sort_unstable_by_key(|it| it.guest);
        for own in visits.chunk_by(|a, b| a.guest == b.guest) {
            let (person, mut more) = (clashes.guests[own[0].guest as usize], 0);
            for (position, visit) in own.iter().enumerate() {
                let (day, mask) = layout.calendar.mask::<W>(visit.spot);
                let is_away =
                    visit.is_optional && (layout.blocked_for(&[person], day) & mask).any();
                let itself = visit.is_optional && visit.sign < 0;
                // The counts are from before the move, so correct them for the move's earlier
                // visits.
                let earlier = own[..position].iter().filter(|it| {
                    (it.is_optional || visit.is_optional)
                        && it.spot.start < visit.spot.end
                        && visit.spot.start < it.spot.end
                });
                let count = clashes.overlaps(visit) + earlier.map(|it| it.sign).sum::<i32>();
                more += visit.sign * (count + i32::from(is_away) - i32::from(itself));
            }
            self.charge(layout.person(person).weights.clash, more);
        }
        self.price.visits = visits;
    }
}
