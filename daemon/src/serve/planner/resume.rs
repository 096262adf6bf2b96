//! Checkpointing and exporting the draft, and resuming after a restart.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use convene_formats::{Format, Report};
use serde::{Deserialize, Serialize};

use super::Planner;
use super::causes::Causes;
use super::drafting::Occasion;
use crate::serve::digest::{Digest, Fingerprint};
use crate::serve::policy::Intent;
use crate::serve::store::{Archive, Cause};
use crate::serve::{Edits, Marks, Published};

const CHECKPOINT: &str = "checkpoint.json.gz";

/// How often a running search is checkpointed.
const CHECKPOINT_EVERY: Duration = Duration::from_secs(15);

/// How often writing is tried again after it has failed.
const RETRY_EVERY: Duration = Duration::from_secs(2);

#[derive(Serialize, Deserialize)]
struct Checkpoint<'a> {
    /// The hash of the files and marks that the draft was made for.
    inputs: Digest,
    /// See [`Fingerprint::meaning`].
    #[serde(default)]
    meaning: Digest,
    #[serde(default)]
    causes: Causes,
    /// The version that was published when the checkpoint was written.
    published: Option<u32>,
    #[serde(rename = "hold")]
    intent: Option<Intent>,
    settled: bool,
    result: Cow<'a, Report>,
}

impl Planner {
    /// Reads the published version, the marks, the edits and the links from the store.
    pub(super) fn read_store(&mut self, revision: Option<u64>) {
        let dir = &self.handle.dir;
        self.archive = Archive::open(dir);
        self.view.versions = self.archive.versions().clone();
        let mut newest_first = self.view.versions.iter().rev();
        let published = newest_first.find_map(|v| Published::read(dir, v.number).ok());
        self.view.published = published.map(Arc::new);
        let marks = dir.load::<Marks>(Marks::FILE);
        let edits = dir.load::<Edits>(Edits::FILE);
        let were_damaged = [Marks::FILE, Edits::FILE].map(|it| dir.recall_damage(it));
        self.damaged = were_damaged.contains(&true)
            || marks.is_err()
            || edits.is_err()
            || self.has_lost_latest_version();
        self.view.edits = Arc::new(edits.ok().flatten().unwrap_or_default());
        self.view.marks = Arc::new(marks.ok().flatten().unwrap_or_default());
        self.read_links();
        self.read_bookkeeping(revision);
        // After a failed read the start is tried again, and the record must still be there.
        if self.handle.dir.health().unreadable.is_none() {
            self.finish_replacement();
        }
        self.show();
    }

    fn has_lost_latest_version(&self) -> bool {
        self.view.published_number().unwrap_or(0) + 1 != self.archive.next_number()
    }

    /// Makes the first draft after a start. If the inputs are those of a settled checkpoint, no
    /// search runs, so a restart alone cannot cause a new version.
    pub(super) fn resume(&mut self) {
        let checkpoint = self.handle.dir.load::<Checkpoint<'_>>(CHECKPOINT);
        let checkpoint = checkpoint.ok().flatten();
        let checkpoint = checkpoint.filter(|it| it.published == self.view.published_number());
        let published = self.view.published.clone();
        self.raise_revision();
        let is_current = |it: &Published| it.inputs.is_same(&self.inputs);
        let rollback = published.as_deref();
        let rollback = rollback.filter(|it| matches!(it.version.cause, Cause::Rollback { .. }));
        self.rolled_back = rollback.and_then(|it| {
            (it.files.clone()).or_else(|| is_current(it).then(|| self.view.fingerprint()))
        });
        self.causes = checkpoint
            .as_ref()
            .map(|it| it.causes.clone())
            .unwrap_or_default();
        let made_for =
            |it: &Checkpoint<'_>| Fingerprint::new(it.inputs.clone(), it.meaning.clone());
        match (checkpoint, published) {
            (Some(checkpoint), _) if made_for(&checkpoint).is_same(&self.inputs) => {
                self.is_replanning = checkpoint.intent == Some(Intent::Replan);
                if !checkpoint.settled {
                    self.search_from(Some(&checkpoint.result), Occasion::Upkeep);
                } else if self.adopt(&checkpoint.result, checkpoint.result.bound) {
                    self.settle();
                }
            }
            (_, Some(published)) if is_current(&published) => self.return_to(&published),
            (checkpoint, published) => {
                self.causes.unseen = true;
                let start = checkpoint
                    .filter(|_| published.is_none())
                    .map(|it| it.result);
                if !self.use_prescribed(Occasion::Upkeep) {
                    self.search_from(start.as_deref(), Occasion::Upkeep);
                }
            }
        }
    }

    /// Writes the unsaved records, the checkpoint and the exports. Returns whether all writes
    /// worked.
    pub(super) fn store(&mut self) -> bool {
        let failed_before = self.handle.dir.health().failed_writes;
        self.save_unsaved();
        self.checkpoint();
        self.export();
        self.handle.dir.health().failed_writes == failed_before
    }

    pub(super) fn store_when_due(&mut self) {
        self.restore_lost_files();
        if self.view.links_error.is_some() {
            self.read_links();
            self.show();
        }
        let since = self.stored_at.elapsed();
        if self.run.is_some() {
            if since >= CHECKPOINT_EVERY {
                self.checkpoint();
            }
        } else if since >= RETRY_EVERY && self.view.fault.is_none() {
            let is_behind = self.handle.dir.health().unwritable.is_some();
            if is_behind {
                self.settle();
            }
        }
    }

    pub(super) fn checkpoint(&mut self) {
        if let Some(draft) = self
            .view
            .draft
            .as_ref()
            .filter(|_| self.view.fault.is_none())
        {
            let checkpoint = Checkpoint {
                inputs: self.inputs.bytes.clone(),
                meaning: self.inputs.meaning.clone(),
                causes: self.causes.clone(),
                published: self.view.published_number(),
                intent: self.intent(),
                settled: self.run.is_none(),
                result: Cow::Borrowed(&draft.report),
            };
            // The store reports a failure. Losing a checkpoint only means that some searching is
            // repeated.
            let _ = self.handle.dir.save(CHECKPOINT, &checkpoint);
        }
        self.stored_at = Instant::now();
    }

    /// Writes the settled draft and the published version as JSON and CSV, for other programs.
    fn export(&mut self) {
        if let Some(draft) = self.view.draft.as_ref().filter(|_| self.run.is_none()) {
            self.export_as("draft", &draft.report);
        }
        // If the latest version is damaged, its exports may be the only copy, so they are not
        // overwritten.
        if let Some(published) = &self.view.published
            && self.exported != Some(published.version.number)
            && !self.has_lost_latest_version()
            && self.export_as("published", &published.report)
        {
            self.exported = Some(published.version.number);
        }
    }

    /// Writes `stem.json` and `stem.csv`, and returns whether that worked.
    fn export_as(&self, stem: &str, report: &Report) -> bool {
        let formats = [("json", Format::Json), ("csv", Format::Csv)];
        formats.into_iter().all(|(extension, format)| {
            let fill =
                |out: &mut dyn io::Write| report.write(format, out).map_err(io::Error::other);
            let name = format!("{stem}.{extension}");
            self.handle.dir.export(&name, fill).is_ok()
        })
    }
}
