//! Where each meeting may start, given only its duration, its `within`, its pin and the current
//! time.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Calendar;
use crate::meetings::Problem;
use crate::search::meetings::layout::durations::Durations;
use crate::search::meetings::{IdVec, Layout, Word};
use crate::{MeetingId, SlotId, SlotSet};

/// The possible starts of one meeting: a row of day masks in [`Starts`], limited to a range of
/// slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Window {
    /// The index that the mask of day 0 would have, with wrapping. Masks are stored only for the
    /// days in the range.
    row: u32,
    pub first: SlotId,
    /// The slot after the last start.
    pub end: SlotId,
}

pub(crate) type Windows = IdVec<MeetingId, Window>;

/// The masks of all windows. Meetings with the same duration, `within` and pin share a row.
pub(crate) struct Starts<W>(Vec<W>);

impl<W: Word> Starts<W> {
    pub(super) fn new(
        problem: &Problem,
        calendar: &Calendar,
        durations: &Durations,
    ) -> (Self, Windows) {
        let (mut masks, mut known) = (Vec::new(), FxHashMap::default());
        let everywhere = SlotSet::from_runs(Some(0..problem.slots.len() as u32));
        let windows = (0..)
            .map(MeetingId)
            .zip(&problem.meetings)
            .map(|(id, meeting)| {
                if problem.frozen(id).is_some() {
                    return Window::default();
                }
                let terms = (problem.within(meeting), meeting.duration, meeting.slot);
                *known.entry(terms).or_insert_with_key(|terms| {
                    let within = terms.0.as_ref().unwrap_or(&everywhere);
                    let pinned: Option<SlotSet> =
                        meeting.slot.map(|pin| [pin].into_iter().collect());
                    let fits = |start: &SlotId| {
                        let taken = start.0..start.0 + durations.length(id, *start);
                        !taken.is_empty() && within.covers(&taken)
                    };
                    let starts = (pinned.as_ref().unwrap_or(within).iter())
                        .skip_while(|&start| start < problem.now)
                        .take_while(|start| start.index() < problem.slots.len());
                    add_row(&mut masks, calendar, starts.filter(fits))
                })
            });
        let windows = windows.collect();
        (Self(masks), windows)
    }

    #[inline(always)]
    pub(crate) fn allows(&self, window: Window, calendar: &Calendar, start: SlotId) -> bool {
        (window.first..window.end).contains(&start) && {
            let (day, bit) = calendar.locate(start);
            self.0[window.row.wrapping_add(day) as usize].has(bit)
        }
    }

    #[inline(always)]
    pub(crate) fn on(&self, window: Window, calendar: &Calendar, day: u32) -> W {
        let Range { start, end } = *calendar.slots(day);
        if window.first.0 >= end || window.end.0 <= start {
            return W::ZERO;
        }
        let between =
            W::below(window.end.0 - start) & !W::below(window.first.0.saturating_sub(start));
        self.0[window.row.wrapping_add(day) as usize] & between
    }
}

fn add_row<W: Word>(
    masks: &mut Vec<W>,
    calendar: &Calendar,
    starts: impl Iterator<Item = SlotId>,
) -> Window {
    let mut window = Window::default();
    for start in starts {
        let (day, bit) = calendar.locate(start);
        if window.end == SlotId(0) {
            (window.row, window.first) = ((masks.len() as u32).wrapping_sub(day), start);
        }
        let position = window.row.wrapping_add(day) as usize;
        masks.resize(position + 1, W::ZERO);
        masks[position] |= W::ONE << bit;
        window.end = SlotId(start.0 + 1);
    }
    window
}

/// Narrows the windows on the assumption that every meeting but the requests is placed. A meeting
/// then starts after the earliest end of its predecessors, and ends before the latest start of its
/// successors.
///
/// A meeting keeps its window if narrowing would leave it no start, or if it is on a cycle of
/// `after`.
pub(super) fn narrow<W: Word>(layout: &Layout<W>) -> Windows {
    let mut windows = layout.windows.clone();
    let order = topological_order(layout);
    let end_from =
        |meeting, start: SlotId| SlotId(start.0 + layout.durations.length(meeting, start));
    let related = |meeting: MeetingId, side: usize| {
        let orders = layout.orders_of.of(meeting).iter();
        let others = orders.map(move |&order| layout.orders[order][side]);
        others.filter(move |&other| {
            other != meeting
                && layout.needs[other].is_movable
                && !layout.meeting(other).is_request()
        })
    };
    for &meeting in &order {
        let ends = related(meeting, 0).map(|earlier| end_from(earlier, windows[earlier].first));
        let earliest = ends.max().unwrap_or_default();
        let window = Window {
            first: windows[meeting].first.max(earliest),
            ..windows[meeting]
        };
        if let Some(first) = layout.available_starts(meeting, window).next() {
            windows[meeting].first = first;
        }
    }
    for &meeting in order.iter().rev() {
        let latest = related(meeting, 1)
            .map(|later| SlotId(windows[later].end.0 - 1))
            .min();
        let window = Window {
            end: windows[meeting].end.min(latest.unwrap_or(SlotId(u32::MAX))),
            ..windows[meeting]
        };
        let in_time =
            |&start: &SlotId| latest.is_none_or(|latest| end_from(meeting, start) <= latest);
        if let Some(last) = layout.available_starts(meeting, window).rfind(in_time) {
            windows[meeting].end = SlotId(last.0 + 1);
        }
    }
    windows
}

/// The movable meetings that are part of an `after`, sorted so that each comes after its
/// predecessors.
fn topological_order<W: Word>(layout: &Layout<W>) -> Vec<MeetingId> {
    let mut waits_for = IdVec::<MeetingId, u32>::filled(layout.needs.len(), 0);
    for &[_, later] in layout.orders.iter() {
        waits_for[later] += 1;
    }
    let is_first =
        |&meeting: &MeetingId| waits_for[meeting] == 0 && !layout.orders_of.of(meeting).is_empty();
    let mut sorted: Vec<_> = waits_for.ids().filter(is_first).collect();
    let mut next = 0;
    while let Some(&meeting) = sorted.get(next) {
        next += 1;
        for &order in layout.orders_of.of(meeting) {
            let later = layout.orders[order][1];
            if later != meeting {
                waits_for[later] -= 1;
                sorted.extend((waits_for[later] == 0).then_some(later));
            }
        }
    }
    sorted.retain(|&meeting| layout.needs[meeting].is_movable);
    sorted
}
