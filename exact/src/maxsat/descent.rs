//! Improves the best schedule one cost at a time, for events on which the local search is stuck.
//!
//! Each step asks for a schedule in which one cost is lower and none is higher. Every meeting may
//! move, but each cost has its own limit, so a step is far easier than reaching the lower bound.

use std::collections::VecDeque;

use crate::circuit::Lit;
use crate::model::{Model, Unbuilt};
use crate::sat::{Answer, Sat};

/// The limit on conflicts for one step.
const CONFLICTS: i32 = 3000;
/// The descent pauses after this many steps in a row that ran out of conflicts or did not lower the
/// total cost.
const PATIENCE: usize = 8;

/// The result of a step.
pub(super) enum Step {
    /// The values of a schedule that is no worse.
    Found(Vec<bool>),
    Refuted,
    Undecided,
}

#[derive(Default)]
pub(super) struct Descent {
    /// The choices of the current schedule. `counts` has how many inputs of each cost hold in it.
    chosen: Vec<Lit>,
    counts: Vec<usize>,
    /// The queue of costs to lower. A cost that could not be lowered alone is queued again with the
    /// costs that blocked it.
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
        // Continue with the costs that have not had their turn.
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

    /// Tries to lower the next cost in the queue.
    pub(super) fn step(&mut self, model: &Model, sat: &mut Sat) -> Result<Step, Unbuilt> {
        let Some((target, blockers)) = self.targets.pop_front() else {
            return Ok(Step::Refuted);
        };
        let circuit = &model.circuit;
        let (mut limits, mut raised) = (Vec::new(), Vec::new());
        for (index, cost) in circuit.costs.iter().enumerate() {
            let counter = sat.counter(circuit.inputs(&cost.inputs));
            let mut most = self.counts[index] - usize::from(index == target);
            // One of the blocking costs may rise by one in exchange, which makes this a sideways
            // step.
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
        // Assume the current schedule once, so that the solver searches near it first.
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
