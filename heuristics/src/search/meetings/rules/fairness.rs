//! The rule `fairness`. Each person is a constraint, and the excess is how far their count of idle
//! periods lies outside a target range. That range adapts to the counts that the others have.

use super::idle::{Idle, Periods};
use crate::engine::Round;
use crate::search::meetings::{
    Constraint, Layout, Penalties, Phase, Price, Pricing, ResourceId, Rule, Word,
};

#[derive(Clone)]
pub(crate) struct Fairness {
    limit: i32,
    /// How many people have each number of idle periods, up to the greatest.
    histogram: Vec<i32>,
    /// The bottom of the target range, which ends at `ceiling`.
    pub floor: i32,
    pub ceiling: i32,
    /// The floor that this round aims for.
    level: i32,
    /// The upper limit of the floor. At least one person can never have more idle periods than
    /// this.
    highest_floor: usize,
}

impl Fairness {
    pub(super) fn new<W: Word>(layout: &Layout<W>, idle: &Idle) -> Option<Self> {
        let people = &layout.problem.people;
        let most = idle.by_person.ids().zip(people).map(|(id, person)| {
            match layout.meetings_of.of(id).len() {
                meetings if person.busy.is_empty() => meetings.saturating_sub(1),
                meetings => 2 * meetings,
            }
        });
        let mut fairness = Self {
            limit: layout.problem.fairness?.min(1 << 30) as i32,
            histogram: vec![people.len() as i32],
            floor: 0,
            ceiling: i32::MAX,
            level: 0,
            highest_floor: most.min()?,
        };
        for own_idleness in idle.by_person.iter() {
            fairness.recount(0, own_idleness.periods);
        }
        Some(fairness)
    }

    /// Records that someone's count of idle periods changes `from` one number `to` another.
    pub(super) fn recount(&mut self, from: i32, to: i32) {
        if self.histogram.len() <= to as usize {
            self.histogram.resize(to as usize + 1, 0);
        }
        self.histogram[from as usize] -= 1;
        self.histogram[to as usize] += 1;
        while self.histogram.last() == Some(&0) {
            self.histogram.pop();
        }
    }

    fn least(&self) -> i32 {
        self.histogram.iter().take_while(|&&it| it == 0).count() as i32
    }

    /// How far the spread exceeds the limit.
    fn excess(&self) -> u64 {
        (self.histogram.len() as i32 - 1 - self.least() - self.limit).max(0) as u64
    }

    pub(super) fn excess_after(&self, idle: &Idle, price: &Price) -> u64 {
        if price.periods.is_empty() {
            return self.excess();
        }
        let mut after = self.clone();
        for position in 0..price.periods.len() {
            let (_, from, to) = step(idle, &price.periods[..=position]);
            after.recount(from, to);
        }
        after.excess()
    }

    fn distance(&self, periods: i32) -> i32 {
        (self.floor - periods).max(periods - self.ceiling).max(0)
    }

    /// Chooses the floor for a round. Some schedules become fair only if people who are never idle
    /// are given idle periods. So a round that keeps all rules and starts from an unfair schedule
    /// tries the next floor in turn.
    pub(super) fn begin(&mut self, round: Round, phase: Phase) {
        let floors = self.histogram.len().min(self.highest_floor + 1) as u64;
        let levels_up = phase.stays_legal() && self.excess() > 0;
        self.level = i32::from(levels_up) * (round.number % floors) as i32;
    }

    pub(super) fn adapt(&mut self, idle: &Idle, penalties: &mut Penalties) {
        let range = (self.level, self.level.max(self.least()) + self.limit);
        if range != (self.floor, self.ceiling) {
            (self.floor, self.ceiling) = range;
            for (person, own_idleness) in idle.by_person.entries() {
                let constraint = Constraint(Rule::Fairness, person.0);
                penalties.set(constraint, self.distance(own_idleness.periods));
            }
        }
    }
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn fairness(&mut self) {
        if let Some(fairness) = &self.rules.fairness {
            for position in 0..self.price.periods.len() {
                let (person, from, to) = step(&self.rules.idle, &self.price.periods[..=position]);
                let more = fairness.distance(to) - fairness.distance(from);
                self.violate(Rule::Fairness, person.0, more);
            }
        }
    }
}

/// Returns the person of the last of `changes`, and their idle periods before and after that
/// change.
fn step(idle: &Idle, changes: &[Periods]) -> (ResourceId, i32, i32) {
    let Periods { person, more, .. } = changes[changes.len() - 1];
    let own = changes.iter().filter(|it| it.person == person);
    let after = idle.by_person[person].periods + own.map(|it| it.more).sum::<i32>();
    (person, after - more, after)
}
