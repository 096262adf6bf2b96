//! Meetings at sites that agents travel between.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Generated, require, seeded_rng, undated};
use crate::decode::document::emit::{list, map};
use crate::error::{Error, Result};
use crate::limits;

/// How many random agendas are drawn in search of one that adds a conflict. After that, one is
/// built around a pair of meetings that has no conflict yet.
const DRAWS: usize = 20;

/// Agents with random agendas, in the manner of `CSPLib` problem 046. Not all meetings need fit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Travel {
    /// The number of meetings, each at a site of its own.
    pub meetings: u32,
    /// The number of agents.
    pub agents: u32,
    /// The meetings of each agent.
    pub per_agent: u32,
    /// The slots of the day.
    pub slots: u32,
    /// The least distance between two sites, in slots.
    pub min_distance: u32,
    /// The greatest distance between two sites, in slots.
    pub max_distance: u32,
    /// The seed of the random choices.
    pub seed: u64,
}

impl Default for Travel {
    fn default() -> Self {
        Self {
            meetings: 20,
            agents: 9,
            per_agent: 4,
            slots: 12,
            min_distance: 1,
            max_distance: 2,
            seed: 1,
        }
    }
}

/// The distance of each pair of meetings that share an agent, the lower number first.
type Conflicts = BTreeMap<(u32, u32), u32>;

impl Travel {
    /// Makes the event. Its summary gives the density, which is the share of pairs of meetings that
    /// conflict, and the tightness, which is the mean share of pairs of slots that a conflict rules
    /// out.
    ///
    /// # Errors
    ///
    /// If it would be over a limit, or some agent could add no new conflict.
    pub fn generate(&self) -> Result<Generated, Error> {
        let Self {
            meetings,
            agents,
            per_agent,
            slots,
            min_distance,
            max_distance,
            ..
        } = *self;
        limits::LOCATIONS
            .check(meetings)
            .and(limits::PEOPLE.check(agents))?;
        require(
            (2..=meetings).contains(&per_agent),
            "an agent needs from 2 meetings to all of them",
        )?;
        require(
            min_distance <= max_distance,
            "the least distance is above the greatest",
        )?;
        limits::NUMBER.check(max_distance)?;
        limits::VALUES.check(u64::from(agents) * u64::from(per_agent).pow(2))?;
        let mut yaml = undated("Meetings with travel", 1, slots)?;

        let (attendees, conflicts) = self.agendas()?;
        yaml.line("weights: {idle_period: 0}");
        yaml.list(
            "meetings",
            (1..).zip(attendees).map(|(number, agents)| {
                map([
                    ("id", Some(format!("m{number}"))),
                    (
                        "people",
                        Some(list(agents.iter().map(|agent| format!("Agent {agent}")))),
                    ),
                    (
                        "location",
                        (!agents.is_empty()).then(|| format!("Site {number}")),
                    ),
                ])
            }),
        );
        yaml.line("travel:");
        let pairs: Vec<_> = conflicts.iter().collect();
        for row in pairs.chunk_by(|a, b| a.0.0 == b.0.0) {
            let times = row
                .iter()
                .map(|((_, to), distance)| (format!("Site {to}"), Some(distance.to_string())));
            yaml.line(format_args!("  Site {}: {}", row[0].0.0, map(times)));
        }

        let density = conflicts.len() as f64 / f64::from(meetings * (meetings - 1) / 2);
        let ruled_out = conflicts.values().map(|&distance| {
            let far = slots.saturating_sub(distance + 1);
            1.0 - f64::from(far * (far + 1)) / f64::from(slots * slots)
        });
        let tightness =
            ruled_out.fold(0.0, |sum, share| sum + share) / conflicts.len().max(1) as f64;
        let summary = format!(
            "{meetings} meetings of {agents} agents in {slots} slots: \
             density {density:.4}, tightness {tightness:.4}"
        );
        Ok(Generated::new(summary, &yaml))
    }

    /// Each meeting's agents, and the conflicts that they make.
    fn agendas(&self) -> Result<(Vec<Vec<u32>>, Conflicts)> {
        let mut rng = seeded_rng(self.seed);
        let all: Vec<u32> = (1..=self.meetings).collect();
        let mut pool = all.clone();
        let mut unexamined = pairs(&all);
        let (mut attendees, mut conflicts) = (vec![Vec::new(); all.len()], Conflicts::new());
        for agent in 1..=self.agents {
            let mut draw = || {
                pool.partial_shuffle(&mut rng, self.per_agent as usize)
                    .0
                    .to_vec()
            };
            let adds_one =
                |agenda: &Vec<u32>| pairs(agenda).any(|pair| !conflicts.contains_key(&pair));
            let drawn = std::iter::repeat_with(&mut draw).take(DRAWS).find(adds_one);
            let agenda = drawn.or_else(|| {
                let pair = unexamined.find(|pair| !conflicts.contains_key(pair))?;
                let others = draw()
                    .into_iter()
                    .filter(|&other| other != pair.0 && other != pair.1);
                Some(
                    [pair.0, pair.1]
                        .into_iter()
                        .chain(others)
                        .take(self.per_agent as usize)
                        .collect(),
                )
            });
            require(
                agenda.is_some(),
                &format!("all meetings conflict before agent {agent} has any"),
            )?;
            let agenda = agenda.unwrap_or_default();
            for pair in pairs(&agenda) {
                conflicts
                    .entry(pair)
                    .or_insert_with(|| rng.random_range(self.min_distance..=self.max_distance));
            }
            for meeting in agenda {
                attendees[meeting as usize - 1].push(agent);
            }
        }
        Ok((attendees, conflicts))
    }
}

fn pairs(meetings: &[u32]) -> impl Iterator<Item = (u32, u32)> {
    let with_earlier = |(at, &one): (usize, &u32)| {
        meetings[..at]
            .iter()
            .map(move |&other| (one.min(other), one.max(other)))
    };
    meetings.iter().enumerate().flat_map(with_earlier)
}
