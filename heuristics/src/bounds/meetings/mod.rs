//! Counting arguments for meetings. Each gives a part of the bound, or facts that cannot all hold.

mod cheapest;
mod hall;
mod idle;
mod order;
mod overbooked;
mod requests;
mod room;
mod windows;

use super::{Budget, Counting};
use crate::lists::Lists;
use crate::meetings::Problem;
use crate::{Fact, MeetingId};
use requests::Aim;
use windows::Windows;

/// `Err` proves that no schedule is complete.
type Proof<T = ()> = Result<T, Vec<Fact>>;

fn budget(problem: &Problem) -> Budget {
    Budget::new(problem.meetings.len() + problem.people.len())
}

pub(super) fn count(problem: &Problem) -> Counting {
    let windows = Windows::new(problem, &budget(problem));
    let choice = requests::choose(&windows, Aim::Cost, &budget(problem));
    let mut counting = Counting {
        favoured: choice.favoured,
        least_stake: choice.stake.saturating_sub(choice.gain),
        ..Counting::default()
    };
    match of_what_is_due(&windows) {
        Ok((bound, least_idle)) => {
            counting.bound = bound + counting.least_stake;
            counting.least_idle = least_idle;
        }
        Err(facts) => counting.infeasible = Some(facts),
    }
    counting
}

pub(super) fn most_value(problem: &Problem) -> u64 {
    let windows = Windows::new(problem, &budget(problem));
    let meetings = (0..).map(MeetingId).zip(&problem.meetings);
    let begun = meetings.filter_map(|(id, it)| problem.frozen(id).and(it.value));
    begun.map(u64::from).sum::<u64>()
        + requests::choose(&windows, Aim::Value, &budget(problem)).gain
}

/// Returns a lower bound on the cost of the meetings that must be held, and the fewest idle periods
/// of each person.
fn of_what_is_due(windows: &Windows) -> Proof<(u64, Vec<u32>)> {
    let (problem, budget) = (windows.problem, || budget(windows.problem));
    let held = (0..)
        .map(MeetingId)
        .zip(&problem.meetings)
        .filter(|it| windows.is_held(it.0));
    let seats = held.flat_map(|(id, it)| it.people.iter().map(move |person| (person.index(), id)));
    let agendas = Lists::new(problem.people.len(), seats);
    windows.all_have_a_start()?;
    order::chains(windows)?;
    overbooked::people(windows, &agendas, &budget())?;
    overbooked::quotas(windows)?;
    overbooked::places(windows, &budget())?;
    let (idle, least_idle) = idle::least(windows, &agendas, &budget())?;
    let alone = cheapest::meetings(windows, &budget()) + cheapest::courses(windows);
    Ok((idle + alone + cheapest::loads(windows), least_idle))
}
