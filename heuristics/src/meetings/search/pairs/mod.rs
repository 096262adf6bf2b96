//! The fast path, for events whose meetings are all pairs for one slot, at tables or booths.
//!
//! A schedule is then an edge colouring, and a Kempe chain changes it at the price of two masks. In
//! return for that speed this neighbourhood never changes which meetings are placed, and it treats
//! tables, allowed slots, orders, limits and fairness as penalties.

mod aim;
mod board;
mod kempe;
mod limits;
mod load;
mod penalties;
mod state;
mod tables;
mod temper;

pub(super) use self::board::Board;
use self::kempe::Chain;
use self::penalties::Penalties;
use self::state::State;
use super::naming::name_places;
use crate::collections::{NONE, Roster, Word};
use crate::search::{Climate, Dice, Neighbourhood, Round, UNIT};
use crate::{Schedule, Score};

/// The moves of a batch.
const BATCH: u64 = 256;

pub(crate) struct Pairs<'a, W> {
    board: &'a Board<'a, W>,
    state: State<'a, W>,
    penalties: Penalties,
    /// The pending move.
    chain: Chain,
    /// The published meetings that are not in their published slot.
    astray: Roster,
    /// What the meetings that are left out count for.
    unplaced: u64,
    cancelled: u64,
    /// The moves since the penalties last adapted.
    unadapted: u64,
    record: Option<Score>,
    recorded: Vec<u32>,
    /// The meetings that have changed since `recorded`.
    changed: Roster,
}

impl<'a, W: Word> Pairs<'a, W> {
    /// The neighbourhood in which only the frozen meetings are placed.
    pub(super) fn new(board: &'a Board<'a, W>) -> Self {
        let mut state = State::new(board);
        board
            .frozen
            .iter()
            .for_each(|&(meeting, spot)| state.put(meeting, spot.slot));
        Self {
            board,
            penalties: Penalties::new(board),
            chain: Chain::default(),
            astray: Roster::new(board.pairs.len()),
            unplaced: 0,
            cancelled: 0,
            unadapted: 0,
            record: None,
            recorded: state.slots.clone(),
            changed: Roster::new(board.pairs.len()),
            state,
        }
    }

    /// The score of the state, if it is legal.
    #[inline(always)]
    fn score(&self) -> Option<Score> {
        self.state.is_legal().then(|| Score {
            unplaced: self.unplaced,
            cancelled: self.cancelled,
            unfairness: self
                .state
                .fairness
                .as_ref()
                .map_or(0, |fairness| fairness.spread_excess().into()),
            cost: self.state.cost as u64,
            ties: [0; 3],
        })
    }

    #[inline(always)]
    fn note_change(&mut self, meeting: u32) {
        self.changed.set(meeting, true);
        if self.board.is_repair {
            let slot = self.state.slots[meeting as usize];
            self.astray.set(
                meeting,
                slot != NONE && self.board.home(meeting) != Some(slot),
            );
        }
    }

    #[inline(always)]
    fn keep_any_record(&mut self) {
        if let Some(score) = self
            .score()
            .filter(|&score| self.record.is_none_or(|record| score < record))
        {
            self.record = Some(score);
            while let Some(meeting) = self.changed.pop() {
                self.recorded[meeting as usize] = self.state.slots[meeting as usize];
            }
        }
    }

    fn schedule_of(&self, slots: &[u32]) -> Schedule {
        let spots = self.board.tables.spots(slots);
        Schedule::Meetings(name_places(self.board.problem, self.board.classes, &spots))
    }
}

impl<W: Word> Neighbourhood for Pairs<'_, W> {
    #[inline(always)]
    fn propose(&mut self, dice: &mut Dice, limit: i64) -> Option<i64> {
        let (person, slots) = self.aim(dice)?;
        self.price(person, slots, limit)
    }

    #[inline(always)]
    fn accept(&mut self) {
        self.swap();
        for link in 0..self.chain.meetings().len() {
            self.note_change(self.chain.meetings()[link]);
        }
        self.keep_any_record();
    }

    fn reject(&mut self) {}

    #[inline(always)]
    fn breaks_record(&self) -> bool {
        let cost = (self.state.cost + self.change_in_cost()) as u64;
        self.state.is_legal() && self.record.is_none_or(|record| cost < record.cost)
    }

    #[inline(always)]
    fn attributes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.chain.meetings().iter().map(|&meeting| {
            let (row, slot) = (
                meeting as usize * self.board.slots,
                self.state.slots[meeting as usize],
            );
            (row + slot as usize, row + self.chain.across(slot) as usize)
        })
    }

    fn adapt(&mut self, _: &mut Dice) {
        self.unadapted += BATCH;
        // A period gives each flaw a few moves, and takes less than adapting to them all would.
        let flaws = self.state.idle.members().len() + self.state.misplaced.members().len();
        if self.unadapted as usize >= self.board.movable.len().min(16 * flaws) {
            self.unadapted = 0;
            self.penalties.adapt(&self.state);
        } else if self.penalties.is_stern() && !self.state.is_legal() {
            self.penalties.adapt_hard_rules(&self.state);
        }
    }

    fn wind_up(&mut self) {
        // A large schedule that is still improving never stops trading broken rules for cost.
        if self.board.temper.ends_sternly {
            self.penalties.adapt(&self.state);
            self.penalties.turn_stern();
        }
    }

    fn begin(&mut self, round: Round, from: Option<&Schedule>, dice: &mut Dice) {
        if let Some(Schedule::Meetings(schedule)) = from {
            self.load(schedule, false, dice);
        }
        self.penalties
            .reset(round.variant.is_multiple_of(2) && !self.board.is_repair);
        self.record = None;
        self.keep_any_record();
        // A first complete schedule comes soonest if no rule that holds is ever given up.
        if self.record.is_none_or(|record| record.unfairness > 0) && !self.board.is_repair {
            self.wind_up();
        }
    }

    fn record(&self) -> Option<Score> {
        self.record
    }

    fn export(&self) -> Schedule {
        self.schedule_of(&self.recorded)
    }

    fn climate(&self) -> Climate {
        let board = self.board;
        let damage = self.astray.members().len() + self.state.misplaced.members().len();
        Climate {
            size: board.movable.len().min(if board.is_repair {
                50 * (damage + 1)
            } else {
                usize::MAX
            }),
            cold: board.temper.cold * (board.lightest * UNIT) as f64,
            uphill: 0.2,
            range: board.temper.hot / board.temper.cold * board.heaviest as f64
                / board.lightest as f64,
            finale: board.temper.finale,
            batch: BATCH,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::meetings::search::layout::Layout;
    use crate::search::tests::{seeded, walk_against_the_checker};
    use crate::{Algorithm, Control, Options, Problem, meetings, testing};

    /// An event with any mix of the rules that the fast path takes.
    fn pairs_event(seed: u64, meetings: u32, slots: u32) -> meetings::Problem {
        let mut problem = testing::meetings_of(seed, meetings, slots);
        let people = problem.people.len() as u32 + 2;
        problem
            .people
            .resize_with(people as usize, Default::default);
        (problem.travel, problem.courses) = Default::default();
        if let Some(first) = problem.places.first().cloned() {
            problem.places.fill(first);
        }
        for place in problem.places.iter_mut().skip(1).step_by(2) {
            place.unavailable = [crate::SlotId(seed as u32 % slots)].into_iter().collect();
        }
        let mut booths = (0..problem.places.len() as u32)
            .map(crate::PlaceId)
            .take(seed as usize % 4);
        for person in &mut problem.people {
            person.booth = booths.next();
            if problem.now.0 > 0 {
                (person.max_per_day, person.max_in_a_row) = (None, None);
            }
            (person.weights.isolated, person.weights.place_change) = (0, 0);
        }
        for (index, meeting) in (0..).zip(&mut problem.meetings) {
            let first = meeting.people.first().map_or(0, |person| person.0);
            meeting.people = [first, (first + 1 + index % (people - 1)) % people]
                .map(crate::PersonId)
                .into();
            (meeting.duration, meeting.place, meeting.course) = (crate::Span::Slots(1), None, None);
        }
        problem
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn every_delta_matches_the_checker(seed: u64, meetings in 1..20_u32, slots in 2..90_u32) {
            let problem = pairs_event(seed, meetings, slots % 70 / (1 + seed as u32 % 4) + 2);
            let layout = Layout::<u128>::new(&problem);
            let board = Board::<u128>::new(&layout, &[]);
            prop_assume!(board.is_some());
            let (board, whole) = (board.unwrap(), Problem::Meetings(problem.clone()));
            let options = Options { algorithm: Algorithm::Anneal, threads: 1, moves: Some(1), ..Options::default() };
            let start = crate::solve(&whole, &options, &Control::new(), &[]);
            let Schedule::Meetings(start) = &start.best.schedule else { unreachable!() };
            let mut pairs = Pairs::new(&board);
            pairs.load(start, seed % 2 == 0, &mut Dice::new(seed, 1));
            walk_against_the_checker(&whole, &mut pairs, seed, |pairs| {
                pairs.score().map(|score| (score, pairs.schedule_of(&pairs.state.slots)))
            });
        }
    }
}
