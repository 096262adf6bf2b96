//! Noticing edits.

mod bell;
mod inputs;
mod loader;
mod scan;

pub(super) use bell::{Bell, Cue, Ring, Writers};
pub(super) use loader::{Loaded, Loader};
pub(super) use scan::{Listing, Source, is_scratch};
