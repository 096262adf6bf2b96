//! How far an event has got, and which part of its schedule is therefore frozen.

use convene_formats::{Event, Timeline};
use convene_heuristics::SlotId;
use jiff::Timestamp;

use crate::serve::Published;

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
pub(in crate::serve) fn end(timeline: &Timeline) -> Option<Timestamp> {
    let ends = timeline.slots().ids().filter_map(|slot| timeline.end(slot));
    ends.map(|end| end.timestamp()).max()
}

/// Whether the slots before `now` are frozen. They are, except in two cases.
pub(in crate::serve) fn is_past_frozen(
    timeline: &Timeline,
    published: Option<&Published>,
    now: Timestamp,
) -> bool {
    match (Phase::of(timeline, now), published) {
        // The event ended without a version, so someone is trying out old data.
        (Phase::Over, None) => false,
        // The past is not frozen if the event has moved to new dates: all published bookings are
        // past, and the first slot starts after the published event's end.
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

/// Everything in a draft's problem that depends on the clock. The problem is unchanged while this
/// is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::serve) struct TimeState {
    pub(in crate::serve) phase: Phase,
    /// The first slot that is far enough ahead to give the event's notice.
    first_open: SlotId,
    /// How many published bookings have begun. They are counted apart from the slots, because a
    /// mistyped date may have removed their slots from the event.
    begun: usize,
}

impl TimeState {
    /// The state of an event that lies far ahead, or has no dates.
    pub(in crate::serve) const EARLY: Self = Self {
        phase: Phase::Before(SlotId(0)),
        first_open: SlotId(0),
        begun: 0,
    };

    pub(in crate::serve) fn of(
        event: &Event,
        published: Option<&Published>,
        now: Timestamp,
    ) -> Self {
        let phase = Phase::of(&event.timeline, now);
        let Some(published) = published else {
            return Self {
                phase,
                ..Self::EARLY
            };
        };
        let (bookings, zone) = (published.report.bookings(), event.timeline.zone_or_local());
        Self {
            phase,
            first_open: event.first_open(now),
            begun: bookings
                .partition_point(|it| it.start.is_some_and(|it| it.instant(&zone) < now)),
        }
    }
}
