//! What the latest versions changed. One version alone would not do: a change to someone else's
//! agenda would hide the change to one's own.

use std::collections::BTreeMap;
use std::sync::Arc;

use convene_formats::Report;
use jiff::Timestamp;

use crate::serve::{EventHandle, Snapshot};

/// How many versions an attendee's page, and a meeting's, look back over.
pub(super) const VERSIONS: usize = 20;

/// One version's changes, in a report that holds little else.
pub(super) struct Bulletin {
    pub(super) version: u32,
    pub(super) at: Timestamp,
    pub(super) report: Report,
}

/// The latest bulletins by version, so that each version is read from the store once.
#[derive(Default)]
pub(super) struct News(BTreeMap<u32, Arc<Bulletin>>);

impl News {
    /// The latest first. A version that cannot be read is left out; the store reports it.
    pub(super) fn latest(
        &mut self,
        event: &EventHandle,
        snapshot: &Snapshot,
    ) -> Vec<Arc<Bulletin>> {
        let versions = snapshot.versions.iter().rev().take(VERSIONS);
        let bulletins = versions.filter(|it| it.changes > 0).filter_map(|version| {
            let read = || {
                let whole = &event.version(version.number).ok()?.report;
                let mut report = Report::default();
                report.totals = whole.totals;
                report.changes.clone_from(&whole.changes);
                let (version, at) = (version.number, version.published_at);
                Some(Arc::new(Bulletin {
                    version,
                    at,
                    report,
                }))
            };
            let known = self.0.get(&version.number).cloned();
            Some((version.number, known.or_else(read)?))
        });
        self.0 = bulletins.collect();
        self.0.values().rev().cloned().collect()
    }
}
