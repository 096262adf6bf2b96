//! A schedule of pairs in which nobody is double-booked. Every other rule may be broken for a
//! while, and the state keeps the lists of what is.

use super::board::Board;
use crate::collections::{NONE, Roster, Word};
use crate::meetings::Person;
use crate::meetings::search::fairness::Fairness;
use crate::meetings::search::general::rules::agenda;

/// What a person does in a slot. It holds only where the slot is used.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Seat {
    pub meeting: u32,
    pub partner: u32,
}

/// All that a move reads of a person, in one place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Agenda<W> {
    pub used: W,
    pub idle_period: u32,
    pub idle_slot: u32,
    /// Their idle periods, and how many they would have in any schedule.
    pub periods: i32,
    least: i32,
}

impl<W> Agenda<W> {
    /// What a number of idle periods and of idle slots cost this person.
    #[inline(always)]
    pub(crate) fn cost(&self, Idleness { periods, slots, .. }: Idleness) -> i64 {
        i64::from(self.idle_period) * i64::from(periods)
            + i64::from(self.idle_slot) * i64::from(slots)
    }
}

/// A change in a person's idleness.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Idleness {
    pub periods: i32,
    pub slots: i32,
    /// The change in the idle slots that guide the search.
    pub near_slots: i32,
}

impl Idleness {
    #[inline(always)]
    fn of<W: Word>(used: W, toggled: W, busy: W, near: u32) -> Self {
        let (before, after) = (agenda::idle(used, busy), agenda::idle(used ^ toggled, busy));
        Self {
            periods: after.0 as i32 - before.0 as i32,
            slots: after.1 as i32 - before.1 as i32,
            near_slots: after.1.min(near) as i32 - before.1.min(near) as i32,
        }
    }
}

pub(crate) struct State<'a, W> {
    pub board: &'a Board<'a, W>,
    /// Each meeting's slot, or [`NONE`].
    pub slots: Vec<u32>,
    /// The board's allowed slots, less those that the placed meetings rule out for each other.
    pub allowed: Vec<W>,
    seats: Vec<Seat>,
    pub agendas: Vec<Agenda<W>>,
    /// How many meetings each slot has beyond its tables. It is mostly negative.
    pub surplus: Vec<i32>,
    pub cost: i64,
    pub fairness: Option<Fairness>,
    /// The people who have more idle periods than they must.
    pub idle: Roster,
    /// The meetings in a slot that they may not take, and the orders that are reversed.
    pub misplaced: Roster,
    pub reversed: Roster,
    /// The meetings without a table, over all slots.
    pub crowding: i32,
    /// The people who are over a limit, and how far each person is.
    pub overworked: Roster,
    overwork: Vec<i32>,
}

impl<'a, W: Word> State<'a, W> {
    /// The state in which nothing is placed.
    pub(crate) fn new(board: &'a Board<'a, W>) -> Self {
        let (people, meetings) = (&board.problem.people, board.pairs.len());
        let agenda = |(index, person): (usize, &Person)| Agenda {
            periods: 0,
            least: board.least_idle.get(index).map_or(0, |&least| least as i32),
            used: W::ZERO,
            idle_period: person.weights.idle_period,
            idle_slot: person.weights.idle_slot,
        };
        let tables = |slot| {
            if board.open.has(slot) {
                board.tables.count(slot)
            } else {
                i32::MAX
            }
        };
        let limited = if board.limits.is_some() {
            people.len()
        } else {
            0
        };
        Self {
            board,
            slots: vec![NONE; meetings],
            allowed: board.allowed.clone(),
            seats: vec![Seat::default(); people.len() * board.slots],
            agendas: people.iter().enumerate().map(agenda).collect(),
            surplus: (0..board.slots as u32).map(|slot| -tables(slot)).collect(),
            cost: 0,
            fairness: Fairness::new(board.problem, |person| board.agendas.of(person).len()),
            idle: Roster::new(people.len()),
            misplaced: Roster::new(meetings),
            reversed: Roster::new(board.orders.len()),
            crowding: 0,
            overworked: Roster::new(limited),
            overwork: vec![0; limited],
        }
    }

    #[inline(always)]
    pub(crate) fn used(&self, person: u32) -> W {
        self.agendas[person as usize].used
    }

    #[inline(always)]
    pub(crate) fn seat(&self, person: u32, slot: u32) -> Seat {
        self.seats[person as usize * self.board.slots + slot as usize]
    }

    #[inline(always)]
    pub(crate) fn is_legal(&self) -> bool {
        self.crowding == 0
            && self.misplaced.members().is_empty()
            && self.reversed.members().is_empty()
            && self.overworked.members().is_empty()
    }

    /// The change in idle periods and idle slots if a person's use of the slots in `toggled`, which
    /// are `a` and `b`, were reversed.
    #[inline(always)]
    pub(crate) fn idle_change(&self, person: u32, toggled: W, (a, b): (u32, u32)) -> Idleness {
        let board = self.board;
        let (used, busy) = (
            self.used(person),
            board.busy.get(person as usize).copied().unwrap_or_default(),
        );
        // A gap that has to be there may as well be long.
        let near = if self.agendas[person as usize].least > 0 {
            0
        } else {
            board.temper.near
        };
        let day = board.day_of[a as usize];
        let first = Idleness::of(used & day, toggled & day, busy & day, near);
        if day.has(b) {
            return first;
        }
        let day = board.day_of[b as usize];
        let second = Idleness::of(used & day, toggled & day, busy & day, near);
        Idleness {
            periods: first.periods + second.periods,
            slots: first.slots + second.slots,
            near_slots: first.near_slots + second.near_slots,
        }
    }

    /// The same for how far they are over their limits.
    #[inline(always)]
    pub(crate) fn overwork_change(&self, person: u32, toggled: W, (a, b): (u32, u32)) -> i32 {
        let Some(limits) = &self.board.limits else {
            return 0;
        };
        let (used, day_of) = (self.used(person), &self.board.day_of);
        let change = |day: W| {
            limits.excess(person, (used ^ toggled) & day) - limits.excess(person, used & day)
        };
        let (first, second) = (day_of[a as usize], day_of[b as usize]);
        change(first) + if first.has(b) { 0 } else { change(second) }
    }

    /// Reverses a person's use of the slots in `toggled`, which are `slots`.
    #[inline(always)]
    pub(crate) fn toggle(&mut self, person: u32, toggled: W, slots: (u32, u32)) {
        let change = self.idle_change(person, toggled, slots);
        let (periods, overwork) = (change.periods, self.overwork_change(person, toggled, slots));
        if overwork != 0 {
            self.overwork[person as usize] += overwork;
            self.overworked
                .set(person, self.overwork[person as usize] > 0);
        }
        let agenda = &mut self.agendas[person as usize];
        agenda.used ^= toggled;
        self.cost += agenda.cost(change);
        if periods != 0 {
            agenda.periods += periods;
            self.idle.set(person, agenda.periods > agenda.least);
            if let Some(fairness) = &mut self.fairness {
                fairness.add(person, periods);
                fairness.trim();
            }
        }
    }

    #[inline(always)]
    pub(crate) fn add_load(&mut self, slot: u32, change: i32) {
        let surplus = &mut self.surplus[slot as usize];
        self.crowding += (*surplus + change).max(0) - (*surplus).max(0);
        *surplus += change;
    }

    /// Gives a meeting a slot, and leaves its people's masks and the slots' loads to the caller.
    #[inline(always)]
    pub(crate) fn assign(&mut self, meeting: u32, slot: u32) {
        let board = self.board;
        let was = std::mem::replace(&mut self.slots[meeting as usize], slot);
        if board.has_own_costs() {
            let cost = |slot| {
                if slot == NONE {
                    0
                } else {
                    board.own_cost(meeting, slot)
                }
            };
            self.cost += cost(slot) - cost(was);
        }
        if slot != NONE {
            let [a, b] = board.pairs[meeting as usize];
            self.seats[a as usize * board.slots + slot as usize] = Seat {
                meeting,
                partner: b,
            };
            self.seats[b as usize * board.slots + slot as usize] = Seat {
                meeting,
                partner: a,
            };
        }
        self.review(meeting);
    }

    /// Brings the lists of broken rules up to date for one meeting.
    #[inline(always)]
    pub(crate) fn review(&mut self, meeting: u32) {
        let slot = self.slots[meeting as usize];
        self.misplaced.set(
            meeting,
            slot != NONE && !self.allowed[meeting as usize].has(slot),
        );
        if !self.board.orders.is_empty() {
            for &order in self.board.orders_of.of(meeting) {
                let [earlier, later] =
                    self.board.orders[order as usize].map(|it| self.slots[it as usize]);
                self.reversed.set(order, lateness(earlier, later) > 0);
            }
        }
    }

    /// Places an unplaced meeting in a slot that both its people have free.
    pub(crate) fn put(&mut self, meeting: u32, slot: u32) {
        for person in self.board.pairs[meeting as usize] {
            // Frozen meetings may overlap.
            if !self.used(person).has(slot) {
                self.toggle(person, W::ONE << slot, (slot, slot));
            }
        }
        self.add_load(slot, self.board.tables.taken_by(meeting));
        self.assign(meeting, slot);
    }

    pub(crate) fn lift(&mut self, meeting: u32) {
        let slot = self.slots[meeting as usize];
        for person in self.board.pairs[meeting as usize] {
            self.toggle(person, W::ONE << slot, (slot, slot));
        }
        self.add_load(slot, -self.board.tables.taken_by(meeting));
        self.assign(meeting, NONE);
    }
}

/// By how many slots the earlier meeting of an order is too late, where both are placed.
#[inline(always)]
pub(crate) fn lateness(earlier: u32, later: u32) -> u32 {
    if earlier == NONE {
        0
    } else {
        (earlier + 1).saturating_sub(later)
    }
}
