//! The costs of one person's day: idleness, isolated meetings and changes of place.

use super::layout::Held;
use super::{Bearer, Charge};
use crate::meetings::{Person, Problem};
use crate::{PersonId, SlotId, Slots, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Free,
    Busy,
    Meeting,
    /// Free, but part of the gap that the person needs between two meetings.
    Resting,
}

struct Day<'a> {
    problem: &'a Problem,
    bearer: Bearer,
    own: &'a Person,
    meetings: &'a [Held],
    first: u32,
    /// What they do in each slot.
    marks: &'a mut [Mark],
}

/// Charges a person for a day on which they have these `meetings`.
pub(super) fn charge(
    problem: &Problem,
    person: PersonId,
    meetings: &[Held],
    pay: &mut impl FnMut(Charge),
) {
    let (own, slots) = (
        &problem.people[person.index()],
        problem.slots.of_day(meetings[0].day),
    );
    let mut marks = [Mark::Free; Slots::MAX_PER_DAY];
    if own.busy.overlaps(&slots) {
        for slot in slots
            .clone()
            .filter(|&slot| own.busy.contains(SlotId(slot)))
        {
            marks[(slot - slots.start) as usize] = Mark::Busy;
        }
    }
    for slot in meetings.iter().flat_map(Held::slots) {
        marks[(slot - slots.start) as usize] = Mark::Meeting;
    }
    let mut day = Day {
        problem,
        bearer: Bearer::Person(person),
        own,
        meetings,
        first: slots.start,
        marks: &mut marks[..slots.len()],
    };
    day.idleness(pay);
    day.neighbours(pay);
}

impl Day<'_> {
    /// What the person does in `slot`. Slots outside the day count as free.
    fn at(&self, slot: u32) -> Mark {
        let position = slot.wrapping_sub(self.first) as usize;
        self.marks.get(position).copied().unwrap_or(Mark::Free)
    }

    /// Whether `slot` is part of the gap after a meeting.
    fn is_resting(&self, after: &Held, slot: u32) -> bool {
        (self.own.gap).is_some_and(|gap| after.is_within(self.problem, gap, slot))
    }

    /// Charges the idle periods and slots. It also marks as resting each free run that the person's
    /// gap covers entirely.
    fn idleness(&mut self, pay: &mut impl FnMut(Charge)) {
        let mut last_engaged = None;
        for slot in self.first..self.first + self.marks.len() as u32 {
            if self.at(slot) == Mark::Free {
                continue;
            }
            let Some(last) = last_engaged.replace(slot).filter(|last| last + 1 < slot) else {
                continue;
            };
            let (sides, mut idle) = (
                [last, slot].map(|it| self.at(it) == Mark::Meeting),
                last + 1..slot,
            );
            if self.own.gap.is_some()
                && sides == [true; 2]
                && let Some(before) = self.meetings.iter().find(|it| it.end == last + 1)
            {
                idle.start += idle
                    .clone()
                    .filter(|&it| self.is_resting(before, it))
                    .count() as u32;
            }
            if idle.is_empty() {
                self.marks[(last + 1 - self.first) as usize..(slot - self.first) as usize]
                    .fill(Mark::Resting);
            } else if sides.contains(&true) {
                let (weights, length) = (self.own.weights, idle.len() as u32);
                pay(self
                    .bearer
                    .owes(Term::IdlePeriod, idle.clone(), 1_u32, weights.idle_period));
                pay(self
                    .bearer
                    .owes(Term::IdleSlot, idle, length, weights.idle_slot));
            }
        }
    }

    fn neighbours(&self, pay: &mut impl FnMut(Charge)) {
        let mut once =
            |term, held: &Held, weight| pay(self.bearer.owes(term, held.slots(), 1_u32, weight));
        let needs_place = |held: &Held| self.problem.meetings[held.meeting.index()].needs_place;
        for held in self.meetings {
            let sides = [held.start.wrapping_sub(1), held.end];
            if sides.iter().all(|&slot| self.at(slot) == Mark::Free) {
                once(Term::Isolated, held, self.own.weights.isolated);
            }
            let is_next = |next: &&Held| {
                next.start == held.end
                    || self.is_resting(held, next.start - 1)
                        && !self.own.busy.overlaps(&(held.end..next.start))
            };
            let later = &self.meetings[self.meetings.partition_point(|it| it.start < held.end)..];
            for next in later.iter().take_while(is_next) {
                if next.place != held.place && needs_place(held) && needs_place(next) {
                    once(Term::PlaceChange, next, self.own.weights.place_change);
                }
            }
        }
    }
}
