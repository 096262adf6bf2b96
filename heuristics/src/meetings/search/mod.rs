//! The local search for meetings: one neighbourhood for every rule, and a fast path for pairs.

mod classes;
mod fairness;
mod general;
mod layout;
mod naming;
mod pairs;

use self::general::General;
use self::layout::Layout;
use self::pairs::{Board, Pairs};
use super::Problem;
use crate::Schedule;
use crate::collections::Word;
use crate::search::{Dice, Engine, Job, Neighbourhood, Start, Worker};

/// Lays `problem` out once, in the narrowest words that hold it, and hands `run` the job of each
/// worker. `least_idle` has the idle periods that each person must have, as far as is known.
pub(crate) fn prepare(problem: &Problem, least_idle: &[u32], run: &dyn Fn(Job)) {
    fn with<V: Word, W: Word>(problem: &Problem, least_idle: &[u32], run: &dyn Fn(Job)) {
        let layout = Layout::<V>::new(problem);
        let board = Board::<W>::new(&layout, least_idle);
        run(&|worker| work(&layout, board.as_ref(), worker));
    }
    let (slots, narrow) = (&problem.slots, u64::BITS as usize);
    if slots.len() <= narrow {
        with::<u64, u64>(problem, least_idle, run);
    } else if (0..slots.days()).all(|day| slots.of_day(day).len() <= narrow) {
        with::<u64, u128>(problem, least_idle, run);
    } else {
        with::<u128, u128>(problem, least_idle, run);
    }
}

fn work<V: Word, W: Word>(layout: &Layout<V>, board: Option<&Board<W>>, worker: &mut Worker) {
    let mut general = General::new(layout);
    match worker.start() {
        Some(Schedule::Meetings(start)) => general.load(start, &mut worker.dice),
        _ => general.load_published(&mut worker.dice),
    }
    let hurry = worker.hurry();
    general.construct(&mut worker.dice, hurry);
    let first = general.export();
    worker.offer(first.clone());
    let mut general = Engine::new(general);
    if let Some(board) = board.filter(|_| worker.goes_on()) {
        search_pairs(board, &first, &mut general, worker);
    }
    while worker.goes_on() {
        worker.round(&mut general);
    }
    worker.finish(|best| {
        let Schedule::Meetings(best) = best else {
            return None;
        };
        (layout.classes.len() > 1).then(|| {
            let dice = &mut Dice::new(0, 0);
            general.space.load(best, dice);
            general.space.tidy(dice);
            general.space.export()
        })
    });
}

/// Searches on the fast path. For as long as that has not placed all that could be, it alternates
/// with `general`, which alone can choose what to leave out.
fn search_pairs<W: Word>(
    board: &Board<W>,
    first: &Schedule,
    general: &mut Engine<impl Neighbourhood>,
    worker: &mut Worker,
) {
    let all_fit = |worker: &Worker| {
        worker.best().is_some_and(|best| {
            best.score.unfairness == 0 && best.score.unplaced == board.unplaceable
        })
    };
    let squeeze = |pairs: &mut Engine<Pairs<W>>, from: &Schedule, worker: &mut Worker| {
        if let Schedule::Meetings(from) = from {
            pairs.space.load(from, true, &mut worker.dice);
        }
    };
    let mut pairs = Engine::new(Pairs::new(board));
    squeeze(&mut pairs, first, worker);
    let mut failures = 0;
    while worker.goes_on() && !all_fit(worker) {
        if !worker.is_infeasible() || board.unplaceable > 0 {
            worker.interim_round(&mut pairs, Start::Own);
            failures += 1;
        }
        if worker.is_infeasible() || failures > HOPEFUL_ROUNDS && !all_fit(worker) {
            worker.interim_round(general, Start::Own);
            worker.interim_round(general, Start::Best);
            worker.interim_round(&mut pairs, Start::Best);
            if let Some(best) = worker.best() {
                squeeze(&mut pairs, &best.schedule, worker);
            }
        }
    }
    while worker.goes_on() {
        worker.round(&mut pairs);
    }
}

/// The rounds that the fast path has to itself before it is doubted that everything fits.
const HOPEFUL_ROUNDS: usize = 6;
