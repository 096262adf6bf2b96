//! The neighbourhood that knows every rule. Its schedule is always legal, and what does not fit is
//! unplaced, at a penalty.

mod construct;
mod moves;
pub(super) mod rules;
mod state;
mod tidy;
mod unplaced;

use self::moves::Chain;
use self::state::State;
use self::unplaced::Unplaced;
use super::layout::{Layout, Spot};
use super::naming::name_places;
use crate::collections::{NONE, Roster, Word};
use crate::search::{Climate, Dice, Neighbourhood, Round, UNIT};
use crate::{Schedule, Score};

/// The energy of an idle slot, as a guide, beside [`UNIT`] for an idle period.
const GUIDE: i64 = UNIT / 16;

/// The mix of moves, as running totals in percent: a whole course changes room; a meeting does; a
/// chain to a slot that its attendees have free; a chain to any slot. The rest are ejections.
const COURSE_ROOM: usize = 2;
const ROOM: usize = 15;
const FREE_SLOT: usize = 50;
const ANY_SLOT: usize = 97;
/// The chains, in percent, that carry their rooms along.
const CARRY_ROOMS: usize = 60;

pub(super) struct General<'a, W> {
    state: State<'a, W>,
    chain: Chain,
    unplaced: Unplaced,
    /// The published meetings that are not at their published spot: where a repair is at work.
    astray: Roster,
    /// The spread's excess over the fairness limit as last committed, as score and as energy.
    unfairness: (u32, u32),
    record: Score,
    recorded: Vec<Spot>,
    /// The meetings that have changed since `recorded`.
    changed: Roster,
}

impl<'a, W: Word> General<'a, W> {
    /// The neighbourhood in which only the frozen meetings are placed.
    pub(super) fn new(layout: &'a Layout<'a, W>) -> Self {
        let state = State::new(layout);
        let count = layout.needs.len();
        let mut general = Self {
            chain: Chain::new(),
            unplaced: Unplaced::new(layout),
            astray: Roster::new(count),
            unfairness: (0, 0),
            record: Score::default(),
            recorded: state.spots.clone(),
            changed: Roster::new(count),
            state,
        };
        general.commit();
        general.set_record();
        general
    }

    /// The score of the state, with any pending move made.
    #[inline(always)]
    fn score(&self) -> Score {
        let (unplaced, cancelled, _) = self.unplaced.pending(&self.state);
        Score {
            unplaced,
            cancelled,
            unfairness: self.excess().0.into(),
            cost: self.state.tally.cost as u64,
            ties: [0; 3],
        }
    }

    #[inline(always)]
    fn excess(&self) -> (u32, u32) {
        self.state
            .fairness
            .as_ref()
            .map_or((0, 0), super::fairness::Fairness::excess)
    }

    /// The change in energy that the journal holds.
    #[inline(always)]
    fn delta(&self) -> i64 {
        let (now, before) = (self.state.tally, self.state.committed);
        let unfair = |(spread, periods): (u32, u32)| i64::from(2 * spread + periods);
        (now.cost - before.cost) * UNIT
            + (now.guide - before.guide) * GUIDE
            + (unfair(self.excess()) - unfair(self.unfairness)) * self.unplaced.unfairness_penalty()
            + self.unplaced.pending(&self.state).2
    }

    #[inline(always)]
    fn commit(&mut self) {
        self.unplaced.commit(&self.state);
        for &(meeting, _) in &self.state.journal {
            let need = &self.state.layout.needs[meeting as usize];
            self.changed.set(meeting, true);
            if need.published {
                self.astray
                    .set(meeting, self.state.spot(meeting) != need.home);
            }
        }
        self.state.commit();
        self.unfairness = self.excess();
    }

    fn set_record(&mut self) {
        self.record = self.score();
        while let Some(meeting) = self.changed.pop() {
            self.recorded[meeting as usize] = self.state.spot(meeting);
        }
    }

    /// A meeting to move. In a repair, it is mostly one that shares an attendee with the damage.
    #[inline(always)]
    fn choose(&self, dice: &mut Dice) -> Option<u32> {
        let layout = self.state.layout;
        if !self.unplaced.waiting().is_empty() && dice.percent(self.unplaced.attention()) {
            return dice.pick(self.unplaced.waiting());
        }
        if self.astray.members().is_empty() || dice.percent(20) {
            return dice.pick(&layout.movable);
        }
        let mut meeting = dice.pick(self.astray.members())?;
        while dice.percent(50) {
            let person = dice.pick(layout.attendees.of(meeting))?;
            meeting = dice.pick(layout.agendas.of(person))?;
        }
        (!layout.needs[meeting as usize].frozen).then_some(meeting)
    }

    #[inline(always)]
    fn draw_move(&mut self, dice: &mut Dice) -> Option<()> {
        let meeting = self.choose(dice)?;
        let state = &mut self.state;
        let need = &state.layout.needs[meeting as usize];
        let spot = state.spot(meeting);
        let has_rooms = state.layout.classes.len() > 1;
        let kind = if spot.is_placed() {
            dice.below(100)
        } else {
            99
        };
        if kind < ROOM && has_rooms {
            let class = state.other_class(meeting, dice)?;
            return if kind < COURSE_ROOM && need.course != NONE {
                state.change_course_room(meeting, class, dice)
            } else {
                state.change_room(meeting, class, dice)
            };
        }
        let goes_home = need.published && spot.slot != need.home.slot && dice.percent(30);
        let slot = if goes_home {
            need.home.slot
        } else {
            state.aim(meeting, kind < FREE_SLOT, dice)?
        };
        if kind < ANY_SLOT {
            let carry_rooms = dice.percent(CARRY_ROOMS);
            (slot != NONE).then_some(())?;
            state.kempe(&mut self.chain, (meeting, slot), carry_rooms, dice)
        } else {
            state.eject((meeting, slot), dice.below(3), dice)
        }
    }
}

impl<W: Word> Neighbourhood for General<'_, W> {
    #[inline(always)]
    fn propose(&mut self, dice: &mut Dice, limit: i64) -> Option<i64> {
        let delta = self
            .draw_move(dice)
            .map(|()| self.delta())
            .filter(|&delta| delta <= limit);
        if delta.is_none() {
            self.state.undo();
        }
        delta
    }

    #[inline(always)]
    fn accept(&mut self) {
        self.commit();
        if self.breaks_record() {
            self.set_record();
        }
    }

    fn reject(&mut self) {
        self.state.undo();
    }

    #[inline(always)]
    fn breaks_record(&self) -> bool {
        self.score() < self.record
    }

    fn attributes(&self) -> impl Iterator<Item = (usize, usize)> {
        let row = self.state.layout.problem.slots.len() + 1;
        let key = move |meeting: u32, spot: Spot| {
            meeting as usize * row + spot.slot.wrapping_add(1) as usize
        };
        let journal = &self.state.journal;
        let firsts =
            (0..journal.len()).filter(|&i| journal[..i].iter().all(|c| c.0 != journal[i].0));
        firsts.map(move |i| {
            let (meeting, was) = journal[i];
            (key(meeting, was), key(meeting, self.state.spot(meeting)))
        })
    }

    fn adapt(&mut self, _: &mut Dice) {
        self.unplaced.adapt(self.unfairness.0 > 0);
    }

    fn begin(&mut self, _: Round, from: Option<&Schedule>, dice: &mut Dice) {
        if let Some(Schedule::Meetings(schedule)) = from {
            self.load(schedule, dice);
        }
        self.set_record();
        self.unplaced
            .begin(from.is_some() && !self.record.is_complete());
    }

    fn record(&self) -> Option<Score> {
        Some(self.record)
    }

    fn export(&self) -> Schedule {
        let layout = self.state.layout;
        Schedule::Meetings(name_places(layout.problem, &layout.classes, &self.recorded))
    }

    fn climate(&self) -> Climate {
        let layout = self.state.layout;
        let damage = self.astray.members().len() + self.unplaced.waiting().len();
        let is_repair = layout.is_repair();
        Climate {
            size: layout.movable.len().min(if is_repair {
                50 * (damage + 1)
            } else {
                usize::MAX
            }),
            cold: 0.12 * (layout.lightest * UNIT) as f64,
            uphill: 0.2,
            finale: 0.03,
            range: 100.0,
            batch: 256,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::search::tests::{seeded, walk_against_the_checker};
    use crate::{Problem, meetings, testing};

    fn frozen_meetings_overlap<W: Word>(general: &General<W>) -> bool {
        let (state, layout) = (&general.state, general.state.layout);
        (0..)
            .zip(&layout.needs)
            .filter(|(_, need)| need.frozen)
            .any(|(meeting, need)| {
                let at = layout.stretch(meeting, need.home.slot);
                let holds = |&person: &u32| {
                    (at.slot..at.end).all(|slot| state.holder(person, slot) == meeting)
                };
                !layout.attendees.of(meeting).iter().all(holds)
            })
    }

    fn walk<W: Word>(problem: &meetings::Problem, seed: u64) {
        let layout = Layout::<W>::new(problem);
        let mut general = General::new(&layout);
        // Frozen meetings that overlap share bits, so the terms that count neighbours only guide the
        // search there, and the checker ranks its schedules.
        let uses = general.state.uses;
        if (uses.isolated || uses.place_change) && frozen_meetings_overlap(&general) {
            return;
        }
        let mut dice = Dice::new(seed, 1);
        general.load_published(&mut dice);
        general.construct(&mut dice, || false);
        walk_against_the_checker(
            &Problem::Meetings(problem.clone()),
            &mut general,
            seed,
            |general| {
                let schedule = name_places(problem, &layout.classes, &general.state.spots);
                Some((general.score(), Schedule::Meetings(schedule)))
            },
        );
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn every_delta_matches_the_checker(seed: u64, meetings in 1..24_u32, slots in 2..20_u32) {
            let problem = testing::meetings_of(seed, meetings, slots);
            walk::<u64>(&problem, seed);
        }

        #[test]
        fn every_delta_matches_the_checker_on_long_days(seed: u64, slots in 60..=128_u32) {
            walk::<u128>(&testing::meetings_of(seed, 12, slots), seed);
        }
    }
}
