//! The steps that moves share: seating whole parties, and making groups legal again afterwards.
//!
//! Only group sizes, hosts and places may be wrong between two steps. [`State::mend`] ends every
//! move.

use super::state::{Change, State};
use super::tables::Tables;
use crate::SlotId;
use crate::collections::NONE;
use crate::random::Rng;

/// How many tables are tried for someone who needs a seat.
const ASKS: usize = 4;
/// How many tables are scanned for one that is below or above the preferred size.
const SIZED_ASKS: usize = 32;
/// How many people are considered for filling up a group that is too small.
const RECRUITS: usize = 48;

impl State<'_> {
    /// Seats a person's party at a table, and removes its members from any seats that conflict with
    /// that. On failure, the caller must undo the changes.
    pub(crate) fn join(&mut self, person: u32, table: u32) -> Option<()> {
        let layout = self.layout;
        let slot = self.table(table).slot;
        if !layout
            .party(person)
            .iter()
            .all(|&member| layout.is_free(member, slot))
        {
            return None;
        }
        for &member in layout.party(person) {
            while let Some(other) = self.seat_in_the_way(member, slot) {
                if other == table || self.tables.get(other as usize)?.slot < layout.problem.now.0 {
                    return None;
                }
                self.leave(member, other);
            }
            if self.kept_apart_from(member, table).is_some() {
                return None;
            }
            self.seat(member, table);
        }
        Some(())
    }

    /// Like [`Self::join`], if the table then has at most `size` members. Returns whether it
    /// succeeded, and changes nothing if not.
    pub(crate) fn try_join(&mut self, person: u32, table: u32, size: usize) -> bool {
        let length = self.journal.len();
        let fits = self.table(table).members.len() + self.layout.party(person).len() <= size;
        let joined = fits && self.join(person, table).is_some();
        if !joined {
            self.undo_to(length);
        }
        joined
    }

    pub(crate) fn leave(&mut self, person: u32, table: u32) {
        for &member in self.layout.party(person) {
            self.unseat(member, table);
        }
    }

    /// Whether the person could sit in `slot` without giving up a seat.
    #[inline(always)]
    pub(crate) fn is_spare(&self, person: u32, slot: u32) -> bool {
        self.layout.is_free(person, slot) && self.seat_in_the_way(person, slot).is_none()
    }

    /// Looks for a seat on `day` for someone who has lost theirs. It tries the table `wish` first,
    /// unless that is [`NONE`].
    pub(crate) fn reseat(
        &mut self,
        tables: &Tables,
        person: u32,
        (day, wish): (u32, u32),
        rng: &mut Rng,
    ) {
        let (layout, others) = (self.layout, rng.rotated(tables.on(day)));
        let wish = Some(wish).filter(|&table| table != NONE);
        let mut asks = |table: u32, size: usize| {
            let has_company = self.table(table).members.len() + 1 >= layout.min_size;
            let place = layout.problem.places.get(self.table(table).place as usize);
            let size = place
                .and_then(|it| it.capacity)
                .map_or(size, |it| size.min(it as usize));
            has_company
                && self.is_spare(person, self.table(table).slot)
                && self.try_join(person, table, size)
        };
        let mut is_seated = wish.is_some_and(|table| asks(table, layout.max_size));
        if let Some(preferred) = layout.problem.preferred_size {
            for size in [0, 1].map(|more| layout.max_size.min(preferred as usize + more)) {
                is_seated = is_seated || others.clone().take(SIZED_ASKS).any(|&it| asks(it, size));
            }
        }
        if !is_seated {
            others.take(ASKS).any(|&table| asks(table, layout.max_size));
        }
    }

    /// Fills a table up to the `preferred` size with people from larger tables of the same day.
    pub(crate) fn fill_from_larger(
        &mut self,
        tables: &Tables,
        table: u32,
        preferred: usize,
        rng: &mut Rng,
    ) {
        let (layout, slot) = (self.layout, self.table(table).slot);
        let others = rng.rotated(tables.on(layout.day(slot)));
        // Tables of exactly the preferred size give up members only until this one is one short of
        // it.
        for (least, size) in [(preferred + 1, preferred), (preferred, preferred - 1)] {
            for &other in others.clone().take(SIZED_ASKS) {
                let members = &self.table(other).members;
                let can_go = |&it: &u32| members.len() >= least && layout.is_free(it, slot);
                if let Some(person) = rng.pick(members).filter(can_go) {
                    self.try_join(person, table, size);
                }
            }
        }
    }

    /// Gives a table a host who has no other seat then, if it needs one. Returns whether the rule
    /// on hosts now holds.
    pub(crate) fn find_host(&mut self, table: u32, rng: &mut Rng) -> bool {
        let (layout, slot) = (self.layout, self.table(table).slot);
        let members = &self.table(table).members;
        if layout.problem.hosts.is_none() || members.iter().any(|&it| layout.is_host(it)) {
            return true;
        }
        rng.rotated(&layout.hosts)
            .any(|&host| self.is_spare(host, slot) && self.try_join(host, table, layout.max_size))
    }

    pub(crate) fn empty(&mut self, table: u32) {
        while let Some(&person) = self.table(table).members.last() {
            self.unseat(person, table);
        }
    }

    /// Empties a table, and looks for other seats for its people.
    pub(crate) fn dissolve(&mut self, tables: &Tables, table: u32, wish: u32, rng: &mut Rng) {
        let (first, day) = (self.journal.len(), self.layout.day(self.table(table).slot));
        self.empty(table);
        for change in first..self.journal.len() {
            if let Change::Unseated { person, .. } = self.journal[change] {
                self.reseat(tables, person, (day, wish), rng);
            }
        }
    }

    /// Makes the tables that a move has changed legal again. Each gets a host and enough members,
    /// or is dissolved, and then gets a place. Returns `None` if that fails.
    pub(crate) fn mend(&mut self, tables: &Tables, rng: &mut Rng) -> Option<()> {
        let layout = self.layout;
        let mut next = 0;
        while let Some(table) = self.journal.get(next).map(|change| change.table()) {
            next += 1;
            if !self.table(table).members.is_empty() && !self.find_host(table, rng) {
                self.dissolve(tables, table, NONE, rng);
            }
            if (1..layout.min_size).contains(&self.table(table).members.len()) {
                self.recruit(table, layout.min_size, RECRUITS, rng);
                if self.table(table).members.len() < layout.min_size {
                    self.dissolve(tables, table, NONE, rng);
                }
            }
            if self.table(table).members.len() > layout.max_size || next > 8 * layout.people() + 64
            {
                return None;
            }
        }
        if !layout.problem.places.is_empty() {
            for empty_ones in [true, false] {
                for change in 0..self.journal.len() {
                    let table = self.journal[change].table();
                    if self.table(table).members.is_empty() == empty_ones {
                        self.assign_place(table, rng)?;
                    }
                }
            }
        }
        Some(())
    }

    /// Fills a table up to `size` with people who have no seat in its slot. It considers `asked`
    /// people, from a random one on.
    pub(crate) fn recruit(&mut self, table: u32, size: usize, asked: usize, rng: &mut Rng) {
        self.fill_from(table, size, asked, rng, Self::is_spare);
    }

    /// Like [`Self::recruit`], but also takes people out of other groups.
    pub(crate) fn recruit_anyone(&mut self, table: u32, size: usize, asked: usize, rng: &mut Rng) {
        let is_free = |state: &Self, person, slot| state.layout.is_free(person, slot);
        self.fill_from(table, size, asked, rng, is_free);
    }

    fn fill_from(
        &mut self,
        table: u32,
        size: usize,
        asked: usize,
        rng: &mut Rng,
        may_join: impl Fn(&Self, u32, u32) -> bool,
    ) {
        let (people, slot) = (self.layout.people() as u32, self.table(table).slot);
        let from = rng.below(people as usize) as u32;
        for person in (from..people).chain(0..from).take(asked) {
            if self.table(table).members.len() >= size {
                break;
            }
            if may_join(self, person, slot) {
                self.try_join(person, table, self.layout.max_size);
            }
        }
    }

    /// Frees the place of an empty table. Finds a place for any other table that has none, or whose
    /// place is too small.
    fn assign_place(&mut self, table: u32, rng: &mut Rng) -> Option<()> {
        let problem = self.layout.problem;
        let (place, size) = (self.table(table).place, self.table(table).members.len());
        if place != NONE && (size == 0 || !self.seats(place, size)) {
            self.set_place(table, NONE);
        }
        if size > 0 && self.table(table).place == NONE {
            let count = problem.places.len() as u32;
            let from = rng.below(count as usize) as u32;
            let published = problem
                .published
                .get(table as usize)
                .and_then(|group| group.place);
            let mut places = published
                .map(|place| place.0)
                .into_iter()
                .chain(from..count)
                .chain(0..from);
            let place = places.find(|&place| self.can_host(place, table))?;
            self.set_place(table, place);
        }
        Some(())
    }

    fn seats(&self, place: u32, size: usize) -> bool {
        self.layout.problem.places[place as usize]
            .capacity
            .is_none_or(|seats| size <= seats as usize)
    }

    /// Whether the place is free in the table's slot and large enough for it.
    pub(crate) fn can_host(&self, place: u32, table: u32) -> bool {
        let (layout, table) = (self.layout, self.table(table));
        layout
            .overlapping
            .of(table.slot)
            .iter()
            .all(|&slot| self.in_use.get(place, slot) == 0)
            && self.seats(place, table.members.len())
            && !layout.problem.places[place as usize]
                .unavailable
                .contains(SlotId(table.slot))
    }
}
