//! Loading a schedule into the search, and leaving out whatever is illegal in it.

use std::cmp::Reverse;

use super::{ClassId, Phase, ResourceId, Rng, Timetabling, Word};
use crate::meetings::{Candidates, Placement, Schedule};
use crate::{MeetingId, PersonId, SlotId};

impl<W: Word> Timetabling<'_, W> {
    /// Replaces the current schedule with the legal part of `schedule`.
    pub(super) fn load(&mut self, schedule: &Schedule, rng: &mut Rng) {
        let layout = self.state.layout;
        let candidates = Candidates::new(layout.problem);
        let class = |at: Placement| layout.classes.of(at.place).unwrap_or(ClassId::NO_PLACE);
        let wanted = |meeting: MeetingId| {
            let at = schedule
                .get(meeting.index())?
                .filter(|at| at.slot.index() < layout.problem.slots.len())?;
            Some((at.slot, class(at)))
        };
        let mut differing = layout.movable.clone();
        differing.retain(|&meeting| {
            let spot = self.state.spots[meeting];
            let is_seated =
                |it: &PersonId| self.state.attendees(meeting).contains(&ResourceId(it.0));
            spot.is_placed().then_some((spot.start, spot.class)) != wanted(meeting)
                || layout.needs[meeting].has_picks()
                    && !candidates.picked(schedule, meeting).iter().all(is_seated)
        });
        for &meeting in &differing {
            self.leave_out(meeting);
        }
        self.make_legal(rng);
        // Meetings that can keep their place and their picks go first, so that others do not take
        // those from them.
        differing.sort_by_cached_key(|&meeting| {
            let keeps_place = wanted(meeting).is_some_and(|(start, class)| {
                let is_lost = self.rules.published.start(meeting) == Some(start)
                    && self.rules.published.class_at(meeting, start).is_none();
                layout.classes.choice(meeting).allows(class)
                    && !is_lost
                    && (!layout.needs[meeting].has_picks()
                        || self.keeps_its_picks(
                            meeting,
                            start,
                            &candidates.picked(schedule, meeting),
                        ))
            });
            (Reverse(layout.importance(meeting)), !keeps_place)
        });
        for meeting in differing {
            if let Some((start, class)) = wanted(meeting)
                && self
                    .builder(rng)
                    .place(meeting, start, class, &candidates.picked(schedule, meeting))
                    .is_some()
                && self.price_in_full().is_some()
            {
                self.make();
            }
        }
    }

    /// Whether those `picked` fill a meeting's seats, and are available from `start`.
    fn keeps_its_picks(&self, meeting: MeetingId, start: SlotId, picked: &[PersonId]) -> bool {
        let layout = self.state.layout;
        let (day, bit) = layout.calendar.locate(start);
        let picked: Vec<_> = picked.iter().map(|it| ResourceId(it.0)).collect();
        picked.len() == layout.seats.picked(meeting).count()
            && layout
                .avoiding(
                    meeting,
                    day,
                    W::ONE << bit & self.state.allowed_starts(meeting, day),
                    layout.blocked_for(&picked, day),
                )
                .any()
    }

    /// Leaves out meetings until no rule is broken.
    pub(super) fn make_legal(&mut self, rng: &mut Rng) {
        self.enter(Phase::Exchange, self.round);
        while let Some(constraint) = self.rules.penalties.draw_broken(rng) {
            if let Some(culprit) = self.rules.culprit(&self.state, constraint, rng) {
                self.leave_out(culprit);
            }
        }
    }

    /// Leaves a meeting out, unless it has begun.
    pub(super) fn leave_out(&mut self, meeting: MeetingId) {
        if self.state.spots[meeting].is_placed() && self.state.layout.needs[meeting].is_movable {
            self.pending.clear(&self.state);
            self.pending.lift(&self.state, meeting);
            self.force();
        }
    }

    /// Prices and makes the pending move, even if the phase forbids it.
    pub(super) fn force(&mut self) {
        self.price_in_full();
        self.make();
    }
}
