//! A draft: the best schedule so far for an event's current inputs.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use bytes::Bytes;
use convene_formats::{Event, Illegal, Planning, Report, Status};
use convene_heuristics::bounds;
use jiff::Timestamp;
use schemars::JsonSchema;
use serde::Serialize;

use super::digest::Digest;
use super::published::json_of;

/// A checked schedule that attendees have not been given.
pub(crate) struct Draft {
    pub(crate) report: Arc<Report>,
    pub(crate) planning: Arc<Planning>,
    lapses: OnceLock<BTreeMap<u32, String>>,
    json: OnceLock<Bytes>,
    digest: OnceLock<Digest>,
}

impl Draft {
    pub(super) fn new(planning: Arc<Planning>, report: Report) -> Self {
        Self {
            report: Arc::new(report),
            planning,
            lapses: OnceLock::new(),
            json: OnceLock::new(),
            digest: OnceLock::new(),
        }
    }

    /// The desk's edits that have no effect, by number, each with the reason.
    pub(crate) fn lapses(&self) -> &BTreeMap<u32, String> {
        self.lapses
            .get_or_init(|| self.planning.lapses(&self.report))
    }

    /// The event as it was last loaded without error, with the marks and the desk's edits applied.
    pub(crate) fn event(&self) -> &Event {
        self.planning.event()
    }

    /// A hash of everything in the schedule that attendees would see.
    pub(crate) fn digest(&self) -> &Digest {
        self.digest.get_or_init(|| {
            let report = &self.report;
            let schedule = (&report.event, &report.timezone, report.bookings());
            match &report.conference {
                Some(it) => Digest::of_json(&(schedule, it, &report.talks, &report.speakers)),
                None => Digest::of_json(&schedule),
            }
        })
    }

    pub(crate) fn json(&self) -> Bytes {
        json_of(&self.report, &self.json)
    }
}

/// Checks a `known` schedule against `planning` and returns its result. `bound` must be a valid
/// lower bound for `planning`.
pub(super) fn adopted(planning: &Planning, known: &Report, bound: u64) -> Result<Report, Illegal> {
    let mut report = planning.adopt(known)?;
    report.bound = bound.max(bounds::counting(planning.problem()).bound);
    if report.is_complete() && report.bound == report.cost {
        report.status = Status::Optimal;
    } else if !report.is_complete() && known.status == Status::Infeasible {
        report.status = Status::Infeasible;
        report.why.clone_from(&known.why);
    }
    Ok(report)
}

/// How good a schedule is. Values compare field by field, and less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Quality {
    pub(crate) unplaced: usize,
    unfairness: u64,
    pub(crate) cost: u64,
}

impl Quality {
    pub(crate) fn of(report: &Report) -> Self {
        Self {
            unplaced: report.unplaced.len(),
            unfairness: report.unfairness,
            cost: report.cost,
        }
    }
}

/// How a draft stood at one time.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub(crate) struct Point {
    #[schemars(with = "String")]
    pub(crate) at: Timestamp,
    pub(crate) revision: u64,
    pub(crate) cost: u64,
    pub(crate) bound: u64,
    pub(crate) unplaced: usize,
}
