//! Annealing, tabu search and the portfolio that runs them, for any [`Neighbourhood`].

mod anneal;
mod control;
mod cores;
mod dice;
mod dispatch;
mod lockstep;
mod neighbourhood;
mod options;
mod pace;
mod portfolio;
mod prover;
mod tabu;
#[cfg(test)]
pub(crate) mod tests;
mod worker;

pub use control::{Control, Effort, Incumbent, Progress};
pub use cores::Cores;
pub use options::{Algorithm, Options, Outcome, Stop};
pub use portfolio::solve;
pub use prover::{Link, Prover};

pub(crate) use dice::Dice;
pub(crate) use neighbourhood::{Climate, Neighbourhood, Round, UNIT};
pub(crate) use portfolio::Job;
pub(crate) use worker::{Engine, Start, Worker};
