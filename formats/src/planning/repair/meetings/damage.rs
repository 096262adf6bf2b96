//! What has become of each published meeting, and which meetings are on the waiting list.

use std::cell::OnceCell;
use std::cmp::Reverse;

use convene_heuristics::MeetingId;
use convene_heuristics::meetings::{Meeting, Placement, Problem, Schedule};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{conflicts, free_time};
use crate::event::subset::Subset;
use crate::planning::Clock;
use crate::{Event, Report};

/// A meeting's status relative to the earlier schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::planning::repair) enum Role {
    /// It has begun, or can still be held as it is.
    Kept,
    /// An attendee has marked its published time as unavailable.
    Marked,
    /// The files no longer allow it as it was published.
    Displaced,
    /// It is not in the earlier schedule, or it was unplaced there and its entry has changed since.
    New,
    /// The earlier schedule left it out, or it is a request that has not been granted.
    Waiting,
}

#[derive(Debug)]
pub(in crate::planning::repair) struct Damage {
    /// As much of the earlier schedule as is still legal.
    pub(super) kept: Schedule,
    pub(in crate::planning::repair) roles: Vec<Role>,
}

impl Damage {
    /// Classifies the meetings. Those that were `moved` at the desk count as published at their
    /// destinations.
    pub(in crate::planning::repair) fn assess(
        event: &Event,
        problem: &Problem,
        earlier: &Report,
        moved: &[(MeetingId, Placement)],
    ) -> Self {
        let mut kept = problem.published_schedule();
        for &(meeting, at) in moved.iter().filter(|it| problem.frozen(it.0).is_none()) {
            kept[meeting.index()] = Some(at);
        }
        let kept = still_legal(event, problem, earlier, kept);
        let role = |(index, meeting): (usize, &Meeting)| {
            let taken = meeting
                .home()
                .and_then(|at| problem.taken(MeetingId::new(index), at.slot));
            let has_marked = |person| {
                let marked = event.marked.get(&person).zip(taken.as_ref());
                marked.is_some_and(|(marked, taken)| marked.overlaps(taken))
            };
            match meeting.published {
                None if meeting.is_request() && moved.iter().all(|it| it.0.index() != index) => {
                    Role::Waiting
                }
                None => Role::New,
                Some(_) if kept[index].is_some() => Role::Kept,
                Some(_)
                    if meeting
                        .parties()
                        .chain(meeting.published_picks.iter().copied())
                        .any(has_marked) =>
                {
                    Role::Marked
                }
                Some(_) => Role::Displaced,
            }
        };
        let mut roles: Vec<_> = problem.meetings.iter().enumerate().map(role).collect();
        for unplaced in &earlier.unplaced {
            if let Some(meeting) = event.meetings.find(&unplaced.id)
                && roles[meeting.index()] == Role::New
                && moved.iter().all(|it| it.0 != meeting)
                && (unplaced.entry.as_ref()).is_none_or(|it| *it == event.entry_digest(meeting))
                && event.has_people(meeting, &unplaced.people)
            {
                roles[meeting.index()] = Role::Waiting;
            }
        }
        Self { kept, roles }
    }

    /// Puts back each meeting that has lost a picked attendee, if another candidate is free at its
    /// published time.
    pub(super) fn replace_picks(&mut self, problem: &Problem) {
        let slot = |it: MeetingId| {
            let meeting = &problem.meetings[it.index()];
            let at = meeting
                .home()
                .filter(|_| !meeting.choose.is_empty() && self.kept[it.index()].is_none())?;
            Some((it, meeting.slot.unwrap_or(at.slot)))
        };
        let lost: Vec<_> = (0..self.roles.len())
            .map(MeetingId::new)
            .filter_map(slot)
            .collect();
        if lost.is_empty() {
            return;
        }
        let mut pinned = problem.clone();
        for &(meeting, slot) in &lost {
            let wanted = &mut pinned.meetings[meeting.index()];
            (wanted.slot, wanted.value) = (Some(slot), None);
        }
        free_time::fill(&pinned, &mut self.kept, |meeting| {
            lost.binary_search_by_key(&meeting, |it| it.0).is_ok()
        });
    }

    /// For each meeting, whether to leave it out of the search: either it is on the waiting list,
    /// or it would not fit even if every meeting that has not begun gave way. Without those
    /// meetings the search can reach a complete schedule, and so can prove it optimal.
    pub(super) fn left_out_of_search(&self, problem: &Problem) -> Vec<bool> {
        let mut left_out: Vec<_> = self.kept[..self.roles.len()]
            .iter()
            .map(Option::is_none)
            .collect();
        let is_wanted =
            |it: MeetingId| left_out[it.index()] && self.roles[it.index()] != Role::Waiting;
        if (0..left_out.len()).map(MeetingId::new).any(is_wanted) {
            let mut alone = problem.clone();
            let subset = Subset::cut(&mut alone, |it| {
                is_wanted(it) || problem.frozen(it).is_some()
            });
            for meeting in free_time::fitting(&alone, &subset.narrow([problem, &alone], &self.kept))
            {
                left_out[subset.former()[meeting.index()].index()] = false;
            }
        }
        left_out
    }
}

/// The published schedule without the meetings that break a rule.
///
/// If several meetings break a rule together, one is removed. In order of precedence, it is the one
/// that was edited, the least important, the one in the most conflicts, or the latest.
fn still_legal(event: &Event, problem: &Problem, earlier: &Report, mut kept: Schedule) -> Schedule {
    let edited = OnceCell::new();
    loop {
        let conflicts = conflicts::of(problem, &kept);
        // Removing meetings that break a rule on their own cannot reveal further faults.
        let is_last_round = conflicts.iter().all(|culprits| culprits.len() == 1);
        let mut has_mended = false;
        let mut counts = FxHashMap::<_, usize>::default();
        for &meeting in conflicts.iter().filter(|it| it.len() > 1).flatten() {
            *counts.entry(meeting).or_default() += 1;
        }
        for mut culprits in conflicts {
            if culprits.iter().any(|it| kept[it.index()].is_none()) {
                continue;
            }
            culprits.retain(|&it| problem.frozen(it).is_none());
            let is_shared = culprits.len() > 1;
            let blame = |meeting: &MeetingId| {
                let edited = || edited.get_or_init(|| edited_since(event, problem, earlier));
                let wanted = &problem.meetings[meeting.index()];
                let importance = (
                    !wanted.is_request(),
                    wanted.value.unwrap_or(wanted.priority),
                );
                let slot = kept[meeting.index()].map(|at| at.slot);
                (
                    is_shared && edited().contains(meeting),
                    Reverse(importance),
                    counts.get(meeting),
                    slot,
                )
            };
            if let Some(meeting) = culprits.into_iter().max_by_key(blame) {
                (kept[meeting.index()], has_mended) = (None, true);
            }
        }
        if is_last_round {
            return kept;
        }
        if !has_mended {
            return (0..problem.meetings.len())
                .map(|it| problem.frozen(MeetingId::new(it)))
                .collect();
        }
    }
}

/// The published meetings whose people or length have changed.
fn edited_since(event: &Event, problem: &Problem, earlier: &Report) -> FxHashSet<MeetingId> {
    let clock = Clock::new(&event.timeline);
    let edited = earlier.meetings.iter().filter_map(|booking| {
        let (meeting, slot) = (event.meetings.find(&booking.id)?, clock.slot(booking)?);
        let is_as_long = problem.taken(meeting, slot)?.len() == clock.length(slot, booking);
        (!is_as_long || !event.has_people(meeting, &booking.people)).then_some(meeting)
    });
    edited.collect()
}
