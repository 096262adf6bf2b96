//! A brokerage event at which people ask for more than there is time for.

use rand::RngExt;
use rustc_hash::FxHashSet;

use super::{Generated, require, seeded_rng, undated};
use crate::error::Error;
use crate::limits;

/// Buyers and sellers who each rank some people on the other side. A few popular ones are chosen
/// far more often than the rest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requests {
    /// The number of buyers.
    pub buyers: u32,
    /// The number of sellers. There are tables for three in four of them.
    pub sellers: u32,
    /// How many of the other side each one ranks.
    pub wishes: u32,
    /// The slots of the day.
    pub per_day: u32,
    /// The most meetings of a buyer.
    pub max_meetings: u32,
    /// The seed of the random choices.
    pub seed: u64,
}

impl Default for Requests {
    fn default() -> Self {
        Self {
            buyers: 100,
            sellers: 40,
            wishes: 6,
            per_day: 12,
            max_meetings: 6,
            seed: 1,
        }
    }
}

impl Requests {
    /// Makes the event.
    ///
    /// # Errors
    ///
    /// If it would be over a limit, or a side has fewer people than each is to rank.
    pub fn generate(&self) -> Result<Generated, Error> {
        let Self {
            buyers,
            sellers,
            wishes,
            per_day,
            ..
        } = *self;
        let people = limits::PEOPLE.check(u64::from(buyers) + u64::from(sellers))?;
        let all = limits::MEETINGS.check(u64::from(people) * u64::from(wishes))?;
        let (tables, most) = (
            limits::PLACES.check(sellers - sellers / 4)?,
            limits::NUMBER.check(self.max_meetings)?,
        );
        require(
            (1..=buyers.min(sellers)).contains(&wishes),
            "each side must have as many people as each is to rank",
        )?;

        let mut yaml = undated("Brokerage event", 1, per_day)?;
        yaml.line("rules: {min_meetings: 1}");
        yaml.list("places", [format!("{{name: Table, count: {tables}}}")]);
        let buying = (1..=buyers).map(|it| format!("{{name: Buyer {it}, max_meetings: {most}}}"));
        yaml.list(
            "people",
            buying.chain((1..=sellers).map(|it| format!("Seller {it}"))),
        );
        let (mut rng, mut requests) = (seeded_rng(self.seed), Vec::new());
        for [(side, askers), (other, asked)] in [
            [("Buyer", buyers), ("Seller", sellers)],
            [("Seller", sellers), ("Buyer", buyers)],
        ] {
            for asker in 1..=askers {
                // The square of a uniform draw favours the first few.
                let draws = std::iter::repeat_with(|| {
                    1 + (rng.random::<f64>().powi(2) * f64::from(asked)) as u32
                });
                let mut chosen = FxHashSet::default();
                let ranked = (1..=wishes).zip(draws.filter(|&it| chosen.insert(it)));
                requests.extend(ranked.map(|(rank, it)| {
                    format!("{{from: {side} {asker}, to: {other} {it}, rank: {rank}}}")
                }));
            }
        }
        yaml.list("requests", requests);
        let summary = format!(
            "{all} wishes of {buyers} buyers and {sellers} sellers, for {tables} tables in {per_day} slots"
        );
        Ok(Generated::new(summary, &yaml))
    }
}
