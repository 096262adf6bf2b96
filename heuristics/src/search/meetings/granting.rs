//! The rounds of an event with requests, which run once all required meetings are placed.
//!
//! The *favoured* requests are those that the flow relaxation of the counting bound grants.

use super::{Phase, Rng, Timetabling, Word, check};
use crate::engine::{Leader, Neighbourhood, Series, Start, Worker};
use crate::{Schedule, Term};

/// The search stops trying to grant the favoured requests after this many rounds in a row without
/// progress.
const PATIENCE: usize = 2;

pub(super) fn work<'a, W: Word>(
    space: &mut Timetabling<'a, W>,
    worker: &mut Worker,
    leader: &mut Leader<Timetabling<'a, W>>,
) {
    if worker.goes_on() && (!space.rules.left_out.waiting().is_empty() || !space.rules.is_legal()) {
        space.load_best(worker);
    }
    if !space.has_the_best_choice() {
        grant_the_favoured(space, worker, leader);
    }
    let (mut reconsidering, mut polishing) = (Series::default(), Series::default());
    while worker.goes_on() {
        space.next_phase = Phase::Polish;
        worker.round_from(space, &mut polishing, start(space, worker), leader);
        if worker.goes_on() && !space.has_the_best_choice() {
            space.load_best(worker);
            space.next_phase = Phase::Reconsider;
            worker.interim_round(space, &mut reconsidering, Start::Own, leader);
            space.next_phase = Phase::Polish;
            worker.interim_round(space, &mut polishing, Start::Own, leader);
        }
    }
}

/// Grants as many favoured requests as it can, and then any others for which there is room.
fn grant_the_favoured<'a, W: Word>(
    space: &mut Timetabling<'a, W>,
    worker: &mut Worker,
    leader: &mut Leader<Timetabling<'a, W>>,
) {
    let must_stop = worker.must_stop();
    space.keep_only_the_favoured();
    space.construct(false, &mut worker.rng, &must_stop);
    let (mut series, mut failures, mut least) = (Series::default(), 0, space.rules.requests.stake);
    while failures < PATIENCE
        && worker.goes_on()
        && !space.rules.requests.wanted.members().is_empty()
    {
        space.next_phase = Phase::Grant;
        worker.interim_round(space, &mut series, Start::Own, leader);
        space.load_record(&mut worker.rng);
        failures = if space.rules.requests.stake < least {
            0
        } else {
            failures + 1
        };
        least = least.min(space.rules.requests.stake);
    }
    if !space.has_the_best_choice() {
        space.grant_what_fits(&mut worker.rng, &must_stop);
    }
    worker.offer(space.export());
}

/// Chooses where a polishing round starts. Polishing hardly changes which requests are granted, so
/// it starts from whichever schedule has the better choice: this worker's or the best one.
fn start<W: Word>(space: &Timetabling<W>, worker: &Worker) -> Start {
    let best = worker.best();
    let Some(Schedule::Meetings(best)) = best.as_ref().map(|it| &it.schedule) else {
        return Start::Own;
    };
    let costs = check(space.state.layout.problem, best).costs.into_iter();
    let stake: u64 = costs
        .filter(|it| matches!(it.0, Term::Declined | Term::Shortfall))
        .map(|it| it.1)
        .sum();
    match (stake as i64).cmp(&space.rules.requests.stake) {
        _ if !space.rules.left_out.waiting().is_empty() || !space.rules.is_legal() => Start::Best,
        std::cmp::Ordering::Less => Start::Best,
        std::cmp::Ordering::Equal => Start::InTurn,
        std::cmp::Ordering::Greater => Start::Own,
    }
}

impl<W: Word> Timetabling<'_, W> {
    /// Whether counting proves that no other choice of requests is better.
    pub(super) fn has_the_best_choice(&self) -> bool {
        self.rules.requests.stake <= self.state.layout.counted.least_stake as i64
    }

    pub(super) fn load_best(&mut self, worker: &mut Worker) {
        if let Some(best) = worker.best()
            && let Schedule::Meetings(best) = &best.schedule
        {
            self.load(best, &mut worker.rng);
        }
    }

    fn load_record(&mut self, rng: &mut Rng) {
        if let Schedule::Meetings(record) = self.export() {
            self.load(&record, rng);
        }
    }

    fn keep_only_the_favoured(&mut self) {
        for &request in &self.state.layout.requests {
            if !self.rules.requests.is_favoured[request] {
                self.leave_out(request);
            }
        }
    }
}
