//! What is stored under a person's name: issuing and revoking links, and following renames.

use std::sync::Arc;

use convene_formats::Event;
use tracing::info;

use super::Planner;
use super::records::Record;
use crate::serve::links::Links;
use crate::serve::{Edits, Marks, Refusal};

impl Planner {
    /// Returns the token of everyone in `event`, and issues those that are missing.
    pub(super) fn issue_links(&mut self, event: &Event) -> Result<Vec<String>, Refusal> {
        let mut links = self.view.links()?.clone();
        links.issue(event);
        let tokens = links.of_everyone(event).unwrap_or_default();
        self.replace_links(links)?;
        Ok(tokens)
    }

    pub(super) fn revoke_link(&mut self, name: &str) -> Result<(), Refusal> {
        let event = self.view.draft()?.event();
        let mut links = self.view.links()?.clone();
        links.revoke(event, event.find_person(name).map_err(Refusal::missing)?);
        self.replace_links(links)?;
        info!(event = %self.handle.id, "a personal link was revoked");
        Ok(())
    }

    /// Revokes every link. This is also how an organiser recovers from a damaged file of links.
    pub(super) fn revoke_all_links(&mut self) -> Result<(), Refusal> {
        self.replace_links(Links::default())?;
        info!(event = %self.handle.id, "all personal links were revoked");
        Ok(())
    }

    /// Moves marks, links and the desk's edits to people's current names, so that the organiser can
    /// then remove `was` from the files.
    pub(super) fn follow_renames(&mut self, event: &Event) {
        let mut edits = Edits::clone(&self.view.edits);
        edits.follow_renames(event);
        self.update_edits(edits);
        let is_renamed = |name| event.people.successor(name).is_some();
        if self
            .view
            .marks
            .names()
            .chain(self.view.links.names())
            .any(is_renamed)
        {
            let mut marks = Marks::clone(&self.view.marks);
            let mut links = Links::clone(&self.view.links);
            marks.follow_renames(event);
            links.follow_renames(event);
            self.update_marks_and_links(marks, links);
        }
    }

    /// Replaces the edits without making a new draft, and stores them if they have changed.
    pub(super) fn update_edits(&mut self, edits: Edits) {
        if edits != *self.view.edits {
            self.view.edits = Arc::new(edits);
            self.inputs = self.view.inputs();
            self.save(Record::Edits);
        }
    }

    /// As [`Self::update_edits`], for marks and links.
    pub(super) fn update_marks_and_links(&mut self, marks: Marks, links: Links) {
        if marks != *self.view.marks {
            self.view.marks = Arc::new(marks);
            self.inputs = self.view.inputs();
            self.save(Record::Marks);
        }
        if links != *self.view.links {
            self.view.links = Arc::new(links);
            self.save(Record::Links);
        }
    }

    pub(super) fn read_links(&mut self) {
        match self.handle.dir.load(Links::FILE) {
            Ok(links) => {
                self.view.links = Arc::new(links.unwrap_or_default());
                self.view.links_error = None;
            }
            Err(error) => self.view.links_error = Some(error),
        }
    }

    /// Stores the links before using them, so that a crash cannot undo an issue or a revocation.
    fn replace_links(&mut self, links: Links) -> Result<(), Refusal> {
        self.handle.dir.save(Links::FILE, &links)?;
        self.view.links = Arc::new(links);
        self.view.links_error = None;
        self.view.links_changed += 1;
        self.show();
        Ok(())
    }
}
