//! The prover that raises the bound by core-guided search.

mod cores;
mod objective;

use std::time::Duration;

use convene_heuristics::{Link, Problem, Prover, bounds};

use crate::model::{Allowance, Model, Seating, Unbuilt};
use crate::why;
use cores::{Alarm, End, Search};

/// How long each count of the seating works without a new core before the other has a turn. The
/// count of people closes more events, and is far better at finding schedules.
const TURNS: [Duration; 2] = [Duration::from_millis(2400), Duration::from_millis(800)];

/// Proves bounds, optima and infeasibility with the `CaDiCaL` SAT solver.
#[derive(Clone, Copy, Debug)]
pub struct MaxSat {
    always: bool,
}

impl MaxSat {
    /// For the default portfolio: it takes on only models that are small enough to pay, and leaves
    /// the others without a word.
    pub const fn where_it_pays() -> Self {
        Self { always: false }
    }

    /// For when it was asked for: it takes on any model that fits in memory, and says so if one
    /// does not.
    pub const fn always() -> Self {
        Self { always: true }
    }

    /// The size of circuit that it takes on.
    fn size(self, problem: &Problem) -> usize {
        match problem {
            _ if self.always => 2_000_000,
            // Twice the largest brokerage events that it closes.
            Problem::Meetings(_) => 160_000,
            // Pairs are a counting problem, which clauses are poor at beyond a dozen people.
            Problem::Groups(_) => 12_000,
        }
    }
}

impl Prover for MaxSat {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn run(&self, problem: &Problem, link: &dyn Link) {
        let allowance = Allowance {
            size: self.size(problem),
            keep_going: &|| link.keep_going(),
        };
        if prove(problem, link, allowance) == Err(Unbuilt::TooLarge) && self.always {
            link.note("the SAT model would be too large to build, and was skipped".to_owned());
        }
    }
}

fn prove(problem: &Problem, link: &dyn Link, allowance: Allowance) -> Result<(), Unbuilt> {
    let model = Model::new(problem, allowance)?;
    if let Some(facts) = bounds::counting(problem).infeasible {
        link.prove_infeasible(facts);
        return Ok(());
    }
    let alarm = Alarm::new();
    let interrupts = || alarm.rings(link);
    let mut first = Search::new(&model, link, allowance, &alarm, &interrupts)?;
    let mut end = first.run(TURNS[0])?;
    let other = (end == End::Paused && model.is_sparse())
        .then(|| Model::counting(Seating::Meetings, problem, allowance).ok())
        .flatten();
    let mut second = other
        .as_ref()
        .and_then(|other| Search::new(other, link, allowance, &alarm, &interrupts).ok());
    while end == End::Paused {
        end = second
            .as_mut()
            .map_or(Ok(End::Paused), |it| it.run(TURNS[1]))?;
        if end == End::Paused {
            end = first.run(TURNS[0])?;
        }
    }
    if end == End::Infeasible {
        why::report(problem, link, allowance);
    }
    Ok(())
}
