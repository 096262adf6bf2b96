//! The local search for groups.

mod balance;
mod construct;
mod gaps;
mod kempe;
mod layout;
mod moves;
mod pairs;
mod rounds;
mod seating;
mod starts;
mod state;
mod tables;
mod weights;

pub(crate) use rounds::run;

use std::cmp::Ordering;

use self::layout::Layout;
use self::state::{Change, State, Table};
use self::tables::Tables;
use self::weights::{Focus, Weights};
use crate::collections::NONE;
use crate::engine::{Neighbourhood, Round, Scales, UNIT};
use crate::groups::{Group, Objective, Sizing};
use crate::random::Rng;
use crate::score::Mixing;
use crate::{PersonId, PlaceId, Schedule, Score, SlotId};

/// How many tables are examined for flaws between two batches.
const SWEEP: usize = 16;
/// The change in energy that is reported for a move that improves the sizing, in rounds with
/// another focus. It is low enough that the move is always accepted.
const BETTER_SIZES: i64 = -1024 * UNIT;

/// The neighbourhood of a groups event. Its schedule is always legal.
struct Seating<'a> {
    layout: &'a Layout<'a>,
    state: State<'a>,
    tables: Tables,
    /// What the next round, or the one under way, works on.
    focus: Focus,
    weights: Weights,
    energy: i64,
    committed_sizing: Sizing,
    /// The part of the squared repeats that comes from `met` and from groups that have begun.
    past_repeat_squares: i64,
    /// The share of moves, in percent, that open or close groups.
    reshaping: usize,
    /// Whether moves aim at pairs who repeat and not at pairs who have not met. They aim at
    /// whichever is rarer.
    aims_at_repeats: bool,
    /// Tables that may have a repeated pair or an unbalanced set. `swept` is the last table that
    /// was examined for more.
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
            past_repeat_squares: state.pairs.repeat_squares,
            state,
            focus: Focus::Cost,
            weights: Weights::new(layout, Focus::Cost),
            energy: 0,
            committed_sizing: Sizing::default(),
            reshaping: if layout.min_size == layout.max_size {
                1
            } else {
                4
            },
            aims_at_repeats: true,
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
        let (problem, pairs, tally) = (self.layout.problem, &self.state.pairs, &self.state.tally);
        let (objective, other) = match problem.objective {
            Objective::Pairs => (pairs.unmet, tally.missed),
            Objective::Attendance => (tally.missed, pairs.unmet),
        };
        let weighed = [
            (tally.seats_moved, problem.moved),
            (tally.places_moved, problem.moved_place),
            (tally.unbalanced, problem.unbalanced),
        ];
        let weighed: i64 = weighed.iter().map(|it| it.0 * i64::from(it.1)).sum();
        // While gaps are not tracked, assume the worst: a gap of 0.
        let shortest_gap = match &self.state.gaps {
            Some(gaps) => gaps.shortest(),
            None => (pairs.repeat_squares > self.past_repeat_squares).then_some(0),
        };
        Score {
            sizing: self.sizing(),
            cost: (objective + weighed) as u64,
            ties: [
                other,
                tally.if_need_be,
                tally.seat_squares + pairs.unevenness,
            ]
            .map(|tie| tie as u64),
            mixing: Mixing::new(
                tally.seat_squares as u64,
                pairs.repeat_squares as u64,
                shortest_gap,
            ),
            ..Score::default()
        }
    }

    #[inline(always)]
    fn sizing(&self) -> Sizing {
        let (problem, tally) = (self.layout.problem, &self.state.tally);
        let counts_moves = problem.preferred_size.is_some() && problem.moved > 0;
        Sizing {
            missed: tally.missed as u64 * u64::from(problem.ranks_by_sizing()),
            moved: tally.seats_moved as u64 * u64::from(counts_moves),
            deviation: tally.deviation as u64,
            oversized: tally.oversized as u64,
        }
    }

    /// The pending move's change in energy, or `None` if it worsens the sizing in a round that may
    /// not.
    #[inline(always)]
    fn delta(&self) -> Option<i64> {
        let delta = self.weights.energy(&self.state).wrapping_sub(self.energy);
        if !self.layout.problem.ranks_by_sizing() || self.focus == Focus::Sizes {
            return Some(delta);
        }
        match self.sizing().cmp(&self.committed_sizing) {
            Ordering::Less => Some(BETTER_SIZES),
            Ordering::Equal => Some(delta),
            Ordering::Greater => None,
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
        self.committed_sizing = self.sizing();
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

    fn has_flaw(&mut self, table: u32) -> bool {
        let State {
            tables,
            pairs,
            balance,
            ..
        } = &mut self.state;
        let Table {
            slot, ref members, ..
        } = tables[table as usize];
        slot >= self.layout.problem.now.0
            && (members.iter().any(|&it| pairs.repeats_among(it, members))
                || self.layout.has_spread && balance.excess(members, None, None) > 0)
    }
}

impl Neighbourhood for Seating<'_> {
    #[inline(always)]
    fn propose(&mut self, rng: &mut Rng, limit: i64) -> Option<i64> {
        let made = self.draw_move(rng, limit);
        let delta = made
            .and_then(|()| self.delta())
            .filter(|&delta| delta <= limit);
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
        // The attribute is a person and a day, so someone who has just moved may not move again on
        // that day.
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
            if (self.flawed.get(position).copied()).is_some_and(|table| !self.has_flaw(table)) {
                self.is_flawed[self.flawed.swap_remove(position) as usize] = false;
            }
            self.swept = (self.swept + 1) % self.state.tables.len();
            if !self.is_flawed[self.swept] && self.has_flaw(self.swept as u32) {
                self.is_flawed[self.swept] = true;
                self.flawed.push(self.swept as u32);
            }
        }
        self.aims_at_repeats = self.flawed.len() as i64 <= self.state.pairs.unmet
            && 4 * self.flawed.len() < 3 * self.state.tables.len();
        if let Some(gaps) = &mut self.state.gaps {
            gaps.raise_goal();
            self.energy = self.weights.energy(&self.state);
        }
    }

    fn begin(&mut self, _: Round, from: Option<&Schedule>, rng: &mut Rng) {
        self.weights = Weights::new(self.layout, self.focus);
        self.state.gaps = None;
        if let Some(Schedule::Groups(groups)) = from {
            self.load(groups, false, rng);
        }
        if self.focus == Focus::Gaps {
            self.state.follow_gaps();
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
            is_placing: false,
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
    use crate::engine::tests::{seeded, walk_against_the_checker};
    use crate::random::Rng;

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn every_delta_matches_the_checker(seed: u64, people in 3..16_u32, slots in 1..8_u32, focus in 0..3_usize) {
            let problem = crate::testing::groups_of(seed, people, slots);
            let layout = Layout::new(&problem);
            let (mut seating, mut rng) = (Seating::new(&layout), Rng::new(seed, 1));
            seating.load(&problem.published, true, &mut rng);
            seating.construct(&mut rng, || false);
            seating.focus = [Focus::Sizes, Focus::Cost, Focus::Gaps][focus];
            let follows_gaps = seating.focus == Focus::Gaps;
            let current = |it: &Seating| Some((it.score(), it.schedule_of(&it.state.tables)));
            let as_seen = |mut score: Score| {
                let Mixing { seat_squares, repeat_squares, .. } = score.mixing;
                if score.mixing.has_repeats() && !follows_gaps {
                    score.mixing = Mixing::new(seat_squares, repeat_squares, Some(0));
                }
                score
            };
            let problem = crate::Problem::Groups(problem.clone());
            walk_against_the_checker(&problem, &mut seating, seed, 400, current, as_seen);
        }
    }
}
