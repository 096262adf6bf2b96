//! The starts that are left to a meeting, as one obstacle after another rules some out.

use std::ops::Range;

use super::Obstacle;
use crate::{SlotId, SlotSet, Slots, Span};

pub(super) struct Starts<'a> {
    slots: &'a Slots,
    duration: Span,
    left: SlotSet,
    obstacles: Vec<Obstacle>,
}

impl<'a> Starts<'a> {
    pub(super) fn new(slots: &'a Slots, duration: Span) -> Self {
        Self {
            slots,
            duration,
            left: SlotSet::default().complement(slots.len()),
            obstacles: Vec::new(),
        }
    }

    /// A copy with the same starts and no obstacles, for trying out what else would rule them out.
    pub(super) fn fork(&self) -> Self {
        Self {
            left: self.left.clone(),
            obstacles: Vec::new(),
            ..*self
        }
    }

    pub(super) fn left(&self) -> &SlotSet {
        &self.left
    }

    /// The starts from which the meeting would run into a break or past the day.
    pub(super) fn too_long(&self) -> SlotSet {
        let too_long = |&start: &SlotId| self.slots.taken(start, self.duration).is_none();
        self.slots.ids().filter(too_long).collect()
    }

    /// The starts from which the meeting would take any of the `blocked` slots.
    pub(super) fn reaching(&self, blocked: &SlotSet) -> SlotSet {
        SlotSet::from_runs(blocked.runs().iter().map(|run| {
            let mut start = run.start;
            let mut earlier = run.start;
            while self.slots.follows_on(SlotId(earlier)) {
                earlier -= 1;
                match self.slots.taken(SlotId(earlier), self.duration) {
                    Some(taken) if taken.end <= run.start => break,
                    Some(_) => start = earlier,
                    None => {}
                }
            }
            start..run.end
        }))
    }

    /// Rules out `starts`. If any of them was still left, it records the `obstacle`, which is given
    /// those starts.
    pub(super) fn rule_out(
        &mut self,
        starts: &SlotSet,
        obstacle: impl FnOnce(SlotSet) -> Obstacle,
    ) {
        if starts.runs().iter().any(|run| self.left.overlaps(run)) {
            self.obstacles
                .push(obstacle(self.left.intersection(starts)));
            self.left = self.left.intersection(&starts.complement(self.slots.len()));
        }
    }

    pub(super) fn keep_clear_of(
        &mut self,
        blocked: &SlotSet,
        obstacle: impl FnOnce(SlotSet) -> Obstacle,
    ) {
        if !self.left.is_empty() {
            self.rule_out(&self.reaching(blocked), obstacle);
        }
    }

    /// Rules out each start for whose slots `fails` holds.
    pub(super) fn rule_out_if(
        &mut self,
        mut fails: impl FnMut(Range<u32>) -> bool,
        obstacle: impl FnOnce(SlotSet) -> Obstacle,
    ) {
        let fails = |&start: &SlotId| {
            self.slots
                .taken(start, self.duration)
                .is_some_and(&mut fails)
        };
        self.rule_out(&self.left.iter().filter(fails).collect(), obstacle);
    }

    pub(super) fn into_obstacles(mut self) -> Vec<Obstacle> {
        let first = self.left.iter().next();
        self.obstacles
            .extend(first.map(|slot| Obstacle::Fits { slot }));
        self.obstacles
    }
}
