//! The daemon.
//!
//! The [`supervisor`] watches directories and runs a [`planner`] for each event in them. A planner
//! loads its event, runs the [`search`], asks the [`policy`] what to do with the draft, writes to
//! the [`store`] and shows a [`Snapshot`]. The [`http`] routes read snapshots, and act through an
//! [`EventHandle`].

mod clock;
mod daemon;
mod digest;
mod handle;
pub(crate) mod http;
mod id;
mod logging;
mod marks;
mod metrics;
mod planner;
mod policy;
mod refusal;
mod run;
mod search;
mod snapshot;
mod store;
mod supervisor;
mod watch;
mod what_if;

pub(crate) use daemon::Daemon;
pub(crate) use digest::Digest;
pub(crate) use handle::{EventHandle, Summary};
pub(crate) use id::EventId;
pub(crate) use marks::Marks;
pub(crate) use policy::Hold;
pub(crate) use refusal::Refusal;
pub(crate) use run::{DEFAULT_ADDRESS, RunArgs, run};
pub(crate) use snapshot::{Draft, Published, Snapshot, State};
pub(crate) use what_if::{Absence, WhatIf};
