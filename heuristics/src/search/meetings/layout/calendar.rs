//! Slots as days and the bits of their masks.

use std::ops::Range;

use crate::search::meetings::{AgendaId, IdVec, ResourceId, Spot, Word};
use crate::{SlotId, SlotSet, Slots};

pub(crate) struct Calendar {
    days: Vec<Range<u32>>,
    positions: IdVec<SlotId, (u32, u32)>,
}

impl Calendar {
    pub(super) fn new(slots: &Slots) -> Self {
        let days: Vec<_> = (0..slots.days()).map(|day| slots.of_day(day)).collect();
        let bits =
            |(day, slots): (u32, &Range<u32>)| (0..slots.len() as u32).map(move |bit| (day, bit));
        Self {
            positions: (0..).zip(&days).flat_map(bits).collect(),
            days,
        }
    }

    pub(crate) fn days(&self) -> u32 {
        self.days.len() as u32
    }

    pub(crate) fn slots(&self, day: u32) -> &Range<u32> {
        &self.days[day as usize]
    }

    /// The days that have any of the slots from `first` up to `end`.
    #[inline(always)]
    pub(crate) fn days_between(&self, first: SlotId, end: SlotId) -> Range<u32> {
        if first < end {
            self.positions[first].0..self.positions[SlotId(end.0 - 1)].0 + 1
        } else {
            0..0
        }
    }

    pub(crate) fn day(&self, slot: SlotId) -> u32 {
        self.positions[slot].0
    }

    /// The day of a slot, and its bit in that day's masks.
    pub(crate) fn locate(&self, slot: SlotId) -> (u32, u32) {
        self.positions[slot]
    }

    pub(crate) fn slot(&self, day: u32, bit: u32) -> SlotId {
        SlotId(self.slots(day).start + bit)
    }

    /// The day of a spot, and the slots that it takes.
    #[inline(always)]
    pub(crate) fn mask<W: Word>(&self, spot: Spot) -> (u32, W) {
        let (day, bit) = self.locate(spot.start);
        (day, W::run(bit, spot.length()))
    }

    pub(crate) fn agenda(&self, resource: ResourceId, day: u32) -> AgendaId {
        AgendaId(resource.0 * self.days() + day)
    }

    /// Whose agenda it is, and for which day.
    #[inline(always)]
    pub(crate) fn owner(&self, agenda: AgendaId) -> (ResourceId, u32) {
        match self.days() {
            1 => (ResourceId(agenda.0), 0),
            days => (ResourceId(agenda.0 / days), agenda.0 % days),
        }
    }

    /// A mask for each day.
    pub(crate) fn split<W: Word>(&self, set: &SlotSet) -> impl Iterator<Item = W> {
        self.days.iter().map(|day| set.mask(day))
    }
}

/// A constant mask for each agenda. Resources after the last one with a nonempty mask take no
/// memory.
#[derive(Default)]
pub(crate) struct Masks<W>(Vec<W>);

impl<W: Word> Masks<W> {
    /// Builds the masks from one set of slots for each resource, in order.
    pub(crate) fn new(calendar: &Calendar, sets: impl Iterator<Item = SlotSet>) -> Self {
        let mut masks = Vec::new();
        for (resource, set) in sets.enumerate().filter(|(_, set)| !set.is_empty()) {
            masks.resize(resource * calendar.days.len(), W::ZERO);
            masks.extend(calendar.split::<W>(&set));
        }
        Self(masks)
    }

    pub(crate) fn of(&self, agenda: AgendaId) -> W {
        self.0.get(agenda.index()).copied().unwrap_or_default()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
