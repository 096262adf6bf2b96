//! The summary of a published version, which is stored in its header and listed by the API.

use std::collections::HashSet;
use std::fmt;

use convene_formats::{Change, ChangeKind, Report, Status};
use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What there is to say of a version without reading its schedule.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Version {
    #[serde(rename = "version")]
    pub(crate) number: u32,
    #[schemars(with = "String")]
    pub(crate) published_at: Timestamp,
    #[serde(flatten)]
    pub(crate) cause: Cause,
    /// What led to it, in words: whose marks, or which file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    pub(crate) status: Status,
    pub(crate) cost: u64,
    /// How many changes it made to the version before.
    pub(crate) changes: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) tally: Option<Tally>,
    /// The channels that were to tell of it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) announced_by: Vec<Channel>,
}

/// A way of announcing a version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Channel {
    Mail,
    Webhook,
}

/// A result's changes by kind, and what it leaves out. It counts meetings, or seats.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Tally {
    pub(crate) moved: usize,
    pub(crate) added: usize,
    pub(crate) cancelled: usize,
    /// The unplaced meetings that it does not cancel.
    pub(crate) waiting: usize,
}

impl Tally {
    /// Counts `changes`, which lead to `report`.
    pub(crate) fn of(report: &Report, changes: &[Change]) -> Self {
        let weight = |it: &Change| {
            if report.is_groups() {
                it.people.len()
            } else {
                1
            }
        };
        let of = |kind| changes.iter().filter(move |it| it.change == kind);
        let count = |kind| of(kind).map(weight).sum::<usize>();
        let cancelled: HashSet<_> = of(ChangeKind::Cancelled).map(|it| &it.id).collect();
        Self {
            moved: count(ChangeKind::Moved) + count(ChangeKind::MovedPlace),
            added: count(ChangeKind::Added),
            cancelled: count(ChangeKind::Cancelled),
            waiting: report
                .unplaced
                .iter()
                .filter(|it| !cancelled.contains(&it.id))
                .count(),
        }
    }
}

/// Why a version was published.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "cause", rename_all = "snake_case")]
pub(crate) enum Cause {
    /// The event's `publish` mode called for it.
    Automatic,
    /// Someone published the draft.
    Manual,
    /// Someone went back to an earlier version.
    Rollback { restores: u32 },
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Automatic => f.write_str("automatically"),
            Self::Manual => f.write_str("on request"),
            Self::Rollback { restores } => write!(f, "as a rollback to version {restores}"),
        }
    }
}
