//! The capacity of pools of equal places. Each *cell*, which is one slot of one pool, is a
//! constraint. Its excess is the meetings beyond its places. A meeting also occupies the cells of
//! its setup time, unless the pool is closed then.
//!
//! A cell that is often full also charges each meeting a *rent*. Like a Lagrange multiplier, this
//! moves away the meetings that could just as well be elsewhere.

use crate::engine::UNIT;
use crate::search::meetings::weights::FRACTION;
use crate::search::meetings::{
    CellId, IdVec, Layout, Move, Price, Pricing, Rng, Rule, Shift, SparseSet, Spot, State, Weights,
    Word,
};
use crate::{MeetingId, SlotId};

/// How much a rent changes per period, in energy, for each meeting beyond the places.
const RENT: f32 = 0.3;
/// A rent is stable when this many places are free on average. If the event has few places to
/// spare, the target is half of those instead.
const VACANCY: f32 = 0.4;
/// When nearly every place is needed all day, rents change this many times as fast and rise this
/// many times as high. Filling the first and last slots must then be worth an idle period.
const TIGHT: i32 = 4;

#[derive(Clone, Default)]
struct Cell {
    /// Its meetings minus its places, which is usually negative.
    surplus: i32,
    rent: i32,
    /// Whether the pool is closed in this slot. Setting up then needs no place, since no meeting
    /// could use one.
    is_shut: bool,
    /// The meetings that first occupy the pool in this slot, counting their setup time.
    starting: Vec<MeetingId>,
}

pub(crate) struct Pools {
    cells: IdVec<CellId, Cell>,
    /// Where each meeting is in its cell's list.
    positions: IdVec<MeetingId, u32>,
    /// The cells that have a rent, or that are full and so will get one.
    rented: SparseSet<CellId>,
    /// The most slots that any meeting in a pool has occupied so far.
    longest: u32,
    /// The places that are free, summed over all cells.
    vacancies: i64,
}

impl Pools {
    pub(super) fn new<W: Word>(layout: &Layout<W>) -> Self {
        let (classes, slots) = (&layout.classes, layout.problem.slots.len());
        let mut cells = IdVec::filled(classes.cells, Cell::default());
        for (id, class) in classes.all.entries() {
            if let Some(first) = classes.cell(id, SlotId(0)) {
                let own = &mut (*cells)[first.index()..][..slots];
                for cell in &mut *own {
                    cell.surplus = -(class.places.len() as i32);
                }
                let closed = (class.places.iter()).flat_map(|&place| classes.closed[place].iter());
                for slot in closed.filter(|slot| slot.index() < slots) {
                    own[slot.index()].surplus += 1;
                    own[slot.index()].is_shut = slot >= class.held_until;
                }
                for cell in &mut own[..class.held_until.index()] {
                    cell.surplus = 0;
                }
            }
        }
        Self {
            vacancies: cells.iter().map(|it| -i64::from(it.surplus)).sum(),
            cells,
            positions: IdVec::filled(layout.needs.len(), 0),
            rented: SparseSet::new(classes.cells),
            longest: 1,
        }
    }

    pub(crate) fn rent(&self, cell: CellId) -> i64 {
        (self.cells[cell].rent >> FRACTION).into()
    }

    fn more_excess(&self, cell: CellId, more: i32) -> i32 {
        let surplus = self.cells[cell].surplus;
        (surplus + more).max(0) - surplus.max(0)
    }

    /// The change in rent and penalty if a cell gets `more` meetings.
    pub(crate) fn energy(&self, cell: CellId, more: i32, weights: &Weights) -> i64 {
        let excess = i64::from(self.more_excess(cell, more));
        i64::from(more) * self.rent(cell) + excess * weights.of(cell.0)
    }

    #[inline(always)]
    pub(super) fn apply<W: Word>(&mut self, layout: &Layout<W>, made: &Move<W>, price: &Price) {
        for &(cell, more) in &price.loads {
            self.cells[cell].surplus += more;
            self.vacancies -= i64::from(more);
            if self.cells[cell].surplus >= 0 {
                self.rented.set(cell, true);
            }
        }
        for shift in made.shifts() {
            let first_cell = |spot: Spot| {
                layout
                    .classes
                    .cell(spot.class, layout.claims_from(shift.meeting, spot))
            };
            if let Some(cell) = first_cell(shift.from) {
                let starting = &mut self.cells[cell].starting;
                let position = self.positions[shift.meeting];
                self.positions[starting[starting.len() - 1]] = position;
                starting.swap_remove(position as usize);
            }
            if let Some(cell) = first_cell(shift.to) {
                self.positions[shift.meeting] = self.cells[cell].starting.len() as u32;
                self.cells[cell].starting.push(shift.meeting);
                self.longest = self
                    .longest
                    .max(shift.to.end.0 - layout.claims_from(shift.meeting, shift.to).0);
            }
        }
    }

    /// The slots and cells that a meeting at `spot` occupies, with its setup time. There are none
    /// unless the spot is in a pool.
    #[inline(always)]
    fn claim<W: Word>(
        &self,
        layout: &Layout<W>,
        meeting: MeetingId,
        spot: Spot,
    ) -> impl Iterator<Item = (SlotId, CellId)> {
        let slots = (layout.claims_from(meeting, spot).0..spot.end.0).map(SlotId);
        (slots.map_while(move |slot| Some((slot, layout.classes.cell(spot.class, slot)?))))
            .filter(move |&(slot, cell)| slot >= spot.start || !self.cells[cell].is_shut)
    }

    /// The first cell that would have no place left for a meeting at `spot`, after the move `made`.
    pub(crate) fn full_cell<W: Word>(
        &self,
        layout: &Layout<W>,
        meeting: MeetingId,
        spot: Spot,
        made: &Move<W>,
    ) -> Option<CellId> {
        self.claim(layout, meeting, spot).find_map(|(slot, cell)| {
            let changes = made.shifts().iter().map(|shift| {
                let holds = |it: Spot| {
                    it.class == spot.class
                        && slot < it.end
                        && layout.claims_from(shift.meeting, it) <= slot
                };
                i32::from(holds(shift.to)) - i32::from(holds(shift.from))
            });
            (self.cells[cell].surplus + changes.sum::<i32>() >= 0).then_some(cell)
        })
    }

    /// Draws a meeting that occupies a cell. It is usually one that starts there, and otherwise a
    /// longer one that started earlier.
    pub(crate) fn culprit<W: Word>(
        &self,
        state: &State<W>,
        cell: CellId,
        rng: &mut Rng,
    ) -> Option<MeetingId> {
        let starting = rng.pick(&self.cells[cell].starting);
        if starting.is_some() && (self.longest == 1 || rng.percent(90)) {
            return starting;
        }
        let slot = cell.0 % state.layout.problem.slots.len() as u32;
        let before = (1..self.longest.min(slot + 1)).map(|back| CellId(cell.0 - back));
        let mut earlier = before.flat_map(|cell| self.cells[cell].starting.iter().copied());
        let reaching = earlier.find(|&meeting| state.spots[meeting].end.0 > slot);
        reaching.or(starting)
    }

    pub(super) fn adapt(&mut self) {
        // The target must not exceed the vacancies that exist. Otherwise every rent would rise to
        // the cap, and rents would no longer tell cells apart.
        let vacancy = VACANCY.min(self.vacancies as f32 / (2 * self.cells.len()) as f32);
        let tightness = if vacancy < VACANCY { TIGHT } else { 1 };
        self.rented.retain(|id| {
            let cell = &mut self.cells[id];
            let demand = (cell.surplus as f32 + vacancy).clamp(-2.0 * tightness as f32, 8.0);
            let rent = cell.rent + (RENT * demand * (tightness << FRACTION) as f32) as i32;
            cell.rent = rent.clamp(0, (tightness * UNIT as i32) << FRACTION);
            cell.rent > 0 || cell.surplus >= 0
        });
    }
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn pools(&mut self) {
        let (pools, shifts) = (&self.rules.pools, self.made.shifts());
        if pools.cells.is_empty() {
            return;
        }
        // In a Kempe chain, most shifts equal the first or are its reverse, so only their net count
        // is needed.
        let (first, mut net) = (shifts[0], 0);
        let setup = |shift: &Shift| self.layout.meeting(shift.meeting).setup;
        let differ = self.layout.classes.any_needs_setting_up
            && shifts.iter().any(|it| setup(it) != setup(&first));
        for shift in shifts {
            let repeats = (shift.from == first.from) & (shift.to == first.to) & !differ;
            let reverses = (shift.from == first.to) & (shift.to == first.from) & !differ;
            net += i32::from(repeats) - i32::from(reverses);
            if !(repeats | reverses) {
                self.load(shift.meeting, shift.from, -1);
                self.load(shift.meeting, shift.to, 1);
            }
        }
        if net != 0 {
            self.load(first.meeting, first.from, -net);
            self.load(first.meeting, first.to, net);
        }
        for position in 0..self.price.loads.len() {
            let (cell, more) = self.price.loads[position];
            self.price.energy += i64::from(more) * pools.rent(cell);
            self.violate(Rule::Pool, cell.0, pools.more_excess(cell, more));
        }
    }

    #[inline(always)]
    fn load(&mut self, meeting: MeetingId, spot: Spot, more: i32) {
        let loads = &mut self.price.loads;
        for (_, cell) in self.rules.pools.claim(self.layout, meeting, spot) {
            match loads.iter_mut().find(|load| load.0 == cell) {
                Some(load) => load.1 += more,
                None => loads.push((cell, more)),
            }
        }
    }
}
