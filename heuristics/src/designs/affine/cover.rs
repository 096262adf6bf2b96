//! Knuth's Algorithm X on bit masks, for covers that may leave some classes of pairs out.

use super::blocks::Block;
use super::orbits::{Items, Orbits};

pub(super) struct Cover<'a> {
    pub orbits: &'a Orbits,
    /// The items that must be covered.
    pub seats: Items,
    pub steps_left: isize,
}

impl Cover<'_> {
    /// Finds a subset of `blocks` that exactly covers the seats that are not yet `covered`.
    pub(super) fn solve(&mut self, blocks: &[Block], covered: Items) -> Option<Vec<Block>> {
        let mut options: Vec<Items> = blocks.iter().map(|block| block.items).collect();
        let chosen = self.branch(&mut options, 0, covered)?;
        let block = |items| blocks.iter().find(|it| it.items == items).copied();
        chosen.into_iter().map(block).collect()
    }

    /// One node of the search. The options that are still possible are those from index `first` on.
    fn branch(
        &mut self,
        options: &mut Vec<Items>,
        first: usize,
        covered: Items,
    ) -> Option<Vec<Items>> {
        if self.seats & !covered == 0 {
            return Some(Vec::new());
        }
        let end = options.len();
        let item = self.scarcest(&options[first..], covered)?;
        for at in first..end {
            let option = options[at];
            if option & item == 0 || self.steps_left <= 0 {
                continue;
            }
            self.steps_left -= (end - first) as isize + 16;
            for other in first..end {
                if options[other] & option == 0 {
                    options.push(options[other]);
                }
            }
            let rest = self.branch(options, end, covered | option);
            options.truncate(end);
            if let Some(mut chosen) = rest {
                chosen.push(option);
                return Some(chosen);
            }
        }
        None
    }

    /// Picks the item with the fewest options among those that must still be covered. Returns
    /// `None` at a dead end.
    fn scarcest(&self, options: &[Items], covered: Items) -> Option<Items> {
        let orbits = self.orbits;
        let reached = options.iter().fold(covered, |all, option| all | option);
        if self.seats & !reached != 0 {
            return None;
        }
        let spare = orbits.spare.checked_sub(orbits.pairs_in(!reached))?;
        let mut needed = self.seats & !covered;
        let full = orbits.full_classes & reached & !covered;
        if orbits.pairs_in(full & full.wrapping_neg()) > spare {
            needed |= full;
        }
        // Count the options of all items at once, with bit-sliced counters that saturate at 16.
        let mut digits = [0; 5];
        for &option in options {
            let mut carry = option;
            for digit in &mut digits[..4] {
                (*digit, carry) = (*digit ^ carry, *digit & carry);
            }
            digits[4] |= carry;
        }
        for digit in digits.into_iter().rev() {
            if needed & !digit != 0 {
                needed &= !digit;
            }
        }
        Some(needed & needed.wrapping_neg())
    }
}
