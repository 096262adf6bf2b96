//! Picks attendees, either for a meeting that moves to another time or as a move of its own.

use super::Builder;
use crate::meetings::{Pick, fill};
use crate::search::meetings::{ResourceId, SeatId, Shift, Word};
use crate::{MeetingId, PersonId};

/// This many free candidates are compared for a seat, and the one who has been picked least gets
/// it.
const TOURNAMENT: usize = 4;
/// The percentage of draws that take the first free candidate instead. The least picked one may be
/// blocked by some limit.
const AT_RANDOM: usize = 25;
/// The most meetings that two people trade at once.
const MOST_TRADED: usize = 24;

impl<'a, W: Word> Builder<'_, 'a, W> {
    fn is_free(&self, person: ResourceId, day: u32, slots: W) -> bool {
        !((self.used(person, day) | self.layout.blocked_for(&[person], day)) & slots).any()
    }

    fn attends(&self, person: ResourceId, meeting: MeetingId) -> bool {
        self.attendees(meeting).contains(&person)
    }

    /// Keeps those of `starts` at which every pick has a free candidate.
    pub(super) fn with_candidates(&self, meeting: MeetingId, day: u32, mut starts: W) -> W {
        for pick in &self.layout.meeting(meeting).choose {
            let mut lacking = starts;
            for &PersonId(person) in &*pick.from {
                let taken = self.used(ResourceId(person), day)
                    | self.layout.blocked_for(&[ResourceId(person)], day);
                lacking ^= self.layout.avoiding(meeting, day, lacking, taken);
                if !lacking.any() {
                    break;
                }
            }
            starts ^= lacking;
        }
        starts
    }

    /// Seats as many of `people` as possible in a lifted meeting, and fills the remaining seats
    /// with other candidates.
    pub(crate) fn seat(&mut self, meeting: MeetingId, people: &[PersonId]) {
        let filled = fill(&self.layout.meeting(meeting).choose, people).unwrap_or_default();
        for ((seat, _), (person, _)) in self.layout.seats.picked(meeting).zip(filled) {
            self.built.repick(seat, ResourceId(person.0));
        }
    }

    /// Replaces the picked attendees of a lifted meeting who are not free in `slots`, or with
    /// `afresh` all of them. Returns whether every seat then has someone who is free.
    pub(super) fn staff(
        &mut self,
        meeting: MeetingId,
        (day, slots): (u32, W),
        afresh: bool,
    ) -> bool {
        let (layout, mut all_are_free) = (self.layout, true);
        for (seat, pick) in layout.seats.picked(meeting) {
            let seated = self.built.seated()[seat];
            if !afresh && self.is_free(seated, day, slots) {
                continue;
            }
            let from = &layout.meeting(meeting).choose[pick].from;
            let candidates = self.rng.rotated(from).map(|it| ResourceId(it.0));
            let looked_at = if self.rng.percent(AT_RANDOM) {
                1
            } else {
                TOURNAMENT
            };
            let free = candidates.filter(|&it| {
                self.is_free(it, day, slots) && (it == seated || !self.attends(it, meeting))
            });
            match free
                .take(looked_at)
                .min_by_key(|&it| self.rules.tallies.0[it].picked)
            {
                Some(person) => self.built.repick(seat, person),
                None => all_are_free = false,
            }
        }
        all_are_free
    }

    /// The seat that `person` has been picked for, and its pick.
    fn seat_of(&self, person: ResourceId, meeting: MeetingId) -> Option<(SeatId, &'a Pick)> {
        let (seat, pick) = self
            .layout
            .seats
            .picked(meeting)
            .find(|it| self.state.seated[it.0] == person)?;
        Some((seat, &self.layout.meeting(meeting).choose[pick]))
    }

    /// Makes a person who is picked for a meeting trade seats with another candidate. They trade
    /// what both have at the meeting's time, or that plus one more of the other's meetings, or
    /// everything up to or from that time.
    pub(super) fn trade(&mut self, meeting: MeetingId, person: ResourceId) -> Option<()> {
        let (state, spot) = (self.state, self.state.spots[meeting]);
        let (_, pick) = self.seat_of(person, meeting).filter(|_| spot.is_placed())?;
        let (from, draw) = (&pick.from, self.rng.below(pick.from.len()));
        let other = ResourceId(from[(draw + usize::from(from[draw].0 == person.0)) % from.len()].0);
        let (day, own) = self.layout.calendar.mask::<W>(spot);
        let theirs = state.agenda(other, day).used;
        let slots = match self.rng.below(5) {
            0 => own,
            1 => W::below(own.end()),
            2 => !W::below(own.first()),
            _ => {
                own | W::ONE
                    << (theirs & !(theirs << 1 & theirs >> 1))
                        .or_else(own)
                        .draw(self.rng)?
            }
        };
        for (giver, taker) in [(person, other), (other, person)] {
            let to_come = slots & self.layout.future[day as usize];
            for last in state.agenda(giver, day).touching(to_come).ones() {
                self.hand_over(state.meeting_at(giver, day, last), giver, taker)?;
            }
        }
        let shifts = self.built.shifts.len();
        (shifts > 0 && (0..shifts).all(|shift| self.put_back(shift).is_some())).then_some(())
    }

    /// Puts a lifted meeting back at its old time, if its new attendees are free then. It does not
    /// check a pool's load, which the move does not change.
    fn put_back(&mut self, shift: usize) -> Option<()> {
        let Shift { meeting, from, .. } = self.built.shifts[shift];
        let (day, slots) = self.layout.calendar.mask::<W>(from);
        self.attendees(meeting)
            .iter()
            .all(|&it| self.is_free(it, day, slots))
            .then_some(())?;
        let stays =
            self.suits(meeting, from.class) && self.layout.classes.room(from.class).is_none();
        let spot = if stays {
            from
        } else {
            self.free_class(meeting, from)?
        };
        self.built.put(self.state, shift, spot);
        Some(())
    }

    fn hand_over(
        &mut self,
        meeting: MeetingId,
        giver: ResourceId,
        taker: ResourceId,
    ) -> Option<()> {
        let (seat, pick) = self.seat_of(giver, meeting)?;
        let can_take = pick.from.contains(&PersonId(taker.0)) && !self.attends(taker, meeting);
        (can_take && self.built.shifts.len() < MOST_TRADED).then_some(())?;
        self.lift(meeting)?;
        self.built.repick(seat, taker);
        Some(())
    }
}
