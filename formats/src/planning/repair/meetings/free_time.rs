//! Places unplaced meetings in free time, without moving any other meeting.

use convene_heuristics::meetings::{Candidates, Obstacle, Problem, Schedule, Weights, explain};
use convene_heuristics::{Control, MeetingId, Options, PlaceId, SlotSet, solve};

use crate::event::subset::Subset;

/// The search's moves for each meeting that could be added. Limiting moves and not time makes the
/// outcome repeatable, so a draft does not change needlessly while its main search goes on.
const MOVES_PER_MEETING: u64 = 1000;
const MOST_MOVES: u64 = 300_000;

/// Priorities are scaled to at most this, so that together they never outweigh a placed meeting.
const HIGHEST_PRIORITY: u64 = 1000;

/// The unplaced meetings of a legal schedule that could each be added to it alone.
pub(super) fn fitting(
    problem: &Problem,
    schedule: &Schedule,
) -> impl Iterator<Item = MeetingId> + use<> {
    let unplaced = explain(problem, schedule).into_iter();
    let fitting = unplaced.filter(|it| matches!(it.obstacles.last(), Some(Obstacle::Fits { .. })));
    fitting.map(|it| it.meeting)
}

/// Adds `wanted` meetings to a legal schedule, maximising their total priority.
pub(super) fn fill(problem: &Problem, schedule: &mut Schedule, wanted: impl Fn(MeetingId) -> bool) {
    if !(0..problem.meetings.len()).any(|it| schedule[it].is_none() && wanted(MeetingId::new(it))) {
        return;
    }
    let candidates: Vec<_> = fitting(problem, schedule)
        .filter(|&it| wanted(it))
        .collect();
    if candidates.is_empty() {
        return;
    }
    let (own, subset) = subproblem(problem, schedule, &candidates);
    let start = subset.narrow([problem, &own], schedule);
    let mut options = Options::default();
    options.threads = 1;
    options.moves = Some((MOVES_PER_MEETING * candidates.len() as u64).min(MOST_MOVES));
    options.start = Some(convene_heuristics::Schedule::Meetings(start.clone()));
    let (own, filled) = search(own, &options);
    let mut both = start[..own.meetings.len()].iter().zip(&filled);
    if both.all(|(was, is)| was.is_none() || was == is) {
        subset.write_back([problem, &own], &filled, schedule);
    }
}

/// Searches a problem, and returns it together with the best schedule.
pub(super) fn search(problem: Problem, options: &Options) -> (Problem, Schedule) {
    let problem = convene_heuristics::Problem::Meetings(problem);
    let best = solve(&problem, options, &Control::new(), &[]).best;
    match (problem, &best.schedule) {
        (
            convene_heuristics::Problem::Meetings(problem),
            convene_heuristics::Schedule::Meetings(best),
        ) => (problem, best.clone()),
        _ => unreachable!("a schedule is of its problem's kind"),
    }
}

/// The subproblem of placing only `candidates`, which must be sorted.
///
/// A placed meeting is kept and pinned if it shares a person, a course or an `after` with a
/// candidate, or if setup time applies to its place. Every other meeting is removed, and its place
/// is made unavailable for its duration.
pub(super) fn subproblem(
    problem: &Problem,
    schedule: &Schedule,
    candidates: &[MeetingId],
) -> (Problem, Subset) {
    let mut stays = vec![false; problem.meetings.len()];
    let mut people = vec![false; problem.people.len()];
    let mut courses = vec![false; problem.courses.len()];
    for candidate in candidates {
        let meeting = &problem.meetings[candidate.index()];
        stays[candidate.index()] = true;
        for first in &meeting.after {
            stays[first.index()] |= schedule[first.index()].is_some();
        }
        let concerned = meeting
            .parties()
            .chain(meeting.candidates())
            .chain(meeting.optional.iter().copied());
        concerned.for_each(|it| people[it.index()] = true);
        meeting.course.inspect(|it| courses[it.index()] = true);
    }
    let priorities = candidates
        .iter()
        .map(|it| problem.meetings[it.index()].priority);
    let scale = u64::from(priorities.max().unwrap_or(1)).max(HIGHEST_PRIORITY);

    let needs_setup = candidates
        .iter()
        .any(|it| problem.meetings[it.index()].setup.is_some());
    let (picks, mut own) = (Candidates::new(problem), problem.clone());
    own.fairness = None;
    let mut taken = vec![Vec::new(); own.places.len()];
    for (index, meeting) in own.meetings.iter_mut().enumerate() {
        let Some(at) = schedule[index] else {
            meeting.priority =
                (u64::from(meeting.priority) * HIGHEST_PRIORITY).div_ceil(scale) as u32;
            continue;
        };
        let picked = picks.picked(schedule, MeetingId::new(index));
        let is_set_up = |place: PlaceId| {
            needs_setup
                || meeting
                    .setup
                    .or(problem.places[place.index()].setup)
                    .is_some()
        };
        stays[index] |= meeting
            .parties()
            .chain(picked.iter().chain(&meeting.optional).copied())
            .any(|it| people[it.index()])
            || at.place.is_some_and(is_set_up)
            || meeting.course.is_some_and(|it| courses[it.index()])
            || meeting
                .after
                .iter()
                .any(|it| candidates.binary_search(it).is_ok());
        (meeting.slot, meeting.place, meeting.priority) = (Some(at.slot), at.place, Weights::MAX);
        (meeting.other_places, meeting.value) = (Box::default(), None);
        for pick in meeting.choose.iter_mut().filter(|_| at.slot >= problem.now) {
            pick.from = pick
                .from
                .iter()
                .copied()
                .filter(|it| picked.contains(it))
                .collect();
        }
        if let Some(place) = at.place.filter(|_| !stays[index]) {
            taken[place.index()].extend(problem.taken(MeetingId::new(index), at.slot));
        }
    }
    for (place, taken) in own.places.iter_mut().zip(taken) {
        place.unavailable = place.unavailable.union(&SlotSet::from_runs(taken));
    }
    let subset = Subset::cut(&mut own, |it| stays[it.index()]);
    (own, subset)
}
