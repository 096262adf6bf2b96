//! Builds the first schedule. It keeps the legal part of an earlier one, and then fills each slot
//! greedily with groups of people who have not met.

use super::Seating;
use super::layout::Layout;
use crate::collections::NONE;
use crate::groups::{Division, Group};
use crate::random::Rng;

/// How many waiting people are compared for each seat. The one who has met the fewest at the table
/// gets it.
const CANDIDATES: usize = 24;

impl Seating<'_> {
    /// Replaces the schedule with the legal part of `groups`. `are_published` says that they are
    /// the published groups, so that each continues itself.
    pub(super) fn load(&mut self, groups: &[Group], are_published: bool, rng: &mut Rng) {
        let (layout, problem) = (self.layout, self.layout.problem);
        self.state.gaps = None;
        for table in 0..self.state.tables.len() as u32 {
            if self.state.table(table).slot >= problem.now.0 {
                self.state.empty(table);
                self.state.set_place(table, NONE);
                self.commit();
            }
        }
        let open = problem.now.index()..problem.slots.len();
        for (index, group) in (0..)
            .zip(groups)
            .filter(|(_, it)| open.contains(&it.slot.index()))
        {
            let is_vacant = |&table: &u32| {
                problem
                    .published
                    .get(table as usize)
                    .is_some_and(|it| it.slot == group.slot)
                    && self.state.table(table).members.is_empty()
            };
            let own = if are_published {
                Some(index)
            } else {
                group.continues
            }
            .filter(is_vacant);
            let table = own.unwrap_or_else(|| self.tables.spare(&mut self.state, group.slot.0));
            for person in group
                .people
                .iter()
                .filter(|person| person.index() < layout.people())
            {
                if self.state.is_spare(person.0, group.slot.0) {
                    self.state.try_join(person.0, table, layout.max_size);
                }
            }
            let place = group
                .place
                .filter(|place| place.index() < problem.places.len());
            if let Some(place) = place.filter(|place| self.state.can_host(place.0, table)) {
                self.state.set_place(table, place.0);
            }
            self.keep_if_whole(table, rng);
        }
        self.set_record();
    }

    /// Seats everyone who has no seat: first in new groups of even size, and then in existing
    /// groups that have room.
    pub(super) fn construct(&mut self, rng: &mut Rng, must_stop: impl Fn() -> bool) {
        let layout = self.layout;
        for day in (layout.open_slots).chunk_by(|&a, &b| layout.day(a) == layout.day(b)) {
            for &slot in day.iter().take_while(|_| !must_stop()) {
                self.form_groups(slot, rng);
            }
            for person in (0..layout.people() as u32).take_while(|_| !must_stop()) {
                if day.iter().any(|&slot| self.state.is_spare(person, slot)) {
                    (self.state).reseat(&self.tables, person, (layout.day(day[0]), NONE), rng);
                    self.keep_if_legal(rng);
                }
            }
        }
        self.set_record();
    }

    fn form_groups(&mut self, slot: u32, rng: &mut Rng) {
        let (layout, problem) = (self.layout, self.layout.problem);
        let everyone = 0..layout.people() as u32;
        let mut waiting: Vec<u32> = everyone.filter(|&p| self.state.is_spare(p, slot)).collect();
        rng.shuffle(&mut waiting);
        let mut hosts: Vec<u32> = waiting
            .extract_if(.., |&mut it| layout.is_host(it))
            .collect();
        let (places, mut next_place) = (&problem.places, 0);
        while waiting.len() + hosts.len() >= layout.min_size {
            let most = match (&problem.hosts, places.len()) {
                (Some(_), _) => hosts.len(),
                (None, 0) => usize::MAX,
                (None, all) => all - next_place as usize,
            };
            if most == 0 {
                break;
            }
            let mut size = next_size(layout, waiting.len() + hosts.len(), most);
            let table = self.tables.spare(&mut self.state, slot);
            if !places.is_empty() {
                let free =
                    (next_place..places.len() as u32).find(|&p| self.state.can_host(p, table));
                let Some(place) = free else { break };
                next_place = place + 1;
                size = size.min(places[place as usize].capacity.unwrap_or(u32::MAX) as usize);
                self.state.set_place(table, place);
            }
            if let Some(host) = hosts.pop().filter(|&it| self.state.is_spare(it, slot)) {
                self.state.try_join(host, table, size);
            }
            self.fill(table, size, &mut waiting);
            if !self.keep_if_whole(table, rng) && places.is_empty() {
                break;
            }
        }
    }

    fn fill(&mut self, table: u32, size: usize, waiting: &mut Vec<u32>) {
        let mut refusals = 0;
        while self.state.table(table).members.len() < size && refusals < CANDIDATES {
            let state = &mut self.state;
            let members = &state.tables[table as usize].members;
            let gain = |&index: &usize| {
                let person = waiting[index];
                let crowding = state.balance.crowding(members, person, size);
                (-crowding, state.pairs.gain(members, None, Some(person)))
            };
            let Some(best) =
                (waiting.len().saturating_sub(CANDIDATES)..waiting.len()).max_by_key(gain)
            else {
                break;
            };
            let person = waiting.swap_remove(best);
            if !(state.is_spare(person, state.table(table).slot)
                && state.try_join(person, table, size))
            {
                refusals += 1;
            }
        }
    }

    /// Commits a new table if it has enough people and can be made legal, and otherwise undoes it.
    /// Returns whether it was kept.
    fn keep_if_whole(&mut self, table: u32, rng: &mut Rng) -> bool {
        if self.state.table(table).members.len() < self.layout.min_size {
            self.state.undo_to(0);
            return false;
        }
        self.keep_if_legal(rng)
    }

    fn keep_if_legal(&mut self, rng: &mut Rng) -> bool {
        let legal = self.state.mend(&self.tables, rng).is_some();
        if legal {
            self.commit();
        } else {
            self.state.undo_to(0);
        }
        legal
    }
}

/// The size of the next group, when `waiting` people are to be divided into at most `most` groups.
/// There must be enough people for one.
fn next_size(layout: &Layout, waiting: usize, most: usize) -> usize {
    let most = most.min(waiting / layout.min_size);
    let seats = waiting.min(most * layout.max_size);
    match layout.problem.preferred_size {
        Some(size) => {
            Division::nearest(layout.problem, size, seats as u64, most as u64).largest() as usize
        }
        None => seats.div_ceil(seats.div_ceil(layout.max_size.max(1)).max(1)),
    }
}
