//! A repair: the search for a planning, narrowed so that it changes only what it must.
//!
//! The search knows nothing of waiting lists or notice. It is given a problem that lacks the
//! meetings which may not displace others, and in which meetings that are due soon count as begun.
//! Of the schedule that it finds, only the forced changes are kept. Any free time then goes to the
//! waiting list.

mod groups;
mod impact;
mod meetings;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use convene_heuristics::bounds::{self, Counting};
use convene_heuristics::{Problem, Schedule};

use super::{Findings, Illegal, Planning};
use crate::{Report, Status};
pub use impact::Impact;
pub(super) use meetings::Mover;

/// Roughly the most meetings for which the exact methods can prove a schedule optimal.
const PROVABLE: usize = 500;

/// The problem to search for a [`Planning`], and the conversion of what the search finds into a
/// result.
///
/// Without an earlier schedule there is nothing to protect, and the problem is the planning's own.
#[derive(Debug)]
pub struct Repair {
    planning: Arc<Planning>,
    scope: Scope,
    /// The counting bounds of the whole event, for when the search's proofs hold only for the
    /// narrowed problem.
    counted: OnceLock<Counting>,
}

#[derive(Debug)]
enum Scope {
    Whole,
    Meetings(Box<meetings::Scope>),
    Groups(Box<groups::Scope>),
}

impl Repair {
    /// Works out what the event's changes have disturbed.
    pub fn new(planning: Arc<Planning>) -> Self {
        let scope = match (planning.problem(), &planning.earlier) {
            (_, None) => Scope::Whole,
            (Problem::Meetings(problem), Some(earlier)) => {
                Scope::Meetings(meetings::Scope::new(&planning, problem, &earlier.report).into())
            }
            (Problem::Groups(problem), Some(earlier)) => {
                Scope::Groups(groups::Scope::new(&planning, problem, &earlier.report).into())
            }
        };
        Self {
            planning,
            scope,
            counted: OnceLock::new(),
        }
    }

    /// The planning that it is for.
    pub fn planning(&self) -> &Arc<Planning> {
        &self.planning
    }

    /// The problem to search. Its meetings may have different indices from the event's.
    pub fn problem(&self) -> &Problem {
        let narrowed = match &self.scope {
            Scope::Whole => None,
            Scope::Meetings(scope) => scope.narrowed(),
            Scope::Groups(scope) => scope.narrowed(),
        };
        narrowed.unwrap_or(self.planning.problem())
    }

    /// `report` as a schedule of [`Self::problem`] to start from. It may break rules.
    pub fn start_from(&self, report: &Report) -> Schedule {
        match (
            &self.scope,
            self.planning.problem(),
            self.planning.schedule_of(report),
        ) {
            (Scope::Meetings(scope), Problem::Meetings(whole), Schedule::Meetings(all)) => {
                Schedule::Meetings(scope.narrow(whole, &all))
            }
            (Scope::Groups(scope), _, Schedule::Groups(all)) => Schedule::Groups(scope.narrow(all)),
            (.., schedule) => schedule,
        }
    }

    /// The result, if no search is needed: none could change the schedule, or be expected to prove
    /// it optimal.
    ///
    /// # Errors
    ///
    /// If the checker finds a fault in it.
    pub fn without_search(&self) -> Result<Option<Report>, Illegal> {
        match (&self.scope, self.planning.problem()) {
            (Scope::Meetings(scope), Problem::Meetings(whole)) if !scope.needs_search() => {
                let schedule = Schedule::Meetings(scope.undisturbed(whole));
                let findings = self.with_counting(Findings::default());
                let report = self.planning.report(&schedule, &findings)?;
                let is_provable = scope.keeps_bounds() && whole.meetings.len() <= PROVABLE;
                Ok((report.status != Status::Feasible || !is_provable).then_some(report))
            }
            _ => Ok(None),
        }
    }

    /// The event's result, given a schedule of [`Self::problem`] and the search's findings about
    /// that problem.
    ///
    /// # Errors
    ///
    /// If the checker finds a fault in it.
    pub fn report(&self, found: &Schedule, findings: &Findings) -> Result<Report, Illegal> {
        let planning = &self.planning;
        match (&self.scope, planning.problem(), found) {
            (Scope::Meetings(scope), Problem::Meetings(whole), Schedule::Meetings(found)) => {
                let mut findings = findings.clone();
                if scope.narrowed().is_some() {
                    // A proof's facts would refer to the narrowed problem's meetings and rules.
                    findings.infeasible = None;
                    if !scope.keeps_bounds() {
                        findings.bound = 0;
                    }
                    findings = self.with_counting(findings);
                }
                planning.report(&Schedule::Meetings(scope.finish(whole, found)), &findings)
            }
            (Scope::Groups(scope), Problem::Groups(whole), Schedule::Groups(found)) => {
                planning.report(&Schedule::Groups(scope.finish(whole, found)), findings)
            }
            _ => planning.report(found, findings),
        }
    }

    fn with_counting(&self, mut findings: Findings) -> Findings {
        let counted = (self.counted).get_or_init(|| bounds::counting(self.planning.problem()));
        findings.bound = findings.bound.max(counted.bound);
        findings.infeasible.clone_from(&counted.infeasible);
        findings
    }
}
