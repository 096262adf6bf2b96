//! The planner's small stored files: saving them, and restoring them if they are deleted.

use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tracing::warn;

use super::Planner;
use super::replacement::Replacement;
use crate::random_id::random_id;
use crate::serve::links::Links;
use crate::serve::policy::Alarm;
use crate::serve::roster::Roster;
use crate::serve::{Edits, Marks};

/// Revision numbers are reserved in blocks of this size. Few revisions then need a write, and a
/// full disk does not make a number repeat.
const REVISION_BLOCK: u64 = 1000;

/// The planner's stored state that belongs to no version.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Bookkeeping {
    /// The highest reserved revision. No revision that has been shown is higher.
    revisions: u64,
    pub(super) alarm: Option<Alarm>,
    /// Before the first version, the people of the last draft that lost no marks.
    pub(super) people: Roster,
    /// See [`crate::serve::Snapshot::dropped_replan`].
    pub(super) dropped_replan: Option<String>,
    /// The calendar id for the first version. It is stored here so that drafts can use it, and so
    /// that it survives the loss of the versions.
    calendar_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) replacement: Option<Replacement>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Record {
    Marks,
    Edits,
    Links,
    Bookkeeping,
}

impl Record {
    pub(super) fn file(self) -> &'static str {
        match self {
            Self::Marks => Marks::FILE,
            Self::Edits => Edits::FILE,
            Self::Links => Links::FILE,
            Self::Bookkeeping => "planner.json",
        }
    }
}

impl Planner {
    /// Reads the bookkeeping. Revisions continue from `revision`, or else from the last one
    /// reserved.
    pub(super) fn read_bookkeeping(&mut self, revision: Option<u64>) {
        let bookkeeping = self.handle.dir.load(Record::Bookkeeping.file());
        // If the file is damaged, the current time gives a number above any revision used so far.
        let beyond = || Bookkeeping {
            revisions: Timestamp::now().as_second().unsigned_abs() * REVISION_BLOCK,
            ..Bookkeeping::default()
        };
        self.bookkeeping = bookkeeping.map_or_else(|_| beyond(), Option::unwrap_or_default);
        self.view.revision = revision.unwrap_or(self.bookkeeping.revisions);
        // Only an event with no versions gets a new id, so that published UIDs never change. It is
        // stored with the first revision.
        if self.archive.next_number() == 1 {
            self.bookkeeping.calendar_id.get_or_insert_with(random_id);
        }
        (self.view.first_calendar_id).clone_from(&self.bookkeeping.calendar_id);
    }

    pub(super) fn raise_revision(&mut self) {
        self.view.revision += 1;
        self.handle.previews.clear();
        if self.view.revision > self.bookkeeping.revisions {
            self.bookkeeping.revisions = self.view.revision.next_multiple_of(REVISION_BLOCK);
            self.save(Record::Bookkeeping);
        }
    }

    pub(super) fn remember(&mut self, alarm: Option<Alarm>) {
        if self.bookkeeping.alarm != alarm {
            self.bookkeeping.alarm = alarm;
            self.save(Record::Bookkeeping);
        }
    }

    pub(super) fn remember_dropped_replan(&mut self, cause: Option<String>) {
        if self.bookkeeping.dropped_replan != cause {
            self.bookkeeping.dropped_replan = cause;
            self.save(Record::Bookkeeping);
        }
    }

    pub(super) fn remember_people(&mut self, people: Roster) {
        if self.bookkeeping.people != people {
            self.bookkeeping.people = people;
            self.save(Record::Bookkeeping);
        }
    }

    /// Stores a record. The store reports a failure, and [`Self::save_unsaved`] retries it.
    pub(super) fn save(&mut self, record: Record) {
        let (dir, file) = (&self.handle.dir, record.file());
        let saved = match record {
            Record::Marks => dir.save(file, &*self.view.marks),
            Record::Edits => dir.save(file, &*self.view.edits),
            Record::Links => dir.save(file, &*self.view.links),
            Record::Bookkeeping => dir.save(file, &self.bookkeeping),
        };
        if saved.is_ok() {
            self.unsaved.remove(&record);
        } else {
            self.unsaved.insert(record);
        }
    }

    pub(super) fn save_unsaved(&mut self) {
        for record in self.unsaved.clone() {
            self.save(record);
        }
        self.forget_finished_replacement();
    }

    /// Restores from memory the files that were deleted from the store while the daemon was
    /// running.
    pub(super) fn restore_lost_files(&mut self) {
        let (view, handle) = (&self.view, Arc::clone(&self.handle));
        let records = [
            (Record::Marks, view.marks.names().next().is_some()),
            (Record::Edits, view.edits.has_had_any()),
            (Record::Links, view.links.names().next().is_some()),
            (Record::Bookkeeping, self.bookkeeping.revisions > 0),
        ];
        let is_lost = |&(record, has_content): &(Record, bool)| {
            has_content && !self.unsaved.contains(&record) && handle.dir.lacks(record.file())
        };
        let lost: Vec<_> = records.into_iter().filter(is_lost).collect();
        let version = view.published.clone();
        let version = version.filter(|it| handle.dir.lacks_version(it.version.number));
        let can_write = handle.dir.health().unwritable.is_none();
        if lost.is_empty() && (version.is_none() || !can_write) {
            return;
        }
        warn!(event = %handle.id, "files have gone from the state directory, and are written again");
        for (record, _) in lost {
            self.save(record);
        }
        if let Some(published) = version {
            let _ = self
                .archive
                .restore(&handle.dir, published.version.clone(), &published.body());
            self.view.versions = self.archive.versions().clone();
        }
        self.exported = None;
        self.store();
        self.show();
    }
}
