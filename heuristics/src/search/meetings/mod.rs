//! The local search for meetings. docs/architecture.md explains how its parts work together.
//!
//! These terms are used throughout. A *spot* is a meeting's slots and its class of places. An
//! *agenda* is one day of one person or single room. A *flaw* is something that moves are aimed at,
//! such as a broken constraint or an idle period. A move *lifts* a meeting when it takes it out of
//! its spot.

#[cfg(any(debug_assertions, test))]
mod audit;
mod construct;
mod granting;
mod ids;
mod layout;
mod load;
mod moves;
mod naming;
mod penalties;
mod pending;
mod phase;
mod presence;
mod rules;
mod seriation;
mod sharing;
mod state;
#[cfg(test)]
mod tests;
mod tidy;
mod timetabling;
mod tuning;
mod weights;

use self::ids::{AgendaId, CellId, ClassId, OrderId, ResourceId, SeatId, WordId};
use self::layout::{Kind, Layout, Masks, Seated, Spot};
use self::penalties::{Constraint, Penalties, Rule};
use self::pending::{Change, Move, Shift};
use self::phase::Phase;
use self::presence::Presence;
use self::rules::{Neighbours, Price, Pricing, Rules};
use self::state::{Agenda, Booking, State};
use self::timetabling::Timetabling;
use self::tuning::Tuning;
use self::weights::{Adaptation, Weights};
use crate::bounds::Counting;
use crate::collections::{IdVec, SparseSet, Wide, Word};
use crate::engine::{Leader, Neighbourhood, Population, Search, Series, Start, Team, Worker};
use crate::meetings::{Problem, check};
use crate::random::Rng;
use crate::{MeetingId, Schedule};

/// After this many rounds that fail to place everything, the search also runs rounds that choose
/// what to leave out.
const PLACE_ALL_ROUNDS: usize = 6;
/// From this many meetings, workers share one schedule. Independent searches of so large an event
/// end at nearly the same cost, so the best of several is hardly better than one.
const SHARED_FROM: usize = 20_000;

/// Lays `problem` out once, using the narrowest mask type that holds a day, and runs the workers of
/// `search` on it.
pub(crate) fn run(problem: &Problem, counted: &Counting, search: &Search) {
    let days = (0..problem.slots.days()).map(|day| problem.slots.of_day(day).len() as u32);
    match days.max().unwrap_or(0) {
        ..=u64::BITS => run_in::<u64>(problem, counted, search),
        longest if longest <= u128::BITS => run_in::<u128>(problem, counted, search),
        _ => run_in::<Wide>(problem, counted, search),
    }
}

fn run_in<W: Word>(problem: &Problem, counted: &Counting, search: &Search) {
    let layout = Layout::<W>::new(problem, counted);
    let (tuning, frozen_cost) = (Tuning::of(&layout), frozen_cost(problem));
    let is_shared = tuning.size >= SHARED_FROM && tuning.is_brokerage;
    let team = Team::new(search, is_shared && !tuning.is_repair);
    search.run(team.helpers, &|worker| {
        let mut space = Timetabling::new(&layout, &tuning, frozen_cost);
        if let Some(leader) = team.join(worker, &mut space) {
            work(space, worker, leader);
        }
    });
}

/// The cost of the schedule that has only the frozen meetings. They may overlap, which the search's
/// masks cannot represent, so the checker prices them and the search prices only what it adds.
fn frozen_cost(problem: &Problem) -> u64 {
    let meetings = (0..problem.meetings.len()).map(MeetingId::new);
    let schedule = meetings.map(|meeting| problem.frozen(meeting)).collect();
    check(problem, &schedule).score.cost
}

fn work<'a, W: Word>(
    mut space: Timetabling<'a, W>,
    worker: &mut Worker,
    mut leader: Leader<Timetabling<'a, W>>,
) {
    let layout = space.state.layout;
    match worker.start() {
        Some(Schedule::Meetings(start)) => space.load(start, &mut worker.rng),
        _ => space.load(&layout.problem.published_schedule(), &mut worker.rng),
    }
    let must_stop = worker.must_stop();
    // A seriation commits the search to one order of the day, so only half of the workers use it.
    space.construct(worker.number.is_multiple_of(2), &mut worker.rng, must_stop);
    worker.offer(space.export());

    let mut placing = Series::default();
    choose_until_all_fit(&mut space, &mut placing, worker, &mut leader);
    if layout.requests.is_empty() {
        space.next_phase = Phase::PlaceAll;
        while worker.goes_on() {
            // In a large timetable, good and bad luck average out between replicas, so one slow
            // cooling beats a population.
            if layout.is_timetable() && !space.rules.tuning.is_large {
                worker.round(&mut space, &mut placing, &mut Population::new());
            } else {
                worker.round(&mut space, &mut placing, &mut leader);
            }
        }
    } else {
        granting::work(&mut space, worker, &mut leader);
    }
    drop(leader);
    worker.finish(|best| {
        let Schedule::Meetings(best) = best else {
            return None;
        };
        layout.needs.iter().any(|need| need.has_choice).then(|| {
            let rng = &mut Rng::new(0, 0);
            space.load(best, rng);
            space.tidy(rng);
            space.export()
        })
    });
}

/// Runs rounds until everything is placed. If that is proved impossible or keeps failing, it
/// alternates with the phases that choose what to leave out.
fn choose_until_all_fit<'a, W: Word>(
    space: &mut Timetabling<'a, W>,
    placing: &mut Series,
    worker: &mut Worker,
    leader: &mut Leader<Timetabling<'a, W>>,
) {
    let all_fit = |space: &Timetabling<W>, worker: &Worker| {
        worker
            .best()
            .is_some_and(|best| space.places_all(best.score))
    };
    let mut choosing = vec![
        (Phase::Exchange, Start::Own, Series::default()),
        (Phase::Choose, Start::Best, Series::default()),
        (Phase::Polish, Start::Best, Series::default()),
    ];
    if !space.state.layout.requests.is_empty() {
        choosing.push((Phase::Reconsider, Start::Own, Series::default()));
        choosing.push((Phase::Polish, Start::Own, Series::default()));
    }
    let mut failures = 0;
    while worker.goes_on() && !all_fit(space, worker) {
        // A proof of infeasibility may concern only meetings that can never be placed. All the
        // others may still fit.
        if !worker.is_infeasible() || space.rules.left_out.unplaceable > 0 {
            space.next_phase = Phase::PlaceAll;
            worker.interim_round(space, placing, Start::Own, leader);
            failures += 1;
        }
        if worker.is_infeasible() || failures > PLACE_ALL_ROUNDS {
            for (phase, start, series) in &mut choosing {
                if !all_fit(space, worker) {
                    space.next_phase = *phase;
                    worker.interim_round(space, series, *start, leader);
                }
            }
        }
    }
}
