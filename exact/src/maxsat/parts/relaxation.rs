//! A part of an event as an event of its own. It is a relaxation: its optimum is at most what the
//! part's people cost in any schedule of the whole.
//!
//! It has the meetings of the part's people, with no places, travel or fairness. Other attendees of
//! those meetings keep their hard limits, and bear no cost.

use std::collections::{BTreeMap, BTreeSet};

use convene_heuristics::meetings::{Candidates, Meeting, Person, Pick, Problem, Schedule};
use convene_heuristics::{CourseId, MeetingId, PersonId};

/// Each person's meetings, and who is charged with the costs that belong to a meeting or a course.
pub(super) struct Index<'a> {
    pub problem: &'a Problem,
    /// For each person, the meetings that they attend or may be picked for.
    agendas: Vec<Vec<usize>>,
    /// For each meeting, the person whose part bears the costs of the meeting and of its course.
    owners: Vec<Option<PersonId>>,
    /// For each course, its meetings.
    occurrences: Vec<Vec<usize>>,
    candidates: Candidates<'a>,
}

pub(super) struct Relaxation {
    pub problem: Problem,
    /// The ids in the whole event of its meetings, sorted. `people` is the same for its people.
    meetings: Vec<usize>,
    people: Vec<PersonId>,
}

pub(super) fn concerned(meeting: &Meeting) -> impl Iterator<Item = PersonId> {
    let picked = meeting.published_picks.iter().copied();
    meeting.parties().chain(meeting.candidates()).chain(picked)
}

impl<'a> Index<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let mut agendas = vec![Vec::new(); problem.people.len()];
        let mut occurrences = vec![Vec::new(); problem.courses.len()];
        for (index, meeting) in problem.meetings.iter().enumerate() {
            for person in concerned(meeting) {
                let own: &mut Vec<_> = &mut agendas[person.index()];
                own.extend((own.last() != Some(&index)).then_some(index));
            }
            if let Some(course) = meeting.course {
                occurrences[course.index()].push(index);
            }
        }
        // Charge the attendee with the fullest agenda, whose part is the most likely to force a
        // cost.
        let owner = |meeting: &Meeting| {
            let first = meeting
                .course
                .map(|it| &problem.meetings[occurrences[it.index()][0]]);
            concerned(first.unwrap_or(meeting)).max_by_key(|it| agendas[it.index()].len())
        };
        Self {
            problem,
            owners: problem.meetings.iter().map(owner).collect(),
            agendas,
            occurrences,
            candidates: Candidates::new(problem),
        }
    }

    /// The people who are likely to bear a cost. Leaving someone out only weakens the bound.
    pub(super) fn bearers(&self) -> Vec<PersonId> {
        let bears = |id: &PersonId| {
            let (person, agenda) = (&self.problem.people[id.index()], &self.agendas[id.index()]);
            let weights = person.weights;
            let minds =
                weights.idle_period + weights.idle_slot + weights.isolated + weights.extra_day > 0
                    || person.prefers.is_some()
                    || !person.avoids.is_empty()
                    || !person.days_off.is_empty();
            agenda
                .iter()
                .any(|&it| minds || self.owners[it] == Some(*id))
        };
        (0..self.agendas.len())
            .map(PersonId::new)
            .filter(bears)
            .collect()
    }

    /// The relaxation for the part whose people are `bearers`, which must be sorted.
    pub(super) fn relax(&self, bearers: &[PersonId]) -> Relaxation {
        let whole = self.problem;
        let bears = |person: &PersonId| bearers.binary_search(person).is_ok();
        let owns = |meeting: usize| self.owners[meeting].as_ref().is_some_and(bears);
        let agendas = bearers.iter().flat_map(|it| &self.agendas[it.index()]);
        let mut meetings: BTreeSet<usize> = agendas.copied().collect();
        let owned = meetings.iter().filter(|&&it| owns(it));
        let courses: BTreeSet<_> = owned.filter_map(|&it| whole.meetings[it].course).collect();
        meetings.extend(courses.iter().flat_map(|it| &self.occurrences[it.index()]));
        let (meetings, courses) = (Vec::from_iter(meetings), Vec::from_iter(courses));
        let people = self.needed(&meetings, bears);

        let mut problem = Problem::default();
        (problem.slots, problem.now) = (whole.slots.clone(), whole.now);
        problem.weights = whole.weights;
        (problem.weights.moved_place, problem.weights.course_places) = (0, 0);
        problem.courses = courses.iter().map(|it| whole.courses[it.index()]).collect();
        let person = |id: &PersonId| without_places(&whole.people[id.index()], bears(id));
        problem.people = people.iter().map(person).collect();
        for &index in &meetings {
            let given = &whole.meetings[index];
            let mut meeting = renumbered(whole, given, &people, &meetings);
            let course = given.course.and_then(|it| courses.binary_search(&it).ok());
            meeting.course = course.map(CourseId::new);
            if owns(index) {
                (meeting.prefers, meeting.avoids) = (given.prefers.clone(), given.avoids.clone());
                meeting.not_preferred = given.not_preferred;
            } else if whole.frozen(MeetingId::new(index)).is_none() {
                (meeting.published, meeting.published_picks) = (None, Box::default());
            }
            problem.meetings.push(meeting);
        }
        Relaxation {
            problem,
            meetings,
            people,
        }
    }

    /// The people that the relaxation needs. Someone who bears no cost is dropped if another person
    /// already keeps all their meetings from overlapping.
    fn needed(&self, meetings: &[usize], bears: impl Fn(&PersonId) -> bool) -> Vec<PersonId> {
        let mut agendas = BTreeMap::<PersonId, Vec<usize>>::new();
        let mut needed = BTreeSet::new();
        for &index in meetings {
            let meeting = &self.problem.meetings[index];
            for &person in &meeting.people {
                agendas.entry(person).or_default().push(index);
            }
            let is_needed = |it: &PersonId| bears(it) || !meeting.people.contains(it);
            needed.extend(concerned(meeting).filter(is_needed));
        }
        let mut others: Vec<_> = agendas.iter().filter(|it| !needed.contains(it.0)).collect();
        others.sort_by_key(|it| std::cmp::Reverse(it.1.len()));
        for (&person, agenda) in others {
            let covers = |other: &PersonId| {
                needed.contains(other)
                    && agenda
                        .iter()
                        .all(|it| agendas[other].binary_search(it).is_ok())
            };
            if agenda.len() > 1 && !self.problem.meetings[agenda[0]].people.iter().any(covers) {
                needed.insert(person);
            }
        }
        needed.into_iter().collect()
    }

    /// Restricts a schedule of the whole event to a `part`.
    pub(super) fn project(&self, schedule: &Schedule, part: &Relaxation) -> Schedule {
        let mut projected: Schedule = part.meetings.iter().map(|&it| schedule[it]).collect();
        for placement in projected.iter_mut().flatten() {
            placement.place = None;
        }
        let candidates = Candidates::new(&part.problem);
        for (id, &index) in (0..).map(MeetingId).zip(&part.meetings) {
            let picked = self.candidates.picked(schedule, MeetingId::new(index));
            candidates.pick(&mut projected, id, &among(&part.people, &picked));
        }
        projected
    }
}

fn without_places(given: &Person, bears_costs: bool) -> Person {
    let mut person = given.clone();
    person.booth = None;
    let weights = &mut person.weights;
    (weights.place_change, weights.clash) = (0, 0);
    if !bears_costs {
        let personal = [
            &mut weights.idle_period,
            &mut weights.idle_slot,
            &mut weights.not_preferred,
            &mut weights.avoided,
            &mut weights.day_off,
            &mut weights.isolated,
            &mut weights.shortfall,
            &mut weights.uneven_load,
            &mut weights.extra_day,
        ];
        for weight in personal {
            *weight = 0;
        }
    }
    person
}

/// A copy of a meeting's rules on time, with ids that index the part's `people` and `meetings`. The
/// availability of attendees who were dropped becomes part of its `within`.
fn renumbered(
    whole: &Problem,
    given: &Meeting,
    people: &[PersonId],
    meetings: &[usize],
) -> Meeting {
    let mut meeting = Meeting::new(among(people, &given.people));
    (meeting.duration, meeting.slot, meeting.value) = (given.duration, given.slot, given.value);
    let left_out = given
        .people
        .iter()
        .filter(|it| people.binary_search(it).is_err());
    let away = left_out.flat_map(|it| {
        let person = &whole.people[it.index()];
        [&person.unavailable, &person.busy]
    });
    let free = away
        .filter(|it| !it.is_empty())
        .map(|it| it.complement(whole.slots.len()));
    meeting.within = free
        .chain(given.within.clone())
        .reduce(|a, b| a.intersection(&b));
    let pick = |given: &Pick| {
        let mut pick = Pick::new(given.count, among(people, &given.from));
        pick.team = among(people, given.team.as_slice()).pop();
        pick
    };
    meeting.choose = given.choose.iter().map(pick).collect();
    let after = given
        .after
        .iter()
        .filter_map(|it| meetings.binary_search(&it.index()).ok());
    meeting.after = after.map(MeetingId::new).collect();
    meeting.published = given.published;
    if let Some(published) = &mut meeting.published {
        published.place = None;
    }
    meeting.published_picks = among(people, &given.published_picks).into();
    meeting
}

/// The indices in the sorted `people` of those of `some` who are in it.
fn among(people: &[PersonId], some: &[PersonId]) -> Vec<PersonId> {
    let positions = some.iter().filter_map(|it| people.binary_search(it).ok());
    positions.map(PersonId::new).collect()
}
