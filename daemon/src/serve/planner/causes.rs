//! What has happened since the last version. The next version gives it as its reason.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

/// The most files or people that are named. The rest are counted.
const NAMED: usize = 5;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Causes {
    /// The files that were edited.
    pub(super) files: BTreeSet<String>,
    /// The people whose marks changed.
    pub(super) people: BTreeSet<String>,
    /// What was done at the desk, in words.
    pub(super) desk: Vec<String>,
    /// Whether the inputs changed while the daemon was not running.
    pub(super) unseen: bool,
}

impl Causes {
    /// The reason for a version, such as `an edit to meetings.csv; the marks of Ana and Ben`.
    pub(super) fn in_words(&self, is_replan: bool) -> Option<String> {
        let parts = [
            list(&self.files).map(|files| format!("an edit to {files}")),
            list(&self.people).map(|people| format!("the marks of {people}")),
            list(&self.desk).map(|edits| format!("work at the desk: {edits}")),
            self.unseen.then(|| "changes from before a restart".into()),
            is_replan.then(|| "a replan".into()),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }
}

fn list<'a>(names: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let mut names = names.into_iter();
    let mut shown: Vec<_> = names.by_ref().take(NAMED).cloned().collect();
    if let more @ 1.. = names.count() {
        shown.push(format!("{more} more"));
    }
    match shown.split_last()? {
        (only, []) => Some(only.clone()),
        (last, most) => Some(format!("{} and {last}", most.join(", "))),
    }
}
