//! Hall's condition: finds a set of meetings that need more room than their slots have.
//!
//! It matches each slot of a meeting's length to a slot of its window. When the matching cannot be
//! extended, the slots that the failed search reached are full of meetings that can go nowhere
//! else.

use super::{Budget, Windows};
use crate::{MeetingId, SlotId, SlotSet};

/// A violation of Hall's condition: `meetings` can lie only in `slots`, which have less `room` than
/// the meetings need.
pub(super) struct Shortage {
    pub(super) meetings: Vec<MeetingId>,
    pub(super) slots: SlotSet,
    pub(super) needs: u64,
    pub(super) room: u64,
}

/// A bipartite matcher that reuses its memory from one matching to the next.
pub(super) struct Matcher<'a> {
    windows: &'a Windows<'a>,
    budget: &'a Budget,
    holds: Vec<Vec<MeetingId>>,
    filled: Vec<usize>,
    /// For each slot that the search has reached: the meeting that would move into it, and the slot
    /// that the meeting would leave.
    came_by: Vec<Option<(MeetingId, Option<usize>)>>,
    reached: Vec<usize>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(windows: &'a Windows, budget: &'a Budget) -> Self {
        let slots = windows.problem.slots.len();
        Self {
            windows,
            budget,
            holds: vec![Vec::new(); slots],
            filled: Vec::new(),
            came_by: vec![None; slots],
            reached: Vec::new(),
        }
    }

    /// Looks for a shortage among `meetings`, where `room` says how many meetings each slot holds.
    pub(super) fn shortage(
        &mut self,
        meetings: &[MeetingId],
        room: impl Fn(usize) -> usize,
    ) -> Option<Shortage> {
        for slot in self.filled.drain(..) {
            self.holds[slot].clear();
        }
        let mut last = 0;
        for &meeting in meetings {
            for _ in 0..self.windows.length(meeting).0 {
                if let Some(slot) = self.vacancy(meeting, last, &room) {
                    self.fill(slot, meeting);
                    last = slot;
                } else if !self.make_room(meeting, &room) {
                    let reached = self.reached.iter().map(|&slot| SlotId::new(slot)).collect();
                    // Prefer a shortage that has all the meetings, since it is the simplest to
                    // explain.
                    return (self.confined(meetings, self.windows.union(meetings), &room))
                        .or_else(|| self.confined(meetings, reached, &room));
                }
            }
        }
        None
    }

    /// Finds a slot with room in a meeting's window. It starts after the slot `last` and wraps
    /// around, which spreads the load.
    fn vacancy(
        &self,
        meeting: MeetingId,
        last: usize,
        room: impl Fn(usize) -> usize,
    ) -> Option<usize> {
        let runs = self
            .windows
            .of(meeting)
            .iter()
            .map(|run| (run.start as usize, run.end as usize));
        let later = runs
            .clone()
            .flat_map(|(start, end)| start.max(last + 1)..end);
        let earlier = runs.flat_map(|(start, end)| start..end.min(last + 1));
        (later.chain(earlier).take_while(|_| self.budget.afford(1)))
            .find(|&slot| self.holds[slot].len() < room(slot))
    }

    fn fill(&mut self, slot: usize, meeting: MeetingId) {
        self.holds[slot].push(meeting);
        self.filled.push(slot);
    }

    /// Searches breadth first for an augmenting path, and applies it. Returns whether there was
    /// one.
    fn make_room(&mut self, meeting: MeetingId, room: impl Fn(usize) -> usize) -> bool {
        for slot in self.reached.drain(..) {
            self.came_by[slot] = None;
        }
        let mut vacant = self.reach(meeting, None, &room);
        let (mut next, mut held) = (0, 0);
        while vacant.is_none() && next < self.reached.len() {
            let slot = self.reached[next];
            if let Some(&other) = self.holds[slot].get(held) {
                vacant = self.reach(other, Some(slot), &room);
                held += 1;
            } else {
                (next, held) = (next + 1, 0);
            }
        }
        let found = vacant.is_some();
        while let Some((to, (mover, from))) = vacant.and_then(|to| Some((to, self.came_by[to]?))) {
            self.fill(to, mover);
            if let Some(holds) = from.map(|from| &mut self.holds[from])
                && let Some(position) = holds.iter().position(|&it| it == mover)
            {
                holds.swap_remove(position);
            }
            vacant = from;
        }
        found
    }

    fn reach(
        &mut self,
        mover: MeetingId,
        from: Option<usize>,
        room: impl Fn(usize) -> usize,
    ) -> Option<usize> {
        let slots = self.windows.of(mover).iter().cloned().flatten();
        for slot in slots
            .map(|slot| slot as usize)
            .take_while(|_| self.budget.afford(1))
        {
            if self.came_by[slot].is_none() {
                self.came_by[slot] = Some((mover, from));
                self.reached.push(slot);
                if self.holds[slot].len() < room(slot) {
                    return Some(slot);
                }
            }
        }
        None
    }

    /// The shortage of the meetings that are confined to `slots`, if there is one. It counts from
    /// scratch, so a search that ran out of budget cannot lead to a false proof.
    fn confined(
        &self,
        meetings: &[MeetingId],
        slots: SlotSet,
        room: impl Fn(usize) -> usize,
    ) -> Option<Shortage> {
        let inside = |&it: &MeetingId| self.windows.of(it).iter().all(|run| slots.covers(run));
        let meetings: Vec<_> = meetings.iter().copied().filter(inside).collect();
        let needs = meetings
            .iter()
            .map(|&it| u64::from(self.windows.length(it).0))
            .sum();
        let mut rooms = slots.iter().map(|slot| room(slot.index()) as u64);
        let room = rooms.try_fold(0, |sum, room| Some(sum + room).filter(|&sum| sum < needs));
        drop(rooms);
        let room = room.filter(|&room| room < needs)?;
        Some(Shortage {
            meetings,
            slots,
            needs,
            room,
        })
    }
}
