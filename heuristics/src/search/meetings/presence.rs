//! Who is in a meeting in each slot. This is the transpose of the agendas: a row for each slot,
//! with a bit for each person.

use super::{Layout, ResourceId, Word, WordId};
use crate::SlotId;

/// The empty rows before and after each day, so that reading two slots away needs no check for the
/// day's end.
const MARGIN: usize = 2;

/// The bit sets of who is engaged and who is blocked in each slot. They are empty unless the layout
/// has crowds.
pub(super) struct Presence {
    rows: usize,
    engaged: Vec<u64>,
    blocked: Vec<u64>,
}

impl Presence {
    /// Starts with nobody in a meeting.
    pub(super) fn new<W: Word>(layout: &Layout<W>) -> Self {
        let (calendar, crowds) = (&layout.calendar, &layout.crowds);
        let rows = layout.problem.slots.len() + MARGIN * (calendar.days() as usize + 1);
        let nobody = vec![0; rows * crowds.cohorts.len()];
        let mut presence = Self {
            rows,
            engaged: nobody.clone(),
            blocked: nobody,
        };
        for person in crowds.bits.ids() {
            for day in 0..calendar.days() {
                presence.toggle(
                    layout,
                    person,
                    day,
                    layout.blocked.of(calendar.agenda(person, day)),
                );
            }
        }
        std::mem::swap(&mut presence.engaged, &mut presence.blocked);
        presence
    }

    /// Flips whether a resource is in a meeting in each of `slots`.
    #[inline(always)]
    pub(super) fn toggle<W: Word>(
        &mut self,
        layout: &Layout<W>,
        resource: ResourceId,
        day: u32,
        slots: W,
    ) {
        if let Some(&(word, person)) = layout.crowds.bits.get(resource.index()) {
            for bit in slots.ones() {
                let row = Self::row(layout, layout.calendar.slot(day, bit));
                self.engaged[word.index() * self.rows + row] ^= person;
            }
        }
    }

    #[inline(always)]
    pub(super) fn row<W: Word>(layout: &Layout<W>, slot: SlotId) -> usize {
        slot.index() + MARGIN * (layout.calendar.day(slot) as usize + 1)
    }

    #[inline(always)]
    pub(super) fn engaged(&self, word: WordId, row: usize) -> u64 {
        self.engaged[word.index() * self.rows + row]
    }

    #[inline(always)]
    pub(super) fn blocked(&self, word: WordId, row: usize) -> u64 {
        self.blocked[word.index() * self.rows + row]
    }

    /// How many more meetings are isolated if `people` flip between engaged and free in both rows.
    #[inline(always)]
    pub(super) fn more_isolated(
        &self,
        word: WordId,
        people: u64,
        [first, second]: [usize; 2],
    ) -> i32 {
        let around = |row: usize| -> [u64; 5] {
            let cells = &self.engaged[word.index() * self.rows + row - MARGIN..][..5];
            std::array::from_fn(|at| cells[at])
        };
        // If the rows are close, the second one's neighbourhood must include the flip of the first.
        let mut later = around(second);
        if let Some(cell) = later.get_mut((first + MARGIN).wrapping_sub(second)) {
            *cell ^= people;
        }
        toggling(around(first), people) + toggling(later, people)
    }
}

/// How many more meetings are isolated if `people` enter or leave the middle of five slots.
#[inline(always)]
fn toggling([far_before, before, own, after, far_after]: [u64; 5], people: u64) -> i32 {
    let more_on_entering = |people: u64| {
        let count = |set: u64| (set & people).count_ones() as i32;
        count(!before & !after) - count(before & !far_before) - count(after & !far_after)
    };
    more_on_entering(people & !own) - more_on_entering(people & own)
}
