//! What goes with a person's name: handing out and revoking links, and carrying links and marks
//! over to the next version.

use std::sync::Arc;

use convene_formats::Event;
use tracing::info;

use super::Planner;
use super::records::Record;
use crate::serve::links::Links;
use crate::serve::roster::Roster;
use crate::serve::{Edits, Marks, Refusal};

impl Planner {
    /// Gives the token of everyone in `event`. Those who have none get one.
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

    /// Ends every link. It is also the way on from a damaged file.
    pub(super) fn revoke_all_links(&mut self) -> Result<(), Refusal> {
        self.replace_links(Links::default())?;
        info!(event = %self.handle.id, "all personal links were revoked");
        Ok(())
    }

    /// Keeps marks, links and the desk's edits under today's names, so that `was` may go. If the
    /// event has replaced that of a `former` roster, only the newcomers' marks and links stay.
    pub(super) fn carry_over(&mut self, event: &Event, former: Option<&Roster>) {
        let mut edits = Edits::clone(&self.view.edits);
        edits.follow_renames(event);
        edits.retain(|_| former.is_none());
        if edits != *self.view.edits {
            self.view.edits = Arc::new(edits);
            self.inputs = self.view.inputs();
            self.save(Record::Edits);
        }
        let is_renamed = |name| event.people.successor(name).is_some();
        let mut names = self.view.marks.names().chain(self.view.links.names());
        if former.is_none() && !names.any(is_renamed) {
            return;
        }
        drop(names);
        let (mut marks, mut links) = (
            Marks::clone(&self.view.marks),
            Links::clone(&self.view.links),
        );
        marks.follow_renames(event);
        links.follow_renames(event);
        if let Some(newcomers) = former.map(|it| it.newcomers(event)) {
            let is_new = |name: &str| {
                event
                    .people
                    .find(name)
                    .is_some_and(|it| newcomers[it.index()])
            };
            marks.retain(is_new);
            links.retain(is_new);
        }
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

    /// No token is handed out, or taken for revoked, before that is on the disk.
    fn replace_links(&mut self, links: Links) -> Result<(), Refusal> {
        self.handle.dir.save(Links::FILE, &links)?;
        self.view.links = Arc::new(links);
        self.view.links_error = None;
        self.view.links_changed += 1;
        self.show();
        Ok(())
    }
}
