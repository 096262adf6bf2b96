//! Tests of both provers through their public interface.

mod agreement;
mod limits;
mod stand_in;
mod why;

use convene_exact::{MaxSat, Milp};
use convene_heuristics::meetings::{Meeting, Person, Problem};
use convene_heuristics::{PersonId, Prover, Slots};

const PROVERS: [&dyn Prover; 2] = [&MaxSat::always(), &Milp::new()];

/// One day in which these pairs meet.
fn pairs(slots: u32, pairs: impl IntoIterator<Item = [u32; 2]>) -> Problem {
    let mut problem = Problem::default();
    problem.slots = Slots::uniform(1, slots).unwrap();
    let meeting = |pair: [u32; 2]| Meeting::new(pair.map(PersonId).into());
    problem.meetings = pairs.into_iter().map(meeting).collect();
    let last = problem.meetings.iter().flat_map(|it| &it.people).max();
    problem.people = vec![Person::default(); last.unwrap().index() + 1];
    problem
}
