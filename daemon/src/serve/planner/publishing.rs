//! Publishing drafts as versions.

use std::sync::Arc;

use convene_formats::{CalendarHistory, Mail, Report};
use convene_heuristics::{Problem, Term};
use tracing::info;

use super::Planner;
use super::causes::Causes;
use crate::serve::policy::{self, Decision, Difference, Phase};
use crate::serve::published::Body;
use crate::serve::roster::Roster;
use crate::serve::store::{Cause, Channel, StoreError, Tally, Version};
use crate::serve::{Draft, Hold, Published, Quality, Refusal, Seen};

impl Planner {
    /// Publishes or holds a settled draft as the policy decides, then stores and shows the outcome.
    pub(super) fn settle(&mut self) {
        let Some(draft) = self.view.draft.clone() else {
            return;
        };
        self.due = None;
        let case = self.case(&draft);
        let decision = case.decide();
        match case.difference {
            // A replan's changes are not caused by the files, so they neither raise nor clear an
            // alarm.
            _ if self.is_replanning => {
                let published = self.view.published.as_ref();
                let before = published.and_then(|it| draft.planning.adopt(&it.report).ok());
                self.view.before_replan = before.as_ref().map(Quality::of);
            }
            Difference::Some(concerns) => self.remember(concerns.alarm),
            Difference::First(concerns) if concerns.loses_marks => {}
            Difference::First(_) => self.remember_people(Roster::of(draft.event())),
            Difference::None => {
                self.causes = Causes::default();
                self.remember(None);
                self.follow_renames(draft.event());
            }
        }
        match decision {
            Decision::Stand => self.rest(None),
            Decision::Wait(hold) => self.rest(Some(hold)),
            Decision::Publish => {
                if let Ok(published) =
                    self.release(&draft, Report::clone(&draft.report), Cause::Automatic)
                {
                    self.settle_on(&published);
                } else {
                    // The store has reported the failure, and publishing is retried later.
                    self.store();
                    self.show();
                }
            }
        }
    }

    fn rest(&mut self, waiting: Option<Hold>) {
        if let Some(hold) = waiting.filter(|_| waiting != self.view.waiting) {
            info!(event = %self.handle.id, "the draft waits to be published: {hold}");
        }
        self.view.waiting = waiting;
        if self.store() {
            self.handle.dir.caught_up();
        }
        self.show();
    }

    /// Publishes the current draft. A running search is stopped, because after publishing no
    /// meeting may move without a cause.
    pub(super) fn publish_by_hand(&mut self, seen: &Seen) -> Result<u32, Refusal> {
        self.catch_up();
        let draft = self.open_draft()?;
        if let Some(seen) = seen.revision.filter(|&seen| seen != self.view.revision) {
            return Err(Refusal::conflict(format_args!(
                "the event has changed since revision {seen}: look at the draft again"
            )));
        }
        if seen
            .digest
            .as_ref()
            .is_some_and(|seen| seen != draft.digest())
        {
            return Err(Refusal::conflict(
                "the draft has changed since you looked: look at it again",
            ));
        }
        let published = self.release(&draft, Report::clone(&draft.report), Cause::Manual)?;
        self.remember_dropped_replan(None);
        self.settle_on(&published);
        Ok(published.version.number)
    }

    pub(super) fn roll_back(&mut self, earlier: &Published) -> Result<u32, Refusal> {
        let draft = self.open_draft()?;
        let restores = earlier.version.number;
        let report = self.view.restored(earlier, self.clock.now())?;
        let published = self.release(&draft, report, Cause::Rollback { restores })?;
        self.settle_on(&published);
        Ok(published.version.number)
    }

    /// Whether the event is over and has a published schedule, which can then no longer change.
    pub(super) fn is_closed(&self) -> bool {
        self.time_state.phase == Phase::Over && self.view.published.is_some()
    }

    /// The draft, if a person may act on it.
    pub(super) fn open_draft(&self) -> Result<Arc<Draft>, Refusal> {
        self.view.require_open()?;
        self.view.draft().cloned()
    }

    /// Makes the published version the draft again, because every later change has been undone.
    pub(super) fn return_to(&mut self, published: &Published) {
        (self.causes, self.due) = (Causes::default(), None);
        self.remember(None);
        self.settle_on(published);
    }

    /// Makes the version that was just published the settled draft.
    fn settle_on(&mut self, published: &Published) {
        let bound = self.view.loaded.as_ref().map_or(0, |loaded| {
            bound_once_published(published, &loaded.event.problem)
        });
        if self.adopt(&published.report, bound) {
            // The version is shown before the exports are written, so that attendees see it sooner.
            // It is shown as searching, because a script that waits for `settled` expects the
            // exports.
            self.view.waiting = None;
            self.show_as(true);
            self.rest(None);
        }
    }

    /// Stores `report` as the next version. Readers see it only after it is on the disk.
    fn release(
        &mut self,
        draft: &Draft,
        report: Report,
        cause: Cause,
    ) -> Result<Arc<Published>, StoreError> {
        self.restore_lost_files();
        let (event, previous) = (draft.event(), self.view.published.clone());
        let is_rollback = matches!(cause, Cause::Rollback { .. });
        let has_news =
            event.mail == Mail::Changes && previous.is_some() && !self.view.is_other_event;
        let channels = self.channels.iter().copied();
        let announced_by = channels.filter(|&it| it != Channel::Mail || has_news);
        let version = Version {
            number: self.archive.next_number(),
            published_at: self.clock.now(),
            cause,
            reason: (previous.is_some() && !is_rollback)
                .then(|| self.causes.in_words(self.is_replanning))
                .flatten(),
            status: report.status,
            cost: report.cost,
            changes: report.changes.len(),
            tally: Some(Tally::of(&report, &report.changes)),
            announced_by: announced_by.collect(),
        };
        let (mut calendar, calendar_id) = match &previous {
            None => (
                CalendarHistory::default(),
                self.view.first_calendar_id.clone(),
            ),
            // A new event gets a new calendar id, so that its meetings do not overwrite the old
            // event's in attendees' calendars.
            Some(it) if self.view.is_other_event => {
                let id = self.begin_replacement(event, &it.people)?;
                (CalendarHistory::default(), Some(id))
            }
            Some(it) => (it.calendar_after(&report), it.calendar_id.clone()),
        };
        calendar.follow_renames(event);
        let body = Body {
            inputs: self.inputs.bytes.clone(),
            meaning: self.inputs.meaning.clone(),
            ends: policy::end(&event.timeline),
            files: Some(self.view.fingerprint()),
            calendar,
            calendar_id,
            result: report,
            people: Some(Roster::of(event)),
            public: event.public,
        };
        self.archive
            .append(&self.handle.dir, version.clone(), &body)?;

        let (id, changes) = (&self.handle.id, version.changes);
        info!(event = %id, version = version.number, changes, "published {cause}");
        self.handle.counters.count_changes(&body.result.changes);
        let published = Arc::new(Published::new(version, body));
        self.view.published = Some(published.clone());
        self.view.versions = self.archive.versions().clone();
        self.view.waiting = None;
        (self.damaged, self.is_replanning, self.due) = (false, false, None);
        self.rolled_back = is_rollback.then(|| self.view.fingerprint());
        self.causes = Causes::default();
        self.remember(None);
        self.remember_people(Roster::default());
        if std::mem::take(&mut self.view.is_other_event) {
            self.finish_replacement();
        }
        self.follow_renames(event);
        Ok(published)
    }
}

/// A lower bound for the problem in which moves are counted from `published`.
///
/// By the triangle inequality, moving from the previous version to any schedule costs no more than
/// moving there by way of this one. So the version's bound falls by at most the cost of its own
/// moves. The inequality fails if the version leaves meetings out, or if a change of place costs
/// more than moving away and back.
fn bound_once_published(published: &Published, problem: &Problem) -> u64 {
    let report = &published.report;
    let has_no_shortcut = match problem {
        Problem::Meetings(problem) => problem.weights.moved_place <= 2 * problem.weights.moved,
        Problem::Groups(_) => true,
    };
    if published.version.number == 1 || (report.is_complete() && has_no_shortcut) {
        let moves = [Term::Moved, Term::MovedPlace].map(|term| report.costs.get(term.key()));
        report
            .bound
            .saturating_sub(moves.into_iter().flatten().sum())
    } else {
        0
    }
}
