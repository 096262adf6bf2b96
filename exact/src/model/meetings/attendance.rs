//! Who is picked, and each person's part in each meeting.

use convene_heuristics::meetings::{Booths, Problem, Terms};
use convene_heuristics::{MeetingId, PersonId};

use super::agenda::by_key;
use super::choices::{Choices, Start};
use crate::circuit::{Circuit, Lit};

/// One person's part in a meeting.
pub(super) struct Attendance {
    pub(super) meeting: usize,
    /// Whether they attend it.
    pub(super) lit: Lit,
    pub(super) is_picked: bool,
    /// The meeting's starts, each of which holds only if they attend.
    pub(super) starts: Vec<Start>,
}

/// Creates a choice for each candidate of a meeting, in the order of a schedule's entries. Each
/// pick gets its count if the meeting is `held`, and otherwise nobody.
pub(super) fn picks(
    problem: &Problem,
    meeting: MeetingId,
    held: Lit,
    circuit: &mut Circuit,
) -> Vec<Lit> {
    let mut all = Vec::new();
    for pick in &problem.meetings[meeting.index()].choose {
        let (own, count): (Vec<_>, _) = (
            pick.from.iter().map(|_| circuit.choice()).collect(),
            pick.count as usize,
        );
        circuit.require(own.iter().copied().chain(vec![!held; count]), count..=count);
        all.extend(own);
    }
    all
}

/// Every person's attendances.
pub(super) fn of_people(choices: &Choices, circuit: &mut Circuit) -> Vec<Vec<Attendance>> {
    let (problem, booths) = (choices.problem, Booths::new(choices.problem));
    let mut all: Vec<Vec<_>> = problem.people.iter().map(|_| Vec::new()).collect();
    for (index, meeting) in problem.meetings.iter().enumerate() {
        let (id, held) = (MeetingId::new(index), choices.held[index]);
        let begun = meeting
            .published_picks
            .iter()
            .filter(|_| problem.frozen(id).is_some());
        for (position, person) in meeting.people.iter().chain(begun).enumerate() {
            all[person.index()].push(Attendance {
                meeting: index,
                lit: held,
                is_picked: position >= meeting.people.len(),
                starts: choices.starts[index].clone(),
            });
        }
        if problem.frozen(id).is_some() {
            continue;
        }
        let entries = by_key(
            meeting
                .candidates()
                .zip(choices.picks[index].iter().copied()),
        );
        let picked: Vec<_> = entries
            .into_iter()
            .map(|(person, lits)| (person, circuit.one(lits)))
            .collect();
        for &(person, lit) in &picked {
            all[person.index()].push(if_picked(choices, index, person, lit, circuit));
        }
        for published in &meeting.published_picks {
            let stays = picked
                .iter()
                .find(|it| it.0 == *published)
                .map_or(Lit::FALSE, |it| it.1);
            let is_replaced = circuit.all([held, !stays]);
            circuit.charge([is_replaced], problem.weights.moved);
        }
        if !problem.places.is_empty() && booths.matter_to(id) {
            follow_booths(choices, &booths, id, &picked, circuit);
        }
    }
    all
}

fn if_picked(
    choices: &Choices,
    meeting: usize,
    person: PersonId,
    lit: Lit,
    circuit: &mut Circuit,
) -> Attendance {
    let mut starts = Vec::new();
    for start in &choices.starts[meeting] {
        if !choices.is_free(person, &start.slots) {
            circuit.clause([!lit, !start.lit]);
            continue;
        }
        let pools: Vec<_> = start
            .pools
            .iter()
            .map(|&(pool, it)| (pool, circuit.all([lit, it])))
            .collect();
        starts.push(Start {
            lit: circuit.one(pools.iter().map(|it| it.1)),
            pools,
            ..start.clone()
        });
    }
    // This clause is implied. It lets the solver propagate at once that someone who is picked needs
    // a start.
    circuit.clause(starts.iter().map(|it| it.lit).chain([!lit]));
    Attendance {
        meeting,
        lit,
        is_picked: true,
        starts,
    }
}

fn follow_booths(
    choices: &Choices,
    booths: &Booths,
    meeting: MeetingId,
    picked: &[(PersonId, Lit)],
    circuit: &mut Circuit,
) {
    let owners = picked
        .iter()
        .filter_map(|&(it, lit)| Some((choices.problem.people[it.index()].booth?, lit)));
    let ways = choices.starts[meeting.index()]
        .iter()
        .flat_map(|it| &it.pools);
    for (place, lits) in
        by_key(ways.filter_map(|&(pool, lit)| Some((choices.pools.sample(pool)?, lit))))
    {
        let elsewhere = !circuit.one(lits);
        match booths.terms(meeting, place) {
            Terms::Anyone => {}
            Terms::AnOwner => circuit.clause(
                owners
                    .clone()
                    .filter(|it| it.0 == place)
                    .map(|it| it.1)
                    .chain([elsewhere]),
            ),
            Terms::NoOwners => owners
                .clone()
                .for_each(|(_, lit)| circuit.clause([elsewhere, !lit])),
        }
    }
}
