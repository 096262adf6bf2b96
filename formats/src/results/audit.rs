//! The checker's verdict on a schedule that convene did not make, such as one edited by hand.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::{Granted, Totals, Unplaced};

/// The checker's verdict on a schedule, in the organiser's names and times.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// The version of the format, which is that of [`Report`](crate::Report).
    pub version: u32,
    /// The event's name.
    pub event: String,
    /// Whether it has no `faults`.
    pub legal: bool,
    /// Whether it places every meeting, and fairness holds.
    pub complete: bool,
    /// Each broken rule, with its people, places and times.
    pub faults: Vec<String>,
    /// The sum of `costs`.
    pub cost: u64,
    /// The weighted cost of each term that the event uses.
    pub costs: BTreeMap<String, u64>,
    /// Each cost of a meetings event with the person, meeting or course that incurs it, sorted by
    /// term.
    pub charges: Vec<Cost>,
    /// How far the spread of idle periods exceeds the event's `fairness`.
    pub unfairness: u64,
    /// The meetings that the schedule leaves out. Reasons are given only if the schedule is legal.
    pub unplaced: Vec<Unplaced>,
    /// The requests that it grants, if the event has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub granted: Option<Granted>,
    /// What the groups of a groups event achieve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub totals: Option<Totals>,
    /// Notes on how ambiguous parts of the schedule were interpreted.
    pub notes: Vec<String>,
}

/// One item of a schedule's cost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// What is counted: a key of [`Audit::costs`].
    pub term: &'static str,
    /// The person, meeting or course that bears it.
    pub bearer: String,
    /// The time to which it applies, in words.
    pub when: Option<String>,
    /// How many times it counts.
    pub count: u64,
    /// That count times its weight.
    pub cost: u64,
}
