//! The local search for groups.

mod construct;
mod designs;
mod layout;
mod moves;
mod pairs;
mod seating;
mod state;
mod tables;
mod weights;

use self::designs::Designs;
use self::layout::Layout;
use self::state::{Change, State, Table};
use self::tables::Tables;
use self::weights::Weights;
use super::{Group, Objective, Problem};
use crate::collections::NONE;
use crate::search::{
    Alone, Neighbourhood, Rng, Round, Scales, Search, Series, Start, UNIT, Worker,
};
use crate::{PersonId, PlaceId, Schedule, Score, SlotId};

/// The tables that are searched for repeated pairs between two batches.
const SWEEP: usize = 16;

/// Lays `problem` out once, and has every worker of `search` work on a copy of the schedule.
pub(crate) fn run(problem: &Problem, search: &Search) {
    let layout = Layout::new(problem);
    search.run(0, &|worker| work(&layout, worker));
}

fn work(layout: &Layout, worker: &mut Worker) {
    let mut seating = Seating::new(layout);
    match worker.start() {
        Some(Schedule::Groups(start)) => seating.load(start, false, &mut worker.rng),
        _ => seating.load(&layout.problem.published, true, &mut worker.rng),
    }
    let hurry = worker.hurry();
    seating.construct(&mut worker.rng, hurry);
    worker.offer(seating.export());
    let mut series = Series::default();
    let (mut designs, mut rng) = (Designs::new(layout), Rng::new(worker.rng.bits(), 0));
    while worker.goes_on() {
        let before = worker.moves();
        if designs.is_some() {
            worker.interim_round(&mut seating, &mut series, Start::InTurn, &mut Alone);
        } else {
            worker.round(&mut seating, &mut series, &mut Alone);
        }
        // Designs get as many moves as the search, until one is found.
        let until = 2 * worker.moves() - before;
        while let Some(search) = designs
            .as_mut()
            .filter(|_| worker.moves() < until && worker.goes_on() && !worker.is_proved())
        {
            let Some(design) = search.attempt(&mut rng, |moves| worker.constructs(moves)) else {
                continue;
            };
            seating.load(&design, false, &mut worker.rng);
            seating.construct(&mut worker.rng, || false);
            worker.offer(seating.export());
            designs = None;
        }
    }
    worker.finish(|_| None);
}

/// The neighbourhood of a groups event. Its schedule is always legal.
struct Seating<'a> {
    layout: &'a Layout<'a>,
    state: State<'a>,
    tables: Tables,
    weights: Weights,
    energy: i64,
    /// The share of moves, in percent, that open or close groups.
    reshaping: usize,
    /// Whether repeats are rarer than strangers, and so the better thing to aim at.
    shuns_repeats: bool,
    /// Tables at which a pair may repeat, and how far the search for more has got.
    flawed: Vec<u32>,
    is_flawed: Vec<bool>,
    swept: usize,
    record: Score,
    recorded: Vec<Table>,
    /// The tables that have changed since `recorded`.
    changed: Vec<u32>,
    has_changed: Vec<bool>,
}

impl<'a> Seating<'a> {
    fn new(layout: &'a Layout<'a>) -> Self {
        let mut state = State::new(layout);
        let mut seating = Self {
            layout,
            tables: Tables::new(&mut state),
            state,
            weights: Weights::new(layout, false),
            energy: 0,
            reshaping: if layout.min_size == layout.max_size {
                1
            } else {
                4
            },
            shuns_repeats: true,
            flawed: Vec::new(),
            is_flawed: Vec::new(),
            swept: 0,
            record: Score::default(),
            recorded: Vec::new(),
            changed: Vec::new(),
            has_changed: Vec::new(),
        };
        seating.commit();
        seating.set_record();
        seating
    }

    #[inline(always)]
    fn score(&self) -> Score {
        let (pairs, tally) = (&self.state.pairs, &self.state.tally);
        let (objective, other) = match self.layout.problem.objective {
            Objective::Pairs => (pairs.unmet, tally.missed),
            Objective::Attendance => (tally.missed, pairs.unmet),
        };
        Score {
            cost: (objective + tally.moved) as u64,
            ties: [other, tally.if_need_be, tally.unevenness + pairs.unevenness]
                .map(|tie| tie as u64),
            ..Score::default()
        }
    }

    fn commit(&mut self) {
        self.tables.commit(&mut self.state);
        self.has_changed.resize(self.state.tables.len(), false);
        self.is_flawed.resize(self.state.tables.len(), false);
        for change in self.state.journal.drain(..) {
            let table = change.table();
            if !std::mem::replace(&mut self.has_changed[table as usize], true) {
                self.changed.push(table);
            }
            if let Change::Seated { person, .. } = change
                && self
                    .state
                    .pairs
                    .repeats_among(person, &self.state.tables[table as usize].members)
                && !std::mem::replace(&mut self.is_flawed[table as usize], true)
            {
                self.flawed.push(table);
            }
        }
        self.energy = self.weights.energy(&self.state);
    }

    fn set_record(&mut self) {
        self.record = self.score();
        self.recorded
            .resize_with(self.state.tables.len(), Table::default);
        for table in self.changed.drain(..) {
            let (copy, now) = (&mut self.recorded[table as usize], self.state.table(table));
            (copy.slot, copy.place) = (now.slot, now.place);
            copy.members.clone_from(&now.members);
            self.has_changed[table as usize] = false;
        }
    }

    fn schedule_of(&self, tables: &[Table]) -> Schedule {
        let published = self.layout.problem.published.len() as u32;
        let used = (0..)
            .zip(tables)
            .filter(|(_, table)| !table.members.is_empty());
        let mut groups: Vec<Group> = used
            .map(|(index, table)| {
                let mut people: Vec<PersonId> =
                    table.members.iter().copied().map(PersonId).collect();
                people.sort_unstable();
                let place = (table.place != NONE).then_some(PlaceId(table.place));
                let continues = (index < published).then_some(index);
                Group {
                    slot: SlotId(table.slot),
                    place,
                    people,
                    continues,
                }
            })
            .collect();
        groups.sort_unstable_by_key(|group| (group.slot, group.place, group.people[0]));
        Schedule::Groups(groups)
    }

    fn has_repeat(&self, table: u32) -> bool {
        let Table {
            slot, ref members, ..
        } = *self.state.table(table);
        slot >= self.layout.problem.now.0
            && members
                .iter()
                .any(|&person| self.state.pairs.repeats_among(person, members))
    }
}

impl Neighbourhood for Seating<'_> {
    #[inline(always)]
    fn propose(&mut self, rng: &mut Rng, limit: i64) -> Option<i64> {
        let made = self.draw_move(rng, limit);
        let delta = made.map(|()| self.weights.energy(&self.state) - self.energy);
        let delta = delta.filter(|&delta| delta <= limit);
        if delta.is_none() && !self.state.journal.is_empty() {
            self.reject();
        }
        delta
    }

    fn accept(&mut self) {
        self.commit();
        if self.breaks_record() {
            self.set_record();
        }
    }

    fn reject(&mut self) {
        self.state.undo_to(0);
    }

    fn breaks_record(&self) -> bool {
        self.score() < self.record
    }

    fn attributes(&self) -> impl Iterator<Item = (usize, usize)> {
        // Someone who has just moved stays where they are for the rest of that day.
        let days = self.layout.problem.slots.days() as usize;
        self.state.journal.iter().filter_map(move |change| {
            let Change::Seated { table, person } = *change else {
                return None;
            };
            let key =
                person as usize * days + self.layout.day(self.state.table(table).slot) as usize;
            Some((key, key))
        })
    }

    fn adapt(&mut self, rng: &mut Rng) {
        for _ in 0..SWEEP {
            let position = rng.below(self.flawed.len());
            if self
                .flawed
                .get(position)
                .is_some_and(|&table| !self.has_repeat(table))
            {
                self.is_flawed[self.flawed.swap_remove(position) as usize] = false;
            }
            self.swept = (self.swept + 1) % self.state.tables.len();
            if !self.is_flawed[self.swept] && self.has_repeat(self.swept as u32) {
                self.is_flawed[self.swept] = true;
                self.flawed.push(self.swept as u32);
            }
        }
        self.shuns_repeats = self.flawed.len() as i64 <= self.state.pairs.unmet
            && 4 * self.flawed.len() < 3 * self.state.tables.len();
    }

    fn begin(&mut self, round: Round, from: Option<&Schedule>, rng: &mut Rng) {
        let for_ties = from.is_some() && (round.ties_only || round.number % 2 == 1);
        self.weights = Weights::new(self.layout, for_ties);
        if let Some(Schedule::Groups(groups)) = from {
            self.load(groups, false, rng);
        }
        self.commit();
        self.set_record();
    }

    fn record(&self) -> Option<Score> {
        Some(self.record)
    }

    fn export(&self) -> Schedule {
        self.schedule_of(&self.recorded)
    }

    fn scales(&self) -> Scales {
        let problem = self.layout.problem;
        let days = problem.slots.days() as usize;
        Scales {
            size: self.layout.people() * days,
            cold: 0.13 * UNIT as f64,
            uphill: 0.02,
            last_cooling: 0.04,
            range: 8.0
                * if problem.published.is_empty() {
                    1.0
                } else {
                    problem.moved.max(1).into()
                },
            batch: 512,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::search::Rng;
    use crate::search::tests::{seeded, walk_against_the_checker};

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn every_delta_matches_the_checker(seed: u64, people in 3..16_u32, slots in 1..8_u32) {
            let problem = crate::testing::groups_of(seed, people, slots);
            let layout = Layout::new(&problem);
            let (mut seating, mut rng) = (Seating::new(&layout), Rng::new(seed, 1));
            seating.load(&problem.published, true, &mut rng);
            seating.construct(&mut rng, || false);
            walk_against_the_checker(&crate::Problem::Groups(problem.clone()), &mut seating, seed, 400, |seating| {
                Some((seating.score(), seating.schedule_of(&seating.state.tables)))
            });
        }
    }
}
