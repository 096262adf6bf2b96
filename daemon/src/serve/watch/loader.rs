//! Reloads an event once its files have changed and the save is complete.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, SystemTime};

use convene_formats::{Error, Event, LoadOptions, Report};

use super::inputs::Inputs;
use super::{Source, Trigger, Writers};
use crate::serve::digest::{Digest, Fingerprint};

/// A change that was found by polling counts as a complete save once it has been stable for this
/// long.
const REST: Duration = Duration::from_millis(200);

/// An event as its files have it.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub(crate) event: Arc<Event>,
    /// The schedule in its `start_from`.
    pub(crate) start: Option<Arc<Report>>,
    pub(crate) fingerprint: Fingerprint,
    files: Arc<Inputs>,
}

impl Loaded {
    fn new((event, start): (Event, Option<Report>), files: Inputs) -> Self {
        let meaning = Digest::of([event.fingerprint().to_le_bytes()]);
        Self {
            event: Arc::new(event),
            start: start.map(Arc::new),
            fingerprint: Fingerprint::new(files.digest(), meaning),
            files: Arc::new(files),
        }
    }

    /// An event whose files are not on the disk. Only the `meaning` of its fingerprint identifies
    /// it.
    pub(crate) fn unsaved(event: Event) -> Self {
        let start = Report::to_start_from(&event).unwrap_or_default();
        Self::new((event, start), Inputs::none())
    }

    /// The names of the files that have changed since an `earlier` load.
    pub(crate) fn edited_since<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = String> {
        self.files.edited_since(&earlier.files)
    }
}

pub(crate) struct Loader {
    writers: Writers,
    /// The event file, then the files that it named when it was last read.
    paths: Vec<PathBuf>,
    /// The state of those files when they were last read.
    seen: Option<Inputs>,
}

impl Loader {
    pub(crate) fn new(writers: Writers) -> Self {
        Self {
            writers,
            paths: Vec::new(),
            seen: None,
        }
    }

    pub(crate) fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Loads the event if its files have changed. Returns `None` if they have not, or if a save is
    /// still under way, which a later call picks up.
    pub(crate) fn poll(
        &mut self,
        source: &Source,
        trigger: Trigger,
    ) -> Option<Result<Loaded, Error>> {
        if self.paths.first() != Some(&source.file) {
            self.paths = vec![source.file.clone()];
            self.seen = None;
        }
        let is_current = |seen: &Inputs| seen.look_untouched() && !seen.are_due();
        if self.seen.as_ref().is_some_and(is_current) || self.is_mid_save() {
            return None;
        }
        let mut before = Inputs::read(&self.paths)?;
        if self.seen.as_ref().map(Inputs::digest) == Some(before.digest()) {
            self.seen = Some(before);
            return None;
        }
        if trigger.polled {
            thread::sleep(REST);
        }

        let mut options = LoadOptions::default();
        options.root = Some(source.root.clone());
        while before.look_untouched() && !self.is_mid_save() {
            let began = SystemTime::now();
            // The files are recorded as seen first, so that a parser that panics is not run on them
            // again.
            let earlier = self.seen.replace(before.clone());
            let result = convene_formats::load(&source.file, &options)
                .and_then(|event| Report::to_start_from(&event).map(|start| (event, start)));
            self.seen = earlier;

            let named = result.as_ref().map_or_else(Error::files, |it| &it.0.files);
            self.paths.truncate(1);
            self.paths
                .extend(named.iter().filter(|&path| *path != source.file).cloned());
            let after = Inputs::read(&self.paths)?;
            if result.as_ref().is_err_and(Error::is_unreadable) && after.are_readable() {
                // The files are readable again, so the error was transient. The next call retries.
                return None;
            }
            if after.unchanged_since(&before, began) && !self.is_mid_save() {
                self.seen = Some(after.clone());
                return Some(result.map(|event| Loaded::new(event, after)));
            }
            if !before.look_untouched() {
                break;
            }
            // The event names a new, recently written file, which may have changed while it was
            // read. Load again.
            before = after;
        }
        None
    }

    fn is_mid_save(&self) -> bool {
        // Notifications name the target of a symbolic link, so both paths are checked.
        let is_open = |path: &PathBuf| {
            self.writers.are_busy_with(path)
                || path
                    .canonicalize()
                    .is_ok_and(|real| self.writers.are_busy_with(&real))
        };
        // Some editors move the old file away before they write the new one.
        !self.paths[0].exists() || self.paths.iter().any(is_open)
    }
}
