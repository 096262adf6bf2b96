//! Gathers what the policy needs to know of a draft.

use std::collections::HashSet;

use convene_formats::Event;

use super::Planner;
use crate::serve::policy::{Alarm, Case, Concerns, Difference, Intent};
use crate::serve::roster::Roster;
use crate::serve::{Draft, Published};

impl Planner {
    pub(super) fn case(&self, draft: &Draft) -> Case {
        let difference = match &self.view.published {
            None => Difference::First(Concerns {
                loses_marks: self.loses_marks(draft.event(), &self.bookkeeping.people),
                ..Concerns::default()
            }),
            Some(published) if draft.report.same_schedule(&published.report) => Difference::None,
            Some(published) => Difference::Some(self.concerns(draft, published)),
        };
        Case {
            mode: draft.event().publish,
            phase: self.time_state.phase,
            difference,
            intent: self.intent(),
            is_damaged: self.damaged,
        }
    }

    pub(super) fn intent(&self) -> Option<Intent> {
        let files = self.view.fingerprint();
        let is_rolled_back = self
            .rolled_back
            .as_ref()
            .is_some_and(|it| it.is_same(&files));
        (self.is_replanning.then_some(Intent::Replan))
            .or(is_rolled_back.then_some(Intent::Rollback))
    }

    fn concerns(&self, draft: &Draft, published: &Published) -> Concerns {
        let impact = draft.planning.impact(&draft.report);
        Concerns {
            is_other_event: self.view.is_other_event,
            loses_marks: self.loses_marks(draft.event(), &published.people),
            alarm: Alarm::of(
                &impact,
                &self.view.fingerprint(),
                self.bookkeeping.alarm.as_ref(),
            ),
            has_bystanders: impact.bystanders > 0,
        }
    }

    /// Whether someone with marks or a link has left while a new name has come. Someone whose row
    /// is still there, and only filtered out, cannot have been renamed.
    fn loses_marks(&self, event: &Event, before: &Roster) -> bool {
        // Case is ignored, because marks and links keep the spelling that a name had when they were
        // made.
        let leavers = before.leavers(event).filter(|it| !event.filters_out(it));
        let leavers: HashSet<_> = leavers.map(str::to_lowercase).collect();
        let mut holders = self.view.marks.names().chain(self.view.links.names());
        !leavers.is_empty()
            && holders.any(|name| leavers.contains(&name.to_lowercase()))
            && before.newcomers(event).contains(&true)
    }
}
