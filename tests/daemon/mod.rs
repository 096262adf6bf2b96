//! The daemon, as its users meet it: through files, HTTP and signals.

mod access;
mod availability;
mod clock;
mod commands;
mod crashes;
mod downloads;
pub(crate) mod events;
mod metrics;
pub(crate) mod process;
mod publishing;
mod running;
mod saves;
mod store;
