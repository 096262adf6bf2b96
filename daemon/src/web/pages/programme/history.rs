//! What the latest versions of a programme have changed.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use convene_formats::{Change, ChangeKind, Report};
use jiff::Timestamp;

use crate::mutex::lock;
use crate::serve::{EventHandle, Published};

/// How many versions are looked back on. After a restart, each is read from the store.
const VERSIONS: usize = 20;

/// What one version did to the talks of the one before.
pub(super) struct Step {
    number: u32,
    pub(super) at: Timestamp,
    pub(super) changes: Vec<Change>,
}

/// The steps that have been worked out, newest first.
#[derive(Default)]
pub(super) struct History(Mutex<Vec<Arc<Step>>>);

impl History {
    /// The steps that led to `latest`, newest first, as far back as the event was public.
    pub(super) fn up_to(&self, latest: &Arc<Published>, event: &EventHandle) -> Vec<Arc<Step>> {
        let mut known = lock(&self.0);
        let (mut steps, mut later) = (Vec::new(), latest.clone());
        while steps.len() < VERSIONS && later.was_public {
            let (number, at) = (later.version.number, later.version.published_at);
            if let Some(same) = known
                .iter()
                .position(|it| (it.number, it.at) == (number, at))
            {
                steps.extend(known[same..].iter().take(VERSIONS - steps.len()).cloned());
                break;
            }
            let earlier = event.version(number - 1).ok();
            let Some(earlier) = earlier.filter(|it| later.continues(it)) else {
                break;
            };
            let changes = changes(&earlier.report.for_public(), &later.report.for_public());
            steps.push(Arc::new(Step {
                number,
                at,
                changes,
            }));
            later = earlier;
        }
        known.clone_from(&steps);
        steps
    }
}

/// The changes to whole talks, as opposed to who takes part in them.
fn changes(earlier: &Report, later: &Report) -> Vec<Change> {
    let [was_held, is_held] = [earlier, later].map(|report| {
        let ids = report
            .meetings
            .iter()
            .flat_map(|it| it.first_id.iter().chain([&it.id]));
        ids.collect::<HashSet<_>>()
    });
    let mut changes = later.changes_since(earlier);
    changes.retain(|it| match it.change {
        _ if later.is_groups() => false,
        ChangeKind::Added => !was_held.contains(&it.id),
        ChangeKind::Cancelled => !is_held.contains(&it.id),
        _ => true,
    });
    changes
}
