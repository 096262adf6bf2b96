//! Showing what a proposal would do, and keeping that until it is applied.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use convene_formats::{Change, Planning, Report};

use super::{Prepared, Proposal, ProposalContext, Step};
use crate::mutex::lock;
use crate::serve::draft::adopted;
use crate::serve::policy::TimeState;
use crate::serve::{Digest, Draft, Entry, Refusal, Snapshot};

/// How many previews of one event are kept. Each holds a copy of the event and a schedule.
const KEPT: usize = 6;

/// All that must stay the same for a preview to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::serve) struct Precondition {
    pub(in crate::serve) revision: u64,
    published: Option<u32>,
    time_state: Option<TimeState>,
}

impl Precondition {
    pub(in crate::serve) fn of(snapshot: &Snapshot) -> Self {
        Self {
            revision: snapshot.revision,
            published: snapshot.published_number(),
            time_state: snapshot.time_state,
        }
    }
}

/// What a proposal would do.
pub(crate) struct Preview {
    proposal: Proposal,
    precondition: Precondition,
    pub(in crate::serve) prepared: Prepared,
    /// The draft that it would lead to.
    pub(crate) draft: Draft,
    /// How that differs from the draft as it is, leaving out what waits to be published already.
    pub(crate) effects: Vec<Change>,
}

impl Preview {
    pub(crate) fn revision(&self) -> u64 {
        self.precondition.revision
    }

    /// The edit that it makes, if it makes one.
    pub(crate) fn edit(&self) -> Option<&Entry> {
        match self.prepared.step {
            Step::Edits { number, .. } => self.prepared.next.edits.get(number),
            _ => None,
        }
    }
}

/// An event's latest previews, newest first.
#[derive(Default)]
pub(in crate::serve) struct Previews(Mutex<VecDeque<Arc<Preview>>>);

impl Previews {
    /// The latest preview of `proposal` that still holds, and has the `digest` if one is given.
    pub(in crate::serve) fn find(
        &self,
        proposal: &Proposal,
        precondition: Precondition,
        digest: Option<&Digest>,
    ) -> Option<Arc<Preview>> {
        let is_it = |it: &&Arc<Preview>| {
            (&it.proposal, it.precondition) == (proposal, precondition)
                && digest.is_none_or(|digest| digest == it.draft.digest())
        };
        self.all().iter().find(is_it).cloned()
    }

    pub(in crate::serve) fn clear(&self) {
        self.all().clear();
    }

    pub(in crate::serve) fn keep(&self, preview: Arc<Preview>) {
        let mut all = self.all();
        all.push_front(preview);
        all.truncate(KEPT);
    }

    fn all(&self) -> MutexGuard<'_, VecDeque<Arc<Preview>>> {
        lock(&self.0)
    }
}

impl ProposalContext<'_> {
    /// Works out what `proposal` would do. If that takes a search, it calls `search` with the
    /// problem and the schedule to start from.
    pub(in crate::serve) fn preview(
        &self,
        proposal: Proposal,
        search: impl FnOnce(Arc<Planning>, Option<&Report>) -> Result<Report, Refusal>,
    ) -> Result<Preview, Refusal> {
        let (snapshot, now) = (self.snapshot, self.now);
        let prepared = self.prepare(&proposal)?;
        let planning = Arc::new(prepared.next.planning(prepared.next.desk()?, now));
        let base = snapshot.base(now).ok().map(|(_, report)| report);
        let known = prepared.outcome.as_ref();
        let report = if let Some(report) = known.and_then(|it| adopted(&planning, it, 0).ok()) {
            report
        } else {
            // As for any edit to the files, what waits to be published is no place to start from.
            let goes_on = snapshot.published.is_none() || !matches!(prepared.step, Step::Write(..));
            search(planning.clone(), base.as_deref().filter(|_| goes_on))?
        };
        let published = snapshot.published.as_deref();
        let before = match prepared.step {
            Step::Rollback(_) | Step::Write(..) if published.is_some() => None,
            _ => base.filter(|it| published.is_none() || !it.changes.is_empty()),
        };
        Ok(Preview {
            precondition: Precondition::of(snapshot),
            effects: before.map_or_else(|| report.changes.clone(), |it| report.changes_since(&it)),
            draft: Draft::new(planning, report),
            proposal,
            prepared,
        })
    }
}
