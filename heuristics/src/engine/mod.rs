//! The search engine: annealing, tabu search, and the portfolio of threads that runs them on any
//! [`Neighbourhood`].

mod anneal;
mod control;
mod cores;
mod dispatch;
mod hooks;
mod lockstep;
mod monitor;
mod neighbourhood;
mod options;
mod population;
mod portfolio;
mod prover;
mod tabu;
mod team;
#[cfg(test)]
pub(crate) mod tests;
mod worker;

pub use control::{Control, Effort, Incumbent, Progress};
pub use cores::Cores;
pub use options::{Algorithm, Options, Outcome, Stop};
pub use prover::{Link, Prover};

pub(crate) use hooks::{CoolingHooks, NoHooks};
pub(crate) use neighbourhood::{Neighbourhood, Round, Scales, UNIT};
pub(crate) use population::{Checkpoint, Population};
pub(crate) use portfolio::Search;
pub(crate) use team::{Leader, Replicated, Team};
pub(crate) use worker::{Series, Start, Worker};
