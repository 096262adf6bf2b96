//! Taking on a schedule, and squeezing in the meetings that it leaves out.

use super::Pairs;
use crate::collections::{NONE, Word};
use crate::meetings::Schedule;
use crate::search::Dice;

/// The evictions for each meeting that is left out, before it is given up on.
const EVICTIONS: usize = 200;

impl<W: Word> Pairs<'_, W> {
    /// Takes on a legal schedule. With `squeeze`, it also places what that leaves out, whatever
    /// rule this breaks short of double-booking.
    pub(crate) fn load(&mut self, schedule: &Schedule, squeeze: bool, dice: &mut Dice) {
        let board = self.state.board;
        let wanted = |meeting: u32| schedule[meeting as usize].map_or(NONE, |at| at.slot.0);
        let mut placed_changes = false;
        for &meeting in board.movable {
            let slot = self.state.slots[meeting as usize];
            placed_changes |= (slot == NONE) != (wanted(meeting) == NONE);
            if slot != NONE && slot != wanted(meeting) {
                self.state.lift(meeting);
            }
        }
        let mut left_out = Vec::new();
        for &meeting in board.movable {
            if wanted(meeting) == NONE {
                left_out.extend(board.allowed[meeting as usize].any().then_some(meeting));
            } else if self.state.slots[meeting as usize] == NONE {
                self.state.put(meeting, wanted(meeting));
            }
        }
        if squeeze {
            self.squeeze_in(left_out, dice);
        }
        if placed_changes || squeeze {
            self.narrow();
        }
        (self.unplaced, self.cancelled) = (0, 0);
        for (meeting, it) in (0..).zip(&board.problem.meetings) {
            self.note_change(meeting);
            if self.state.slots[meeting as usize] == NONE {
                self.unplaced += u64::from(it.priority);
                self.cancelled += u64::from(it.published.is_some());
            }
        }
    }

    fn squeeze_in(&mut self, mut waiting: Vec<u32>, dice: &mut Dice) {
        let (state, board) = (&mut self.state, self.board);

        for _ in 0..EVICTIONS * waiting.len() {
            if waiting.is_empty() {
                break;
            }
            let meeting = waiting.swap_remove(dice.below(waiting.len()));
            let mut people = board.pairs[meeting as usize];
            dice.shuffle(&mut people);
            let free = people.map(|person| board.open & !state.used(person));
            let (both, allowed) = (free[0] & free[1], board.allowed[meeting as usize]);
            let home = board.home(meeting).map_or(W::ZERO, |home| W::ONE << home);
            let choices = [both & home, both & allowed, both, free[0]];
            let Some(slot) = choices.iter().find_map(|slots| slots.draw(dice)) else {
                continue;
            };
            if state.used(people[1]).has(slot) {
                let evicted = state.seat(people[1], slot).meeting;
                state.lift(evicted);
                waiting.push(evicted);
            }
            state.put(meeting, slot);
        }
    }

    /// Takes from each placed meeting the slots that it cannot have while all of them are placed:
    /// those that its people's other meetings need, and those that leave no room for its orders.
    fn narrow(&mut self) {
        let (state, board) = (&mut self.state, self.board);
        state.allowed.clone_from(&board.allowed);
        let is_placed = |meeting: &u32| state.slots[*meeting as usize] != NONE;
        let mut pending: Vec<u32> = (0..board.pairs.len() as u32).filter(is_placed).collect();
        while let Some(meeting) = pending.pop() {
            let own = state.allowed[meeting as usize];
            let mut restrict = |other: u32, to: W| {
                let allowed = &mut state.allowed[other as usize];
                let movable =
                    (*allowed & board.open).any() && other != meeting && is_placed(&other);
                // A meeting with no slot left keeps what it had, and the search fails on it.
                if movable && (*allowed & !to).any() && (*allowed & to).any() {
                    *allowed &= to;
                    pending.push(other);
                }
            };
            if own.count() == 1 {
                for person in board.pairs[meeting as usize] {
                    board
                        .agendas
                        .of(person)
                        .iter()
                        .for_each(|&other| restrict(other, !own));
                }
            }
            for &order in board.orders_of.of(meeting) {
                let [earlier, later] = board.orders[order as usize];
                restrict(later, !W::run(0, own.first() + 1));
                restrict(earlier, W::run(0, own.end()) >> 1);
            }
        }
        board
            .movable
            .iter()
            .for_each(|&meeting| state.review(meeting));
    }
}
