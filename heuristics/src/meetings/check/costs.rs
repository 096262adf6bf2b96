//! Every cost term, and who bears it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::layout::{Held, Layout, days};
use super::{day, shares};
use crate::lists::Lists;
use crate::meetings::{Meeting, Person, Problem};
use crate::{CourseId, MeetingId, PersonId, SlotId, Term};

/// One thing that costs something.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Charge {
    /// What is counted.
    pub term: Term,
    /// Who bears it.
    pub bearer: Bearer,
    /// The idle slots, or the slots of the meeting. It is empty for a cost that has no particular
    /// time.
    pub slots: Range<u32>,
    /// How many times it counts.
    pub count: u64,
    /// That count times its weight.
    pub cost: u64,
}

/// Who or what a [`Charge`] falls on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Bearer {
    /// A person.
    Person(PersonId),
    /// A meeting.
    Meeting(MeetingId),
    /// A course.
    Course(CourseId),
}

impl Bearer {
    pub(super) fn owes(
        self,
        term: Term,
        slots: Range<u32>,
        count: impl Into<u64>,
        weight: u32,
    ) -> Charge {
        let count = count.into();
        Charge {
            term,
            bearer: self,
            slots,
            count,
            cost: count * u64::from(weight),
        }
    }
}

/// The terms that can cost something in this event.
pub(super) fn terms(problem: &Problem) -> impl Iterator<Item = Term> + use<> {
    let anyone = |has: fn(&Person) -> bool| problem.people.iter().any(has);
    let weights = &problem.weights;
    let spread = problem.courses.iter().any(|course| course.min_days > 0);
    let (courses, places) = (!problem.courses.is_empty(), !problem.places.is_empty());
    let published = problem.meetings.iter().any(|it| it.published.is_some());
    let any_meeting = |has: &dyn Fn(&Meeting) -> bool| problem.meetings.iter().any(has);
    let of = |person: PersonId| problem.people[person.index()].weights;
    #[rustfmt::skip]
    let used = [
        (Term::IdlePeriod, anyone(|p| p.weights.idle_period > 0)),
        (Term::IdleSlot, anyone(|p| p.weights.idle_slot > 0)),
        (Term::NotPreferred, anyone(|p| p.weights.not_preferred > 0 && p.prefers.is_some())
            || any_meeting(&|m| m.not_preferred(&problem.weights) > 0 && m.prefers.is_some())),
        (Term::Avoided, anyone(|p| p.weights.avoided > 0 && !p.avoids.is_empty())
            || weights.avoided > 0 && any_meeting(&|m| !m.avoids.is_empty())),
        (Term::DayOff, anyone(|p| p.weights.day_off > 0 && !p.days_off.is_empty())),
        (Term::Overflow, places && weights.overflow.is_some_and(|weight| weight > 0)),
        (Term::MinDays, spread && weights.min_days > 0),
        (Term::Isolated, anyone(|p| p.weights.isolated > 0)),
        (Term::CoursePlaces, courses && places && weights.course_places > 0),
        (Term::PlaceChange, places && anyone(|p| p.weights.place_change > 0)),
        (Term::Moved, published && weights.moved > 0),
        (Term::MovedPlace, published && places && weights.moved_place > 0),
        (Term::Declined, weights.declined > 0 && problem.has_requests()),
        (Term::Shortfall, anyone(|p| p.weights.shortfall > 0 && p.min_meetings > 0)),
        (Term::Clash, any_meeting(&|m| m.optional.iter().any(|&p| of(p).clash > 0))),
        (Term::UnevenLoad, any_meeting(&|m| {
            m.candidates().chain(m.published_picks.iter().copied()).any(|p| of(p).uneven_load > 0)
        })),
        (Term::ExtraDay, anyone(|p| p.weights.extra_day > 0)),
    ];
    (used.into_iter()).filter_map(|(term, used)| used.then_some(term))
}

/// Calls `pay` with each charge, including those of weight 0.
pub(super) fn charge(problem: &Problem, layout: &Layout, pay: &mut impl FnMut(Charge)) {
    for (index, agenda) in layout.people.iter() {
        let (bearer, own) = (Bearer::Person(PersonId::new(index)), &problem.people[index]);
        for (earlier_days, meetings) in days(agenda).enumerate() {
            day::charge(problem, PersonId::new(index), meetings, pay);
            if earlier_days > 0 {
                let first = meetings[0].slots();
                pay(bearer.owes(Term::ExtraDay, first, 1_u32, own.weights.extra_day));
            }
        }
        clashes(bearer, own, agenda, layout.optional.of(index), pay);
        for held in agenda {
            preferences(bearer, own, held, pay);
        }
    }
    for held in layout.meetings.iter().flatten() {
        meeting(problem, held, layout.picked.of(held.meeting.index()), pay);
    }
    shares::charge(problem, layout, pay);
    courses(problem, layout, pay);
}

fn preferences(bearer: Bearer, own: &Person, held: &Held, pay: &mut impl FnMut(Charge)) {
    let mut once = |term, weight| pay(bearer.owes(term, held.slots(), 1_u32, weight));
    if own.avoids.overlaps(&held.slots()) {
        once(Term::Avoided, own.weights.avoided);
    } else if (own.prefers.as_ref()).is_some_and(|prefers| !prefers.covers(&held.slots())) {
        once(Term::NotPreferred, own.weights.not_preferred);
    }
    if own.days_off.overlaps(&held.slots()) {
        once(Term::DayOff, own.weights.day_off);
    }
}

/// Charges the overlaps that involve an optional meeting. Each is charged to the meeting that
/// starts later.
fn clashes(
    bearer: Bearer,
    own: &Person,
    attended: &[Held],
    optional: &[Held],
    pay: &mut impl FnMut(Charge),
) {
    if optional.is_empty() {
        return;
    }
    let mut all: Vec<_> = (attended.iter().map(|it| (it, false)))
        .chain(optional.iter().map(|it| (it, true)))
        .collect();
    all.sort_by_key(|it| it.0.start);
    // The ends of the meetings that are under way: those attended, and those that are optional.
    let mut ends = [BinaryHeap::new(), BinaryHeap::new()];
    for (held, is_optional) in all {
        for ends in &mut ends {
            while ends.peek().is_some_and(|&Reverse(end)| end <= held.start) {
                ends.pop();
            }
        }
        let mut count = ends[1].len();
        if is_optional {
            let is_away =
                own.unavailable.overlaps(&held.slots()) || own.busy.overlaps(&held.slots());
            count += ends[0].len() + usize::from(is_away);
        }
        pay(bearer.owes(Term::Clash, held.slots(), count as u64, own.weights.clash));
        ends[usize::from(is_optional)].push(Reverse(held.end));
    }
}

fn meeting(problem: &Problem, held: &Held, picked: &[PersonId], pay: &mut impl FnMut(Charge)) {
    let (wanted, weights) = (&problem.meetings[held.meeting.index()], &problem.weights);
    let bearer = Bearer::Meeting(held.meeting);
    let mut owe = |term, count: u32, weight| pay(bearer.owes(term, held.slots(), count, weight));
    if wanted.avoids.overlaps(&held.slots()) {
        owe(Term::Avoided, 1, weights.avoided);
    } else if (wanted.prefers.as_ref()).is_some_and(|prefers| !prefers.covers(&held.slots())) {
        owe(Term::NotPreferred, 1, wanted.not_preferred(weights));
    }
    for _ in wanted
        .published_picks
        .iter()
        .filter(|it| !picked.contains(it))
    {
        owe(Term::Moved, 1, weights.moved);
    }
    if let (Some(weight), Some(place)) = (weights.overflow, held.place)
        && let Some(capacity) = problem.places[place.index()].capacity
        && wanted.size > capacity
    {
        owe(Term::Overflow, wanted.size - capacity, weight);
    }
    if let Some(published) = wanted.published {
        if published.slot != Some(SlotId(held.start)) {
            owe(Term::Moved, 1, weights.moved);
        } else if published.place != held.place {
            owe(Term::MovedPlace, 1, weights.moved_place);
        }
    }
}

fn courses(problem: &Problem, layout: &Layout, pay: &mut impl FnMut(Charge)) {
    let occurrences = layout.meetings.iter().flatten().filter_map(|held| {
        let course = problem.meetings[held.meeting.index()].course?;
        Some((course.index(), *held))
    });
    let weights = &problem.weights;
    for (index, held) in Lists::new(problem.courses.len(), occurrences).iter() {
        let bearer = Bearer::Course(CourseId::new(index));
        let days = distinct(held.iter().map(|held| held.day));
        let short = problem.courses[index].min_days.saturating_sub(days);
        pay(bearer.owes(Term::MinDays, 0..0, short, weights.min_days));
        let extra = distinct(held.iter().filter_map(|held| held.place)).saturating_sub(1);
        pay(bearer.owes(Term::CoursePlaces, 0..0, extra, weights.course_places));
    }
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> u32 {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items.len() as u32
}
