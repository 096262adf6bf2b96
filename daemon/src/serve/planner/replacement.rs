//! Publishing another event under the same id, which ends the old event's links, marks and edits.
//!
//! The version, the links, the marks and the edits are separate files, so a crash can come between
//! their writes. A write-ahead record therefore says what to drop, and a restart finishes the job.

use std::collections::BTreeSet;

use convene_formats::Event;
use serde::{Deserialize, Serialize};

use super::Planner;
use super::records::Record;
use crate::random_id::random_id;
use crate::serve::links::Links;
use crate::serve::roster::Roster;
use crate::serve::store::StoreError;
use crate::serve::{Edits, Marks};

/// The write-ahead record.
#[derive(Serialize, Deserialize)]
pub(super) struct Replacement {
    /// The new event's calendar id. The record applies only if the published version has this id.
    calendar_id: String,
    /// The names whose marks and links are dropped.
    names: BTreeSet<String>,
}

impl Planner {
    /// Stores the record that `event` is about to replace the event of the `former` people, and
    /// returns the new calendar id. Only people who are new in `event` keep their marks and links.
    pub(super) fn begin_replacement(
        &mut self,
        event: &Event,
        former: &Roster,
    ) -> Result<String, StoreError> {
        let newcomers = former.newcomers(event);
        let is_new = |name| {
            event
                .people
                .find(name)
                .is_some_and(|it| newcomers[it.index()])
        };
        let names = self.view.marks.names().chain(self.view.links.names());
        let names = names.filter(|&it| !is_new(it)).map(str::to_owned).collect();
        let calendar_id = random_id();
        self.bookkeeping.replacement = Some(Replacement {
            calendar_id: calendar_id.clone(),
            names,
        });
        self.handle
            .dir
            .save(Record::Bookkeeping.file(), &self.bookkeeping)?;
        Ok(calendar_id)
    }

    /// Drops what belonged to the old event, if the new event's version has been stored.
    pub(super) fn finish_replacement(&mut self) {
        let published = self
            .view
            .published
            .as_ref()
            .and_then(|it| it.calendar_id.as_ref());
        let replacement = self.bookkeeping.replacement.as_ref();
        if let Some(Replacement { names, .. }) =
            replacement.filter(|it| Some(&it.calendar_id) == published)
        {
            let mut edits = Edits::clone(&self.view.edits);
            let mut marks = Marks::clone(&self.view.marks);
            let mut links = Links::clone(&self.view.links);
            edits.retain(|_| false);
            marks.retain(|name| !names.contains(name));
            links.retain(|name| !names.contains(name));
            self.update_edits(edits);
            self.update_marks_and_links(marks, links);
        }
        self.forget_finished_replacement();
    }

    /// Removes the write-ahead record, unless a write that it calls for has yet to succeed.
    pub(super) fn forget_finished_replacement(&mut self) {
        let is_stored = self.unsaved.iter().all(|&it| it == Record::Bookkeeping);
        if is_stored && self.bookkeeping.replacement.take().is_some() {
            self.save(Record::Bookkeeping);
        }
    }
}
