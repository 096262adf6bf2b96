//! Checks a groups schedule from scratch, exactly as the model defines the rules. It shares no code
//! with the search.

mod costs;
mod fault;
mod members;
mod published;
mod repeats;
#[cfg(test)]
mod tests;
mod times;

pub use fault::Fault;

use super::{Group, Objective, Problem, Schedule, Sizing};
use crate::lists::Lists;
use crate::score::Mixing;
use crate::{PersonId, Score, Term};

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
    /// The seats taken.
    pub attendance: u64,
    /// The pairs who meet, and had not met before.
    pub pairs_met: u64,
}

/// Checks every rule and adds up every cost. Any schedule may be given, however wrong.
pub fn check(problem: &Problem, schedule: &Schedule) -> Verdict {
    let mut faults = Vec::new();
    let groups = well_formed(problem, schedule, &mut faults);
    let seats = memberships(problem, groups.iter().map(|(_, group)| &group.people))
        .sorted_by_key(|&at| (groups[at].1.slot, at));
    members::check(problem, &groups, &mut faults);
    times::check(problem, &groups, &seats, &mut faults);
    published::check_past(problem, &groups, &mut faults);
    let changes = published::changes(problem, &groups, &mut faults);
    let totals = costs::add_up(problem, &groups, &seats);

    let (objective, other) = match problem.objective {
        Objective::Pairs => ((Term::PairsUnmet, totals.pairs_unmet), totals.seats_missed),
        Objective::Attendance => ((Term::DaysMissed, totals.seats_missed), totals.pairs_unmet),
    };
    let mut costs = vec![objective];
    if !problem.spread.is_empty() {
        let excess = members::unbalanced(problem, &groups);
        costs.push((Term::Unbalanced, excess * u64::from(problem.unbalanced)));
    }
    if !problem.published.is_empty() {
        costs.push((Term::Moved, changes.seats * u64::from(problem.moved)));
        if !problem.places.is_empty() {
            let cost = changes.places * u64::from(problem.moved_place);
            costs.push((Term::MovedPlace, cost));
        }
    }
    let mut sizing = Sizing::default();
    if problem.ranks_by_sizing() {
        sizing.missed = totals.seats_missed;
    }
    if let Some(preferred) = problem.preferred_size {
        sizing.moved = if problem.moved > 0 { changes.seats } else { 0 };
        for (_, group) in groups.iter().filter(|it| it.1.slot >= problem.now) {
            let size = group.people.len() as u64;
            sizing.deviation += size.abs_diff(preferred.into()).pow(2);
            sizing.oversized += u64::from(size > preferred.into());
        }
    }
    let repeats = repeats::count(problem, &groups, &seats);
    Verdict {
        faults,
        score: Score {
            sizing,
            cost: costs.iter().map(|line| line.1).sum(),
            ties: [
                other,
                totals.if_need_be,
                totals.seat_squares + totals.repeat_squares,
            ],
            mixing: Mixing::new(totals.seat_squares, repeats.squares, repeats.shortest_gap),
            ..Score::default()
        },
        costs,
        attendance: totals.attendance,
        pairs_met: totals.pairs_met,
    }
}

/// A group with its index in the schedule.
type Numbered<'a> = (usize, &'a Group);

/// Reports the groups that are empty, have an id out of range or list someone twice, and returns
/// the rest.
fn well_formed<'a>(
    problem: &Problem,
    schedule: &'a Schedule,
    faults: &mut Vec<Fault>,
) -> Vec<Numbered<'a>> {
    let mut last_seen_in = vec![usize::MAX; problem.people.len()];
    let mut sound = Vec::with_capacity(schedule.len());
    for (group, given) in schedule.iter().enumerate() {
        let mut seen_again = |person: &&PersonId| {
            std::mem::replace(&mut last_seen_in[person.index()], group) == group
        };
        if given.slot.index() >= problem.slots.len()
            || (given.place).is_some_and(|place| place.index() >= problem.places.len())
            || (given.people.iter()).any(|person| person.index() >= problem.people.len())
        {
            faults.push(Fault::OutOfRange { group });
        } else if given.people.is_empty() {
            faults.push(Fault::WrongSize { group, size: 0 });
        } else if let Some(&person) = given.people.iter().find(&mut seen_again) {
            faults.push(Fault::ListedTwice { group, person });
        } else {
            sound.push((group, given));
        }
    }
    sound
}

/// For each person, the indices of the `sets` that they are in.
fn memberships<'a>(
    problem: &Problem,
    sets: impl Iterator<Item = &'a Vec<PersonId>> + Clone,
) -> Lists<usize> {
    let entries = sets
        .enumerate()
        .flat_map(|(at, set)| set.iter().map(move |person| (person.index(), at)));
    Lists::new(problem.people.len(), entries)
}
