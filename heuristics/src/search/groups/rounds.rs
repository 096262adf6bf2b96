//! The sequence of rounds that a worker runs: where it starts, and which part of the score each
//! round works on.

use super::Seating;
use super::layout::Layout;
use super::starts::Starts;
use super::weights::Focus;
use crate::engine::{Neighbourhood, NoHooks, Round, Search, Series, Start, Worker};
use crate::groups::{Group, Problem, Sizing};
use crate::random::Rng;
use crate::{Schedule, bounds};

/// Until the cost is proved optimal, tie-breaks get one in this many of a worker's moves.
const TIES: u64 = 8;
/// Until the sizing is proved optimal, it gets one in this many of a worker's moves.
const SIZES: u64 = 3;
/// The search for designs gets the first number of moves for each move of the local search. Once it
/// has had the second number in all, success is unlikely, and it gets only one for each.
const DESIGNS: (u64, u64) = (8, 40_000_000);
/// The moves of the final polish: so many per thing that can move, and at most so many in all.
const POLISH: (usize, usize) = (100, 100_000);

/// Lays `problem` out once, and has every worker of `search` work on a copy of the schedule.
pub(crate) fn run(problem: &Problem, counted: &bounds::Counting, search: &Search) {
    let layout = Layout::new(problem);
    let starts = Starts::new(&layout, search.seed());
    search.run(0, &|worker| {
        let mut driver = Driver {
            seating: Seating::new(&layout),
            least_sizing: counted.sizing,
            worker,
            series: Default::default(),
            spent: [0; 4],
            tie_rounds: 0,
        };
        driver.run(starts.as_ref());
    });
}

/// What a worker spends moves on.
#[derive(Clone, Copy)]
enum Task {
    Sizes,
    Cost,
    Ties,
    Designs,
}

struct Driver<'a, 'w> {
    seating: Seating<'a>,
    least_sizing: Sizing,
    worker: &'a mut Worker<'w>,
    /// The series of rounds of each [`Task`]. `spent` has the moves that each has used.
    series: [Series; 4],
    spent: [u64; 4],
    tie_rounds: usize,
}

impl Driver<'_, '_> {
    fn run(&mut self, starts: Option<&Starts>) {
        let (problem, given) = (self.seating.layout.problem, self.worker.start());
        let direct = starts.map(Starts::direct);
        match (given, &direct) {
            (Some(Schedule::Groups(start)), _) | (_, Some(start)) => self.start_from(start, false),
            _ => self.start_from(&problem.published, true),
        }
        if let Some(direct) = direct.filter(|_| !self.worker.is_proved()) {
            if given.is_some() {
                self.start_from(&direct, false);
            }
            self.mend_design();
            if self.worker.goes_on() && !self.worker.is_proved() {
                self.start_from(&[], false);
            }
        }
        let mut designs = starts.map(|it| (it, it.search()));
        while self.worker.goes_on() {
            designs = designs.filter(|it| !it.1.is_over() && !self.worker.is_proved());
            let (task, before) = (self.next_task(designs.is_some()), self.worker.moves());
            match (task, &mut designs) {
                (Task::Designs, Some((starts, search))) => {
                    let mut rng = Rng::new(self.worker.rng.bits(), 0);
                    if let Some(found) = search.attempt(&mut rng, |it| self.worker.constructs(it)) {
                        self.start_from(&starts.seat(&found), false);
                        self.mend_design();
                    }
                }
                (Task::Sizes, _) => self.round(task, Focus::Sizes, Start::Best),
                (Task::Ties, _) => self.tie_round(),
                _ => self.cost_round(designs.is_none()),
            }
            self.spent[task as usize] += self.worker.moves() - before;
        }
        let (seating, is_polished) = (&mut self.seating, self.worker.is_proved());
        self.worker
            .finish(|best| (!is_polished).then(|| polish(seating, best))?);
    }

    fn start_from(&mut self, groups: &[Group], are_published: bool) {
        let must_stop = self.worker.must_stop();
        self.seating
            .load(groups, are_published, &mut self.worker.rng);
        self.seating.construct(&mut self.worker.rng, must_stop);
        self.worker.offer(self.seating.export());
    }

    /// Improves a design without reheating, which would destroy its structure.
    fn mend_design(&mut self) {
        if !self.worker.is_proved() {
            self.series[Task::Designs as usize] = Series::default();
            self.round(Task::Designs, Focus::Cost, Start::Cold);
        }
    }

    fn next_task(&self, seeks_designs: bool) -> Task {
        let [sizes, cost, ties, designs] = self.spent;
        let has_best_sizes =
            (self.worker.best()).is_none_or(|it| it.score.sizing == self.least_sizing);
        let (early, late) = (designs.min(DESIGNS.1), designs.saturating_sub(DESIGNS.1));
        if !has_best_sizes && sizes * SIZES <= sizes + cost + ties {
            Task::Sizes
        } else if self.worker.is_proved()
            || (ties + 1) * TIES <= cost && self.is_past_first_rounds()
        {
            Task::Ties
        } else if seeks_designs && early / DESIGNS.0 + late < cost {
            Task::Designs
        } else {
            Task::Cost
        }
    }

    /// Whether the first few rounds on the cost are over. Until then the cost falls so quickly that
    /// work on tie-breaks would be wasted.
    fn is_past_first_rounds(&self) -> bool {
        self.series[Task::Cost as usize].rounds() > 3
    }

    fn cost_round(&mut self, may_be_last: bool) {
        let own = self.seating.sizing();
        let lags = self
            .worker
            .best()
            .is_some_and(|best| best.score.sizing < own);
        let start = if lags { Start::Best } else { Start::InTurn };
        if may_be_last {
            self.seating.focus = Focus::Cost;
            let series = &mut self.series[Task::Cost as usize];
            self.worker
                .round_from(&mut self.seating, series, start, &mut NoHooks);
        } else {
            self.round(Task::Cost, Focus::Cost, start);
        }
    }

    fn tie_round(&mut self) {
        let has_repeats = self
            .worker
            .best()
            .is_some_and(|it| it.score.mixing.has_repeats());
        let turns = [Focus::Repeats, Focus::Gaps, Focus::Seats];
        let focus = turns[(self.tie_rounds + self.worker.number) % turns.len()];
        self.tie_rounds += 1;
        let focus = if has_repeats { focus } else { Focus::Seats };
        self.round(Task::Ties, focus, Start::Best);
    }

    fn round(&mut self, task: Task, focus: Focus, start: Start) {
        self.seating.focus = focus;
        let series = &mut self.series[task as usize];
        self.worker
            .interim_round(&mut self.seating, series, start, &mut NoHooks);
    }
}

/// Reduces the repeats of the best schedule by a short descent, in case it was found too late for a
/// round on tie-breaks.
fn polish(seating: &mut Seating, best: &Schedule) -> Option<Schedule> {
    let moves = Some(POLISH.0 * seating.scales().size).filter(|&it| it <= 20 * POLISH.1)?;
    let (mut polished, mut rng) = (best.clone(), Rng::new(0, 0));
    for focus in [Focus::Repeats, Focus::Gaps] {
        seating.focus = focus;
        seating.begin(Round::default(), Some(&polished), &mut rng);
        let batch = seating.scales().batch;
        for _ in 0..moves.min(POLISH.1) as u64 / batch {
            if !seating.record.mixing.has_repeats() {
                break;
            }
            seating.try_moves(&mut rng, batch, |_| 0);
            seating.adapt(&mut rng);
        }
        polished = seating.export();
    }
    Some(polished)
}
