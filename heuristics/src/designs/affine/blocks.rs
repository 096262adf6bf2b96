//! Listing the groups that are still possible, given the items that are covered.

use super::orbits::{Cells, Items};
use crate::random::Rng;

/// The most people in a group.
pub(super) const MOST_SEATS: usize = 12;

/// A group of a base round.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Block {
    pub items: Items,
    pub round: u8,
    size: u8,
    people: [u8; MOST_SEATS],
}

impl Block {
    pub(super) fn people(&self) -> Vec<usize> {
        let people = &self.people[..self.size.into()];
        people.iter().map(|&it| it.into()).collect()
    }
}

/// Builds blocks cell by cell, until it has enough or its steps run out.
pub(super) struct Lister<'a> {
    pub size: usize,
    pub covered: Items,
    pub most: usize,
    pub steps_left: isize,
    /// If given, cells are tried in random order.
    pub rng: Option<&'a mut Rng>,
    pub blocks: Vec<Block>,
}

/// A cell that could join the block, with the items that it would add.
type Joiner = (Items, usize);

impl Lister<'_> {
    /// Lists the blocks made of these cells whose first orbit is one of `seats`. Returns whether
    /// the list is complete.
    pub(super) fn list(&mut self, cells: &Cells, seats: Items) -> bool {
        let all = cells.all.iter().map(|cell| cell.items).zip(0..);
        let mut joiners: Vec<Joiner> = all.filter(|it| it.0 & self.covered == 0).collect();
        let (end, mut tried) = (joiners.len(), 0);
        let empty = Block {
            round: cells.round as u8,
            ..Block::default()
        };
        (0..end).all(|first| {
            // Any other cell of the same orbit would give images of the same blocks.
            let seat = cells.all[joiners[first].1].seat & seats & !tried;
            tried |= seat;
            seat == 0 || self.join(cells, empty, &mut joiners, first)
        })
    }

    /// Adds the joiner at `position` to `block`, and lists every way to complete it from the later
    /// joiners. Returns false if a limit was reached.
    fn join(
        &mut self,
        cells: &Cells,
        mut block: Block,
        joiners: &mut Vec<Joiner>,
        position: usize,
    ) -> bool {
        let ((items, cell), end) = (joiners[position], joiners.len());
        let people = &cells.all[cell].people;
        if usize::from(block.size) + people.len() > self.size {
            return true;
        }
        block.items |= items;
        for &person in people {
            block.people[usize::from(block.size)] = person as u8;
            block.size += 1;
        }
        if usize::from(block.size) == self.size {
            self.blocks.push(block);
            return self.blocks.len() < self.most;
        }
        let (links, taken) = (cells.links(cell), self.covered | block.items);
        for later in position + 1..end {
            let (items, other) = joiners[later];
            if (items | links[other]) & taken | items & links[other] == 0 {
                joiners.push((items | links[other], other));
            }
        }
        self.steps_left -= (end - position) as isize;
        if let Some(rng) = &mut self.rng {
            rng.shuffle(&mut joiners[end..]);
        }
        let goes_on = self.steps_left > 0
            && (end..joiners.len()).all(|next| self.join(cells, block, joiners, next));
        joiners.truncate(end);
        goes_on
    }
}
