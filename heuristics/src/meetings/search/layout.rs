//! A meetings problem laid out for the search: everything that never changes, shared by all workers.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::classes::Classes;
use crate::collections::{IndexLists, NONE, Word};
use crate::meetings::{Meeting, PersonalWeights, Placement, Problem};
use crate::{MeetingId, SlotId, SlotSet, Span};

/// Up to this many meetings times days, each meeting gets starts of its own that already leave out
/// its attendees' time off. Beyond it, meetings with the same constraints share theirs.
const MOST_OWN_STARTS: usize = 1 << 21;

/// Where a meeting is, as the search sees it: a first slot and a class of places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    pub slot: u32,
    pub class: u32,
}

impl Spot {
    pub(super) const NOWHERE: Self = Self {
        slot: NONE,
        class: NONE,
    };

    #[inline(always)]
    pub(super) fn is_placed(self) -> bool {
        self.slot != NONE
    }
}

/// The slots that a meeting takes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch<W> {
    pub slot: u32,
    pub end: u32,
    pub day: u32,
    /// The position of `slot` in its day.
    pub bit: u32,
    pub mask: W,
}

/// What the search needs most often of a meeting.
#[derive(Clone, Debug)]
pub(crate) struct Need {
    /// The days on which it could start, and where their masks are in [`Layout::starts`].
    pub days: Range<u32>,
    starts: u32,
    /// Its slots, or 0 where that depends on the start.
    pub length: u32,
    pub size: u32,
    pub course: u32,
    /// Its published spot, as far as there is one.
    pub home: Spot,
    pub published: bool,
    pub frozen: bool,
    /// Whether any attendee minds when it is.
    pub has_preferences: bool,
}

pub(crate) struct Layout<'a, W> {
    pub problem: &'a Problem,
    pub classes: Classes,
    pub days: usize,
    pub day_slots: Vec<Range<u32>>,
    /// Each slot's day, and its position in that day.
    positions: Vec<(u32, u32)>,
    pub needs: Vec<Need>,
    starts: Vec<W>,
    /// The meetings that are not frozen, and have a slot and a place to go to.
    pub movable: Vec<u32>,
    pub attendees: IndexLists,
    /// The meetings of each person.
    pub agendas: IndexLists,
    /// The meetings of each course.
    pub courses: IndexLists,
    /// For each meeting, those that come before it and those that come after.
    pub earlier: IndexLists,
    pub later: IndexLists,
    pub weights: Vec<PersonalWeights>,
    /// The least and the greatest weight that the event uses.
    pub lightest: i64,
    pub heaviest: i64,
    /// How many meetings have been published.
    pub published: usize,
    /// For each person and day, the slots that take no meeting. Empty if `starts` leaves them out.
    blocked: Vec<W>,
    /// For each person and day, the busy slots. Empty if nobody has any.
    busy: Vec<W>,
}

impl<'a, W: Word> Layout<'a, W> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let day_slots: Vec<_> = (0..problem.slots.days())
            .map(|d| problem.slots.of_day(d))
            .collect();
        let meetings = || (0..).zip(&problem.meetings);
        let attends = meetings().flat_map(|(m, it)| it.people.iter().map(move |p| (m, p.0)));
        let follows = meetings().flat_map(|(m, it)| it.after.iter().map(move |first| (m, first.0)));
        let teaches = meetings().filter_map(|(m, it)| Some((it.course?.0, m)));
        let count = problem.meetings.len();
        let mut layout = Self {
            problem,
            classes: Classes::new(problem),
            days: day_slots.len(),
            positions: (0..)
                .zip(&day_slots)
                .flat_map(|(day, slots)| (0..slots.len() as u32).map(move |bit| (day, bit)))
                .collect(),
            day_slots,
            needs: Vec::with_capacity(count),
            starts: Vec::new(),
            movable: Vec::new(),
            attendees: IndexLists::new(count, attends.clone()),
            agendas: IndexLists::new(problem.people.len(), attends.map(|(m, p)| (p, m))),
            courses: IndexLists::new(problem.courses.len(), teaches),
            earlier: IndexLists::new(count, follows.clone()),
            later: IndexLists::new(count, follows.map(|(m, first)| (first, m))),
            weights: problem.people.iter().map(|person| person.weights).collect(),
            lightest: 1,
            heaviest: 1,
            published: problem
                .meetings
                .iter()
                .filter(|it| it.published.is_some())
                .count(),
            blocked: Vec::new(),
            busy: Vec::new(),
        };
        layout.blocked = layout.masks(|person| person.unavailable.union(&person.busy));
        layout.busy = layout.masks(|person| person.busy.clone());
        layout.add_needs();
        layout.lightest = layout.weights_in_use().min().unwrap_or(1);
        layout.heaviest = layout.weights_in_use().max().unwrap_or(1);
        layout
    }

    /// A mask for each person and day, or nothing if all would be empty.
    fn masks(&self, of: impl Fn(&crate::meetings::Person) -> SlotSet) -> Vec<W> {
        let mut masks = Vec::new();
        for (index, set) in self.problem.people.iter().map(of).enumerate() {
            if set.is_empty() {
                continue;
            }
            if masks.is_empty() {
                masks = vec![W::ZERO; self.problem.people.len() * self.days];
            }
            for (day, slots) in self.day_slots.iter().enumerate() {
                masks[index * self.days + day] = W::narrow(set.bits(slots));
            }
        }
        masks
    }

    fn add_needs(&mut self) {
        let problem = self.problem;
        let own_starts = problem.meetings.len() * self.days <= MOST_OWN_STARTS;
        let mut shared = FxHashMap::default();
        let lengths = problem
            .slots
            .ids()
            .map(|slot| problem.slots[slot].end - problem.slots[slot].start);
        let (shortest, longest) = (
            lengths.clone().min().unwrap_or(1),
            lengths.max().unwrap_or(1),
        );
        for (index, meeting) in (0..).zip(&problem.meetings) {
            let frozen = problem.frozen(MeetingId(index)).is_some();
            let key = (&meeting.within, meeting.duration, meeting.slot);
            let (days, starts) = shared
                .entry(key)
                .or_insert_with(|| self.add_starts(meeting))
                .clone();
            let minds = |person: &crate::PersonId| {
                let person = &problem.people[person.index()];
                person.prefers.is_some() || !person.avoids.is_empty() || !person.days_off.is_empty()
            };
            self.needs.push(Need {
                days: if frozen { 0..0 } else { days },
                starts,
                length: match meeting.duration {
                    _ if frozen => 0,
                    Span::Slots(length) => length.max(1),
                    Span::Minutes(minutes)
                        if minutes.div_ceil(shortest) == minutes.div_ceil(longest) =>
                    {
                        minutes.div_ceil(longest).max(1)
                    }
                    Span::Minutes(_) => 0,
                },
                size: meeting.size,
                course: meeting.course.map_or(NONE, |course| course.0),
                home: meeting.published.map_or(Spot::NOWHERE, |at| Spot {
                    slot: at.slot.map_or(NONE, |slot| slot.0),
                    class: self.classes.of(at.place),
                }),
                published: meeting.published.is_some(),
                frozen,
                has_preferences: meeting.people.iter().any(minds),
            });
            if own_starts && !self.blocked.is_empty() {
                self.narrow_starts(index);
            }
            let has_start = self.needs[index as usize]
                .days
                .clone()
                .any(|d| self.starts(index, d).any());
            if has_start && !self.classes.choice(index).by_fit.is_empty() {
                self.movable.push(index);
            }
        }
        if own_starts {
            self.blocked = Vec::new();
        }
    }

    /// Stores where the meeting's own constraints let it start, and gives those days and their
    /// position.
    fn add_starts(&mut self, meeting: &Meeting) -> (Range<u32>, u32) {
        let slots = &self.problem.slots;
        let everywhere = SlotSet::from_runs(std::iter::once(0..slots.len() as u32));
        let within = meeting.within.as_ref().unwrap_or(&everywhere);
        let pinned: Option<SlotSet> = meeting.slot.map(|slot| [slot].into_iter().collect());
        let position = self.starts.len() as u32;
        let mut days = 0..0;
        for start in pinned
            .as_ref()
            .unwrap_or(within)
            .iter()
            .filter(|&s| s >= self.problem.now)
        {
            if slots
                .taken(start, meeting.duration)
                .is_some_and(|taken| within.covers(&taken))
            {
                let (day, bit) = self.positions[start.index()];
                days = if days.is_empty() { day } else { days.start }..day + 1;
                self.starts.resize(position as usize + days.len(), W::ZERO);
                self.starts[position as usize + days.len() - 1] |= W::ONE << bit;
            }
        }
        (days, position)
    }

    /// Gives a meeting starts of its own, without those that overlap an attendee's time off.
    fn narrow_starts(&mut self, meeting: u32) {
        let position = self.starts.len() as u32;
        for day in self.needs[meeting as usize].days.clone() {
            let starts = self.starts(meeting, day);
            self.starts
                .push(self.avoiding(meeting, day, starts, self.blocked(meeting, day)));
        }
        self.needs[meeting as usize].starts = position;
    }

    /// Where a meeting may start on `day`, whatever else is placed. [`Self::blocked`] is yet to be
    /// taken out.
    #[inline(always)]
    pub(super) fn starts(&self, meeting: u32, day: u32) -> W {
        let need = &self.needs[meeting as usize];
        if need.days.contains(&day) {
            self.starts[(need.starts + day - need.days.start) as usize]
        } else {
            W::ZERO
        }
    }

    /// The attendees' time off, unless [`Self::starts`] has seen to it.
    #[inline(always)]
    pub(super) fn blocked(&self, meeting: u32, day: u32) -> W {
        let mut blocked = W::ZERO;
        if !self.blocked.is_empty() {
            for &person in self.attendees.of(meeting) {
                blocked |= self.blocked[self.cell(person, day)];
            }
        }
        blocked
    }

    /// Those of `starts` from which the meeting overlaps nothing of `taken`.
    #[inline(always)]
    pub(super) fn avoiding(&self, meeting: u32, day: u32, mut starts: W, taken: W) -> W {
        match self.needs[meeting as usize].length {
            1 => starts &= !taken,
            0 => {
                for bit in starts.ones() {
                    let slot = self.day_slots[day as usize].start + bit;
                    if (self.stretch(meeting, slot).mask & taken).any() {
                        starts ^= W::ONE << bit;
                    }
                }
            }
            length => (0..length.min(W::BITS)).for_each(|offset| starts &= !(taken >> offset)),
        }
        starts
    }

    /// Whether a meeting may start in `slot`, which need not exist, whatever else is placed.
    #[inline(always)]
    pub(super) fn may_start(&self, meeting: u32, slot: u32) -> bool {
        self.positions
            .get(slot as usize)
            .is_some_and(|&(day, bit)| {
                self.starts(meeting, day).has(bit)
                    && (self.blocked.is_empty()
                        || !(self.blocked(meeting, day) & self.stretch(meeting, slot).mask).any())
            })
    }

    /// The slots that a meeting takes from a start that it may have.
    #[inline(always)]
    pub(super) fn stretch(&self, meeting: u32, slot: u32) -> Stretch<W> {
        let (day, bit) = self.positions[slot as usize];
        let length = match self.needs[meeting as usize].length {
            0 => self
                .problem
                .taken(MeetingId(meeting), SlotId(slot))
                .map_or(1, |s| s.len() as u32),
            length => length,
        };
        Stretch {
            slot,
            end: slot + length,
            day,
            bit,
            mask: W::run(bit, length),
        }
    }

    /// The index of a person's day in a table of them.
    #[inline(always)]
    pub(super) fn cell(&self, person: u32, day: u32) -> usize {
        person as usize * self.days + day as usize
    }

    #[inline(always)]
    pub(super) fn busy(&self, cell: usize) -> W {
        self.busy.get(cell).copied().unwrap_or_default()
    }

    /// Whether most meetings are published, so that the search has only damage to mend.
    pub(super) fn is_repair(&self) -> bool {
        self.problem.weights.moved > 0 && 2 * self.published > self.needs.len()
    }

    /// The weights of the terms that can arise in this event.
    fn weights_in_use(&self) -> impl Iterator<Item = i64> {
        let problem = self.problem;
        let personal = problem.people.iter().flat_map(|person| {
            let weights = person.weights;
            [
                (weights.idle_period, true),
                (weights.idle_slot, true),
                (weights.isolated, true),
                (weights.place_change, true),
                (weights.not_preferred, person.prefers.is_some()),
                (weights.avoided, !person.avoids.is_empty()),
                (weights.day_off, !person.days_off.is_empty()),
            ]
        });
        let shared = [
            (problem.weights.overflow.unwrap_or(0), true),
            (problem.weights.min_days, !problem.courses.is_empty()),
            (problem.weights.course_places, !problem.courses.is_empty()),
            (problem.weights.moved, self.published > 0),
            (problem.weights.moved_place, self.published > 0),
        ];
        personal
            .chain(shared)
            .filter(|&(weight, used)| used && weight > 0)
            .map(|(w, _)| w.into())
    }

    pub(super) fn spot(&self, placement: Option<Placement>) -> Spot {
        placement.map_or(Spot::NOWHERE, |at| Spot {
            slot: at.slot.0,
            class: self.classes.of(at.place),
        })
    }
}
