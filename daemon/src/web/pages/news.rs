//! What the latest versions changed. Several are kept, because otherwise a version that changes
//! someone else's agenda would hide an earlier change to one's own.

use std::collections::BTreeMap;
use std::sync::Arc;

use convene_formats::Change;
use convene_formats::telling::Difference;
use jiff::Timestamp;

use crate::serve::{EventHandle, Published, Snapshot};

/// How many versions an attendee's page, and a meeting's, look back over.
pub(super) const VERSIONS: usize = 20;

/// What one version changed.
pub(super) struct VersionChanges {
    pub(super) version: u32,
    pub(super) at: Timestamp,
    /// The changes as the organiser sees them.
    pub(super) changes: Vec<Change>,
    /// The changes as attendees are told of them.
    pub(super) difference: Difference,
}

/// A cache of the latest versions' changes, so that each version is read from the store once.
#[derive(Default)]
pub(super) struct News(BTreeMap<u32, Arc<VersionChanges>>);

impl News {
    /// The changes of the latest versions, newest first. A version that cannot be read is left out,
    /// and the store reports it.
    pub(super) fn latest(
        &mut self,
        event: &EventHandle,
        snapshot: &Snapshot,
    ) -> Vec<Arc<VersionChanges>> {
        // The later version of one pair is the earlier of the next, so it is kept.
        let mut last: Option<Arc<Published>> = None;
        let steps = snapshot.versions.windows(2);
        let steps = steps.skip(snapshot.versions.len().saturating_sub(VERSIONS + 1));
        let changes = steps.filter_map(|step| {
            let (before, version) = (step[0].number, step[1].number);
            let read = || {
                let earlier = last.take().filter(|it| it.version.number == before);
                let earlier = earlier.or_else(|| event.version(before).ok())?;
                let later = last.insert(event.version(version).ok()?);
                let difference = Difference::new(&earlier.report, &later.report);
                Some(Arc::new(VersionChanges {
                    version,
                    at: step[1].published_at,
                    changes: later.report.changes.clone(),
                    difference,
                }))
            };
            Some((version, self.0.get(&version).cloned().or_else(read)?))
        });
        self.0 = changes.collect();
        self.0.values().rev().cloned().collect()
    }
}
