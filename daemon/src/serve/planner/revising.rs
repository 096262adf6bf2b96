//! The triggers for a new draft: an edit of the files, a mark, a replan, or the passing of time.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use convene_formats::Report;
use serde_json::Value;
use tracing::{info, warn};

use super::Planner;
use super::drafting::Occasion;
use crate::serve::policy::TimeState;
use crate::serve::watch::{Loaded, Source, Trigger};
use crate::serve::{Author, Marks, Refusal};

impl Planner {
    /// Reads the event again if its files have changed.
    pub(super) fn look(&mut self, source: &Source, duplicate: Option<PathBuf>, trigger: Trigger) {
        if self.view.duplicate != duplicate {
            self.view.duplicate = duplicate;
            if let Some(error) = self.view.duplicate_error() {
                warn!(event = %self.handle.id, "{error}");
            }
            self.show();
        }
        let Some(result) = self.loader.poll(source, trigger) else {
            return;
        };
        self.view.source = Some(source.clone());
        self.view.files = self.loader.paths().to_vec();
        let result = result
            .map_err(|error| error.to_string())
            .and_then(|loaded| {
                let (problem, threads) = (&loaded.event.problem, self.engine.threads());
                let claim = self.budget.claim(&self.handle.id, problem, threads);
                claim.map_err(|why| format!("{}: {why}", source.file.display()))?;
                Ok(loaded)
            });
        self.handle.counters.count_load(result.is_ok());
        match result {
            Ok(loaded) => self.accept(loaded, trigger.at),
            Err(error) => {
                warn!(event = %self.handle.id, "{error}");
                self.view.load_error = Some(error);
                self.show();
            }
        }
    }

    fn accept(&mut self, loaded: Loaded, edited_at: Instant) {
        let id = &self.handle.id;
        info!(event = %id, revision = self.view.revision + 1, "loaded");
        for note in &loaded.event.notes {
            info!(event = %id, "{note}");
        }
        let before = self.view.loaded.as_ref();
        let before = before.filter(|it| !it.fingerprint.is_same(&loaded.fingerprint));
        self.causes
            .files
            .extend(before.into_iter().flat_map(|it| loaded.edited_since(it)));
        let is_edit = before.is_some();
        self.view.load(loaded);
        self.revise(edited_at, is_edit);
    }

    /// Stores a person's marks. The draft reflects them after the next [`Self::catch_up`].
    pub(super) fn mark(&mut self, name: &str, author: Author, set: &Value) -> Result<(), Refusal> {
        let (event, person) = (self.view.draft()?.event(), self.view.marker(name)?);
        let slots = event.timeline.marked_slots(set).map_err(Refusal::invalid)?;
        let mut marks = Marks::clone(&self.view.marks);
        marks.set(event, person, author, &slots);
        if marks != *self.view.marks {
            self.handle.dir.save(Marks::FILE, &marks)?;
            info!(event = %self.handle.id, slots = slots.len(), "someone's availability changed");
            self.causes.people.insert(event.people[person].to_owned());
            self.view.marks = Arc::new(marks);
            self.marked_at.get_or_insert_with(Instant::now);
        }
        Ok(())
    }

    /// Brings the draft up to date with the marks and the clock.
    pub(super) fn catch_up(&mut self) {
        if let Some(marked_at) = self.marked_at {
            return self.revise(marked_at, false);
        }
        let (Some(draft), published) = (self.view.draft.clone(), self.view.published.as_deref())
        else {
            return;
        };
        let time_state = TimeState::of(draft.event(), published, self.clock.now());
        if time_state == self.time_state || self.view.fault.is_some() {
            return;
        }
        // If the draft equals the published schedule, time only freezes more of it, so no search is
        // needed.
        if self.run.is_none() && published.is_some_and(|it| draft.report.same_schedule(&it.report))
        {
            if self.adopt(&draft.report, draft.report.bound) {
                self.settle();
            }
        } else {
            self.search_from(Some(&draft.report), Occasion::Upkeep);
        }
    }

    /// Begins the next revision, and makes a draft for the current files, marks and edits.
    pub(super) fn revise(&mut self, edited_at: Instant, has_new_files: bool) {
        let edited_at = self
            .marked_at
            .take()
            .map_or(edited_at, |at| at.min(edited_at));
        let before = std::mem::replace(&mut self.inputs, self.view.inputs());
        let has_failed = self.view.fault.take().is_some();
        let Some(draft) = self.view.draft.clone() else {
            return self.resume();
        };
        if before.is_same(&self.inputs) && !has_failed {
            // The inputs mean the same: a comment was added, for example, or a broken edit was
            // undone.
            self.raise_revision();
            return self.show();
        }
        let was_replan = std::mem::take(&mut self.is_replanning);
        if was_replan && self.view.published.is_some() {
            let cause = self
                .causes
                .in_words(false)
                .unwrap_or_else(|| "a change".into());
            warn!(event = %self.handle.id, "the replan was dropped, after {cause}");
            self.remember_dropped_replan(Some(cause));
        }
        if self.use_prescribed(Occasion::Edit(edited_at)) {
            return;
        }
        // After a mark, the search continues from the draft. It starts from the published schedule
        // after a dropped replan, or after an edit of the files, which may undo what the draft
        // repaired.
        let goes_on = self.view.published.is_none() || !(was_replan || has_new_files);
        self.repair_from(goes_on.then_some(&*draft.report), Occasion::Edit(edited_at));
    }

    /// Starts a search, or returns to the published version if the inputs are again those of that
    /// version.
    fn repair_from(&mut self, start: Option<&Report>, occasion: Occasion) {
        match self.view.published.clone() {
            Some(published) if published.inputs.is_same(&self.inputs) => {
                self.begin(occasion);
                self.return_to(&published);
            }
            _ => self.search_from(start, occasion),
        }
    }

    pub(super) fn replan(&mut self) -> Result<(), Refusal> {
        self.catch_up();
        let draft = self.open_draft()?;
        info!(event = %self.handle.id, "planning afresh");
        self.is_replanning = true;
        self.remember_dropped_replan(None);
        self.search_from(Some(&draft.report), Occasion::Request);
        self.checkpoint();
        Ok(())
    }

    /// Goes back to repairing, if there is a replan.
    pub(super) fn discard_replan(&mut self) {
        self.catch_up();
        if self.bookkeeping.dropped_replan.is_some() {
            self.remember_dropped_replan(None);
            self.show();
        }
        if std::mem::take(&mut self.is_replanning) {
            info!(event = %self.handle.id, "the replan was discarded");
            let draft = self
                .view
                .draft
                .clone()
                .filter(|_| self.view.published.is_none());
            self.repair_from(draft.as_ref().map(|it| &*it.report), Occasion::Request);
            self.checkpoint();
        }
    }
}
