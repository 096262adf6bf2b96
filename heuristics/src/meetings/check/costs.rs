//! Every cost term, and who bears it.

use std::ops::Range;

use super::layout::{Held, Layout, days};
use crate::lists::Lists;
use crate::meetings::{Person, Problem};
use crate::{CourseId, MeetingId, PersonId, SlotId, Slots, Term};

/// One thing that costs something.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Charge {
    /// What is counted.
    pub term: Term,
    /// Who bears it.
    pub bearer: Bearer,
    /// When it is: the idle slots, or those of the meeting. It is empty for a course.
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
    fn owes(self, term: Term, slots: Range<u32>, count: u32, weight: u32) -> Charge {
        Charge {
            term,
            bearer: self,
            slots,
            count: count.into(),
            cost: u64::from(count) * u64::from(weight),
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
    #[rustfmt::skip]
    let used = [
        (Term::IdlePeriod, anyone(|p| p.weights.idle_period > 0)),
        (Term::IdleSlot, anyone(|p| p.weights.idle_slot > 0)),
        (Term::NotPreferred, anyone(|p| p.weights.not_preferred > 0 && p.prefers.is_some())),
        (Term::Avoided, anyone(|p| p.weights.avoided > 0 && !p.avoids.is_empty())),
        (Term::DayOff, anyone(|p| p.weights.day_off > 0 && !p.days_off.is_empty())),
        (Term::Overflow, places && weights.overflow.is_some_and(|weight| weight > 0)),
        (Term::MinDays, spread && weights.min_days > 0),
        (Term::Isolated, anyone(|p| p.weights.isolated > 0)),
        (Term::CoursePlaces, courses && places && weights.course_places > 0),
        (Term::PlaceChange, places && anyone(|p| p.weights.place_change > 0)),
        (Term::Moved, published && weights.moved > 0),
        (Term::MovedPlace, published && places && weights.moved_place > 0),
    ];
    (used.into_iter()).filter_map(|(term, used)| used.then_some(term))
}

/// Gives each charge to `pay`, also those of weight 0.
pub(super) fn charge(problem: &Problem, layout: &Layout, pay: &mut impl FnMut(Charge)) {
    for (index, agenda) in layout.people.iter() {
        let (bearer, own) = (Bearer::Person(PersonId::new(index)), &problem.people[index]);
        for day in days(agenda) {
            let marks = marks(own, day, problem.slots.of_day(day[0].day));
            idleness(bearer, own, &marks, pay);
            neighbours(bearer, own, day, &marks, pay);
        }
        for held in agenda {
            preferences(bearer, own, held, pay);
        }
    }
    for held in layout.meetings.iter().flatten() {
        meeting(problem, held, pay);
    }
    courses(problem, layout, pay);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Free,
    Busy,
    Meeting,
}

/// What a person does in each slot of a day.
struct Marks {
    day: Range<u32>,
    marks: [Mark; Slots::MAX_PER_DAY],
}

impl Marks {
    /// The time before and after the day is free.
    fn at(&self, slot: u32) -> Mark {
        if self.day.contains(&slot) {
            self.marks[(slot - self.day.start) as usize]
        } else {
            Mark::Free
        }
    }
}

fn marks(own: &Person, meetings: &[Held], day: Range<u32>) -> Marks {
    let mut marks = [Mark::Free; Slots::MAX_PER_DAY];
    if own.busy.overlaps(&day) {
        for slot in day.clone().filter(|&slot| own.busy.contains(SlotId(slot))) {
            marks[(slot - day.start) as usize] = Mark::Busy;
        }
    }
    for slot in meetings.iter().flat_map(Held::slots) {
        marks[(slot - day.start) as usize] = Mark::Meeting;
    }
    Marks { day, marks }
}

fn idleness(bearer: Bearer, own: &Person, marks: &Marks, pay: &mut impl FnMut(Charge)) {
    let mut last_engaged = None;
    for slot in (marks.day.clone()).filter(|&slot| marks.at(slot) != Mark::Free) {
        if let Some(last) = last_engaged.replace(slot)
            && last + 1 < slot
            && (marks.at(last) == Mark::Meeting || marks.at(slot) == Mark::Meeting)
        {
            let (idle, length) = (last + 1..slot, slot - last - 1);
            pay(bearer.owes(Term::IdlePeriod, idle.clone(), 1, own.weights.idle_period));
            pay(bearer.owes(Term::IdleSlot, idle, length, own.weights.idle_slot));
        }
    }
}

fn neighbours(
    bearer: Bearer,
    own: &Person,
    day: &[Held],
    marks: &Marks,
    pay: &mut impl FnMut(Charge),
) {
    for held in day {
        let sides = [held.start.wrapping_sub(1), held.end];
        if sides.iter().all(|&slot| marks.at(slot) == Mark::Free) {
            pay(bearer.owes(Term::Isolated, held.slots(), 1, own.weights.isolated));
        }
        let later = &day[day.partition_point(|other| other.start < held.end)..];
        for next in later.iter().take_while(|next| next.start == held.end) {
            if next.place != held.place {
                pay(bearer.owes(Term::PlaceChange, next.slots(), 1, own.weights.place_change));
            }
        }
    }
}

fn preferences(bearer: Bearer, own: &Person, held: &Held, pay: &mut impl FnMut(Charge)) {
    let mut once = |term, weight| pay(bearer.owes(term, held.slots(), 1, weight));
    if own.avoids.overlaps(&held.slots()) {
        once(Term::Avoided, own.weights.avoided);
    } else if (own.prefers.as_ref()).is_some_and(|prefers| !prefers.covers(&held.slots())) {
        once(Term::NotPreferred, own.weights.not_preferred);
    }
    if own.days_off.overlaps(&held.slots()) {
        once(Term::DayOff, own.weights.day_off);
    }
}

fn meeting(problem: &Problem, held: &Held, pay: &mut impl FnMut(Charge)) {
    let (wanted, weights) = (&problem.meetings[held.meeting.index()], &problem.weights);
    let bearer = Bearer::Meeting(held.meeting);
    let mut owe = |term, count, weight| pay(bearer.owes(term, held.slots(), count, weight));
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
