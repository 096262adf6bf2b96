//! The daemon.
//!
//! The [`supervisor`] watches directories and runs a [`planner`] for each event in them. A planner
//! loads its event, runs the [`search`], asks the [`policy`] what to do with the draft, writes to
//! the [`store`] and shows a [`Snapshot`]. The [`outbox`] follows the stored versions and announces
//! them. Other code finds an event's [`EventHandle`] in the [`Daemon`], and through it reads
//! snapshots and sends work to the planner.

mod clock;
mod counters;
mod daemon;
mod desk;
mod digest;
mod draft;
mod edits;
mod handle;
mod id;
mod links;
mod marks;
mod memory;
pub(crate) mod metrics;
mod new_event;
mod outbox;
mod planner;
mod policy;
mod published;
mod refusal;
mod roster;
mod search;
mod senders;
mod snapshot;
mod store;
mod supervisor;
mod uploads;
mod watch;
mod what_if;

pub(crate) use clock::Clock;
pub(crate) use daemon::Daemon;
pub(crate) use desk::{Preview, Proposal};
pub(crate) use digest::Digest;
pub(crate) use draft::{Draft, Point, Quality};
pub(crate) use edits::{Edits, Entry, Name, Request, Written};
pub(crate) use handle::{EventHandle, Summary};
pub(crate) use id::EventId;
pub(crate) use marks::{Author, Marks};
pub(crate) use memory::spare_address_space;
pub(crate) use new_event::Origin;
pub(crate) use outbox::{
    Channels, Endpoint, MailConfig, Mailing, Server, Shown, Standings, Undelivered,
};
pub(crate) use planner::Seen;
pub(crate) use policy::Hold;
pub(crate) use published::Published;
pub(crate) use refusal::Refusal;
pub(crate) use search::Engine;
pub(crate) use senders::Senders;
pub(crate) use snapshot::{Snapshot, State};
pub(crate) use store::{Store, Tally, Version};
pub(crate) use supervisor::Supervisor;
pub(crate) use what_if::WhatIf;
