//! The groups model: one choice for each seat of each group that there could be.
//!
//! A slot can have a group that continues each published one, and a new group for each person, in
//! which nobody comes before them. So no schedule can be written in two ways.

mod choices;
mod costs;
mod rules;

pub(super) use choices::Choices;

use convene_heuristics::groups::{Objective, Problem};

use super::{Allowance, Unbuilt};
use crate::circuit::Circuit;

pub(super) fn build<'a>(
    problem: &'a Problem,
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
        let pairs = if problem.objective == Objective::Pairs {
            free.pow(3)
        } else {
            0
        };
        size += pairs + 3 * free * free + 5 * free * problem.places.len();
        allowance.admit(size)?;
    }
    let choices = Choices::new(problem, circuit, allowance)?;
    for table in &choices.tables {
        allowance.go_on(circuit)?;
        rules::members(problem, table, circuit);
        costs::changes(problem, table, circuit);
    }
    rules::places(&choices, circuit);
    for person in 0..people {
        allowance.go_on(circuit)?;
        let days = rules::agenda(&choices, person, circuit);
        if problem.objective == Objective::Attendance {
            costs::attendance(days, circuit);
        }
    }
    if problem.objective == Objective::Pairs {
        costs::pairs(&choices, circuit, allowance)?;
    }
    Ok(choices)
}
