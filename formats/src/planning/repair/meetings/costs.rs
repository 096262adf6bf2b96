//! Lets a repair move meetings whose cost an edit has raised, and keeps it from moving others
//! merely to improve the earlier schedule.

use convene_heuristics::meetings::{Bearer, Charge, Meeting, Person, Problem, charges};
use convene_heuristics::{MeetingId, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Report;

/// For each meeting, whether it bears a cost that has risen since the earlier schedule was made,
/// for example because an attendee has come to avoid its time. Such a meeting may move if that
/// lowers the total cost.
pub(super) fn costlier(problem: &Problem, earlier: &Report) -> Vec<bool> {
    let published = problem.published_schedule();
    let mut charges = charges(problem, &published);
    // These terms are no reason to move: declines and shortfalls are reduced by filling free time,
    // and `moved` is the cost of moving itself.
    charges.retain(|it| !matches!(it.term, Term::Declined | Term::Shortfall | Term::Moved));
    let published = &published[..problem.meetings.len()];
    let mut totals: FxHashMap<Term, u64> = FxHashMap::default();
    for charge in &charges {
        *totals.entry(charge.term).or_default() += charge.cost;
    }
    // A removed meeting leaves gaps, which raise the costs of whole agendas. That is no reason to
    // move, so those costs count only if no meeting is gone.
    let is_whole = published.iter().flatten().count() == earlier.meetings.len();
    let knows_agendas = is_whole && !earlier.costs.is_empty();
    // Nor does a published make-up class move to regain its usual time, since its people have been
    // told the other one.
    let is_for_its_usual_time = |charge: &Charge| match (charge.term, charge.bearer) {
        (Term::NotPreferred, Bearer::Meeting(it)) => {
            problem.meetings[it.index()].not_preferred.is_some()
        }
        _ => false,
    };
    charges.retain(|it| !is_for_its_usual_time(it));
    charges.retain(|it| {
        let before = earlier.costs.get(it.term.key()).copied().unwrap_or(0);
        totals[&it.term] > before && (is_of_one_meeting(it) || knows_agendas)
    });
    if charges.is_empty() {
        return vec![false; published.len()];
    }

    let start = |charge: &Charge| is_of_one_meeting(charge).then_some(charge.slots.start);
    let borne: FxHashSet<_> = charges.iter().map(|it| (it.bearer, start(it))).collect();
    let bears = |(index, meeting): (usize, &Meeting)| {
        let Some(at) = published[index].filter(|at| at.slot >= problem.now) else {
            return false;
        };
        let people = meeting
            .people
            .iter()
            .chain(&meeting.published_picks)
            .chain(&meeting.optional);
        let people = people.map(|&it| Bearer::Person(it));
        let mut bearers = people
            .chain([Bearer::Meeting(MeetingId::new(index))])
            .chain(meeting.course.map(Bearer::Course));
        bearers.any(|it| borne.contains(&(it, None)) || borne.contains(&(it, Some(at.slot.0))))
    };
    problem.meetings.iter().enumerate().map(bears).collect()
}

/// Whether a charge depends on one meeting's time and place alone.
fn is_of_one_meeting(charge: &Charge) -> bool {
    matches!(
        charge.term,
        Term::NotPreferred | Term::Avoided | Term::DayOff | Term::Overflow
    )
}

/// The amount to add to the cost of a move, so that the search never moves a meeting merely to
/// improve the earlier schedule. It is 0 if no move could save more than it already costs, which
/// keeps the search's bounds valid for the event.
pub(super) fn surcharge(problem: &Problem, earlier: &Report) -> u32 {
    let slots = &problem.slots;
    let longest_day = (0..slots.days()).map(|day| slots.of_day(day).len()).max();
    let of_person = |person: &Person| {
        let own = &person.weights;
        // A meeting can end an idle period where it leaves, and another where it arrives.
        let counts = [
            (own.idle_period, 2),
            (own.idle_slot, longest_day.unwrap_or(0)),
            (own.not_preferred, person.prefers.is_some().into()),
            (own.avoided, (!person.avoids.is_empty()).into()),
            (own.day_off, (!person.days_off.is_empty()).into()),
            (own.isolated, 3),
            (own.place_change, 2),
            (own.extra_day, 1),
        ];
        counts
            .map(|(weight, count)| u64::from(weight) * count as u64)
            .iter()
            .sum::<u64>()
    };
    let people: Vec<_> = problem.people.iter().map(of_person).collect();
    let weights = &problem.weights;
    let of_meeting = |meeting: &Meeting| {
        let course = meeting
            .course
            .map_or(0, |_| weights.min_days + weights.course_places);
        let overflow = u64::from(weights.overflow.unwrap_or(0)) * u64::from(meeting.size);
        let has_preferences = meeting.prefers.is_some() || !meeting.avoids.is_empty();
        let own = u32::from(has_preferences) * meeting.not_preferred(weights).max(weights.avoided);
        let attendees = meeting.people.iter().chain(&meeting.published_picks);
        // The costs of optional and picked attendees have no simple upper bound.
        let is_unbounded = !meeting.optional.is_empty() || !meeting.choose.is_empty();
        let attendees = attendees.map(|it| people[it.index()]).sum::<u64>();
        if is_unbounded {
            u64::MAX
        } else {
            attendees + u64::from(course + own) + overflow
        }
    };
    let of_one_move = problem.meetings.iter().map(of_meeting).max().unwrap_or(0);
    // A new make-up class must not gain its usual time by moving a published meeting.
    let new = problem.meetings.iter().filter(|it| it.published.is_none());
    let of_usual_time = new.filter_map(|it| it.not_preferred).max().unwrap_or(0);
    let gain = of_one_move
        .min(earlier.cost.saturating_sub(earlier.bound))
        .max(of_usual_time.into());
    if gain > weights.moved.into() {
        gain.try_into().unwrap_or(u32::MAX)
    } else {
        0
    }
}
