//! The local search for meetings.

mod classes;
mod fairness;
mod general;
mod layout;
mod naming;

use self::general::General;
use self::layout::Layout;
use super::Problem;
use crate::Schedule;
use crate::collections::Word;
use crate::search::{Engine, Job, Neighbourhood, Worker};

/// Lays `problem` out once, and hands `run` the job of each worker.
pub(crate) fn prepare(problem: &Problem, run: &dyn Fn(Job)) {
    let slots = &problem.slots;
    if (0..slots.days()).all(|day| slots.of_day(day).len() <= u64::BITS as usize) {
        let layout = Layout::<u64>::new(problem);
        run(&|worker| work(&layout, worker));
    } else {
        let layout = Layout::<u128>::new(problem);
        run(&|worker| work(&layout, worker));
    }
}

fn work<W: Word>(layout: &Layout<W>, worker: &mut Worker) {
    let mut general = General::new(layout);
    match worker.start() {
        Some(Schedule::Meetings(start)) => general.load(start, &mut worker.dice),
        _ => general.load_published(&mut worker.dice),
    }
    let hurry = worker.hurry();
    general.construct(&mut worker.dice, hurry);
    worker.offer(general.export());
    let mut general = Engine::new(general);
    while worker.goes_on() {
        worker.round(&mut general);
    }
    let mut dice = crate::search::Dice::new(0, 0);
    worker.finish(|best| {
        let Schedule::Meetings(best) = best else {
            return None;
        };
        (layout.classes.len() > 1).then(|| {
            general.space.load(best, &mut dice);
            general.space.tidy(&mut dice);
            general.space.export()
        })
    });
}
