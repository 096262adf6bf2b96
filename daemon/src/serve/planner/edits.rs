//! What calls for a new draft: an edit, a mark, or the passing of time.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use convene_formats::Report;
use serde_json::Value;
use tracing::{info, warn};

use super::Planner;
use crate::serve::digest::Digest;
use crate::serve::policy::Phase;
use crate::serve::watch::{Cue, Loaded, Source};
use crate::serve::{Hold, Marks, Refusal};

impl Planner {
    /// Reads the event again if its files have changed.
    pub(in crate::serve) fn look(&mut self, source: &Source, rival: Option<PathBuf>, cue: Cue) {
        if self.view.rival != rival {
            self.view.rival = rival;
            if let Some(error) = self.view.rival_error() {
                warn!(event = %self.handle.id, "{error}");
            }
            self.show();
        }
        let Some(result) = self.loader.poll(source, cue) else {
            return;
        };
        self.view.files = self.loader.paths().to_vec();
        self.handle.counters.count_load(result.is_ok());
        match result {
            Ok(loaded) => self.accept(loaded, cue.at),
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
        self.view.load_error = None;
        self.view.loaded = Some(loaded);
        self.revise(edited_at);
    }

    /// Stores a person's marks. [`Self::catch_up`] makes the draft follow.
    pub(in crate::serve) fn mark(&mut self, name: &str, set: &Value) -> Result<(), Refusal> {
        let event = self.view.draft()?.event();
        let person = event.find_person(name).map_err(Refusal::missing)?;
        let slots = event.timeline.time_set(set).map_err(Refusal::invalid)?;
        let mut marks = Marks::clone(&self.view.marks);
        marks.set(event, person, &slots);
        if marks != *self.view.marks {
            self.handle.shelf.save(Marks::FILE, &marks)?;
            info!(event = %self.handle.id, slots = slots.len(), "someone's availability changed");
            self.view.marks = Arc::new(marks);
            self.marked_at.get_or_insert_with(Instant::now);
        }
        Ok(())
    }

    /// Makes sure that the draft knows of every mark, and of every slot that has begun.
    pub(in crate::serve) fn catch_up(&mut self) {
        if let Some(marked_at) = self.marked_at {
            return self.revise(marked_at);
        }
        let Some(draft) = self.view.draft.clone() else {
            return;
        };
        let phase = Phase::of(&draft.event().timeline, self.clock.now());
        if phase == self.phase || self.view.fault.is_some() {
            return;
        }
        // Time does nothing to a draft that says what attendees were told, but freeze more of it.
        let stands = |published: &Report| draft.report.same_schedule(published);
        let published = self.view.published.as_ref();
        if self.run.is_none() && published.is_some_and(|p| stands(&p.report)) {
            if self.take_up(&draft.report, draft.report.bound) {
                self.settle();
            }
        } else {
            self.search_from(Some(&draft.report), None);
        }
    }

    /// Makes a draft for the files and marks as they are now, as the next revision.
    fn revise(&mut self, edited_at: Instant) {
        self.marked_at = None;
        let Some(loaded) = &self.view.loaded else {
            return;
        };
        let marks = serde_json::to_string(&*self.view.marks).unwrap_or_default();
        let inputs = Digest::of([loaded.digest.as_str(), &marks]);
        let is_edit = std::mem::replace(&mut self.inputs, inputs) != self.inputs;
        let has_failed = self.view.fault.take().is_some();

        let Some(draft) = self.view.draft.clone() else {
            return self.resume();
        };
        if is_edit || has_failed {
            // A replan that nobody took is no place to start a repair from.
            let is_replan = self.hold.take() == Some(Hold::Replan);
            let start = (!is_replan || self.view.published.is_none()).then_some(&draft.report);
            self.search_from(start, Some(edited_at));
        } else {
            // A broken edit was undone.
            self.view.revision += 1;
            self.show();
        }
    }

    pub(in crate::serve) fn replan(&mut self) -> Result<(), Refusal> {
        self.catch_up();
        let draft = self.open_draft()?;
        info!(event = %self.handle.id, "planning afresh");
        self.hold = Some(Hold::Replan);
        self.search_from(Some(&draft.report), None);
        self.checkpoint();
        Ok(())
    }
}
