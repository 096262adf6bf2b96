//! Handing out personal links, and revoking them.

use std::sync::Arc;

use convene_formats::Event;
use tracing::info;

use super::Planner;
use crate::serve::Refusal;
use crate::serve::links::Links;

impl Planner {
    /// Gives the token of everyone in `event`. Those who have none get one.
    pub(in crate::serve) fn issue_links(&mut self, event: &Event) -> Result<Vec<String>, Refusal> {
        let mut links = self.view.links()?.clone();
        links.issue(event);
        let tokens = links.of_everyone(event).unwrap_or_default();
        self.replace_links(links)?;
        Ok(tokens)
    }

    pub(in crate::serve) fn revoke_link(&mut self, name: &str) -> Result<(), Refusal> {
        let event = self.view.draft()?.event();
        let mut links = self.view.links()?.clone();
        links.revoke(event, event.find_person(name).map_err(Refusal::missing)?);
        self.replace_links(links)?;
        info!(event = %self.handle.id, "a personal link was revoked");
        Ok(())
    }

    /// Ends every link. It is also the way on from a damaged file.
    pub(in crate::serve) fn revoke_all_links(&mut self) -> Result<(), Refusal> {
        self.replace_links(Links::default())?;
        info!(event = %self.handle.id, "all personal links were revoked");
        Ok(())
    }

    pub(super) fn read_links(&mut self) {
        match self.handle.shelf.load(Links::FILE) {
            Ok(links) => {
                self.view.links = Arc::new(links.unwrap_or_default());
                self.view.links_error = None;
            }
            Err(error) => self.view.links_error = Some(error),
        }
    }

    /// No token is handed out, or taken for revoked, before that is on the disk.
    fn replace_links(&mut self, links: Links) -> Result<(), Refusal> {
        self.handle.shelf.save(Links::FILE, &links)?;
        self.view.links = Arc::new(links);
        self.view.links_error = None;
        self.show();
        Ok(())
    }
}
