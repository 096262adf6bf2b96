//! A schedule that is always legal, with the two changes that all moves are made of: lifting a
//! meeting out and putting it down. Both are priced as they happen, and can be undone.

use super::rules::agenda::{self, Day};
use super::rules::course::Courses;
use super::rules::own;
use super::rules::places::Occupancy;
use crate::collections::{Grid, NONE, Word};
use crate::meetings::search::fairness::Fairness;
use crate::meetings::search::layout::{Layout, Spot, Stretch};
use crate::search::Dice;

/// Which rules the event uses. The others are skipped at the price of a predictable branch.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_excessive_bools, reason = "the rules are independent")]
pub(crate) struct Uses {
    pub idle: bool,
    pub isolated: bool,
    pub place_change: bool,
    pub closures: bool,
    pub order: bool,
    pub travel: bool,
    pub limits: bool,
}

/// The running totals of a state.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub cost: i64,
    /// Idle slots, each weighed like an idle period. They give the count of periods a slope.
    pub guide: i64,
}

pub(crate) struct State<'a, W> {
    pub layout: &'a Layout<'a, W>,
    pub uses: Uses,
    pub spots: Vec<Spot>,
    pub tally: Tally,
    pub fairness: Option<Fairness>,
    pub occupancy: Occupancy,
    courses: Courses,
    days: Vec<Day<W>>,
    /// The meeting of each person in each slot. It holds only where the slot is used.
    holders: Grid,
    /// Each meeting changed since the last commit, and where it was before that change.
    pub journal: Vec<(u32, Spot)>,
    pub committed: Tally,
    /// Whether the journal may change which meetings are placed. Most moves cannot.
    pub may_unplace: bool,
}

impl<'a, W: Word> State<'a, W> {
    /// The state in which only the frozen meetings are placed.
    pub(super) fn new(layout: &'a Layout<'a, W>) -> Self {
        let problem = layout.problem;
        let anyone = |test: fn(&crate::meetings::Person) -> bool| problem.people.iter().any(test);
        let courses = Courses::new(problem, layout.classes.len());
        let mut state = Self {
            layout,
            uses: Uses {
                idle: problem.fairness.is_some()
                    || anyone(|p| p.weights.idle_period + p.weights.idle_slot > 0),
                isolated: anyone(|p| p.weights.isolated > 0),
                place_change: anyone(|p| p.weights.place_change > 0),
                closures: problem
                    .places
                    .iter()
                    .any(|place| !place.unavailable.is_empty()),
                order: !layout.earlier.is_empty(),
                travel: !problem.travel.is_empty(),
                limits: anyone(|p| p.max_per_day.or(p.max_in_a_row).is_some()),
            },
            spots: vec![Spot::NOWHERE; problem.meetings.len()],
            tally: Tally {
                cost: courses.cost_when_empty(),
                guide: 0,
            },
            fairness: Fairness::new(problem, |person| layout.agendas.of(person).len()),
            occupancy: Occupancy::new(layout.classes.len(), problem.slots.len()),
            courses,
            days: vec![Day::default(); problem.people.len() * layout.days],
            holders: Grid::new(problem.people.len(), problem.slots.len()),
            journal: Vec::with_capacity(256),
            committed: Tally::default(),
            may_unplace: false,
        };
        for (meeting, need) in (0..).zip(&layout.needs).filter(|(_, need)| need.frozen) {
            state.put(meeting, need.home);
        }
        state.commit();
        state
    }

    #[inline(always)]
    pub(super) fn spot(&self, meeting: u32) -> Spot {
        self.spots[meeting as usize]
    }

    #[inline(always)]
    pub(super) fn day(&self, person: u32, day: u32) -> Day<W> {
        self.days[self.layout.cell(person, day)]
    }

    #[inline(always)]
    pub(super) fn holder(&self, person: u32, slot: u32) -> u32 {
        self.holders.get(person, slot)
    }

    /// The slots of `day` in which any attendee has a meeting.
    #[inline(always)]
    pub(super) fn engaged(&self, meeting: u32, day: u32) -> W {
        let mut engaged = W::ZERO;
        for &person in self.layout.attendees.of(meeting) {
            engaged |= self.day(person, day).used;
        }
        engaged
    }

    /// Where on `day` the meeting could start without a clash for its attendees.
    #[inline(always)]
    pub(super) fn free_starts(&self, meeting: u32, day: u32) -> W {
        let layout = self.layout;
        let taken = self.engaged(meeting, day) | layout.blocked(meeting, day);
        layout.avoiding(meeting, day, layout.starts(meeting, day), taken)
    }

    /// A meeting that one of the attendees has during `at`.
    #[inline(always)]
    pub(super) fn clash(&self, meeting: u32, at: &Stretch<W>) -> Option<u32> {
        for &person in self.layout.attendees.of(meeting) {
            let both = self.day(person, at.day).used & at.mask;
            if both.any() {
                return Some(self.holder(person, at.slot - at.bit + both.first()));
            }
        }
        None
    }

    /// What else keeps a lifted meeting from `at`, once its attendees and a place are free: another
    /// meeting, or [`NONE`] if no meeting's leaving would help.
    #[inline(always)]
    pub(super) fn obstacle(
        &self,
        meeting: u32,
        class: u32,
        at: &Stretch<W>,
        dice: &mut Dice,
    ) -> Option<u32> {
        let mut found = None;
        if self.uses.order {
            found = self.out_of_order(meeting, at);
        }
        if self.uses.travel && found.is_none() {
            found = self.out_of_reach(meeting, class, at);
        }
        if self.uses.limits && found.is_none() {
            found = self.over_limit(meeting, at, dice);
        }
        found
    }

    /// Puts a lifted meeting at a start that it may have, in the class `wish` or another, unless
    /// that would break a rule.
    #[inline(always)]
    pub(super) fn try_put(
        &mut self,
        meeting: u32,
        slot: u32,
        wish: u32,
        dice: &mut Dice,
    ) -> Option<()> {
        let at = self.layout.stretch(meeting, slot);
        if (self.engaged(meeting, at.day) & at.mask).any() {
            return None;
        }
        let class = self.free_class(meeting, wish, &at, dice)?;
        self.obstacle(meeting, class, &at, dice)
            .is_none()
            .then(|| self.put(meeting, Spot { slot, class }))
    }

    /// As [`Self::try_put`], but in the class of `spot` whenever that is legal.
    pub(super) fn try_put_exactly(&mut self, meeting: u32, spot: Spot, dice: &mut Dice) {
        let at = self.layout.stretch(meeting, spot.slot);
        let fits = spot.class != NONE
            && self.layout.classes.choice(meeting).allows(spot.class)
            && self.has_room(spot.class, &at)
            && self
                .clash(meeting, &at)
                .or_else(|| self.obstacle(meeting, spot.class, &at, dice))
                .is_none();
        if fits {
            self.put(meeting, spot);
        } else {
            self.try_put(meeting, spot.slot, NONE, dice);
        }
    }

    #[inline(always)]
    pub(super) fn put(&mut self, meeting: u32, spot: Spot) {
        self.journal.push((meeting, Spot::NOWHERE));
        self.change::<true, true>(meeting, spot);
    }

    /// Takes a placed meeting out, and gives where it was.
    #[inline(always)]
    pub(super) fn lift(&mut self, meeting: u32) -> Spot {
        let spot = self.spot(meeting);
        self.journal.push((meeting, spot));
        self.change::<false, true>(meeting, spot);
        spot
    }

    #[inline(always)]
    pub(super) fn commit(&mut self) {
        self.journal.clear();
        self.committed = self.tally;
        self.may_unplace = false;
        if let Some(fairness) = &mut self.fairness {
            fairness.trim();
        }
    }

    #[inline(always)]
    pub(super) fn undo(&mut self) {
        while let Some((meeting, was)) = self.journal.pop() {
            if was.is_placed() {
                self.change::<true, false>(meeting, was);
            } else {
                self.change::<false, false>(meeting, self.spot(meeting));
            }
        }
        self.tally = self.committed;
        self.may_unplace = false;
    }

    /// Adds the meeting at `spot` or removes it from there. Undoing needs no prices.
    #[inline(always)]
    fn change<const ADD: bool, const PRICE: bool>(&mut self, meeting: u32, spot: Spot) {
        let layout = self.layout;
        let at = layout.stretch(meeting, spot.slot);
        let sign = if ADD { 1 } else { -1 };
        self.spots[meeting as usize] = if ADD { spot } else { Spot::NOWHERE };
        if spot.class != NONE {
            for slot in at.slot..at.end {
                self.occupancy.count(meeting, spot.class, slot, sign);
            }
        }
        let course = layout.needs[meeting as usize].course;
        if course != NONE {
            self.tally.cost += self.courses.count(course, at.day, spot.class, sign);
        }
        if PRICE {
            let mut cost = own::cost(layout, meeting, spot, at.end);
            if self.uses.place_change {
                cost += self.place_changes(meeting, spot.class, &at).0;
            }
            self.tally.cost += i64::from(sign) * cost;
        }
        let last = at.mask & !(at.mask >> 1);
        for &person in layout.attendees.of(meeting) {
            let cell = layout.cell(person, at.day);
            let before = self.days[cell];
            let after = if ADD {
                (at.slot..at.end).for_each(|slot| self.holders.set(person, slot, meeting));
                Day {
                    used: before.used | at.mask,
                    lasts: before.lasts | last,
                }
            } else {
                Day {
                    used: before.used ^ at.mask,
                    lasts: before.lasts ^ last,
                }
            };
            self.days[cell] = after;
            if PRICE || self.fairness.is_some() {
                self.price_day(person, before, after, layout.busy(cell));
            }
        }
    }

    #[inline(always)]
    fn price_day(&mut self, person: u32, before: Day<W>, after: Day<W>, busy: W) {
        let weights = &self.layout.weights[person as usize];
        let change = |before: u32, after: u32| i64::from(after) - i64::from(before);
        if self.uses.isolated {
            let lone = change(
                agenda::isolated(before, busy),
                agenda::isolated(after, busy),
            );
            self.tally.cost += i64::from(weights.isolated) * lone;
        }
        if self.uses.idle {
            let (was, is) = (
                agenda::idle(before.used, busy),
                agenda::idle(after.used, busy),
            );
            let (periods, slots) = (change(was.0, is.0), change(was.1, is.1));
            self.tally.cost +=
                i64::from(weights.idle_period) * periods + i64::from(weights.idle_slot) * slots;
            self.tally.guide += i64::from(weights.idle_period) * slots;
            if let Some(fairness) = &mut self.fairness {
                fairness.add(person, periods as i32);
            }
        }
    }
}
