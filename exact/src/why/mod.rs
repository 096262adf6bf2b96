//! Explains infeasibility, by shrinking an event to a few demands that still have no complete
//! schedule.
//!
//! Each trial is a smaller event with a model of its own. The counting bounds and the implied
//! constraints then apply to it in full. They would not in one large model with a selector for each
//! rule.

mod demand;
mod facts;

use convene_heuristics::{Link, Problem, Schedule, bounds, meetings};

use crate::model::{Allowance, Model};
use crate::sat::{Answer, Sat};
use demand::Demand;

/// The limit on conflicts for one trial. If it is reached, the demands that the trial tried to drop
/// are kept.
const CONFLICTS_PER_TRIAL: i32 = 3000;

/// Tells `link` that `problem` is infeasible: at once, and again whenever the set of reasons
/// shrinks.
pub(crate) fn report(problem: &Problem, link: &dyn Link, allowance: Allowance) {
    let Problem::Meetings(problem) = problem else {
        link.fault("an exact model has no solution, though no group need meet".to_owned());
        return;
    };
    let best = link.best();
    let schedule = best.as_ref().and_then(|best| match &best.schedule {
        Schedule::Meetings(schedule) => Some(schedule),
        Schedule::Groups(_) => None,
    });
    let kept = demand::all(problem, schedule);
    link.prove_infeasible(facts::of(problem, &kept));
    let mut conflict = Conflict {
        problem,
        kept,
        link,
        allowance,
    };
    conflict.shrink(|it| matches!(it, Demand::Fairness));
    // Without some meetings or attendees, fairness could fail for a reason that the real event does
    // not have.
    if !conflict.kept.contains(&Demand::Fairness) {
        conflict.shrink(|it| matches!(it, Demand::Places));
        conflict.shrink(|it| matches!(it, Demand::Meeting(_)));
        let has_places = conflict.kept.contains(&Demand::Places);
        conflict.shrink(|it| {
            matches!(it, Demand::Attends(person) if !has_places || problem.people[person.index()].booth.is_none())
        });
    }
    conflict.shrink(|it| {
        !matches!(
            it,
            Demand::Fairness | Demand::Meeting(_) | Demand::Attends(_)
        )
    });
}

struct Conflict<'a> {
    problem: &'a meetings::Problem,
    /// Demands that are proved not to hold together, the likeliest culprits first.
    kept: Vec<Demand>,
    link: &'a dyn Link,
    allowance: Allowance<'a>,
}

impl Conflict<'_> {
    /// Drops as many demands of one kind as it can. It tries ever smaller batches, starting from
    /// the end of the list.
    fn shrink(&mut self, is_of_kind: impl Fn(Demand) -> bool) {
        let of_kind = |kept: &[Demand]| -> Vec<_> {
            kept.iter().copied().filter(|&it| is_of_kind(it)).collect()
        };
        let mut batch = of_kind(&self.kept).len();
        while batch > 0 {
            for dropped in of_kind(&self.kept).rchunks(batch) {
                if !self.link.keep_going() {
                    return;
                }
                let rest = demand::without(self.problem, &self.kept, dropped);
                if self.is_infeasible(&rest) {
                    self.link.prove_infeasible(facts::of(self.problem, &rest));
                    self.kept = rest;
                }
            }
            batch = if batch == 1 {
                0
            } else {
                batch.min(of_kind(&self.kept).len()).div_ceil(2)
            };
        }
    }

    fn is_infeasible(&self, demands: &[Demand]) -> bool {
        let trial = Problem::Meetings(demand::event(self.problem, demands));

        bounds::counting(&trial).infeasible.is_some()
            || Model::new(&trial, self.allowance).is_ok_and(|model| {
                Sat::new(&model.circuit, self.allowance).is_ok_and(|mut sat| {
                    matches!(sat.solve(&[], Some(CONFLICTS_PER_TRIAL)), Answer::Core(_))
                })
            })
    }
}
