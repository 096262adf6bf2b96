//! The meetings model: one choice for each start of each meeting in each pool of equal places.

mod agenda;
mod attendance;
mod choices;
mod clash;
mod costs;
mod hosts;
mod idle;
mod limits;
mod pools;
mod reach;
mod sharing;
mod tallies;
mod twins;

pub(super) use choices::Choices;

use convene_heuristics::MeetingId;
use convene_heuristics::meetings::Problem;

use super::{Allowance, Unbuilt};
use crate::circuit::Circuit;
use agenda::Agenda;
use pools::Pools;

/// Places are told apart for the sake of a cost only if the model then needs at most one part in
/// this many of its allowance. Otherwise a weaker bound that comes sooner is more useful.
const SHARE_FOR_PLACES: usize = 4;

pub(super) fn build<'a>(
    problem: &'a Problem,
    circuit: &mut Circuit,
    allowance: Allowance,
) -> Result<Choices<'a>, Unbuilt> {
    let share = Allowance {
        size: allowance.size / SHARE_FOR_PLACES,
        ..allowance
    };
    let pools =
        Pools::new(problem, true, share).or_else(|_| Pools::new(problem, false, allowance))?;
    let choices = Choices::new(problem, pools, circuit, allowance)?;

    let attendances = attendance::of_people(&choices, circuit);
    let mut optional = vec![Vec::new(); problem.people.len()];
    let mut as_a_team = vec![Vec::new(); problem.people.len()];
    for (index, meeting) in problem.meetings.iter().enumerate() {
        meeting
            .optional
            .iter()
            .for_each(|it| optional[it.index()].push(index));
        let has_begun = problem.frozen(MeetingId::new(index)).is_some();
        meeting
            .teams()
            .for_each(|it| as_a_team[it.index()].push((choices.held[index], has_begun)));
    }
    let (mut agendas, mut idle_periods) = (Vec::new(), Vec::new());
    for (index, person) in problem.people.iter().enumerate() {
        allowance.go_on(circuit)?;
        let agenda = Agenda::new(&choices, person, &attendances[index], circuit);
        tallies::quotas(&agenda, &as_a_team[index], circuit);
        tallies::uneven_load(&agenda, circuit);
        tallies::extra_days(&agenda, circuit);
        clash::charge(&agenda, &optional[index], circuit, allowance)?;
        costs::when_picked(&agenda, circuit);
        limits::in_a_row(&agenda, circuit);
        limits::per_day(&agenda, circuit);
        limits::gap(&agenda, circuit);
        limits::travel(&agenda, circuit, allowance)?;
        costs::isolated(&agenda, circuit);
        costs::place_changes(&agenda, circuit);
        idle_periods.push(idle::periods(&agenda, circuit));
        agendas.push(agenda);
    }
    idle::fairness(problem, &idle_periods, circuit);
    agendas.sort_by_cached_key(Agenda::outline);
    sharing::places(&choices, &agendas, circuit);
    sharing::order(&choices, circuit, allowance)?;
    costs::meetings(&choices, circuit);
    costs::courses(&choices, circuit);
    allowance.go_on(circuit)?;
    Ok(choices)
}
