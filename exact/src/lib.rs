//! Exact models of an event, which prove bounds and infeasibility.
//!
//! An event is written once, as a circuit of yes-or-no choices with counting rules and costs.
//! [`MaxSat`] turns that circuit into clauses, and [`Milp`] and [`Export`] into linear constraints.

mod circuit;
mod maxsat;
mod milp;
mod model;
mod sat;
mod why;

pub use maxsat::MaxSat;
pub use milp::{Export, Milp};
