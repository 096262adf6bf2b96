//! Bettering the best schedule one cost at a time, for events on which the local search is stuck.
//!
//! Each step asks for a schedule in which one cost is lower and none is higher. Every meeting may
//! move, but each cost has a limit of its own, so a step is far easier than meeting the bound.

use std::collections::VecDeque;

use crate::circuit::Lit;
use crate::model::{Model, Unbuilt};
use crate::sat::{Answer, Sat};

/// The conflicts of one step.
const CONFLICTS: i32 = 3000;
/// It rests after this many steps in a row that took all their conflicts or only went sideways.
const PATIENCE: usize = 8;

/// What came of a step.
pub(super) enum Step {
    /// The values of a schedule that is no worse.
    Found(Vec<bool>),
    Refuted,
    Undecided,
}

#[derive(Default)]
pub(super) struct Descent {
    /// The schedule to better, as its choices and as the count of each cost.
    chosen: Vec<Lit>,
    counts: Vec<usize>,
    /// The costs to lower, in turn. One that cannot be lowered alone has those that are in its way.
    targets: VecDeque<(usize, Vec<usize>)>,
    patience: usize,
}

impl Descent {
    /// Starts again from the `values` of a better schedule.
    pub(super) fn restart(&mut self, model: &Model, values: &[bool]) {
        self.go_to(model, values);
        self.patience = PATIENCE;
    }

    fn go_to(&mut self, model: &Model, values: &[bool]) {
        let circuit = &model.circuit;
        self.counts = circuit
            .costs
            .iter()
            .map(|it| circuit.holding(&it.inputs, values))
            .collect();
        self.chosen = model.chosen(&model.schedule(values)).unwrap_or_default();
        // Those whose turn it was not yet come first.
        let next = self.targets.front().map_or(0, |it| it.0);
        let in_turn = (next..self.counts.len()).chain(0..next);
        self.targets = in_turn
            .filter(|&it| self.counts[it] > 0)
            .map(|it| (it, Vec::new()))
            .collect();
    }

    pub(super) fn is_hopeful(&self) -> bool {
        self.patience > 0 && !self.targets.is_empty()
    }

    /// Takes a step.
    pub(super) fn step(&mut self, model: &Model, sat: &mut Sat) -> Result<Step, Unbuilt> {
        let Some((target, blockers)) = self.targets.pop_front() else {
            return Ok(Step::Refuted);
        };
        let circuit = &model.circuit;
        let (mut limits, mut raised) = (Vec::new(), Vec::new());
        for (index, cost) in circuit.costs.iter().enumerate() {
            let counter = sat.counter(circuit.inputs(&cost.inputs));
            let mut most = self.counts[index] - usize::from(index == target);
            // A step sideways hands the cost on to one of those that are in its way.
            if blockers.contains(&index) {
                raised.extend(sat.at_most(counter, most)?.map(|it| !it));
                most += 1;
            }
            limits.extend(sat.at_most(counter, most)?.map(|it| (it, index)));
        }
        let mut assumptions: Vec<_> = limits.iter().map(|it| it.0).collect();
        if raised.len() > 1 {
            let counter = sat.counter(&raised);
            assumptions.extend(sat.at_most(counter, 1)?);
        }
        // Walking through the schedule makes the solver look near it first.
        sat.solve(&self.chosen, Some(1));
        match sat.solve(&assumptions, Some(CONFLICTS)) {
            Answer::Solution => {
                let values = sat.values();
                self.patience -= 1;
                self.go_to(model, &values);
                Ok(Step::Found(values))
            }
            Answer::Core(core) if blockers.is_empty() => {
                let weight = |index: usize| circuit.costs[index].weight;
                let in_core = limits
                    .iter()
                    .filter(|it| core.contains(&it.0))
                    .map(|it| it.1);
                let blockers: Vec<_> = in_core
                    .filter(|&it| it != target && weight(it) <= weight(target))
                    .collect();
                self.targets
                    .extend((!blockers.is_empty()).then_some((target, blockers)));
                Ok(Step::Refuted)
            }
            Answer::Core(_) => Ok(Step::Refuted),
            Answer::Unknown => {
                self.patience -= 1;
                Ok(Step::Undecided)
            }
        }
    }
}
