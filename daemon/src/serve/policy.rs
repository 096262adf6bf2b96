//! What becomes of a settled draft. Nothing here does I/O or reads the clock.

use std::fmt;

use convene_formats::{Publish, Report, Timeline};
use convene_heuristics::SlotId;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::Published;

/// Cancelling fewer meetings than this is never taken for a truncated file.
const MASS_CANCELLATION: usize = 5;

/// How far an event has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// This slot is the first that has not begun. An undated event stays at its first.
    Before(SlotId),
    /// Its last slot has ended.
    Over,
}

impl Phase {
    pub(crate) fn of(timeline: &Timeline, now: Timestamp) -> Self {
        let now = timeline.on_event_clock(now);
        let next = timeline.first_from(now);
        let has_ended = |slot| timeline.end(slot).is_some_and(|end| end.timestamp() <= now);
        if timeline.slots().ids().rev().all(has_ended) {
            Self::Over
        } else {
            Self::Before(next)
        }
    }
}

/// When a dated event's last slot ends, on its own clock.
pub(super) fn end(timeline: &Timeline) -> Option<Timestamp> {
    let ends = timeline.slots().ids().filter_map(|slot| timeline.end(slot));
    ends.map(|end| end.timestamp()).max()
}

/// Whether what lies before `now` is fixed, as it is in all but two cases.
pub(super) fn past_binds(
    timeline: &Timeline,
    published: Option<&Published>,
    now: Timestamp,
) -> bool {
    match (Phase::of(timeline, now), published) {
        // Old data is being tried out.
        (Phase::Over, None) => false,
        // All that was published is past, and all the slots are ahead and new: it has new dates.
        (Phase::Before(first @ SlotId(0)), Some(published)) => {
            let last = published
                .report
                .bookings()
                .iter()
                .rev()
                .find_map(|it| it.start);
            let keeps_slots = (timeline.start(first).zip(published.ends))
                .is_some_and(|(start, end)| start.timestamp() < end);
            keeps_slots || last.is_some_and(|last| last.instant(&timeline.zone_or_local()) >= now)
        }
        _ => true,
    }
}

/// Why a draft waits for a person.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Hold {
    FirstVersion,
    Manual,
    MassCancellation,
    Replan,
    Rollback,
    Damage,
}

impl fmt::Display for Hold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::FirstVersion => "a person publishes the first version",
            Self::Manual => "the event has `publish: manual`",
            Self::MassCancellation => "it would cancel over a tenth of what is published",
            Self::Replan => "it is a fresh plan, which may move everything",
            Self::Rollback => "nothing has been edited since the rollback",
            Self::Damage => "the latest version or the availability in the store is damaged",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    /// What is published stays.
    Stand,
    Publish,
    Wait(Hold),
}

/// How a draft stands to the published version.
#[derive(Clone, Copy, Debug)]
pub(super) enum Difference {
    /// There is no such version.
    First,
    None,
    Some {
        cancelled: usize,
        published: usize,
    },
}

impl Difference {
    pub(super) fn between(published: Option<&Report>, draft: &Report) -> Self {
        match published {
            None => Self::First,
            Some(published) if draft.same_schedule(published) => Self::None,
            Some(_) => {
                let (cancelled, published) = draft.cancelled_share();
                Self::Some {
                    cancelled,
                    published,
                }
            }
        }
    }

    pub(super) fn is_mass_cancellation(self) -> bool {
        matches!(self, Self::Some { cancelled, published }
            if cancelled >= MASS_CANCELLATION && cancelled * 10 > published)
    }
}

/// Decides on a settled draft. `hold` is what earlier happenings ask, whatever the draft is like.
pub(super) fn decide(
    mode: Publish,
    phase: Phase,
    difference: Difference,
    hold: Option<Hold>,
) -> Decision {
    match (difference, hold) {
        (Difference::None, _) => Decision::Stand,
        (Difference::Some { .. }, _) if phase == Phase::Over => Decision::Stand,
        _ if difference.is_mass_cancellation() => Decision::Wait(Hold::MassCancellation),
        (_, Some(hold)) => Decision::Wait(hold),
        _ if mode == Publish::Manual => Decision::Wait(Hold::Manual),
        (Difference::First, _) if mode != Publish::Auto => Decision::Wait(Hold::FirstVersion),
        _ => Decision::Publish,
    }
}

#[cfg(test)]
mod tests {
    use Decision::{Stand, Wait};
    use Publish::{Auto, Manual, Repairs};

    use super::*;

    const AHEAD: Phase = Phase::Before(SlotId(0));

    fn cancelling(cancelled: usize, published: usize) -> Difference {
        Difference::Some {
            cancelled,
            published,
        }
    }

    #[test]
    fn each_mode_publishes_what_its_name_says() {
        for (mode, first, repair) in [
            (Auto, Decision::Publish, Decision::Publish),
            (Repairs, Wait(Hold::FirstVersion), Decision::Publish),
            (Manual, Wait(Hold::Manual), Wait(Hold::Manual)),
        ] {
            assert_eq!(decide(mode, AHEAD, Difference::First, None), first);
            assert_eq!(decide(mode, AHEAD, cancelling(0, 9), None), repair);
            assert_eq!(decide(mode, AHEAD, Difference::None, None), Stand);
        }
    }

    #[test]
    fn a_mass_cancellation_is_over_a_tenth_and_at_least_five() {
        for (cancelled, of, held) in [
            (4, 4, false),
            (5, 49, true),
            (5, 50, false),
            (11, 100, true),
        ] {
            let decision = decide(Auto, AHEAD, cancelling(cancelled, of), None);
            assert_eq!(
                decision == Wait(Hold::MassCancellation),
                held,
                "{cancelled} of {of}"
            );
        }
    }

    #[test]
    fn a_hold_outranks_the_mode() {
        for difference in [Difference::First, cancelling(0, 9)] {
            let decision = decide(Auto, AHEAD, difference, Some(Hold::Replan));
            assert_eq!(decision, Wait(Hold::Replan));
        }
    }

    #[test]
    fn the_schedule_of_an_event_that_is_over_stands() {
        assert_eq!(decide(Auto, Phase::Over, cancelling(1, 9), None), Stand);
    }
}
