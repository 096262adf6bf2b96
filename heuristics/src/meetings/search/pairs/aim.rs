//! Choosing a chain: whose meeting, from which slot and to which.

use super::Pairs;
use crate::collections::{NONE, Word};
use crate::search::Dice;

/// In percent of all moves: those at a broken rule, as a rule and where they are urgent; those at someone
/// with too many idle periods, as a running total; and those at anyone idle.
/// The rest keep the whole schedule fluid.
const AT_FAULTS: [usize; 2] = [6, 25];
const AT_THE_UNFAIR: usize = 26;
const AT_THE_IDLE: usize = 72;
/// In percent of a person's moves: up to the first, a lone meeting joins the rest of their agenda;
/// up to the second, one from the end of a run does; up to the third, any meeting goes to where both
/// its people are anyway. The rest go anywhere.
const LONE: usize = 44;
const END: usize = 82;
const WITHIN: usize = 98;

impl<W: Word> Pairs<'_, W> {
    /// A person, a slot in which they have a meeting, and another slot for it.
    #[inline(always)]
    pub(super) fn aim(&self, dice: &mut Dice) -> Option<(u32, (u32, u32))> {
        let (state, board) = (&self.state, self.state.board);
        let kind = dice.below(100);
        if kind < AT_FAULTS[usize::from(board.is_repair || self.penalties.is_stern())]
            && (!state.is_legal() || board.is_repair)
        {
            return self.aim_at_fault(dice);
        }
        let flawed = if kind < AT_THE_UNFAIR && !self.penalties.above_ceiling.is_empty() {
            dice.pick(&self.penalties.above_ceiling)
        } else if board.is_repair {
            self.near_the_damage(dice)
        } else {
            dice.pick(state.idle.members())
                .filter(|_| kind >= 100 - AT_THE_IDLE)
        };
        let person = match flawed {
            Some(person) => person,
            None => board.pairs[dice.pick(board.movable)? as usize][kind % 2],
        };
        let used = state.used(person);
        let kind = dice.below(100);
        let tidies = kind < END;
        let ends = used & !(used << 1 & used >> 1);
        let lone = used & !(used << 1 | used >> 1);
        let from = (if !tidies {
            used
        } else if kind < LONE && lone.any() {
            lone
        } else {
            ends
        } & board.open)
            .draw(dice)?;
        let seat = state.seat(person, from);
        let allowed = state.allowed[seat.meeting as usize] & !(W::ONE << from);
        let near = |mask: W| mask | mask.fringe();
        let wanted = if tidies {
            // Next to the rest of the agenda.
            (used ^ W::ONE << from).fringe()
        } else if kind < WITHIN {
            // While both are there anyway.
            near(used) & near(state.used(seat.partner))
        } else {
            allowed
        };
        let targets = if (wanted & allowed).any() {
            wanted & allowed
        } else {
            allowed
        };
        Some((person, (from, targets.draw(dice)?)))
    }

    /// A chain for a meeting that breaks a rule, or is not where it was published.
    #[inline(always)]
    fn aim_at_fault(&self, dice: &mut Dice) -> Option<(u32, (u32, u32))> {
        let (state, board) = (&self.state, self.state.board);
        let (misplaced, reversed) = (state.misplaced.members(), state.reversed.members());
        let (overworked, astray) = (state.overworked.members(), self.astray.members());
        let broken = misplaced.len() + reversed.len() + overworked.len();
        let crowded = usize::from(state.crowding > 0);
        let pick = dice.below(broken + crowded + usize::from(!astray.is_empty()));
        let mut goes_home = false;
        let meeting = if let Some(&meeting) = misplaced.get(pick) {
            meeting
        } else if let Some(&order) = reversed.get(pick - misplaced.len()) {
            board.orders[order as usize][dice.below(2)]
        } else if let Some(&person) = overworked.get(pick - misplaced.len() - reversed.len()) {
            state.seat(person, state.used(person).draw(dice)?).meeting
        } else if pick < broken + crowded {
            let is_crowded = |&meeting: &u32| {
                state
                    .surplus
                    .get(state.slots[meeting as usize] as usize)
                    .is_some_and(|&n| n > 0)
                    && board.tables.taken_by(meeting) > 0
            };
            (0..board.slots)
                .filter_map(|_| dice.pick(board.movable))
                .find(is_crowded)?
        } else {
            goes_home = dice.percent(60);
            dice.pick(astray)?
        };
        let from = Some(state.slots[meeting as usize])
            .filter(|&slot| slot != NONE && board.open.has(slot))?;
        let allowed = state.allowed[meeting as usize] & !(W::ONE << from);
        let home = board
            .home(meeting)
            .filter(|&home| goes_home && allowed.has(home));
        let to = home.or_else(|| allowed.draw(dice))?;
        Some((board.pairs[meeting as usize][0], (from, to)))
    }

    /// Someone in a meeting that has moved, or a few meetings removed from one. A repair works
    /// outward from there.
    #[inline(always)]
    fn near_the_damage(&self, dice: &mut Dice) -> Option<u32> {
        let (state, board) = (&self.state, self.state.board);
        let faults = [self.astray.members(), state.misplaced.members()];
        let pick = dice.below(faults[0].len() + faults[1].len());
        let meeting = faults[0]
            .get(pick)
            .or_else(|| faults[1].get(pick - faults[0].len()));
        if dice.percent(15) {
            return dice.pick(state.idle.members()).filter(|_| dice.percent(50));
        }
        let mut person = board.pairs[*meeting? as usize][dice.below(2)];
        while dice.percent(35) {
            person = state.seat(person, state.used(person).draw(dice)?).partner;
        }
        Some(person)
    }
}
