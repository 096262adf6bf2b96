//! Applying proposals from the desk.

use std::time::Instant;

use convene_formats::Report;
use tracing::info;

use super::Planner;
use super::drafting::Occasion;
use crate::serve::desk::{Precondition, Prepared, ProposalContext, Step};
use crate::serve::digest::Fingerprint;
use crate::serve::draft::adopted;
use crate::serve::watch::Trigger;
use crate::serve::{Edits, Entry, Marks, Proposal, Refusal, Seen, uploads};

/// A schedule that the next revision must use, because a preview showed it or an edit dictated it.
pub(super) struct Prescribed {
    /// The files, marks and edits that the schedule was made for.
    inputs: Fingerprint,
    published: Option<u32>,
    report: Report,
    /// Whether a search may improve the schedule. That is allowed only before the first version,
    /// when no attendee has seen it.
    may_improve: bool,
}

impl Planner {
    /// Applies a proposal, exactly as its preview showed if there is one. Returns the number of the
    /// edit or the version concerned.
    pub(super) fn apply(
        &mut self,
        proposal: &Proposal,
        seen: &Seen,
    ) -> Result<Option<u32>, Refusal> {
        self.catch_up();
        let Prepared {
            step,
            next,
            outcome,
        } = self.as_seen(proposal, seen)?;
        let is_by_hand = matches!(
            proposal,
            Proposal::Edit(_) | Proposal::Decline { .. } | Proposal::Undo(_)
        ) && self.run.is_none();
        let inputs = next.inputs();
        // Nothing is prescribed if the inputs are those of the published version, because the
        // planner returns to that by itself.
        let is_back = (next.published.as_ref()).is_some_and(|it| it.inputs.is_same(&inputs));
        let prescribed = outcome.filter(|_| !is_back).map(|report| Prescribed {
            inputs,
            published: next.published_number(),
            may_improve: next.published.is_none() && !is_by_hand,
            report,
        });
        let (id, dir) = (&self.handle.id, &self.handle.dir);
        let number = match step {
            Step::Rollback(number) => {
                return self.roll_back(&*self.handle.version(number)?).map(Some);
            }
            Step::Write(path, content) => {
                let source = self.view.source()?.clone();
                uploads::replace(&source.root, &path, &content, self.clock.now())?;
                info!(event = %id, "{} was replaced by an upload", path.display());
                self.prescribed = prescribed;
                let trigger = Trigger {
                    at: Instant::now(),
                    polled: false,
                };
                self.look(&source, self.view.duplicate.clone(), trigger);
                return Ok(None);
            }
            Step::Marks(_) if next.marks == self.view.marks => return Ok(None),
            Step::Marks(name) => {
                dir.save(Marks::FILE, &*next.marks)?;
                info!(event = %id, "someone's availability changed");
                self.causes.people.insert(name);
                self.view.marks = next.marks;
                None
            }
            Step::Edits { number, is_undo } => {
                dir.save(Edits::FILE, &*next.edits)?;
                info!(event = %id, number, is_undo, "the desk's edits changed");
                let entry = next.edits.get(number).or(self.view.edits.get(number));
                let words = entry.map(Entry::in_words).unwrap_or_default();
                self.causes.desk.push(if is_undo {
                    format!("Undo “{words}”")
                } else {
                    words
                });
                self.view.edits = next.edits;
                Some(number)
            }
        };
        self.prescribed = prescribed;
        self.revise(Instant::now(), false);
        Ok(number)
    }

    /// Prepares a proposal, from its preview if there is one. It refuses if the state is not what
    /// the client has `seen`.
    fn as_seen(&self, proposal: &Proposal, seen: &Seen) -> Result<Prepared, Refusal> {
        let precondition = Precondition::of(&self.view);
        let preview = self
            .handle
            .previews
            .find(proposal, precondition, seen.digest.as_ref());
        if seen.revision.is_some_and(|it| it != precondition.revision)
            || (preview.is_none() && seen.digest.is_some())
        {
            return Err(Refusal::conflict(
                "something has changed since the preview, so nothing was done: preview it again",
            ));
        }
        if let Some(preview) = preview {
            return Ok(Prepared {
                outcome: Some(Report::clone(&preview.draft.report)),
                ..preview.prepared.clone()
            });
        }
        let context = ProposalContext {
            id: &self.handle.id,
            dir: &self.handle.dir,
            snapshot: &self.view,
            now: self.clock.now(),
            budget: &self.budget,
            threads: self.engine.threads(),
        };
        context.prepare(proposal)
    }

    /// Makes the prescribed schedule the draft, and returns whether there was a valid one.
    pub(super) fn use_prescribed(&mut self, occasion: Occasion) -> bool {
        let holds = |it: &Prescribed| {
            it.inputs.is_same(&self.inputs) && it.published == self.view.published_number()
        };
        let Some(prescribed) = self.prescribed.take().filter(holds) else {
            return false;
        };
        self.stop_search();
        let planning = self.planning().filter(|_| !prescribed.may_improve);
        let report = planning
            .as_ref()
            .map(|it| adopted(it, &prescribed.report, prescribed.report.bound));
        if let (Some(planning), Some(Ok(report))) = (planning, report) {
            self.begin(occasion);
            self.conclude(planning, report);
        } else {
            self.search_from(Some(&prescribed.report), occasion);
        }
        true
    }
}
