//! The Kempe chain: groups in two slots that are linked by shared members swap slots.
//!
//! Everyone keeps the same companions, so the move changes only the gaps between a pair's meetings.

use super::Seating;
use super::state::Change;
use crate::random::Rng;

/// The most groups of one slot in a chain.
const LONGEST: usize = 24;

/// The tables of a chain in one slot.
#[derive(Default)]
struct Side {
    tables: [u32; LONGEST],
    count: usize,
    followed: usize,
}

impl Side {
    fn tables(&self) -> &[u32] {
        &self.tables[..self.count]
    }

    fn add(&mut self, table: u32) -> Option<()> {
        if !self.tables().contains(&table) {
            *self.tables.get_mut(self.count)? = table;
            self.count += 1;
        }
        Some(())
    }
}

impl Seating<'_> {
    pub(super) fn kempe_chain(&mut self, rng: &mut Rng) -> Option<()> {
        let (state, layout) = (&mut self.state, self.layout);
        let day = layout.day(rng.pick(&layout.open_slots)?);
        let first = rng.pick(self.tables.on(day))?;
        let slots = [state.table(first).slot, rng.pick(&layout.open_slots)?];
        let mut sides = [Side::default(), Side::default()];
        sides[0].add(first).filter(|()| slots[0] != slots[1])?;
        while let Some(side) = sides.iter().position(|it| it.followed < it.count) {
            let (table, other_slot) = (sides[side].tables[sides[side].followed], slots[1 - side]);
            sides[side].followed += 1;
            for &person in &state.table(table).members {
                match state.seat_in(person, other_slot) {
                    Some(other) => sides[1 - side].add(other)?,
                    None => layout.is_free(person, other_slot).then_some(())?,
                }
            }
        }
        // Groups swap tables in pairs. The one spare table can make up for one missing group.
        let fewer = usize::from(sides[1].count < sides[0].count);
        if sides[fewer].count < sides[1 - fewer].count {
            sides[fewer].add(self.tables.spare(state, slots[fewer]))?;
        }
        (sides[0].count == sides[1].count).then_some(())?;
        let trades = || sides[0].tables().iter().zip(sides[1].tables());
        for (&one, &other) in trades() {
            state.empty(one);
            state.empty(other);
        }
        for change in 0..state.journal.len() {
            if let Change::Unseated { table, person, .. } = state.journal[change] {
                let (one, other) = trades().find(|it| *it.0 == table || *it.1 == table)?;
                state.try_join(person, one + other - table, layout.max_size);
            }
        }
        Some(())
    }
}
