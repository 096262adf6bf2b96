//! Both objectives, the balance of groups, and the changes to what was published.

use std::iter::repeat_n;

use convene_heuristics::groups::Problem;

use super::choices::{Choices, Table};
use super::rules::Day;
use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Unbuilt};

pub(super) fn changes(problem: &Problem, table: &Table, circuit: &mut Circuit) {
    let Some(published) = table.continues.map(|it| &problem.published[it as usize]) else {
        return;
    };
    for person in &published.people {
        circuit.charge([!table.seats[person.index()]], problem.moved);
    }
    if !problem.places.is_empty() {
        let stays = published
            .place
            .map_or(Lit::FALSE, |it| table.places[it.index()]);
        let moves = circuit.all([table.open, !stays]);
        circuit.charge([moves], problem.moved_place);
    }
}

/// Charges for the members of each set in `spread` who are beyond its share of a group.
pub(super) fn unbalanced(problem: &Problem, seats: &[Lit], circuit: &mut Circuit) {
    if problem.spread.is_empty() {
        return;
    }
    let everyone = seats.len();
    let size = circuit.count(seats.iter().copied(), everyone);
    for set in &problem.spread {
        let members = circuit.count(set.iter().map(|it| seats[it.index()]), set.len());
        for (before, &member) in members[1..].iter().enumerate().skip(1) {
            // The set's share includes this member only if the group has at least this size.
            let enough = before * everyone / set.len() + 1;
            let is_beyond = circuit.all([member, !size[enough]]);
            circuit.charge([is_beyond], problem.unbalanced);
        }
    }
}

/// One literal for each seat that a person may miss.
pub(super) fn missed(days: Vec<Day>, circuit: &mut Circuit) -> Vec<Lit> {
    let reached = days
        .into_iter()
        .flat_map(|day| circuit.count(day.attends, day.wanted));
    reached.map(|it| !it).collect()
}

pub(super) fn pairs(
    choices: &Choices,
    circuit: &mut Circuit,
    allowance: Allowance,
) -> Result<(), Unbuilt> {
    let (problem, people) = (choices.problem, choices.problem.people.len());
    let mut known = vec![vec![false; people]; people];
    for set in problem
        .met
        .iter()
        .chain(choices.past.iter().map(|it| &it.people))
    {
        for person in set {
            for other in set {
                known[person.index()][other.index()] = true;
            }
        }
    }
    let mut chances = vec![vec![Vec::new(); people]; people];
    for table in &choices.tables {
        allowance.go_on(circuit)?;
        let guests: Vec<_> = (0..people)
            .filter(|&it| table.seats[it] != Lit::FALSE)
            .collect();
        let mut partners = vec![Vec::new(); people];
        for (position, &second) in guests.iter().enumerate() {
            for &first in guests[..position]
                .iter()
                .filter(|&&first| !known[second][first])
            {
                let both = circuit.all([table.seats[first], table.seats[second]]);
                chances[second][first].push(both);
                partners[first].push(both);
                partners[second].push(both);
            }
        }
        // An implied rule: someone who sits here gains at most `max_size - 1` partners.
        let most = (problem.max_size as usize).saturating_sub(1);
        for (partners, &seat) in partners.into_iter().zip(&table.seats) {
            if partners.len() > most {
                circuit.require(partners.into_iter().chain(repeat_n(!seat, most)), 0..=most);
            }
        }
    }
    for second in 0..people {
        for first in (0..second).filter(|&first| !known[second][first]) {
            let meet = circuit.any(chances[second][first].iter().copied());
            circuit.charge([!meet], 1_u32);
        }
    }
    Ok(())
}
