//! Weights that grow on whatever stays wrong, and relax once it is right.

use super::board::Board;
use super::state::{Idleness, State};
use crate::collections::{Roster, Word};
use crate::search::UNIT;

/// The bits that a weight has below a unit of energy, so that it can creep.
const FRACTION: u32 = 10;
/// No weight grows past this, which keeps every sum of them far inside 64 bits.
const GREATEST: i64 = 1 << 52;

/// The energy of an idle slot, as a guide.
const GUIDE: i64 = UNIT / 10;
/// A hard rule gives way only for a while: its weight grows without end.
const FIRM: Pace = Pace {
    growth: 0.013,
    surge: 0.01,
    relaxation: 0.008,
    reach: f64::INFINITY,
};
/// Some idle periods cannot be helped, so their weight grows slowly and not far.
const GENTLE: Pace = Pace {
    growth: 0.002,
    surge: 0.0,
    relaxation: 0.0007,
    reach: 2.1,
};
/// A slot's rent changes by this much energy a period for each meeting beyond its tables,
const RENT: f32 = 0.3;
/// and holds still when on average this many tables are free.
const VACANCY: f32 = 0.4;

/// How weights follow their rule, period by period.
#[derive(Clone, Copy)]
struct Pace {
    /// What a weight gains while its rule is broken: this part of its least value, and `surge` of
    /// what it has already gained.
    growth: f64,
    surge: f64,
    /// The part of its gain that it loses.
    relaxation: f64,
    /// The most that it can be, as a multiple of its least value.
    reach: f64,
}

/// One weight for each instance of a rule.
pub(crate) struct Weights {
    values: Vec<i64>,
    raised: Roster,
    least: i64,
    pace: Pace,
    /// The bits that are dropped to read a weight.
    shift: u32,
}

impl Weights {
    fn new(count: usize, least: f64, pace: Pace) -> Self {
        let least = (least * (UNIT << FRACTION) as f64) as i64;
        Self {
            values: vec![least; count],
            raised: Roster::new(count),
            least,
            pace,
            shift: FRACTION,
        }
    }

    #[inline(always)]
    pub(crate) fn of(&self, index: u32) -> i64 {
        self.values[index as usize] >> self.shift
    }

    fn adapt(&mut self, broken: impl Iterator<Item = u32>) {
        let (least, pace) = (self.least, self.pace);
        for position in (0..self.raised.members().len()).rev() {
            let index = self.raised.members()[position];
            let value = &mut self.values[index as usize];
            *value -= ((*value - least) as f64 * pace.relaxation) as i64 + 1;
            self.raised.set(index, *value > least);
        }
        let greatest = GREATEST.min((least as f64 * pace.reach) as i64);
        for index in broken {
            let value = &mut self.values[index as usize];
            *value += (least as f64 * pace.growth + (*value - least) as f64 * pace.surge) as i64;
            *value = greatest.min(*value);
            self.raised.set(index, *value > least);
        }
    }

    fn reset(&mut self) {
        self.shift = FRACTION;
        while let Some(index) = self.raised.pop() {
            self.values[index as usize] = self.least;
        }
    }
}

pub(crate) struct Penalties {
    pub misplaced: Weights,
    crowded: Weights,
    reversed: Weights,
    overworked: Weights,
    unfair: Weights,
    /// What a unit of each person's idle periods weighs. It rises a little on those who stay idle,
    /// which passes the flaw on to someone who may have a way out.
    idle: Weights,
    presses_the_idle: bool,
    /// The most idle periods that are fair, and the people who have more.
    ceiling: i32,
    pub above_ceiling: Vec<u32>,
    /// What a table in each slot is worth. Where tables are short it rises, and moves away the
    /// meetings that could as well be elsewhere.
    rents: Vec<i64>,
}

impl Penalties {
    pub(crate) fn new<W: Word>(board: &Board<W>) -> Self {
        let people = board.problem.people.len();
        let hard = |count, least: f64| Weights::new(count, least * board.heaviest as f64, FIRM);
        Self {
            misplaced: hard(board.pairs.len(), board.temper.misplaced),
            crowded: hard(board.slots, board.temper.crowded),
            reversed: hard(board.orders.len(), board.temper.misplaced),
            overworked: hard(
                board.limits.as_ref().map_or(0, |_| people),
                board.temper.misplaced,
            ),
            unfair: hard(people, board.temper.unfair),
            idle: Weights::new(people, 1.0, GENTLE),
            presses_the_idle: false,
            ceiling: board
                .problem
                .fairness
                .map_or(i32::MAX, |limit| limit.min(1 << 20) as i32),
            above_ceiling: Vec::new(),
            rents: vec![0; board.slots],
        }
    }

    /// The energy of a change in a person's idle periods and idle slots.
    #[inline(always)]
    pub(crate) fn idle_change<W: Word>(
        &self,
        state: &State<W>,
        person: u32,
        Idleness {
            periods,
            slots,
            near_slots,
        }: Idleness,
    ) -> i64 {
        let agenda = &state.agendas[person as usize];
        let shape = self.idle.of(person) * i64::from(periods) + GUIDE * i64::from(near_slots);
        let mut energy = i64::from(agenda.idle_period) * shape
            + UNIT * i64::from(agenda.idle_slot) * i64::from(slots);
        let before = agenda.periods;
        if before.max(before + periods) > self.ceiling {
            let excess = |periods: i32| i64::from((periods - self.ceiling).max(0));
            energy += self.unfair.of(person) * (excess(before + periods) - excess(before));
        }
        energy
    }

    /// The energy of a change in how far a person is over their limits.
    #[inline(always)]
    pub(crate) fn overwork(&self, person: u32, change: i32) -> i64 {
        if change == 0 {
            0
        } else {
            self.overworked.of(person) * i64::from(change)
        }
    }

    /// The energy of a change in the tables that a slot needs.
    #[inline(always)]
    pub(crate) fn load_change<W: Word>(&self, state: &State<W>, slot: u32, change: i32) -> i64 {
        let surplus = state.surplus[slot as usize];
        i64::from((surplus + change).max(0) - surplus.max(0)) * self.crowded.of(slot)
            + i64::from(change) * (self.rents[slot as usize] >> FRACTION)
    }

    /// The energy of an order whose earlier meeting is `late` by that many slots.
    #[inline(always)]
    pub(crate) fn reversal(&self, order: u32, late: u32) -> i64 {
        if late == 0 {
            0
        } else {
            self.reversed.of(order) * i64::from(7 + late) / 8
        }
    }

    pub(crate) fn adapt<W: Word>(&mut self, state: &State<W>) {
        if let Some(fairness) = &state.fairness {
            self.ceiling = fairness.ceiling();
        }
        let idle = state.idle.members().iter().copied();
        self.above_ceiling.clear();
        self.above_ceiling.extend(
            idle.clone()
                .filter(|&person| state.agendas[person as usize].periods > self.ceiling),
        );
        self.unfair.adapt(self.above_ceiling.iter().copied());
        if self.presses_the_idle {
            self.idle.adapt(idle);
        }
        for (rent, &surplus) in self.rents.iter_mut().zip(&state.surplus) {
            let demand = (surplus as f32 + VACANCY).clamp(-2.0, 8.0);
            *rent = (*rent + (RENT * demand * (1 << FRACTION) as f32) as i64)
                .clamp(0, UNIT << FRACTION);
        }
        self.adapt_hard_rules(state);
    }

    pub(crate) fn adapt_hard_rules<W: Word>(&mut self, state: &State<W>) {
        self.misplaced
            .adapt(state.misplaced.members().iter().copied());
        self.reversed
            .adapt(state.reversed.members().iter().copied());
        self.overworked
            .adapt(state.overworked.members().iter().copied());
        self.crowded.adapt(
            (0..)
                .zip(&state.surplus)
                .filter(|it| *it.1 > 0)
                .map(|it| it.0),
        );
    }

    /// Makes the hard rules outweigh any gain in cost or fairness, until the next reset.
    pub(crate) fn turn_stern(&mut self) {
        (self.misplaced.shift, self.reversed.shift) = (FRACTION - 5, FRACTION - 5);
        self.overworked.shift = FRACTION - 5;
        (self.crowded.shift, self.unfair.shift) = (FRACTION - 7, FRACTION - 2);
    }

    #[inline(always)]
    pub(crate) fn is_stern(&self) -> bool {
        self.misplaced.shift != FRACTION
    }

    /// Pressing the idle finds schedules in which hardly anyone is. Where several must be, it
    /// blurs which are best, so rounds take turns with and without.
    pub(crate) fn reset(&mut self, presses_the_idle: bool) {
        self.presses_the_idle = presses_the_idle;
        for weights in [
            &mut self.misplaced,
            &mut self.crowded,
            &mut self.reversed,
            &mut self.overworked,
            &mut self.unfair,
            &mut self.idle,
        ] {
            weights.reset();
        }
    }
}
