//! Both kinds of event as circuits, and the conversion between schedules and the values of
//! variables.

mod groups;
mod meetings;

use std::sync::Arc;

use convene_heuristics::groups::Sizing;
use convene_heuristics::{Control, Incumbent, Link, Options, Problem, Schedule, bounds, solve};

use crate::circuit::{Circuit, Lit};

/// Enough moves for a search to find the best sizing of any event that is small enough to model.
const SHORT_SEARCH: u64 = 200_000;

/// Why a model was not built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unbuilt {
    TooLarge,
    Stopped,
}

/// The limits on building a model.
#[derive(Clone, Copy)]
pub(crate) struct Allowance<'a> {
    /// The most that the estimate of [`Circuit::size`] may be.
    pub(crate) size: usize,
    pub(crate) keep_going: &'a dyn Fn() -> bool,
}

impl Allowance<'_> {
    /// Fails if an `estimate` of the size, made before building, is too large.
    fn admit(&self, estimate: usize) -> Result<(), Unbuilt> {
        if estimate > self.size {
            Err(Unbuilt::TooLarge)
        } else {
            Ok(())
        }
    }

    /// Fails if the circuit has grown far beyond the limit, or the search has stopped. It is called
    /// between the steps of building, because estimates leave out implied and rare rules.
    fn go_on(&self, circuit: &Circuit) -> Result<(), Unbuilt> {
        self.admit(circuit.size() / 4)?;
        if (self.keep_going)() {
            Ok(())
        } else {
            Err(Unbuilt::Stopped)
        }
    }
}

/// The circuit of an event. Its solutions are the event's complete schedules.
pub(crate) struct Model<'a> {
    pub(crate) circuit: Circuit,
    /// Whether it has every cost. If not, it can only underestimate a schedule's cost.
    pub(crate) has_every_cost: bool,
    problem: &'a Problem,
    choices: Choices<'a>,
}

enum Choices<'a> {
    Meetings(meetings::Choices<'a>),
    Groups(groups::Choices<'a>),
}

impl<'a> Model<'a> {
    /// Builds the model when no search is running. If groups rank by their sizing, it runs a short
    /// search to find the sizing that [`Self::beside`] would get from its link.
    pub(crate) fn new(problem: &'a Problem, allowance: Allowance) -> Result<Self, Unbuilt> {
        let search = || {
            let mut options = Options::default();
            (options.threads, options.moves) = (1, Some(SHORT_SEARCH));
            Some(solve(problem, &options, &Control::new(), &[]).best)
        };
        Self::build(problem, best_sizing(problem, search), allowance)
    }

    /// Builds the model for a prover beside a search. If the search has found groups with a
    /// provably optimal sizing, the model leaves out all worse sizings, since they cannot rank
    /// first.
    pub(crate) fn beside(
        link: &dyn Link,
        problem: &'a Problem,
        allowance: Allowance,
    ) -> Result<Self, Unbuilt> {
        Self::build(problem, best_sizing(problem, || link.best()), allowance)
    }

    fn build(
        problem: &'a Problem,
        best_sizing: Option<Sizing>,
        allowance: Allowance,
    ) -> Result<Self, Unbuilt> {
        let mut circuit = Circuit::new();
        let choices = match problem {
            Problem::Meetings(it) => {
                Choices::Meetings(meetings::build(it, &mut circuit, allowance)?)
            }
            Problem::Groups(it) => {
                Choices::Groups(groups::build(it, best_sizing, &mut circuit, allowance)?)
            }
        };
        let has_every_cost = !matches!(&choices, Choices::Meetings(it) if it.pools.omit_costs);
        Ok(Self {
            circuit,
            has_every_cost,
            problem,
            choices,
        })
    }

    /// The schedule that `values` stand for.
    pub(crate) fn schedule(&self, values: &[bool]) -> Schedule {
        match &self.choices {
            Choices::Meetings(choices) => Schedule::Meetings(choices.schedule(values)),
            Choices::Groups(choices) => Schedule::Groups(choices.schedule(values)),
        }
    }

    /// The choices that make up a complete schedule, or `None` if the model lacks one of them.
    pub(crate) fn chosen(&self, schedule: &Schedule) -> Option<Vec<Lit>> {
        match (&self.choices, schedule) {
            (Choices::Meetings(choices), Schedule::Meetings(it)) => choices.chosen(it),
            (Choices::Groups(choices), Schedule::Groups(it)) => choices.chosen(it),
            _ => None,
        }
    }

    /// Returns the values of a complete schedule, after confirming that the model and the checker
    /// agree on its cost.
    ///
    /// The model assigns equal places in the cheapest way, and may merge groups. So its cost is
    /// compared with the checker's cost of that rearranged schedule, which is at most the
    /// original's.
    pub(crate) fn verify(&self, best: &Incumbent) -> Result<Vec<bool>, String> {
        let rejected =
            || "the exact model rejects a schedule that the checker has passed".to_owned();
        let values = self
            .circuit
            .evaluate(&self.chosen(&best.schedule).ok_or_else(rejected)?);
        let cost = self.circuit.cost(&values).ok_or_else(rejected)?;
        let checked = match (self.problem, self.schedule(&values)) {
            (Problem::Meetings(problem), Schedule::Meetings(dealt)) if self.has_every_cost => {
                convene_heuristics::meetings::check(problem, &dealt)
                    .score
                    .cost
                    .min(best.score.cost)
            }
            (Problem::Groups(problem), Schedule::Groups(merged)) => {
                let verdict = convene_heuristics::groups::check(problem, &merged);
                verdict.score.cost.min(best.score.cost)
            }
            _ => best.score.cost,
        };
        if cost > checked || cost < checked && self.has_every_cost {
            return Err(format!(
                "the exact model finds a cost of {cost} where the checker finds {checked}"
            ));
        }
        Ok(values)
    }
}

/// The sizing of the `best` schedule, if the problem ranks by sizing and counting proves that one
/// optimal.
fn best_sizing(problem: &Problem, best: impl FnOnce() -> Option<Arc<Incumbent>>) -> Option<Sizing> {
    let counts = matches!(problem, Problem::Groups(it) if it.ranks_by_sizing());
    let reached = counts.then(best)??.score.sizing;
    (reached == bounds::counting(problem).sizing).then_some(reached)
}

/// The search's best schedule, if it is complete.
pub(crate) fn complete_best(link: &dyn Link) -> Option<Arc<Incumbent>> {
    link.best().filter(|best| best.score.is_complete())
}
