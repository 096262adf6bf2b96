//! The moves: transfer, swap, seat and unseat people; open, dissolve, merge, split and restore
//! groups; change their places.

use super::Seating;
use super::layout::Layout;
use super::weights::Focus;
use crate::collections::NONE;
use crate::random::Rng;

/// How many people are scanned to find one whom a person has not met.
const STRANGERS: usize = 64;

/// How many members of a table are compared to find the best one to swap with.
const SWAP_CANDIDATES: usize = 8;
/// The percentage of swaps that take the best member. The rest take a random one, which tie-breaks
/// and repairs may need.
const BEST_SWAP: usize = 90;

impl Seating<'_> {
    /// Applies a random move to the state, and records it in the journal. Returns `None` if the
    /// move fails or is sure to cost well over `limit`.
    #[inline(always)]
    pub(super) fn draw_move(&mut self, rng: &mut Rng, limit: i64) -> Option<()> {
        match rng.below(100) {
            kind if kind < self.reshaping => self.reshape(rng)?,
            ..20 if self.focus == Focus::Gaps => self.kempe_chain(rng)?,
            _ => {
                let (person, table) = self.aim(rng)?;
                self.transfer(person, table, limit, rng)?;
            }
        }
        self.state.mend(&self.tables, rng)?;
        (!self.state.journal.is_empty()).then_some(())
    }

    /// Picks a person and a table to move them to, often so as to remove a repeat or to meet a
    /// stranger.
    #[inline(always)]
    fn aim(&self, rng: &mut Rng) -> Option<(u32, u32)> {
        let (state, layout) = (&self.state, self.state.layout);
        let anyone = rng.below(layout.people()) as u32;
        let kind = rng.below(100);
        if kind < 70
            && self.aims_at_repeats
            && let Some(table) = rng.pick(&self.flawed)
        {
            let members = &state.table(table).members;
            let mut members_in_turn = rng.rotated(members);
            let first = members_in_turn.clone().next();
            let repeats = |&&person: &&u32| state.pairs.repeats_among(person, members);
            let person = members_in_turn.find(repeats);
            let person = *person.or(first.filter(|_| layout.has_spread))?;
            return Some((
                person,
                rng.pick(self.tables.on(layout.day(state.table(table).slot)))?,
            ));
        }
        let slot = rng.pick(&layout.open_slots)?;
        if kind < 50 && !self.aims_at_repeats {
            let from = rng.below(layout.people());
            let mut row = (from as u32..)
                .zip(&state.pairs.row(anyone)[from..])
                .take(STRANGERS);
            let stranger = row.find(|&(other, &count)| count == 0 && other != anyone);
            if let Some(table) = stranger.and_then(|(other, _)| state.seat_in(other, slot)) {
                return Some((anyone, table));
            }
        }
        Some((anyone, rng.pick(self.tables.on(layout.day(slot)))?))
    }

    /// Moves a person to a table. If the table is full, and half the time if it is not, one of its
    /// members takes the person's old seat.
    #[inline(always)]
    fn transfer(&mut self, person: u32, table: u32, limit: i64, rng: &mut Rng) -> Option<()> {
        let (state, layout) = (&mut self.state, self.layout);
        let to = &state.tables[table as usize];
        if !layout.is_free(person, to.slot) {
            return None;
        }
        let from = state.seat_in_the_way(person, to.slot);
        if from == Some(table) || from == Some(NONE) {
            return None;
        }
        let swaps = to.members.len() >= layout.max_size || rng.percent(50);
        let forced = state.kept_apart_from(person, table);
        let mut other = forced.or(rng.pick(&to.members).filter(|_| swaps));
        if let Some(from) = from
            .map(|from| &state.tables[from as usize])
            .filter(|_| !layout.has_parties)
        {
            if other.is_some() && forced.is_none() && rng.percent(BEST_SWAP) {
                let candidates = rng.rotated(&to.members).take(SWAP_CANDIDATES).copied();
                let candidates =
                    candidates.filter(|&candidate| layout.is_free(candidate, from.slot));
                let merit = |&candidate: &u32| {
                    state
                        .pairs
                        .merit(person, candidate, &to.members, &from.members)
                };
                // Swapping two people of the same kind keeps the hosts and the balance intact.
                let keeps_balance = layout.has_spread && rng.percent(50);
                let best = if keeps_balance || !layout.hosts.is_empty() {
                    let is_alike = |&candidate: &u32| {
                        layout.is_host(candidate) == layout.is_host(person)
                            && (!keeps_balance
                                || layout.spread.of(candidate) == layout.spread.of(person))
                    };
                    candidates.max_by_key(|candidate| (is_alike(candidate), merit(candidate)))
                } else {
                    candidates.max_by_key(merit)
                };
                other = best.or(other);
            }
            // Estimate the move from its pairs and its balance alone. Most moves are rejected here,
            // before there is anything to undo.
            let returns = other.filter(|&other| layout.is_free(other, from.slot));
            let gain = state.pairs.gain(&to.members, other, Some(person))
                + state.pairs.gain(&from.members, Some(person), returns);
            let mut rise = -gain * self.weights.pair;
            if layout.has_spread {
                let excess = state.balance.rise(&to.members, other, Some(person))
                    + state.balance.rise(&from.members, Some(person), returns);
                rise += excess * self.weights.unbalanced;
            }
            let may_better_sizes = returns.is_none() && layout.problem.ranks_by_sizing();
            if rise > limit.saturating_add(self.weights.slack) && !may_better_sizes {
                return None;
            }
        }
        let day = layout.day(to.slot);
        if let Some(other) = other {
            state.leave(other, table);
        }
        state.join(person, table)?;
        if let Some(other) = other {
            state.reseat(&self.tables, other, (day, from.unwrap_or(NONE)), rng);
        }
        Some(())
    }

    fn reshape(&mut self, rng: &mut Rng) -> Option<()> {
        let layout = self.layout;
        let slot = rng.pick(&layout.open_slots)?;
        let today = self.tables.on(layout.day(slot));
        let (kind, table, other) = (rng.below(8), rng.pick(today), rng.pick(today));
        match (kind, table) {
            (0, Some(table)) => self.state.dissolve(&self.tables, table, other?, rng),
            (1, Some(table)) => self
                .state
                .leave(rng.pick(&self.state.table(table).members)?, table),
            (2, Some(table)) => self.split(table, slot, rng),
            (3, Some(table)) if !layout.problem.places.is_empty() => {
                self.relocate(table, other?, rng);
            }
            (4 | 5, _) if !layout.problem.published.is_empty() => self.restore(rng)?,
            (6, Some(table)) => {
                // Where places are few, one group must close for another to open.
                self.state.dissolve(&self.tables, table, NONE, rng);
                self.open(slot, rng);
            }
            _ => self.open(slot, rng),
        }
        Some(())
    }

    /// Opens a group with people who have no seat in `slot`, and fills it up from other groups.
    fn open(&mut self, slot: u32, rng: &mut Rng) {
        let (state, layout) = (&mut self.state, self.layout);
        let table = self.tables.spare(state, slot);
        let asked = people_to_ask(layout);
        state.find_host(table, rng);
        let range = layout.max_size.saturating_sub(layout.min_size);
        let size = layout.min_size + [0, rng.below(range + 1), range][rng.below(3)];
        let recruits = if rng.percent(75) {
            layout.max_size
        } else {
            size
        };
        state.recruit(table, recruits, asked, rng);
        if let Some(preferred) = layout.problem.preferred_size.filter(|_| rng.percent(50)) {
            state.fill_from_larger(&self.tables, table, preferred as usize, rng);
        }
        state.recruit_anyone(table, size, asked, rng);
    }

    /// Opens a group in `slot` with half or all of a table's members, as far as they are free then.
    fn split(&mut self, table: u32, slot: u32, rng: &mut Rng) {
        let (state, layout) = (&mut self.state, self.layout);
        let new = self.tables.spare(state, slot);
        let size = state.table(table).members.len();
        let stay = if size >= 2 * layout.min_size && rng.percent(50) {
            size / 2
        } else {
            0
        };
        state.find_host(new, rng);
        for position in (stay..size).rev() {
            if let Some(&person) = state.table(table).members.get(position) {
                state.try_join(person, new, layout.max_size);
            }
        }
        state.recruit(new, layout.max_size, people_to_ask(layout), rng);
    }

    /// Frees the places of two tables, and gives the first a random place if that is available.
    /// [`State::mend`](super::state::State::mend) assigns the rest.
    fn relocate(&mut self, table: u32, other: u32, rng: &mut Rng) {
        self.state.set_place(table, NONE);
        self.state.set_place(other, NONE);
        let place = rng.below(self.layout.problem.places.len()) as u32;
        if self.state.can_host(place, table) {
            self.state.set_place(table, place);
        }
    }

    /// Reassembles a published group from those of its members who can come, or makes another group
    /// continue it.
    fn restore(&mut self, rng: &mut Rng) -> Option<()> {
        let (state, layout, problem) = (&mut self.state, self.layout, self.layout.problem);
        let table = rng.below(problem.published.len()) as u32;
        let group = Some(&problem.published[table as usize]).filter(|it| it.slot >= problem.now)?;
        let other = rng
            .pick(self.tables.on(layout.day(group.slot.0)))
            .filter(|&it| it != table);
        let kind = rng.below(4);
        if let Some(other) = other.filter(|_| kind == 0) {
            for position in (0..state.table(other).members.len()).rev() {
                if let Some(&person) = state.table(other).members.get(position) {
                    state.try_join(person, table, layout.max_size);
                }
            }
            return Some(());
        }
        if let Some(host) = rng.pick(&layout.hosts).filter(|_| kind == 1) {
            state.try_join(host, table, layout.max_size);
        }
        for person in rng.rotated(&group.people) {
            state.try_join(person.0, table, layout.max_size);
        }
        // Another group may be holding its place, or the people that it needs to reach the least
        // size.
        match other {
            _ if kind == 1 => {
                state.recruit_anyone(table, layout.min_size, people_to_ask(layout), rng);
            }
            Some(other) if kind == 2 => state.dissolve(&self.tables, other, table, rng),
            _ => {}
        }
        Some(())
    }
}

/// How many people a move looks at when it fills a whole group.
fn people_to_ask(layout: &Layout) -> usize {
    8 * layout.max_size + 32
}
