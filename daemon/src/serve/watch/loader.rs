//! Reads an event again when its files have changed and have come to rest.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, SystemTime};

use convene_formats::{Error, Event, LoadOptions, Report};

use super::inputs::Inputs;
use super::{Source, Trigger, Writers};
use crate::serve::digest::{Digest, Fingerprint};

/// How long a change that polling found must stay as it is before it is taken for a whole save.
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

    /// An event whose files are not on the disk, so that only its meaning names it.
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
    /// What they held then.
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

    /// The event, or what is wrong with it, if there is anything new. A save that is still under
    /// way gives `None`, and is picked up by a later call.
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
            // Recorded first, so that a reader which panics is not run on these bytes again.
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
                // What kept the files from being read has passed, so it was not their fault.
                return None;
            }
            if after.unchanged_since(&before, began) && !self.is_mid_save() {
                self.seen = Some(after.clone());
                return Some(result.map(|event| Loaded::new(event, after)));
            }
            if !before.look_untouched() {
                break;
            }
            // It names a fresh file for the first time, which may have changed as it was read.
            before = after;
        }
        None
    }

    fn is_mid_save(&self) -> bool {
        // Writes are reported for the file that a link leads to.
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
