//! A brokerage event.

use convene_heuristics::{SlotId, SlotSet};
use rand::RngExt;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

use super::{Generated, require, seeded_rng, undated};
use crate::decode::document::emit::{self, map};
use crate::error::{Error, Result};
use crate::limits;

/// The share of people who are unavailable in one slot, and of meetings that are restricted to one
/// half of the event.
const RESTRICTED: f64 = 0.1;

/// Pair meetings at tables, drawn from a hidden schedule so that all of them fit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct B2b {
    /// The number of companies.
    pub people: u32,
    /// The number of meetings.
    pub meetings: u32,
    /// The number of days.
    pub days: u32,
    /// The slots of each day.
    pub per_day: u32,
    /// The number of tables. With `None`, a tenth more than the meetings need.
    pub tables: Option<u32>,
    /// The seed of the random choices.
    pub seed: u64,
}

impl Default for B2b {
    fn default() -> Self {
        Self {
            people: 70,
            meetings: 300,
            days: 1,
            per_day: 20,
            tables: None,
            seed: 1,
        }
    }
}

impl B2b {
    /// Makes the event.
    ///
    /// # Errors
    ///
    /// If it would be over a limit, or the meetings cannot fit.
    pub fn generate(&self) -> Result<Generated, Error> {
        let Self {
            people,
            meetings,
            days,
            per_day,
            ..
        } = *self;
        limits::PEOPLE
            .check(people)
            .and(limits::MEETINGS.check(meetings))?;
        let mut yaml = undated("Brokerage event", days, per_day)?;
        let slots = days * per_day;
        let at_once = meetings.div_ceil(slots);
        let tables = limits::PLACES.check(self.tables.unwrap_or(at_once + at_once / 10 + 1))?;
        require(
            people >= 2 * at_once,
            "the people are too few for these meetings and slots",
        )?;
        require(
            tables >= at_once.max(1),
            "the tables are too few for these meetings and slots",
        )?;

        let mut rng = seeded_rng(self.seed);
        let mut everyone: Vec<u32> = (1..=people).collect();
        let (mut requests, mut engaged, mut met) =
            (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for slot in 0..slots {
            let count = (meetings / slots + u32::from(slot < meetings % slots)) as usize;
            let (present, _) = everyone.partial_shuffle(&mut rng, 2 * count);
            for first in (0..present.len()).step_by(2) {
                // A pair meets twice only when no new partner is left in the slot.
                let pair = |other: u32| (present[first].min(other), present[first].max(other));
                let partner = (first + 1..present.len()).find(|&at| met.insert(pair(present[at])));
                present.swap(first + 1, partner.unwrap_or(first + 1));
                engaged.extend([(present[first], slot), (present[first + 1], slot)]);
                requests.push((present[first], present[first + 1], slot));
            }
        }
        requests.shuffle(&mut rng);

        yaml.line("rules: {fairness: 2}");
        yaml.list("places", [format!("{{name: Table, count: {tables}}}")]);
        yaml.list(
            "people",
            (1..=people).map(|person| {
                let slot = rng.random_range(0..slots);
                let is_away = rng.random_bool(RESTRICTED) && !engaged.contains(&(person, slot));
                let away = is_away.then(|| emit::slots(&SlotSet::from_iter([SlotId(slot)])));
                map([
                    ("name", Some(format!("Company {person}"))),
                    ("unavailable", away),
                ])
            }),
        );
        yaml.list(
            "meetings",
            requests.into_iter().map(|(one, other, slot)| {
                let half = if slot < slots / 2 {
                    0..slots / 2
                } else {
                    slots / 2..slots
                };
                let within = rng
                    .random_bool(RESTRICTED)
                    .then(|| emit::slots(&SlotSet::from_runs([half])));
                map([
                    ("people", Some(format!("[Company {one}, Company {other}]"))),
                    ("within", within),
                ])
            }),
        );
        let summary = format!(
            "{meetings} meetings of {people} companies, at {tables} tables in {slots} slots"
        );
        Ok(Generated::new(summary, &yaml))
    }
}
