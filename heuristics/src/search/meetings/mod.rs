//! The local search for meetings. docs/architecture.md explains how its parts work together.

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

/// The rounds that try to place everything before it is doubted that everything fits.
const PLACE_ALL_ROUNDS: usize = 6;
/// From this many meetings, workers share one schedule. Copies end so close together there that the
/// better of two is hardly better than one.
const SHARED_FROM: usize = 20_000;

/// Lays `problem` out once, in the narrowest words that hold a day, and has the workers of `search`
/// work on it.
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

/// What a schedule costs that has only the frozen meetings. They may overlap, which the search's
/// masks cannot show, so it prices only what it adds to them.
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
    // A seriation commits the search to one order, so every other worker finds its own.
    space.construct(worker.number.is_multiple_of(2), &mut worker.rng, must_stop);
    worker.offer(space.export());

    let mut placing = Series::default();
    choose_until_all_fit(&mut space, &mut placing, worker, &mut leader);
    if layout.requests.is_empty() {
        space.next_phase = Phase::PlaceAll;
        while worker.goes_on() {
            // The luck of a large one evens out, so its time is better spent on one slow cooling.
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

/// Tries to place everything. Once that is in doubt, it takes turns with the phases that choose
/// what to leave out.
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
        // The proof may be about the meetings that can never be placed, and the rest may well fit.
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
