//! A set of indices from which one can be drawn at random.

use super::IdVec;
use crate::ids::Id;

#[derive(Clone, Debug)]
pub(crate) struct SparseSet<I> {
    members: Vec<I>,
    /// Each id's position in `members`, counting from 1, or 0 if it is absent. Using 0 for absent
    /// means that the operating system need not back the untouched pages.
    ranks: IdVec<I, u32>,
}

impl<I: Id> SparseSet<I> {
    /// An empty set of indices below `limit`.
    pub(crate) fn new(limit: usize) -> Self {
        Self {
            members: Vec::new(),
            ranks: IdVec::filled(limit, 0),
        }
    }

    #[inline(always)]
    pub(crate) fn members(&self) -> &[I] {
        &self.members
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, id: I, member: bool) {
        let rank = self.ranks[id];
        if member && rank == 0 {
            self.members.push(id);
            self.ranks[id] = self.members.len() as u32;
        } else if !member && rank != 0 {
            self.members.swap_remove(rank as usize - 1);
            if let Some(&moved) = self.members.get(rank as usize - 1) {
                self.ranks[moved] = rank;
            }
            self.ranks[id] = 0;
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<I> {
        let id = self.members.pop()?;
        self.ranks[id] = 0;
        Some(id)
    }

    /// Keeps the members for which `keep` holds.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(I) -> bool) {
        for position in (0..self.members.len()).rev() {
            let id = self.members[position];
            if !keep(id) {
                self.set(id, false);
            }
        }
    }
}
