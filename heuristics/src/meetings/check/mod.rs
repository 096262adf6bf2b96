//! Checks a schedule from scratch, exactly as the model defines the rules. It shares no code with
//! the search.

mod agenda;
mod costs;
mod day;
mod fault;
mod layout;
mod pairs;
mod placement;
mod shares;
#[cfg(test)]
mod tests;

pub use costs::{Bearer, Charge};
pub use fault::Fault;

use super::{Problem, Schedule};
use crate::{Score, Term};
use layout::Layout;

/// The checker's result for a schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The hard rules that it breaks. It is legal if there are none.
    pub faults: Vec<Fault>,
    /// Its rank.
    pub score: Score,
    /// Its weighted cost, with a line for each term that the event uses.
    pub costs: Vec<(Term, u64)>,
}

/// Checks every rule and adds up every cost. Any schedule may be given, however wrong.
pub fn check(problem: &Problem, schedule: &Schedule) -> Verdict {
    let mut faults = Vec::new();
    let layout = Layout::new(problem, schedule, &mut faults);
    placement::check(problem, &layout, &mut faults);
    pairs::check(problem, &layout, &mut faults);
    agenda::check(problem, &layout, &mut faults);

    let mut score = Score::default();
    for (meeting, held) in problem.meetings.iter().zip(&layout.meetings) {
        if held.is_none() && !meeting.is_request() {
            score.unplaced += u64::from(meeting.priority);
            score.cancelled += u64::from(meeting.published.is_some());
        }
    }
    score.uneven = shares::unevenness(problem, &layout);
    let mut costs: Vec<_> = costs::terms(problem).map(|term| (term, 0)).collect();
    let mut idle_periods = vec![0; problem.people.len()];
    costs::charge(problem, &layout, &mut |charge| {
        match (charge.term, charge.bearer) {
            (Term::IdlePeriod, Bearer::Person(person)) => idle_periods[person.index()] += 1,
            (Term::PlaceChange, _) => score.ties[0] += 1,
            _ => {}
        }
        score.cost += charge.cost;
        if let Some((_, sum)) = costs.iter_mut().find(|line| line.0 == charge.term) {
            *sum += charge.cost;
        }
    });
    if let (Some(limit), Some(most), Some(least)) = (
        problem.fairness,
        idle_periods.iter().max(),
        idle_periods.iter().min(),
    ) {
        score.unfairness = u64::saturating_sub(most - least, limit.into());
    }
    Verdict {
        faults,
        score,
        costs,
    }
}

/// Everything that costs something in a schedule, with who bears it.
pub fn charges(problem: &Problem, schedule: &Schedule) -> Vec<Charge> {
    let layout = Layout::new(problem, schedule, &mut Vec::new());
    let mut charges = Vec::new();
    costs::charge(problem, &layout, &mut |charge| {
        if charge.cost > 0 {
            charges.push(charge);
        }
    });
    charges
}
