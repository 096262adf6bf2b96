//! The current groups, and the three changes that all moves are made of: seating someone, unseating
//! someone, and giving a group a place. Each change updates the totals at once, and can be undone.

use super::balance::Balance;
use super::gaps::Gaps;
use super::layout::Layout;
use super::pairs::{Pairs, step};
use crate::collections::{Grid, NONE};
use crate::{SlotId, groups::Group};

/// One group of the schedule, which may be empty. The first tables belong to the published groups,
/// in the same order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub slot: u32,
    pub place: u32,
    pub members: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Seated {
        table: u32,
        person: u32,
    },
    /// `position` lets an undo restore the order of the members, on which later draws depend.
    Unseated {
        table: u32,
        person: u32,
        position: u32,
    },
    Placed {
        table: u32,
        was: u32,
    },
}

impl Change {
    #[inline(always)]
    pub(crate) fn table(self) -> u32 {
        let (Self::Seated { table, .. }
        | Self::Unseated { table, .. }
        | Self::Placed { table, .. }) = self;
        table
    }
}

/// The running totals, apart from those of [`Pairs`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub missed: i64,
    pub if_need_be: i64,
    /// The sum of everyone's seats squared.
    pub seat_squares: i64,
    pub seats_moved: i64,
    pub places_moved: i64,
    pub unbalanced: i64,
    /// As in [`Sizing`](crate::groups::Sizing).
    pub deviation: i64,
    pub oversized: i64,
}

pub(crate) struct State<'a> {
    pub layout: &'a Layout<'a>,
    pub tables: Vec<Table>,
    pub pairs: Pairs,
    pub balance: Balance<'a>,
    pub gaps: Option<Gaps>,
    pub tally: Tally,
    pub journal: Vec<Change>,
    /// For each person and slot, their table plus 1, or 0 if they have none.
    seats: Grid,
    /// For each person and day, how many groups they attend.
    attends: Grid,
    seat_counts: Vec<u32>,
    /// For each place and slot, how many groups are there.
    pub in_use: Grid,
}

impl<'a> State<'a> {
    /// The state in which only the groups that have begun are seated.
    pub(crate) fn new(layout: &'a Layout<'a>) -> Self {
        let problem = layout.problem;
        let (people, slots) = (layout.people(), &problem.slots);
        let table = |group: &Group| Table {
            slot: group.slot.0,
            place: NONE,
            members: Vec::new(),
        };
        let published_seats: usize = problem
            .published
            .iter()
            .map(|group| group.people.len())
            .sum();
        let mut state = Self {
            layout,
            tables: problem.published.iter().map(table).collect(),
            pairs: Pairs::new(problem),
            balance: Balance::new(layout),
            gaps: None,
            tally: Tally {
                seats_moved: published_seats as i64,
                ..Tally::default()
            },
            journal: Vec::with_capacity(256),
            seats: Grid::new(people, slots.len()),
            attends: Grid::new(people, slots.days() as usize),
            seat_counts: vec![0; people],
            in_use: Grid::new(problem.places.len(), slots.len()),
        };
        for (person, day) in (0..people as u32).flat_map(|p| (0..slots.days()).map(move |d| (p, d)))
        {
            state.tally.missed += i64::from(state.due(person, day));
        }
        for (table, group) in (0..)
            .zip(&problem.published)
            .filter(|(_, it)| it.slot < problem.now)
        {
            state.set_place(table, group.place.map_or(NONE, |place| place.0));
            group
                .people
                .iter()
                .for_each(|person| state.seat(person.0, table));
        }
        state
    }

    #[inline(always)]
    pub(crate) fn table(&self, table: u32) -> &Table {
        &self.tables[table as usize]
    }

    #[inline(always)]
    pub(crate) fn seat_in(&self, person: u32, slot: u32) -> Option<u32> {
        self.seats.get(person, slot).checked_sub(1)
    }

    /// The seats that a person could have on a day.
    #[inline(always)]
    fn due(&self, person: u32, day: u32) -> u32 {
        let problem = self.layout.problem;
        problem.people[person as usize]
            .max_per_day
            .min(problem.slots.of_day(day).len() as u32)
    }

    /// A table that the person would have to leave to sit in `slot`, because it overlaps or their
    /// day is full. It is [`NONE`] if their day is full of groups that have begun.
    #[inline(always)]
    pub(crate) fn seat_in_the_way(&self, person: u32, slot: u32) -> Option<u32> {
        let layout = self.layout;
        let at_once = layout
            .overlapping
            .of(slot)
            .iter()
            .find_map(|&other| self.seat_in(person, other));
        at_once.or_else(|| {
            let day = layout.day(slot);
            let is_full =
                self.attends.get(person, day) >= layout.problem.people[person as usize].max_per_day;
            let open = || {
                layout
                    .problem
                    .slots
                    .of_day(day)
                    .filter(|&slot| slot >= layout.problem.now.0)
            };
            is_full.then(|| {
                open()
                    .find_map(|other| self.seat_in(person, other))
                    .unwrap_or(NONE)
            })
        })
    }

    /// Someone at the table from whom the person must be kept apart.
    #[inline(always)]
    pub(crate) fn kept_apart_from(&self, person: u32, table: u32) -> Option<u32> {
        let apart = &self.layout.apart;
        apart.of(person).iter().find_map(|set| {
            let mut members = self.table(table).members.iter().copied();
            members.find(|&other| apart.of(other).binary_search(set).is_ok())
        })
    }

    #[inline(always)]
    pub(crate) fn seat(&mut self, person: u32, table: u32) {
        self.journal.push(Change::Seated { table, person });
        self.count_seat(person, table, 1);
        self.tables[table as usize].members.push(person);
    }

    #[inline(always)]
    pub(crate) fn unseat(&mut self, person: u32, table: u32) {
        let members = &mut self.tables[table as usize].members;
        if let Some(position) = members.iter().position(|&member| member == person) {
            members.swap_remove(position);
            self.journal.push(Change::Unseated {
                table,
                person,
                position: position as u32,
            });
            self.count_seat(person, table, -1);
        }
    }

    /// Gives a table a place, or with [`NONE`] takes its place away.
    pub(crate) fn set_place(&mut self, table: u32, place: u32) {
        self.journal.push(Change::Placed {
            table,
            was: self.table(table).place,
        });
        self.move_table(table, place);
    }

    pub(crate) fn undo_to(&mut self, length: usize) {
        while self.journal.len() > length {
            match self.journal.pop() {
                Some(Change::Seated { table, person }) => {
                    self.tables[table as usize].members.pop();
                    self.count_seat(person, table, -1);
                }
                Some(Change::Unseated {
                    table,
                    person,
                    position,
                }) => {
                    self.count_seat(person, table, 1);
                    let members = &mut self.tables[table as usize].members;
                    members.push(person);
                    let last = members.len() - 1;
                    members.swap(position as usize, last);
                }
                Some(Change::Placed { table, was }) => self.move_table(table, was),
                None => {}
            }
        }
    }

    /// Starts to track the gaps between each pair's meetings.
    pub(crate) fn follow_gaps(&mut self) {
        let (layout, mut gaps) = (self.layout, Gaps::new(self.layout));
        for table in self
            .tables
            .iter()
            .filter(|it| it.slot >= layout.problem.now.0)
        {
            for (position, &one) in table.members.iter().enumerate() {
                let repeats = |&&other: &&u32| self.pairs.row(one)[other as usize] > 1;
                for &other in table.members[..position].iter().filter(repeats) {
                    gaps.count_before((layout, &self.seats), [one, other], table.slot, 1);
                }
            }
        }
        gaps.raise_goal();
        self.gaps = Some(gaps);
    }

    /// Updates the totals for a seat that is added or, with a `sign` of -1, removed. The person
    /// must not be among the table's members during the call.
    fn count_seat(&mut self, person: u32, table: u32, sign: i16) {
        let (layout, problem) = (self.layout, self.layout.problem);
        let Table {
            slot, ref members, ..
        } = self.tables[table as usize];
        if let Some(gaps) = &mut self.gaps {
            let others = u16::from(sign < 0);
            for &other in members
                .iter()
                .filter(|&&it| self.pairs.row(person)[it as usize] > others)
            {
                gaps.count_meeting((layout, &self.seats), [person, other], slot, sign);
            }
        }
        self.pairs.change(person, members, sign);
        if layout.has_spread {
            self.tally.unbalanced +=
                i64::from(sign) * self.balance.rise(members, None, Some(person));
        }
        if let Some(preferred) = problem.preferred_size.filter(|_| slot >= problem.now.0) {
            let beyond = members.len() as i64 - i64::from(preferred);
            let before = if members.is_empty() { 0 } else { beyond.pow(2) };
            self.tally.deviation += i64::from(sign) * ((beyond + 1).pow(2) - before);
            self.tally.oversized += i64::from(sign) * i64::from(beyond == 0);
        }
        if members.is_empty() {
            self.tally.places_moved += i64::from(sign) * self.moved_place(table);
        }
        self.seats
            .set(person, slot, if sign > 0 { table + 1 } else { 0 });
        let day = layout.day(slot);
        let attends = self.attends.add(person, day, sign.into());
        if attends + u32::from(sign < 0) <= self.due(person, day) {
            self.tally.missed -= i64::from(sign);
        }
        self.tally.seat_squares += step(&mut self.seat_counts[person as usize], sign);
        if layout.has_need_be
            && problem.people[person as usize]
                .if_need_be
                .contains(SlotId(slot))
        {
            self.tally.if_need_be += i64::from(sign);
        }
        if layout
            .published_groups
            .of(person)
            .binary_search(&table)
            .is_ok()
        {
            self.tally.seats_moved -= i64::from(sign);
        }
    }

    fn move_table(&mut self, table: u32, place: u32) {
        let Table {
            slot,
            place: was,
            ref members,
        } = self.tables[table as usize];
        let is_used = i64::from(!members.is_empty());
        for (place, change) in [(was, -1), (place, 1)] {
            self.tables[table as usize].place = place;
            self.tally.places_moved += is_used * i64::from(change) * self.moved_place(table);
            if place != NONE {
                self.in_use.add(place, slot, change);
            }
        }
    }

    /// Returns 1 if the table continues a published group in another place, and otherwise 0.
    fn moved_place(&self, table: u32) -> i64 {
        let problem = self.layout.problem;
        let moved =
            |group: &Group| group.place.map_or(NONE, |place| place.0) != self.table(table).place;
        i64::from(problem.published.get(table as usize).is_some_and(moved))
    }
}
