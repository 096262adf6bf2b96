//! What a result says of requests and quotas.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A request that is not granted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Declined {
    /// The request's id.
    pub id: String,
    /// Its title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// Who would attend.
    pub people: Vec<String>,
    /// What granting it would be worth.
    pub value: u32,
    /// Why it is not granted, in a sentence that can be sent to whoever asked.
    pub reason: String,
    /// Who asked for it, as far as that is known.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub asked_by: Vec<Wish>,
}

impl Declined {
    /// Those who asked for it. If that is not recorded, every party is assumed to have asked.
    pub(crate) fn askers(&self) -> impl Iterator<Item = &String> {
        let assumed = self.people.iter().filter(|_| self.asked_by.is_empty());
        self.asked_by.iter().map(|it| &it.name).chain(assumed)
    }
}

/// One person's request for a meeting.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Wish {
    /// Who asked.
    pub name: String,
    /// The rank that they gave it, where 1 is their first choice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rank: Option<u32>,
}

/// The totals of the granted requests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Granted {
    /// How many are granted.
    pub count: u64,
    /// What they are worth.
    pub value: u64,
}

/// Statistics on all of an event's requests.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Requests {
    /// How many there are, granted or not.
    pub count: u64,
    /// What they are worth.
    pub value: u64,
    /// No complete schedule grants more value than this.
    pub most_value: u64,
    /// The wishes of each rank that anyone gave, best first.
    pub ranks: Vec<Rank>,
    /// How many requests are granted, in words, and whether `uneven_load` keeps any out.
    pub verdict: String,
}

/// The wishes of one rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Rank {
    /// The rank, from 1.
    pub rank: u32,
    /// How many wishes have it.
    pub asked: u64,
    /// How many of those are granted.
    pub granted: u64,
}

/// Someone with fewer meetings than they should have.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Shortfall {
    /// The person or the team.
    pub name: String,
    /// How many they have.
    pub meetings: u32,
    /// Their `min_meetings`.
    pub minimum: u32,
}
