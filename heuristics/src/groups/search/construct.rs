//! The first schedule: what is legal of an earlier one, and then groups of strangers, slot by slot.

use super::Seating;
use crate::collections::NONE;
use crate::groups::Group;
use crate::search::Rng;

/// The people of whom the one who knows the fewest at a table is seated there.
const CANDIDATES: usize = 24;

impl Seating<'_> {
    /// Takes on what is legal of `groups`. With `are_published`, each continues itself.
    pub(super) fn load(&mut self, groups: &[Group], are_published: bool, rng: &mut Rng) {
        let (layout, problem) = (self.layout, self.layout.problem);
        for table in 0..self.state.tables.len() as u32 {
            if self.state.table(table).slot >= problem.now.0 {
                while let Some(&person) = self.state.table(table).members.last() {
                    self.state.unseat(person, table);
                }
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
            self.keep_if_legal(table, rng);
        }
        self.set_record();
    }

    /// Seats those who have no seat, in groups of even size.
    pub(super) fn construct(&mut self, rng: &mut Rng, hurry: impl Fn() -> bool) {
        let (layout, places) = (self.layout, &self.layout.problem.places);
        for &slot in layout.open_slots.iter().take_while(|_| !hurry()) {
            let everyone = 0..layout.people() as u32;
            let mut waiting: Vec<u32> =
                everyone.filter(|&p| self.state.is_spare(p, slot)).collect();
            rng.shuffle(&mut waiting);
            let mut next_place = 0;
            while waiting.len() >= layout.min_size {
                let groups = waiting
                    .len()
                    .div_ceil(layout.max_size.max(1))
                    .min(waiting.len() / layout.min_size);
                let mut size = waiting.len().div_ceil(groups).min(layout.max_size);
                let table = self.tables.spare(&mut self.state, slot);
                if !places.is_empty() {
                    let free =
                        (next_place..places.len() as u32).find(|&p| self.state.can_host(p, table));
                    let Some(place) = free else { break };
                    next_place = place + 1;
                    size = size.min(places[place as usize].capacity.unwrap_or(u32::MAX) as usize);
                    self.state.set_place(table, place);
                }
                self.fill(table, size, &mut waiting);
                if !self.keep_if_legal(table, rng) && places.is_empty() {
                    break;
                }
            }
        }
        self.set_record();
    }

    fn fill(&mut self, table: u32, size: usize, waiting: &mut Vec<u32>) {
        let mut refusals = 0;
        while self.state.table(table).members.len() < size && refusals < CANDIDATES {
            let state = &mut self.state;
            let gain = |&index: &usize| {
                state
                    .pairs
                    .gain(&state.table(table).members, None, Some(waiting[index]))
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

    fn keep_if_legal(&mut self, table: u32, rng: &mut Rng) -> bool {
        let legal = self.state.table(table).members.len() >= self.layout.min_size
            && self.state.mend(&self.tables, rng).is_some();
        if legal {
            self.commit();
        } else {
            self.state.undo_to(0);
        }
        legal
    }
}
