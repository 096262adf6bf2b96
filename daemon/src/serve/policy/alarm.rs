//! Detects a draft that changes so much that a damaged file is the likely cause.

use std::collections::HashSet;

use convene_formats::Impact;
use serde::{Deserialize, Serialize};

use super::Hold;
use crate::serve::digest::Fingerprint;

/// Each alarm, with its two thresholds. It is raised by at least the first number of changes, if
/// they also exceed one in the second number of the bookings still to come.
const THRESHOLDS: [(Hold, usize, usize); 2] =
    [(Hold::MassCancellation, 5, 10), (Hold::MassMove, 10, 4)];

/// A mass cancellation or a mass move. It is stored, because the count of changes falls as meetings
/// pass, and that alone must not release the draft.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::serve) struct Alarm {
    pub(super) hold: Hold,
    /// The files in which the alarm was last found.
    files: Fingerprint,
    /// The meetings or seats that raised it.
    changes: Vec<String>,
}

impl Alarm {
    /// The alarm that a draft raises, or the `earlier` one if its cause is still there.
    pub(in crate::serve) fn of(
        impact: &Impact,
        files: &Fingerprint,
        earlier: Option<&Self>,
    ) -> Option<Self> {
        THRESHOLDS.into_iter().find_map(|(hold, least, share)| {
            let own = if hold == Hold::MassMove {
                &impact.moved
            } else {
                &impact.cancelled
            };
            let changes = if own.len() >= least && own.len() * share > impact.to_come.len() {
                own
            } else {
                &earlier
                    .filter(|it| it.hold == hold && it.lasts(impact, files))?
                    .changes
            };
            Some(Self {
                hold,
                files: files.clone(),
                changes: changes.clone(),
            })
        })
    }

    /// Whether the alarm still applies. With unchanged files, it ends only once some of its changes
    /// are reverted and none remains. After an edit, one reverted change is enough: someone is
    /// fixing the cause, so the rest is judged against the thresholds again.
    fn lasts(&self, impact: &Impact, files: &Fingerprint) -> bool {
        let changed: HashSet<_> = impact.cancelled.iter().chain(&impact.moved).collect();
        let ahead = self
            .changes
            .iter()
            .filter(|it| impact.to_come.contains(*it));
        let (left, mended): (Vec<_>, Vec<_>) = ahead.partition(|it| changed.contains(it));
        if self.files.is_same(files) {
            !left.is_empty() || mended.is_empty()
        } else {
            !left.is_empty() && mended.is_empty()
        }
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::serve::Digest;

    fn keys<T: FromIterator<String>>(numbers: Range<u32>) -> T {
        numbers.map(|it| it.to_string()).collect()
    }

    fn impact(to_come: Range<u32>, cancelled: Range<u32>, moved: Range<u32>) -> Impact {
        let mut impact = Impact::default();
        (impact.to_come, impact.cancelled, impact.moved) =
            (keys(to_come), keys(cancelled), keys(moved));
        impact
    }

    fn files(name: &str) -> Fingerprint {
        Fingerprint::new(Digest::of([name]), Digest::of([name]))
    }

    #[test]
    fn an_alarm_needs_both_a_count_and_a_share() {
        let (cancelling, moving) = (Some(Hold::MassCancellation), Some(Hold::MassMove));
        for (of, cancelled, moved, expected) in [
            (4, 4, 0, None),
            (49, 5, 0, cancelling),
            (50, 5, 0, None),
            (9, 0, 9, None),
            (39, 0, 10, moving),
            (40, 0, 10, None),
            (20, 5, 10, cancelling),
        ] {
            let alarm = Alarm::of(&impact(0..of, 0..cancelled, 0..moved), &files("a"), None);
            assert_eq!(
                alarm.map(|it| it.hold),
                expected,
                "{cancelled} and {moved} of {of}"
            );
        }
    }

    #[test]
    fn an_alarm_outlasts_its_threshold_but_not_its_cause() {
        let raised = Alarm::of(&impact(0..9, 0..6, 0..0), &files("cut"), None);
        let lasts = |impact, name| Alarm::of(&impact, &files(name), raised.as_ref()).is_some();
        assert!(lasts(impact(4..9, 4..6, 0..0), "cut"));
        assert!(lasts(impact(4..9, 4..6, 0..0), "cut, and edited elsewhere"));
        assert!(!lasts(impact(4..9, 5..6, 0..0), "mended"));
        assert!(lasts(impact(6..9, 0..0, 0..0), "cut"));
        assert!(!lasts(impact(6..9, 0..0, 0..0), "mended too late"));
    }
}
