//! The system's file notifications. They only trigger a scan, and are never trusted for what has
//! changed.
//!
//! Directories are watched and not files, because editors save by renaming and Kubernetes swaps a
//! symbolic link. If no notification comes, the caller's polling finds the change a little later.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use tracing::warn;

use super::inputs::Stamp;
use crate::mutex::lock;

/// A save causes several notifications. It counts as finished after this long without one.
const QUIET: Duration = Duration::from_millis(20);

/// The longest that a steady stream of notifications can delay a scan.
const LONGEST_BURST: Duration = Duration::from_millis(250);

/// A file that is still open for writing is read anyway after this long without a write.
const STALLED_WRITER: Duration = Duration::from_secs(3);

/// Only inotify says when a writer closes its file.
const REPORTS_CLOSES: bool = cfg!(target_os = "linux");

/// The files that some program has written to and not yet closed, each with the time of its last
/// write.
#[derive(Clone, Debug, Default)]
pub(crate) struct Writers(Arc<Mutex<HashMap<PathBuf, Instant>>>);

impl Writers {
    /// Whether `path` is half written, as far as the system tells.
    pub(crate) fn are_busy_with(&self, path: &Path) -> bool {
        self.open().contains_key(path)
    }

    fn note(&self, change: &notify::Event) {
        for path in &change.paths {
            match change.kind {
                EventKind::Modify(ModifyKind::Data(_)) if REPORTS_CLOSES => {
                    self.open().insert(path.clone(), Instant::now());
                }
                EventKind::Access(AccessKind::Close(AccessMode::Write))
                | EventKind::Remove(_)
                | EventKind::Modify(ModifyKind::Name(_)) => {
                    self.open().remove(path);
                }
                _ => {}
            }
        }
    }

    fn open(&self) -> MutexGuard<'_, HashMap<PathBuf, Instant>> {
        lock(&self.0)
    }
}

/// The occasion for a scan of the files.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trigger {
    /// When the first notification came, or else when the poll began.
    pub(crate) at: Instant,
    /// Whether a save may still be under way, because this is a poll or notifications were lost.
    pub(crate) polled: bool,
}

pub(crate) enum Notification {
    Changed(notify::Event),
    Stop,
}

pub(crate) struct DirWatcher {
    backend: Option<RecommendedWatcher>,
    messages: Receiver<Notification>,
    /// The device and inode of each watched directory. A watch follows these, and not the path.
    watched: BTreeMap<PathBuf, (u64, u64)>,
    pub(crate) writers: Writers,
}

impl DirWatcher {
    /// Returns a watcher with no directories, and a sender with which to stop its [`Self::wait`].
    pub(crate) fn new(notifications: bool) -> (Self, Sender<Notification>) {
        let (sender, messages) = mpsc::channel();
        let writers = Writers::default();
        let (forwarder, seen) = (sender.clone(), writers.clone());
        let forward = move |change: notify::Result<notify::Event>| {
            // An error is treated as a change, because it only means that the files should be
            // scanned.
            let change = change.unwrap_or_default();
            seen.note(&change);
            let _ = forwarder.send(Notification::Changed(change));
        };
        // Without this mask, reading a file would cause a notification, and so another read.
        let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
        let config = notify::Config::default().with_event_kinds(kinds);
        let backend = notifications.then(|| RecommendedWatcher::new(forward, config));
        let backend = backend.transpose().unwrap_or_else(|why| {
            warn!("file notifications are unavailable, so edits are found by polling: {why}");
            None
        });
        let watcher = Self {
            backend,
            messages,
            watched: BTreeMap::new(),
            writers,
        };
        (watcher, sender)
    }

    /// Watches these directories in addition to the current ones.
    pub(crate) fn watch_also(&mut self, mut directories: Vec<PathBuf>) {
        directories.extend(self.watched.keys().cloned());
        self.watch(directories);
    }

    /// Watches exactly these directories.
    pub(crate) fn watch(&mut self, directories: impl IntoIterator<Item = PathBuf>) {
        let Some(backend) = &mut self.backend else {
            return;
        };
        let identify = |path: PathBuf| Stamp::of(&path).map(|stamp| (path, stamp.identity));
        let wanted: BTreeMap<_, _> = directories.into_iter().filter_map(identify).collect();
        for (path, identity) in &self.watched {
            if wanted.get(path) != Some(identity) {
                // This fails for a deleted directory, whose watch has already ended.
                let _ = backend.unwatch(path);
            }
        }
        for (path, identity) in &wanted {
            if self.watched.get(path) != Some(identity)
                && let Err(why) = backend.watch(path, RecursiveMode::NonRecursive)
            {
                let path = path.display();
                warn!("{path} cannot be watched, so it is polled: {why}");
            }
        }
        self.watched = wanted;
    }

    /// Waits for a burst of changes to end, or for `timeout`. Returns `None` when told to stop.
    pub(crate) fn wait(&mut self, timeout: Duration) -> Option<Trigger> {
        let (mut began, mut has_gap) = (None::<Instant>, false);
        while began.is_none_or(|began| began.elapsed() < LONGEST_BURST) {
            match self.messages.recv_timeout(began.map_or(timeout, |_| QUIET)) {
                Ok(Notification::Stop) => return None,
                Ok(Notification::Changed(change)) => {
                    began.get_or_insert_with(Instant::now);
                    has_gap |= self.forget_lost(&change);
                }
                Err(_) => break,
            }
        }
        let mut open = self.writers.open();
        open.retain(|_, last| last.elapsed() < STALLED_WRITER);
        Some(Trigger {
            at: began.unwrap_or_else(Instant::now),
            polled: began.is_none() || has_gap,
        })
    }

    /// Marks for renewal each watch that `change` may have ended, and returns whether there is any.
    ///
    /// notify drops the watches of a removed or renamed directory and of all below it. A directory
    /// that is recreated may get the same inode, so comparing inodes would not reveal the loss.
    fn forget_lost(&mut self, change: &notify::Event) -> bool {
        let has_left = matches!(
            change.kind,
            EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
        );
        let is_lost = |watched: &Path| {
            change.need_rescan()
                || (has_left && change.paths.iter().any(|it| watched.starts_with(it)))
        };
        let mut any = false;
        for (_, identity) in self.watched.iter_mut().filter(|it| is_lost(it.0)) {
            (*identity, any) = (Default::default(), true);
        }
        any
    }
}

#[cfg(test)]
mod tests {
    use notify::event::Flag;

    use super::*;

    #[test]
    fn after_lost_notifications_every_watch_is_renewed_and_no_save_is_taken_for_whole() {
        let folder = tempfile::tempdir().unwrap();
        let (mut watcher, sender) = DirWatcher::new(true);
        watcher.watch([folder.path().to_owned()]);
        let overflow = notify::Event::new(EventKind::Other).set_flag(Flag::Rescan);
        sender.send(Notification::Changed(overflow)).unwrap();
        assert!(watcher.wait(Duration::from_mins(1)).unwrap().polled);
        assert_eq!(watcher.watched[folder.path()], (0, 0));
    }
}
