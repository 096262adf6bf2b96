//! The screen for Kempe chains of [crowds](crate::search::meetings::layout::Crowds), such as
//! lectures.
//!
//! It follows and prices a chain on bit sets, 64 people at a time, which is much faster than
//! building the move agenda by agenda. Like the screen for pairs, it gives only an estimate.

use super::kempe::MOST_BRANCHES;
use super::relocate::BESIDE;
use super::{Proposal, Selector};
use crate::collections::{IdVec, Lanes, NONE};
use crate::engine::UNIT;
use crate::search::meetings::{Layout, Presence, Word, WordId};
use crate::{MeetingId, SlotId};

/// The mix of moves, as cumulative percentages: any move without screening, a change of place, and
/// a short chain. The rest are chains of any length.
const UNSCREENED: usize = 3;
const OTHER_PLACE: usize = 11;
const SHORT_CHAIN: usize = 88;
/// The most meetings in a short chain. Longer chains take most of the time, and are seldom
/// accepted.
const SHORT: usize = 4;
/// The percentage of chains in which meetings keep their single rooms.
const CARRY_ROOMS: usize = 30;

/// The start of a Kempe chain, and whether its meetings keep their single rooms.
#[derive(Clone, Copy)]
pub(crate) struct Swap {
    pub meeting: MeetingId,
    /// The meeting's current slot and its new one.
    pub slots: [SlotId; 2],
    pub carries_rooms: bool,
}

/// Scratch space for the chain that is being screened.
pub(crate) struct Scratch {
    /// The chain's meetings, each with the index of the slot that it leaves.
    meetings: Lanes<(MeetingId, usize), MOST_BRANCHES>,
    /// The attendees of those meetings in each of the two slots. `words` lists the entries that are
    /// not 0.
    people: IdVec<WordId, [u64; 2]>,
    words: Vec<WordId>,
    /// The chain is abandoned if it needs more meetings than this.
    most: usize,
}

/// Why a chain has no estimate.
enum Unpriced {
    Impossible,
    /// The chain reaches a meeting that is not a crowd, so it must be built to be priced.
    Unknown,
}

impl Scratch {
    pub(crate) fn new<W: Word>(layout: &Layout<W>) -> Self {
        Self {
            meetings: Lanes::new(),
            people: IdVec::filled(layout.crowds.cohorts.len(), [0; 2]),
            words: Vec::new(),
            most: 0,
        }
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.meetings.clear();
        while let Some(word) = self.words.pop() {
            self.people[word] = [0; 2];
        }
    }

    #[inline(always)]
    fn has(&self, meeting: MeetingId) -> bool {
        self.meetings.iter().any(|it| it.0 == meeting)
    }
}

impl<W: Word> Selector<'_, '_, W> {
    /// Proposes a move for a crowd, unless the screen estimates that it costs more than `limit`.
    #[inline(always)]
    pub(super) fn screened(
        &mut self,
        meeting: MeetingId,
        limit: i64,
        scratch: &mut Scratch,
    ) -> Option<Proposal> {
        let (layout, from) = (self.layout, self.state.spots[meeting]);
        from.is_placed().then_some(())?;
        let kind = self.rng.below(100);
        if kind < UNSCREENED {
            return Some(Proposal::Meeting(meeting));
        } else if kind < OTHER_PLACE && layout.needs[meeting].has_choice {
            return Some(Proposal::Place(meeting));
        }
        let day = self.state.any_day(meeting, self.rng);
        let mut starts = layout
            .starts
            .on(self.state.windows[meeting], &layout.calendar, day);
        if self.rng.percent(BESIDE) {
            let person = self.rng.pick(layout.people(meeting))?;
            starts = (starts & self.state.agenda(person, day).used.beside(1)).or_else(starts);
        }
        let to = layout.calendar.slot(day, starts.draw(self.rng)?);
        (to != from.start).then_some(())?;
        let swap = Swap {
            meeting,
            slots: [from.start, to],
            carries_rooms: self.rng.percent(CARRY_ROOMS),
        };
        scratch.most = if kind < SHORT_CHAIN {
            SHORT
        } else {
            MOST_BRANCHES
        };
        match self.estimate(swap, scratch) {
            Ok(energy) if energy > limit => None,
            Err(Unpriced::Impossible) => None,
            _ => Some(Proposal::Swap(swap)),
        }
    }

    /// Estimates a chain's change in energy.
    #[inline(always)]
    fn estimate(&self, swap: Swap, scratch: &mut Scratch) -> Result<i64, Unpriced> {
        let (layout, state) = (self.layout, self.state);
        let rows = swap.slots.map(|slot| Presence::row(layout, slot));
        self.gather(swap, rows, scratch)?;
        let mut energy = 0;
        for &word in &scratch.words {
            // The agenda of someone who is in the chain in both slots does not change.
            let [first, second] = scratch.people[word];
            let (cohort, people) = (&layout.crowds.cohorts[word], first ^ second);
            let trading = |bit| self.trading(cohort.people[bit as usize], swap.slots);
            energy += match cohort.isolated {
                Some(0) => 0,
                Some(weight) => {
                    let more = state.presence.more_isolated(word, people, rows);
                    UNIT * i64::from(weight) * i64::from(more)
                }
                None => people.ones().map(trading).sum(),
            };
        }
        let days = swap.slots.map(|slot| layout.calendar.day(slot));
        for &(meeting, side) in &*scratch.meetings {
            let (class, to) = (state.spots[meeting].class, swap.slots[side ^ 1]);
            let loses_its_room = !swap.carries_rooms
                && layout.classes.room(class).is_some_and(|room| {
                    let occupant = state.booking(room, to).meeting;
                    occupant.0 != NONE && !scratch.has(occupant)
                });
            let (courses, days) = (&self.rules.courses, [days[side], days[side ^ 1]]);
            energy += UNIT * courses.estimate(layout, meeting, days, loses_its_room);
        }
        Ok(energy)
    }

    /// Finds the meetings of a chain.
    #[inline(always)]
    fn gather(&self, swap: Swap, rows: [usize; 2], scratch: &mut Scratch) -> Result<(), Unpriced> {
        let (layout, state) = (self.layout, self.state);
        scratch.clear();
        self.join(swap.meeting, 0, swap.slots[1], scratch)?;
        let mut next = 0;
        while let Some(&(meeting, side)) = scratch.meetings.get(next) {
            next += 1;
            let (other, back) = ((side + 1) % 2, swap.slots[side % 2]);
            for &(word, people) in layout.crowds.of(meeting) {
                if people & state.presence.blocked(word, rows[other]) != 0 {
                    return Err(Unpriced::Impossible);
                }
                let engaged = people & state.presence.engaged(word, rows[other]);
                while engaged & !scratch.people[word][other] != 0 {
                    let bit = (engaged & !scratch.people[word][other]).trailing_zeros();
                    let person = layout.crowds.cohorts[word].people[bit as usize];
                    let in_the_way = state.booking(person, swap.slots[other]).meeting;
                    // Swapping two meetings of one course would change nothing.
                    let course = self.rules.courses.of(meeting);
                    if next == 1 && course.is_some() && course == self.rules.courses.of(in_the_way)
                    {
                        return Err(Unpriced::Impossible);
                    }
                    self.join(in_the_way, other, back, scratch)?;
                }
            }
            if swap.carries_rooms
                && let Some(room) = layout.classes.room(state.spots[meeting].class)
            {
                let occupant = state.booking(room, swap.slots[other]).meeting;
                if occupant.0 != NONE && !scratch.has(occupant) {
                    self.join(occupant, other, back, scratch)?;
                }
            }
        }
        Ok(())
    }

    /// Adds a meeting to the chain. It leaves the slot with index `side`, and goes to the slot
    /// `to`.
    #[inline(always)]
    fn join(
        &self,
        meeting: MeetingId,
        side: usize,
        to: SlotId,
        scratch: &mut Scratch,
    ) -> Result<(), Unpriced> {
        if scratch.meetings.len() == scratch.most || !self.state.is_in_window(meeting, to) {
            return Err(Unpriced::Impossible);
        }
        let attendees = self.layout.crowds.of(meeting);
        if attendees.is_empty() {
            return Err(Unpriced::Unknown);
        }
        scratch.meetings.push_if(true, (meeting, side));
        for &(word, people) in attendees {
            if scratch.people[word] == [0; 2] {
                scratch.words.push(word);
            }
            scratch.people[word][side % 2] |= people;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::engine::tests::seeded;
    use crate::engine::{Neighbourhood, Round};
    use crate::meetings::{Course, Meeting, Person, Place, Problem};
    use crate::search::meetings::tests::constructed;
    use crate::search::meetings::{Phase, Rng};
    use crate::{CourseId, PersonId, Slots};

    /// Courses of one lecture in rooms that all differ, for people of three kinds who are sometimes
    /// away.
    fn timetable(rng: &mut Rng, people: usize) -> Problem {
        let mut problem = Problem {
            slots: Slots::uniform(3, 1 + rng.below(6) as u32).unwrap(),
            ..Problem::default()
        };
        problem.weights.course_places = 1;
        problem.places.resize_with(8, Place::default);
        for index in 0..people {
            let mut person = Person::default();
            (person.weights.idle_period, person.weights.isolated) = (0, [2, 3, 2][index % 3]);
            person.weights.extra_day = u32::from(index % 7 == 0);
            if rng.percent(10) {
                person.unavailable = [SlotId::new(rng.below(problem.slots.len()))]
                    .into_iter()
                    .collect();
            }
            problem.people.push(person);
        }
        for index in 0..20 {
            let mut attendees: Vec<_> = (0..=rng.below(people / 8))
                .map(|_| PersonId::new(rng.below(people)))
                .collect();
            attendees.sort_unstable();
            attendees.dedup();
            let mut meeting = Meeting::new(attendees);
            meeting.course = Some(CourseId::new(index));
            problem.meetings.push(meeting);
            problem.courses.push(Course::default());
        }
        problem
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn the_estimate_of_a_chain_that_keeps_its_rooms_is_its_price(seed: u64, people in 8..200_usize) {
            let rng = &mut Rng::new(seed, 0);
            constructed::<u64>(&timetable(rng, people), seed, |mut space| {
                let layout = space.state.layout;
                assert!(!layout.crowds.is_empty());
                space.next_phase = Phase::PlaceAll;
                space.begin(Round::default(), None, rng);
                let scratch = &mut Scratch { most: MOST_BRANCHES, ..Scratch::new(layout) };
                for _ in 0..200 {
                    let meeting = rng.pick(&layout.movable).unwrap();
                    let (from, to) = (space.state.spots[meeting], SlotId::new(rng.below(layout.problem.slots.len())));
                    if !from.is_placed() || from.start == to {
                        continue;
                    }
                    let swap = Swap { meeting, slots: [from.start, to], carries_rooms: true };
                    let estimate = Selector::new(&space.state, &space.rules, rng).estimate(swap, scratch);
                    let built = space.builder(rng).build(Proposal::Swap(swap));
                    let price = built.and_then(|()| space.price_in_full());
                    assert_eq!(estimate.ok(), price);
                    if price.is_some() {
                        space.accept();
                    }
                }
            });
        }
    }
}
