//! Keeps one planner running for each event in the watched directories.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{fs, io};

use tracing::{info, warn};

use super::planner::{PlannerHandle, TICK};
use super::store::is_absent;
use super::watch::{DirWatcher, Listing, Notification, Source, Trigger};
use super::{Daemon, EventId};

/// How often the files are polled when no notification comes.
const POLL: Duration = Duration::from_millis(500);

/// How long an event's file may be missing before the event is stopped. Some editors remove a file
/// briefly while saving it.
const GRACE: Duration = Duration::from_secs(1);

/// How long planners get to write their checkpoints when the daemon stops.
const LAST_WRITES: Duration = Duration::from_secs(3);

struct Running {
    handle: Arc<PlannerHandle>,
    source: Source,
    missing_since: Option<Instant>,
}

enum Departed {
    /// The planner is making its last writes.
    Leaving(Arc<PlannerHandle>),
    Gone {
        revision: u64,
    },
}

pub(crate) struct Supervisor {
    daemon: Arc<Daemon>,
    roots: Vec<PathBuf>,
    watcher: DirWatcher,
    running: BTreeMap<EventId, Running>,
    /// The events whose files were removed. One that comes back continues from its last revision.
    departed: HashMap<EventId, Departed>,
    /// The events whose stored files could not be read at the last attempt.
    unopened: BTreeSet<EventId>,
    /// The roots that could not be listed last time.
    unreadable: BTreeSet<PathBuf>,
}

/// A handle to the running supervisor.
pub(crate) struct Supervision {
    watcher: Sender<Notification>,
    /// Dropping this sender ends the ticker thread, which tells planners to poll their searches.
    _ticking: Sender<()>,
    thread: JoinHandle<()>,
}

impl Supervision {
    /// Stops every search, and waits for the drafts to be stored.
    pub(crate) fn stop(self) {
        let _ = self.watcher.send(Notification::Stop);
        let _ = self.thread.join();
    }
}

impl Supervisor {
    /// Starts supervising `roots`. The daemon lists their events by the time this returns.
    pub(crate) fn start(
        daemon: Arc<Daemon>,
        roots: Vec<PathBuf>,
        notifications: bool,
    ) -> io::Result<Supervision> {
        let (watcher, stop_sender) = DirWatcher::new(notifications);
        let ((ticking, stopped), events) = (mpsc::channel(), daemon.clone());
        thread::Builder::new()
            .name("ticker".into())
            .spawn(move || {
                while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    events
                        .events()
                        .iter()
                        .for_each(|event| event.planner.tick());
                }
            })?;
        let mut supervisor = Self {
            daemon,
            roots,
            watcher,
            running: BTreeMap::new(),
            departed: HashMap::new(),
            unopened: BTreeSet::new(),
            unreadable: BTreeSet::new(),
        };
        supervisor.look(Trigger {
            at: Instant::now(),
            polled: false,
        });
        let thread = thread::Builder::new().name("supervisor".into());
        Ok(Supervision {
            watcher: stop_sender,
            _ticking: ticking,
            thread: thread.spawn(|| supervisor.run())?,
        })
    }

    fn run(mut self) {
        while let Some(trigger) = self.watcher.wait(POLL) {
            self.look(trigger);
        }
        self.running.values().for_each(|event| event.handle.stop());
        let began = Instant::now();
        let is_busy = |event: &Running| !event.handle.has_stopped();
        while self.running.values().any(is_busy) && began.elapsed() < LAST_WRITES {
            thread::sleep(Duration::from_millis(5));
        }
    }

    fn look(&mut self, trigger: Trigger) {
        // A failure is ignored here, because the planners' writes then fail too and report it.
        let _ = self.daemon.store.restore();
        let mut listing = self.list();
        // Directories are watched before their files are read, so that no edit is missed in
        // between.
        listing
            .directories
            .extend(self.directories_of_named_files());
        if self.unreadable.is_empty() {
            self.watcher.watch(listing.directories);
        } else {
            self.watcher.watch_also(listing.directories);
        }

        self.stop_missing(&listing.events, trigger);
        for (id, mut sources) in listing.events {
            if !self.running.contains_key(&id) {
                self.admit(&id, &sources[0]);
            }
            if let Some(event) = self.running.get_mut(&id) {
                // If several files have the same id, the one already in use keeps it.
                let holder = sources.iter().position(|source| *source == event.source);
                event.source = sources.remove(holder.unwrap_or(0));
                let duplicate = sources.pop().map(|duplicate| duplicate.file);
                event.handle.look(event.source.clone(), duplicate, trigger);
            }
        }
    }

    /// Stops each event whose file is not `listed` and has been missing for [`GRACE`].
    fn stop_missing(&mut self, listed: &BTreeMap<EventId, Vec<Source>>, trigger: Trigger) {
        let gone = self.running.extract_if(.., |id, event| {
            if listed.contains_key(id) {
                event.missing_since = None;
                return false;
            }
            // The file may be unlisted only because its directory could not be read, so check it
            // directly.
            let file = fs::metadata(&event.source.file);
            if file.map_or_else(|why| !is_absent(&why), |file| file.is_file()) {
                event.missing_since = None;
                event.handle.look(event.source.clone(), None, trigger);
                return false;
            }
            event.missing_since.get_or_insert(trigger.at).elapsed() >= GRACE
        });
        for (id, Running { handle, .. }) in gone {
            info!(event = %id, "its file is gone; its history is kept");
            self.daemon.remove(&id);
            handle.stop();
            self.departed.insert(id, Departed::Leaving(handle));
        }
        for departed in self.departed.values_mut() {
            if let Departed::Leaving(handle) = departed
                && handle.has_stopped()
            {
                let revision = handle.snapshot().revision;
                *departed = Departed::Gone { revision };
            }
        }
    }

    fn list(&mut self) -> Listing {
        let mut listing = Listing::default();
        for root in &self.roots {
            match listing.scan(root, self.daemon.store.root()) {
                Ok(()) if self.unreadable.remove(root) => info!("{} is back", root.display()),
                Err(why) if self.unreadable.insert(root.clone()) => {
                    warn!("cannot read {}: {why}", root.display());
                }
                _ => {}
            }
        }
        listing
    }

    fn directories_of_named_files(&self) -> Vec<PathBuf> {
        let mut directories = Vec::new();
        for event in self.running.values() {
            let snapshot = event.handle.snapshot();
            let targets: Vec<_> = (snapshot.files.iter())
                .filter_map(|file| file.canonicalize().ok())
                .collect();
            let parents = (snapshot.files.iter().chain(&targets)).filter_map(|file| file.parent());
            let inside = parents.filter(|parent| parent.starts_with(&event.source.root));
            directories.extend(inside.map(Path::to_owned));
        }
        directories
    }

    fn admit(&mut self, id: &EventId, source: &Source) {
        let revision = match self.departed.get(id) {
            // The old planner is still writing, and an event's directory must have one writer at a
            // time.
            Some(Departed::Leaving(_)) => return,
            Some(&Departed::Gone { revision }) => Some(revision),
            None => None,
        };
        match self
            .daemon
            .start_event(id, revision, self.watcher.writers.clone())
        {
            Ok(event) => {
                self.unopened.remove(id);
                self.departed.remove(id);
                let event = Running {
                    handle: event.planner.clone(),
                    source: source.clone(),
                    missing_since: None,
                };
                self.running.insert(id.clone(), event);
            }
            Err(why) if self.unopened.insert(id.clone()) => warn!(event = %id, "{why}"),
            Err(_) => {}
        }
    }
}
