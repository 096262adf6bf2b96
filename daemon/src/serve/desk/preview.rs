//! Previews of proposals, which are kept in memory until one is applied.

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

/// The state that a preview was made in. The preview is valid only while this is unchanged.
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
    /// The draft that the proposal would lead to.
    pub(crate) draft: Draft,
    /// The changes that the proposal causes, without those that the current draft already has.
    pub(crate) effects: Vec<Change>,
}

impl Preview {
    pub(crate) fn revision(&self) -> u64 {
        self.precondition.revision
    }

    /// The edit that the proposal adds, if any.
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
    /// The latest valid preview of `proposal`. If a `digest` is given, the preview must have it.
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
            // As after any edit of the files, a repair after an upload starts from the published
            // schedule and not from the draft.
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
