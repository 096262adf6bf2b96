//! The system's file notifications, used as a doorbell: they say when to look, never what is there.
//!
//! Directories are watched and not files, because editors save by rename and Kubernetes swaps a
//! link. Where no notification comes, the caller's polling finds the change a little later.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};
use tracing::warn;

use super::inputs::Stamp;

/// A save is several steps. It is taken to be over after this much silence.
const QUIET: Duration = Duration::from_millis(20);

/// The longest that a directory which never falls silent puts off a look.
const LONGEST_BURST: Duration = Duration::from_millis(250);

/// A file that was written to and not closed is read anyway after this much silence.
const STALLED_WRITER: Duration = Duration::from_secs(3);

/// Only inotify says when a writer closes its file.
const REPORTS_CLOSES: bool = cfg!(target_os = "linux");

/// The files that some program has written to and not yet closed, with when it last wrote.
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
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Why it is time to look.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cue {
    /// When the first sign of a change came.
    pub(crate) at: Instant,
    /// Whether it is only time to poll, so that nothing says that a save is over.
    pub(crate) polled: bool,
}

pub(crate) enum Ring {
    Changed(notify::Event),
    Stop,
}

pub(crate) struct Bell {
    watcher: Option<RecommendedWatcher>,
    rings: Receiver<Ring>,
    /// The device and inode of each watched directory: a watch follows those, not the name.
    watched: BTreeMap<PathBuf, (u64, u64)>,
    pub(crate) writers: Writers,
}

impl Bell {
    /// A bell that watches nothing yet, and a way to stop whoever waits on it.
    pub(crate) fn new(notifications: bool) -> (Self, Sender<Ring>) {
        let (sender, rings) = mpsc::channel();
        let writers = Writers::default();
        let (ringer, seen) = (sender.clone(), writers.clone());
        let ring = move |change: notify::Result<notify::Event>| {
            // An error, like an overflow of the queue, only means that it is time to look.
            let change = change.unwrap_or_default();
            seen.note(&change);
            let _ = ringer.send(Ring::Changed(change));
        };
        // Without the mask, reading a file would ring the bell that has it read again.
        let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
        let config = notify::Config::default().with_event_kinds(kinds);
        let watcher = notifications.then(|| RecommendedWatcher::new(ring, config));
        let watcher = watcher.transpose().unwrap_or_else(|why| {
            warn!("file notifications are unavailable, so edits are found by polling: {why}");
            None
        });
        let bell = Self {
            watcher,
            rings,
            watched: BTreeMap::new(),
            writers,
        };
        (bell, sender)
    }

    /// Watches exactly these directories.
    pub(crate) fn watch(&mut self, directories: impl IntoIterator<Item = PathBuf>) {
        let Some(watcher) = &mut self.watcher else {
            return;
        };
        let identify = |path: PathBuf| Stamp::of(&path).map(|stamp| (path, stamp.identity));
        let wanted: BTreeMap<_, _> = directories.into_iter().filter_map(identify).collect();
        for (path, identity) in &self.watched {
            if wanted.get(path) != Some(identity) {
                // The watch of a deleted directory has ended by itself.
                let _ = watcher.unwatch(path);
            }
        }
        for (path, identity) in &wanted {
            if self.watched.get(path) != Some(identity)
                && let Err(why) = watcher.watch(path, RecursiveMode::NonRecursive)
            {
                let path = path.display();
                warn!("{path} cannot be watched, so it is polled: {why}");
            }
        }
        self.watched = wanted;
    }

    /// Waits for a burst of changes to end, or for `timeout`. Gives `None` when told to stop.
    pub(crate) fn wait(&mut self, timeout: Duration) -> Option<Cue> {
        let mut began: Option<Instant> = None;
        while began.is_none_or(|began| began.elapsed() < LONGEST_BURST) {
            match self.rings.recv_timeout(began.map_or(timeout, |_| QUIET)) {
                Ok(Ring::Stop) => return None,
                Ok(Ring::Changed(change)) => {
                    began.get_or_insert_with(Instant::now);
                    self.forget_removed(&change);
                }
                Err(_) => break,
            }
        }
        let mut open = self.writers.open();
        open.retain(|_, last| last.elapsed() < STALLED_WRITER);
        Some(Cue {
            at: began.unwrap_or_else(Instant::now),
            polled: began.is_none(),
        })
    }

    /// A directory that is made again can get the inode of the one before, but not its watch.
    fn forget_removed(&mut self, change: &notify::Event) {
        for path in change.paths.iter().filter(|_| change.kind.is_remove()) {
            if let Some(identity) = self.watched.get_mut(path) {
                *identity = Default::default();
            }
        }
    }
}
