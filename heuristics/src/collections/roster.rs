//! A set of indices from which one can be drawn at random.

use super::NONE;

#[derive(Clone, Debug)]
pub(crate) struct Roster {
    members: Vec<u32>,
    position: Vec<u32>,
}

impl Roster {
    /// An empty set of indices below `limit`.
    pub(crate) fn new(limit: usize) -> Self {
        Self {
            members: Vec::with_capacity(limit),
            position: vec![NONE; limit],
        }
    }

    #[inline(always)]
    pub(crate) fn members(&self) -> &[u32] {
        &self.members
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, index: u32, member: bool) {
        let position = self.position[index as usize];
        if member && position == NONE {
            self.position[index as usize] = self.members.len() as u32;
            self.members.push(index);
        } else if !member && position != NONE {
            self.members.swap_remove(position as usize);
            if let Some(&moved) = self.members.get(position as usize) {
                self.position[moved as usize] = position;
            }
            self.position[index as usize] = NONE;
        }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        let index = self.members.pop()?;
        self.position[index as usize] = NONE;
        Some(index)
    }
}
