//! Recounts the energy of a state from scratch, so that debug builds can check the price of moves.
//!
//! The cost comes from the checker. Everything else is counted here, slot by slot, from the spots
//! alone.

use std::collections::BTreeMap;

use super::rules::GUIDE;
use super::{CellId, Constraint, Kind, ResourceId, Rule, Spot, Timetabling, Word};
use crate::engine::UNIT;
use crate::meetings::{Candidates, Person, Placement, Problem, check};
use crate::{MeetingId, Score, SlotId, Span};

/// Decides which moves are checked. A recount takes time in proportion to the event's size, so
/// larger events check fewer moves.
#[derive(Default)]
pub(super) struct Audit {
    pub checks_every_move: bool,
    moves: usize,
}

#[derive(Default)]
pub(super) struct Recount {
    pub cost: u64,
    pub energy: i64,
    /// The excess of each broken constraint: by how much it is broken.
    pub excess: BTreeMap<Constraint, i32>,
}

impl Recount {
    fn break_by(&mut self, rule: Rule, index: u32, excess: impl TryInto<i32>) {
        if let Ok(excess @ 1..) = excess.try_into() {
            *self.excess.entry(Constraint(rule, index)).or_default() += excess;
        }
    }
}

impl<W: Word> Timetabling<'_, W> {
    /// Recounts the energy before the pending move, if this move is to be checked.
    pub(super) fn audit_before_a_move(&mut self) -> Option<i64> {
        self.audit.moves += 1;
        let size = self.state.spots.len() + self.state.layout.problem.people.len();
        let is_due = self.audit.checks_every_move || self.audit.moves.is_multiple_of(16 * size);
        (is_due && !self.is_approximate()).then(|| self.recount().energy)
    }

    pub(super) fn audit_after_a_move(&self, energy_before: Option<i64>) {
        let Some(before) = energy_before else { return };
        let (after, shifts) = (self.recount(), self.pending.shifts());
        assert_eq!(
            self.price.energy,
            after.energy - before,
            "the price of {shifts:?}"
        );
        assert_eq!(
            self.rules.cost as u64, after.cost,
            "the cost after {shifts:?}"
        );
        let penalties = &self.rules.penalties;
        let broken = |rule| (penalties.broken(rule).iter()).map(move |&it| Constraint(rule, it));
        let kept = Rule::ALL
            .into_iter()
            .flat_map(broken)
            .map(|it| (it, penalties.excess(it)));
        assert_eq!(
            kept.collect::<BTreeMap<_, _>>(),
            after.excess,
            "the rules after {shifts:?}"
        );
    }

    /// Whether the search's cost can differ from the checker's. Frozen meetings that overlap share
    /// bits in an agenda, so the search cannot count `isolated` exactly for them.
    pub(super) fn is_approximate(&self) -> bool {
        let layout = self.state.layout;
        layout.frozen.iter().any(|&(meeting, spot)| {
            layout.people(meeting).iter().any(|&person| {
                let is_hidden = spot
                    .slots()
                    .any(|slot| self.state.booking(person, slot).meeting != meeting);
                is_hidden && layout.problem.people[person.index()].weights.isolated > 0
            })
        })
    }

    pub(super) fn recount(&self) -> Recount {
        let (layout, rules) = (self.state.layout, &self.rules);
        let mut schedule = self
            .state
            .spots
            .ids()
            .map(|meeting| self.any_placement(meeting))
            .collect();
        let candidates = Candidates::new(layout.problem);
        for &meeting in &layout.movable {
            candidates.pick(
                &mut schedule,
                meeting,
                &layout.picked(&self.state.seated, meeting),
            );
        }
        let Score { cost, uneven, .. } = check(layout.problem, &schedule).score;
        let mut recount = Recount {
            cost,
            energy: UNIT * cost as i64 + rules.tuning.evenness * uneven as i64,
            ..Recount::default()
        };
        for person in (0..layout.problem.people.len()).map(ResourceId::new) {
            self.recount_person(person, &mut recount);
        }
        self.recount_meetings(&mut recount);
        for (&constraint, &excess) in &recount.excess {
            recount.energy += rules.penalties.weight(constraint) * i64::from(excess);
        }
        recount
    }

    /// A placement with the same cost as a meeting's spot. Its place may be in use by another
    /// meeting, since only the cost matters here.
    fn any_placement(&self, meeting: MeetingId) -> Option<Placement> {
        let (layout, spot) = (self.state.layout, self.state.spots[meeting]);
        let places = &layout.classes.all[spot.class].places;
        let published = layout.meeting(meeting).published.and_then(|at| at.place);
        let is_home = self.rules.published.class_at(meeting, spot.start) == Some(spot.class);
        let place = places
            .iter()
            .find(|&&place| (Some(place) == published) == is_home)
            .or(places.first());
        let (slot, place) = (spot.start, place.copied());
        (layout.problem.frozen(meeting)).or(spot.is_placed().then_some(Placement { slot, place }))
    }

    fn recount_meetings(&self, recount: &mut Recount) {
        let (layout, spots) = (self.state.layout, &self.state.spots);
        let mut loads = BTreeMap::new();
        for &meeting in &layout.movable {
            let (spot, window) = (spots[meeting], self.state.windows[meeting]);
            if !spot.is_placed() {
                // A request has no priority, and so no penalty.
                recount.energy += self
                    .rules
                    .left_out
                    .penalty(layout, meeting, self.rules.phase);
                continue;
            }
            let within = layout.problem.within(layout.meeting(meeting));
            let is_inside = within.is_none_or(|within| within.covers(&(spot.start.0..spot.end.0)))
                && (window.first..window.end).contains(&spot.start);
            recount.break_by(Rule::Window, meeting.0, !is_inside);
            let class = &layout.classes.all[spot.class];
            let Some(&place) = class.places.first() else {
                continue;
            };
            let setups = [
                layout.meeting(meeting).setup,
                layout.problem.places[place.index()].setup,
            ];
            let day = layout.calendar.slots(layout.calendar.day(spot.start));
            let setting_up = (day.start..spot.start.0).map(SlotId).filter(|&slot| {
                (slot < class.held_until || !layout.classes.closed[place].contains(slot))
                    && setups
                        .iter()
                        .flatten()
                        .any(|&it| is_too_soon(layout.problem, SlotId(slot.0 + 1), it, spot.start))
            });
            for slot in setting_up.chain(spot.slots()) {
                *loads.entry((spot.class, slot)).or_insert(0) += 1;
            }
        }
        for ((class, slot), load) in loads {
            let class = &layout.classes.all[class];
            if let Kind::Pool(first) = class.kind {
                let open = class.places.iter().filter(|&&place| {
                    slot >= class.held_until && !layout.classes.closed[place].contains(slot)
                });
                recount.break_by(Rule::Pool, first.0 + slot.0, load - open.count() as i64);
                recount.energy += load * self.rules.pools.rent(CellId(first.0 + slot.0));
            }
        }
        for (order, meetings) in layout.orders.entries() {
            let [earlier, later] = meetings.map(|meeting| spots[meeting]);
            if earlier.is_placed() && later.is_placed() && earlier.end > later.start {
                recount.break_by(Rule::Order, order.0, 7 + earlier.end.0 - later.start.0);
            }
        }
    }

    fn recount_person(&self, person: ResourceId, recount: &mut Recount) {
        let (layout, problem) = (self.state.layout, self.state.layout.problem);
        let own = &problem.people[person.index()];
        let meetings = layout
            .meetings_of
            .of(person)
            .iter()
            .map(|&it| (it, self.state.spots[it]));
        let mut held: Vec<_> = meetings.filter(|it| it.1.is_placed()).collect();
        held.sort_by_key(|it| (it.1.start, it.0));
        held.dedup();
        let attends = |meeting| self.state.attendees(meeting).contains(&person);
        held.retain(|it| {
            attends(it.0) || layout.meeting(it.0).teams().any(|team| team.0 == person.0)
        });
        let too_many = held
            .len()
            .saturating_sub(own.max_meetings.unwrap_or(u32::MAX) as usize);
        let to_come = held.iter().filter(|it| it.1.start >= problem.now).count();
        recount.break_by(Rule::Quota, person.0, too_many.min(to_come));
        held.retain(|it| attends(it.0));
        let mut all_periods = 0;
        for held in
            held.chunk_by(|a, b| problem.slots[a.1.start].day == problem.slots[b.1.start].day)
        {
            let agenda = layout
                .calendar
                .agenda(person, problem.slots[held[0].1.start].day)
                .0;
            let (periods, slots) = idleness(problem, person, held);
            all_periods += periods;
            if let Some(own_idleness) = self.rules.idle.by_person.get(person.index()) {
                let pressure = self.rules.idle.pressure.of(agenda) - UNIT;
                recount.energy += i64::from(own.weights.idle_period)
                    * (pressure * periods + GUIDE * slots.min(own_idleness.near.into()));
            }

            self.recount_day(own, agenda, held, recount);
        }
        if let Some(fairness) = &self.rules.fairness {
            recount.break_by(
                Rule::Fairness,
                person.0,
                all_periods - i64::from(fairness.ceiling),
            );
            recount.break_by(
                Rule::Fairness,
                person.0,
                i64::from(fairness.floor) - all_periods,
            );
        }
    }

    /// Counts the hard rules of one `agenda`, whose meetings are `held` in order of time.
    fn recount_day(
        &self,
        own: &Person,
        agenda: u32,
        held: &[(MeetingId, Spot)],
        recount: &mut Recount,
    ) {
        let problem = self.state.layout.problem;
        let to_come = held.iter().filter(|it| it.1.start >= problem.now);
        let blocked = |slot: &SlotId| own.unavailable.contains(*slot) || own.busy.contains(*slot);
        recount.break_by(
            Rule::Availability,
            agenda,
            to_come
                .clone()
                .flat_map(|it| it.1.slots())
                .filter(blocked)
                .count(),
        );
        let too_many = held
            .len()
            .saturating_sub(own.max_per_day.unwrap_or(u32::MAX) as usize);
        recount.break_by(Rule::Limits, agenda, too_many.min(to_come.clone().count()));
        let too_late = |&slot: &SlotId| {
            own.max_in_a_row
                .is_some_and(|most| row_up_to(problem, held, slot) > most)
        };
        recount.break_by(
            Rule::Limits,
            agenda,
            to_come.flat_map(|it| it.1.slots()).filter(too_late).count(),
        );
        for (position, &to) in held
            .iter()
            .enumerate()
            .filter(|it| it.1.1.start >= problem.now)
        {
            let is_hurried = |from: &(_, Spot)| {
                own.gap
                    .is_some_and(|it| is_too_soon(problem, from.1.end, it, to.1.start))
            };
            recount.break_by(Rule::Gap, agenda, held[..position].iter().any(is_hurried));
            for &from in held[..position]
                .iter()
                .filter(|&&from| self.lacks_time(from, to))
            {
                recount.break_by(Rule::Travel, from.0.0, 1);
                recount.break_by(Rule::Travel, to.0.0, 1);
            }
        }
    }

    fn lacks_time(&self, from: (MeetingId, Spot), to: (MeetingId, Spot)) -> bool {
        let problem = self.state.layout.problem;
        let location = |meeting| problem.location(meeting, self.any_placement(meeting)?.place);
        let journey = location(from.0).zip(location(to.0));
        let takes = journey.and_then(|(from, to)| problem.travel.between(from, to));
        takes.is_some_and(|takes| is_too_soon(problem, from.1.end, takes, to.1.start))
    }
}

/// Whether `start` begins less than `time` after slot `end - 1` has ended.
fn is_too_soon(problem: &Problem, end: SlotId, time: Span, start: SlotId) -> bool {
    match time {
        Span::Slots(count) => end.0 + count > start.0,
        Span::Minutes(minutes) => {
            problem.slots[SlotId(end.0 - 1)].end + minutes > problem.slots[start].start
        }
    }
}

fn is_used(held: &[(MeetingId, Spot)], slot: SlotId) -> bool {
    held.iter()
        .any(|(_, spot)| (spot.start..spot.end).contains(&slot))
}

/// The idle periods of a day on which a person has these meetings, and the slots in them.
fn idleness(problem: &Problem, person: ResourceId, held: &[(MeetingId, Spot)]) -> (i64, i64) {
    let day = problem
        .slots
        .of_day(problem.slots[held[0].1.start].day)
        .map(SlotId);
    let busy = &problem.people[person.index()].busy;
    let engaged: Vec<_> = day
        .filter(|&slot| is_used(held, slot) || busy.contains(slot))
        .collect();
    let counted = engaged
        .windows(2)
        .filter(|ends| ends.iter().any(|&slot| is_used(held, slot)));
    let gaps = counted.map(|ends| {
        let (gap, first) = (problem.people[person.index()].gap, SlotId(ends[0].0 + 1));
        let gap = gap.filter(|_| ends.iter().all(|&slot| is_used(held, slot)));
        let is_idle =
            |&slot: &SlotId| gap.is_none_or(|gap| !is_too_soon(problem, first, gap, slot));
        (first.0..ends[1].0).map(SlotId).filter(is_idle).count() as i64
    });
    gaps.fold((0, 0), |(periods, slots), gap| {
        (periods + i64::from(gap > 0), slots + gap)
    })
}

/// The length of the unbroken row of used slots that ends with `slot`.
fn row_up_to(problem: &Problem, held: &[(MeetingId, Spot)], slot: SlotId) -> u32 {
    let before = SlotId(slot.0.wrapping_sub(1));
    if problem.slots.follows_on(slot) && is_used(held, before) {
        1 + row_up_to(problem, held, before)
    } else {
        1
    }
}
