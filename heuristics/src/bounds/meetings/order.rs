//! Finds chains of `after` that do not fit in the time available.

use super::windows::{confining, placements};
use super::{Proof, Windows};
use crate::lists::Lists;
use crate::{Fact, MeetingId, SlotSet};

/// Gives each meeting its earliest possible end, in topological order, and fails if one has none.
pub(super) fn chains(windows: &Windows) -> Proof {
    let meetings = &windows.problem.meetings;
    if meetings.iter().all(|meeting| meeting.after.is_empty()) {
        return Ok(());
    }
    let links = (meetings.iter().enumerate())
        .flat_map(|(index, it)| it.after.iter().map(move |first| (first.index(), index)));
    let followers = Lists::new(meetings.len(), links);
    let mut waits_for: Vec<_> = meetings.iter().map(|meeting| meeting.after.len()).collect();
    let mut ready: Vec<_> = (0..meetings.len())
        .filter(|&it| waits_for[it] == 0)
        .collect();
    let mut ends = vec![0; meetings.len()];
    while let Some(index) = ready.pop() {
        let meeting = MeetingId::new(index);
        if windows.is_due(meeting) {
            let from = latest(windows, &ends, meeting).map_or(0, |it| ends[it.index()]);
            match earliest_end(windows, meeting, windows.of(meeting), from) {
                Some(end) => ends[index] = end,
                None => return Err(chain(windows, &ends, meeting)),
            }
        }
        for &follower in followers.of(index) {
            waits_for[follower] -= 1;
            ready.extend((waits_for[follower] == 0).then_some(follower));
        }
    }
    Ok(())
}

/// The predecessor of a meeting that ends last, ignoring frozen ones.
fn latest(windows: &Windows, ends: &[u32], meeting: MeetingId) -> Option<MeetingId> {
    let after = windows.problem.meetings[meeting.index()].after.iter();
    after
        .copied()
        .filter(|it| ends[it.index()] > 0)
        .max_by_key(|it| ends[it.index()])
}

fn earliest_end(
    windows: &Windows,
    meeting: MeetingId,
    open: &[std::ops::Range<u32>],
    from: u32,
) -> Option<u32> {
    let duration = windows.problem.meetings[meeting.index()].duration;
    open.iter().find_map(|run| {
        let run = run.start.max(from)..run.end;
        let mut taken = placements(&windows.problem.slots, duration, std::slice::from_ref(&run));
        taken.next().map(|taken| taken.end)
    })
}

/// Collects the facts of the proof. It walks back from the meeting that has no start, for as long
/// as a predecessor is what makes each meeting late.
fn chain(windows: &Windows, ends: &[u32], mut meeting: MeetingId) -> Vec<Fact> {
    let mut facts = Vec::new();
    let mut not_before = u32::MAX;
    loop {
        let is_late = |open: &[_], from| {
            earliest_end(windows, meeting, open, from).is_none_or(|end| end >= not_before)
        };
        let after = latest(windows, ends, meeting).filter(|_| !is_late(windows.of(meeting), 0));
        let from = after.map_or(0, |it| ends[it.index()]);
        facts.extend(confining(windows.problem, meeting, |open: &SlotSet| {
            is_late(open.runs(), from)
        }));
        let Some(after) = after else {
            return facts;
        };
        facts.push(Fact::After { meeting, after });
        (meeting, not_before) = (after, from);
    }
}
