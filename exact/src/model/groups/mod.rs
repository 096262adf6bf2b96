//! The groups model, which has one choice for each person in each possible group.
//!
//! A slot has one possible group for each published one, and some new groups. New groups are
//! ordered by their first member, so each schedule has only one encoding. Where merging two groups
//! never hurts, a slot has only as many new groups as can be left after merging, which is often
//! one.

mod choices;
mod costs;
mod rules;
mod sizes;

pub(super) use choices::Choices;

use convene_heuristics::groups::{Objective, Problem, Sizing};

use super::{Allowance, Unbuilt};
use crate::circuit::{Circuit, Lit};

/// With a `best_sizing`, the model has only the schedules that reach it.
pub(super) fn build<'a>(
    problem: &'a Problem,
    best_sizing: Option<Sizing>,
    circuit: &mut Circuit,
    allowance: Allowance,
) -> Result<Choices<'a>, Unbuilt> {
    let people = problem.people.len();
    allowance.admit(people * (people + problem.slots.len()))?;
    let mut size = 0;
    for slot in problem.slots.ids().skip(problem.now.index()) {
        let free = problem
            .people
            .iter()
            .filter(|it| !it.unavailable.contains(slot))
            .count();
        let published = problem
            .published
            .iter()
            .filter(|it| it.slot == slot)
            .count();
        let pairs = usize::from(problem.objective == Objective::Pairs) * 2 * free * free;
        let spread: usize = problem.spread.iter().map(|set| free + set.len()).sum();
        let table = pairs + spread + 8 * free + 5 * problem.places.len();
        size += (published + choices::most_new_groups(problem, slot)) * table;
        allowance.admit(size)?;
    }
    let choices = Choices::new(problem, circuit, allowance)?;
    for table in &choices.tables {
        allowance.go_on(circuit)?;
        rules::members(problem, table, circuit);
        costs::changes(problem, table, circuit);
        costs::unbalanced(problem, &table.seats, circuit);
    }
    for group in &choices.past {
        let mut seats = vec![Lit::FALSE; people];
        group
            .people
            .iter()
            .for_each(|it| seats[it.index()] = Lit::TRUE);
        costs::unbalanced(problem, &seats, circuit);
    }
    rules::places(&choices, circuit);
    let mut missed = Vec::new();
    for person in 0..people {
        allowance.go_on(circuit)?;
        let days = rules::agenda(&choices, person, circuit);
        if problem.objective == Objective::Attendance || best_sizing.is_some() {
            missed.extend(costs::missed(days, circuit));
        }
    }
    if problem.objective == Objective::Pairs {
        costs::pairs(&choices, circuit, allowance)?;
    } else {
        for &seat in &missed {
            circuit.charge([seat], 1_u32);
        }
    }
    if let Some(best) = best_sizing {
        sizes::require(&choices, missed, best, circuit);
    }
    Ok(choices)
}
