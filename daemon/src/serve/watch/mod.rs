//! Watching directories for events, and reloading events whose files change.

mod inputs;
mod loader;
mod scan;
mod watcher;

pub(super) use loader::{Loaded, Loader};
pub(super) use scan::{Listing, Source, is_scratch};
pub(super) use watcher::{DirWatcher, Notification, Trigger, Writers};
