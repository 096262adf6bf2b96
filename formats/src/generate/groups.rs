//! A term of lunches.

use convene_heuristics::groups::Objective;
use convene_heuristics::{SlotId, SlotSet};
use rand::RngExt;

use super::{Generated, require, seeded_rng, undated};
use crate::decode::document::emit::{self, map};
use crate::error::{Error, Result};
use crate::limits;

/// People to be divided into groups, each free at random times.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Groups {
    /// The number of people.
    pub people: u32,
    /// The number of days.
    pub days: u32,
    /// The slots of each day.
    pub per_day: u32,
    /// The least size of a group.
    pub min_size: u32,
    /// The greatest size of a group.
    pub max_size: u32,
    /// The chance that someone is free in a slot, in per cent.
    pub free: u32,
    /// What the cost counts.
    pub objective: Objective,
    /// The seed of the random choices.
    pub seed: u64,
}

impl Default for Groups {
    fn default() -> Self {
        Self {
            people: 30,
            days: 10,
            per_day: 2,
            min_size: 3,
            max_size: 6,
            free: 50,
            objective: Objective::Pairs,
            seed: 1,
        }
    }
}

impl Groups {
    /// Makes the event.
    ///
    /// # Errors
    ///
    /// If it would be over a limit, or the sizes or the chance make no sense.
    pub fn generate(&self) -> Result<Generated, Error> {
        let Self {
            people,
            days,
            per_day,
            min_size,
            max_size,
            free,
            ..
        } = *self;
        limits::GROUP_PEOPLE
            .check(people)
            .and(limits::NUMBER.check(max_size))?;
        require(
            (1..=max_size).contains(&min_size),
            "the least size must be from 1 to the greatest",
        )?;
        require(
            free <= 100,
            "the chance of being free is at most 100 per cent",
        )?;
        let mut yaml = undated("Lunches", days, per_day)?;
        let slots = days * per_day;
        if free < 100 {
            limits::VALUES.check(u64::from(people) * u64::from(slots) / 2)?;
        }
        let objective = if self.objective == Objective::Attendance {
            "attendance"
        } else {
            "pairs"
        };
        yaml.line(format_args!("kind: groups\nobjective: {objective}"));
        yaml.line(format_args!(
            "group_size: {{min: {min_size}, max: {max_size}}}"
        ));
        let mut rng = seeded_rng(self.seed);
        yaml.list(
            "people",
            (1..=people).map(|person| {
                let away: SlotSet = (0..slots)
                    .filter(|_| !rng.random_ratio(free, 100))
                    .map(SlotId)
                    .collect();
                let away = (!away.is_empty()).then(|| emit::slots(&away));
                map([
                    ("name", Some(format!("Person {person}"))),
                    ("unavailable", away),
                ])
            }),
        );
        let summary = format!(
            "{people} people in groups of {min_size} to {max_size}, \
             each free in about {free}% of {slots} slots"
        );
        Ok(Generated::new(summary, &yaml))
    }
}
