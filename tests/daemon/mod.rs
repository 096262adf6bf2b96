//! The daemon, as its users meet it: through files, HTTP and signals.

mod access;
mod agent;
mod availability;
mod clock;
mod commands;
mod crashes;
mod desk;
mod downloads;
pub(crate) mod events;
mod holds;
mod limits;
mod metrics;
mod outbox;
pub(crate) mod process;
mod publishing;
mod receivers;
mod released;
mod repairs;
mod running;
mod saves;
mod store;
mod uploads;
