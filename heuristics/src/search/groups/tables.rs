//! Which tables are in use, as of the last commit.

use super::state::{State, Table};
use crate::collections::NONE;

pub(crate) struct Tables {
    /// For each day, the tables in use whose slot has not begun.
    by_day: Vec<Vec<u32>>,
    /// Each table's day and position in `by_day`, or [`NONE`] while it is empty.
    listed: Vec<(u32, u32)>,
    /// Empty tables that can be used in any slot. There is always at least one.
    spare: Vec<u32>,
}

impl Tables {
    pub(crate) fn new(state: &mut State) -> Self {
        let mut tables = Self {
            by_day: vec![Vec::new(); state.layout.problem.slots.days() as usize],
            listed: vec![(NONE, NONE); state.tables.len()],
            spare: Vec::new(),
        };
        tables.keep_one_spare(state);
        tables
    }

    #[inline(always)]
    pub(crate) fn on(&self, day: u32) -> &[u32] {
        &self.by_day[day as usize]
    }

    /// An empty table, set to `slot`. It is the same one until the next commit.
    pub(crate) fn spare(&self, state: &mut State, slot: u32) -> u32 {
        let table = self.spare[self.spare.len() - 1];
        state.tables[table as usize].slot = slot;
        table
    }

    /// Updates the lists from the changes in the journal.
    pub(crate) fn commit(&mut self, state: &mut State) {
        let problem = state.layout.problem;
        if self
            .spare
            .last()
            .is_some_and(|&table| !state.table(table).members.is_empty())
        {
            self.spare.pop();
        }
        for table in state.journal.iter().map(|change| change.table()) {
            let Table {
                slot, ref members, ..
            } = *state.table(table);
            let (day, position) = self.listed[table as usize];
            if day == NONE && !members.is_empty() && slot >= problem.now.0 {
                let day = state.layout.day(slot);
                self.listed[table as usize] = (day, self.on(day).len() as u32);
                self.by_day[day as usize].push(table);
            } else if day != NONE && members.is_empty() {
                self.by_day[day as usize].swap_remove(position as usize);
                if let Some(&moved) = self.by_day[day as usize].get(position as usize) {
                    self.listed[moved as usize].1 = position;
                }
                self.listed[table as usize] = (NONE, NONE);
                self.spare
                    .extend((table as usize >= problem.published.len()).then_some(table));
            }
        }
        self.keep_one_spare(state);
    }

    fn keep_one_spare(&mut self, state: &mut State) {
        if self.spare.is_empty() {
            self.spare.push(state.tables.len() as u32);
            self.listed.push((NONE, NONE));
            let members = Vec::with_capacity(state.layout.max_size.min(16));
            state.tables.push(Table {
                slot: 0,
                place: NONE,
                members,
            });
        }
    }
}
