//! Which exact methods run beside the search.

use clap::ValueEnum;
use convene_formats::Event;
use convene_heuristics::{Problem, Prover};
use serde::Serialize;

use crate::failure::Failure;

/// A way to prove bounds, besides the counting that is always done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    /// The one that suits the event
    Auto,
    /// Mixed-integer linear programming
    Milp,
    /// Core-guided SAT solving, for meetings events
    Sat,
    /// Counting arguments alone
    Counting,
}

impl Method {
    /// What `Auto` stands for when nothing was asked for.
    pub(crate) fn usual(event: &Event) -> Self {
        match event.problem {
            Problem::Meetings(_) => Self::Sat,
            Problem::Groups(_) => Self::Counting,
        }
    }

    /// Itself, unless it cannot be used on `event`.
    pub(crate) fn suiting(self, event: &Event) -> Result<Self, Failure> {
        match (self, &event.problem) {
            (Self::Sat, Problem::Groups(_)) => Err(Failure::usage(
                "the method `sat` is for meetings events. Use `milp` for groups",
            )),
            _ => Ok(self),
        }
    }

    pub(crate) fn prover(self) -> Option<Box<dyn Prover + Send>> {
        match self {
            Self::Milp | Self::Sat | Self::Auto | Self::Counting => None,
        }
    }
}

/// The provers that an event gets by default, and by its own `search` settings.
pub(crate) fn for_event(event: &Event) -> Vec<Box<dyn Prover + Send>> {
    let milp = event.search.milp.then_some(Method::Milp);
    let methods = [Method::usual(event)].into_iter().chain(milp);
    methods.filter_map(Method::prover).collect()
}
