//! Counting arguments for meetings. Each gives a part of the bound, or facts that cannot all hold.

mod cheapest;
mod hall;
mod idle;
mod order;
mod overbooked;
mod windows;

use super::{Budget, Counting};
use crate::lists::Lists;
use crate::meetings::Problem;
use crate::{Fact, MeetingId};
use windows::Windows;

/// `Err` proves that no schedule is complete.
type Proof<T = ()> = Result<T, Vec<Fact>>;

pub(super) fn count(problem: &Problem) -> Proof<Counting> {
    let budget = || Budget::new(problem.meetings.len() + problem.people.len());
    let seats = (problem.meetings.iter().enumerate()).flat_map(|(index, meeting)| {
        (meeting.people.iter()).map(move |person| (person.index(), MeetingId::new(index)))
    });
    let agendas = Lists::new(problem.people.len(), seats);
    let windows = Windows::new(problem, &budget())?;
    order::chains(&windows)?;
    overbooked::people(&windows, &agendas, &budget())?;
    overbooked::places(&windows, &budget())?;
    let (idle, least_idle) = idle::least(&windows, &agendas, &budget())?;
    Ok(Counting {
        bound: idle + cheapest::meetings(&windows, &budget()) + cheapest::courses(&windows),
        infeasible: None,
        least_idle,
    })
}
