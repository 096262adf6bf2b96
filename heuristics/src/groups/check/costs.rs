//! Both objectives and the tie-breaks, person by person.

use super::{Numbered, memberships};
use crate::PersonId;
use crate::groups::Problem;
use crate::lists::Lists;

#[derive(Default)]
pub(super) struct Totals {
    pub(super) attendance: u64,
    pub(super) seats_missed: u64,
    pub(super) pairs_met: u64,
    pub(super) pairs_unmet: u64,
    pub(super) if_need_be: u64,
    pub(super) seat_squares: u64,
    /// The square of each person's repeats in this event, summed.
    pub(super) repeat_squares: u64,
}

/// Adds up the totals. `seats` lists each person's groups in order of time, as indices into
/// `groups`.
pub(super) fn add_up(problem: &Problem, groups: &[Numbered], seats: &Lists<usize>) -> Totals {
    let mut totals = Totals::default();
    let earlier = memberships(problem, problem.met.iter());
    let mut last_met_by = vec![usize::MAX; problem.people.len()];
    let day = |at: usize| problem.slots[groups[at].1.slot].day;
    for (index, agenda) in seats.iter() {
        let own = &problem.people[index];
        last_met_by[index] = index;
        let mut strangers_in = |people: &[PersonId]| {
            let is_new = |other: &&PersonId| {
                std::mem::replace(&mut last_met_by[other.index()], index) != index
            };
            people.iter().filter(is_new).count() as u64
        };
        let known: u64 = (earlier.of(index).iter())
            .map(|&set| strangers_in(&problem.met[set]))
            .sum();
        let (mut new, mut company) = (0, 0);
        for &at in agenda {
            let group = groups[at].1;
            new += strangers_in(&group.people);
            company += group.people.len() as u64 - 1;
            totals.if_need_be += u64::from(own.if_need_be.contains(group.slot));
        }
        totals.pairs_met += new;
        totals.pairs_unmet += problem.people.len() as u64 - 1 - known - new;
        totals.attendance += agenda.len() as u64;
        totals.seat_squares += (agenda.len() as u64).pow(2);
        totals.repeat_squares += (company - new).pow(2);

        let wanted = |day| {
            problem
                .slots
                .of_day(day)
                .len()
                .min(own.max_per_day as usize)
        };
        let all: usize = (0..problem.slots.days()).map(wanted).sum();
        let taken: usize = (agenda.chunk_by(|&a, &b| day(a) == day(b)))
            .map(|seats| seats.len().min(wanted(day(seats[0]))))
            .sum();
        totals.seats_missed += (all - taken) as u64;
    }
    // Each pair has been counted by both of its people.
    totals.pairs_met /= 2;
    totals.pairs_unmet /= 2;
    totals
}
