//! The repair of a groups event.

use convene_heuristics::groups::{Fault, Group, Problem, Schedule, check};
use convene_heuristics::{PersonId, SlotId, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Planning, Report};

/// What a repair may change, and the problem that follows from that.
#[derive(Debug)]
pub(super) struct Scope {
    /// The problem in which groups that are due within the notice count as begun. It is `None` if
    /// no slot lies within the notice.
    with_notice: Option<convene_heuristics::Problem>,
    /// Whether seats may change merely to lower the cost.
    is_free_to_move: bool,
}

impl Scope {
    pub(super) fn new(planning: &Planning, whole: &Problem, earlier: &Report) -> Self {
        // If the people are the same and a cost has risen, then an edit has asked for different
        // groups.
        let has_raised_costs = || {
            let costs = check(whole, &as_published(whole)).costs;
            let has_risen = |&(term, cost): &(Term, u64)| {
                cost > earlier.costs.get(term.key()).copied().unwrap_or(0)
            };
            !planning.desk.has_pending_seats()
                && earlier.people.len() == whole.people.len()
                && costs.iter().any(has_risen)
        };
        let with_notice = (planning.first_open > whole.now)
            .then(|| convene_heuristics::Problem::Groups(apply_notice(whole, planning.first_open)));
        Self {
            with_notice,
            is_free_to_move: whole.moved == 0 || has_raised_costs(),
        }
    }

    pub(super) fn narrowed(&self) -> Option<&convene_heuristics::Problem> {
        self.with_notice.as_ref()
    }

    fn problem(&self) -> Option<&Problem> {
        match &self.with_notice {
            Some(convene_heuristics::Problem::Groups(problem)) => Some(problem),
            _ => None,
        }
    }

    /// Converts a schedule of the event into one of the problem that is searched.
    pub(super) fn narrow(&self, mut schedule: Schedule) -> Schedule {
        if let Some(problem) = self.problem() {
            schedule.retain(|group| group.slot >= problem.now);
            schedule.extend(
                problem
                    .published
                    .iter()
                    .filter(|it| it.slot < problem.now)
                    .cloned(),
            );
            problem.match_to_published(&mut schedule);
        }
        schedule
    }

    /// Converts the schedule that the search has `found` into one of the event, and drops its
    /// unforced changes.
    pub(super) fn finish(&self, whole: &Problem, found: &Schedule) -> Schedule {
        let problem = self.problem().unwrap_or(whole);
        let forced = (!self.is_free_to_move).then(|| forced_changes(problem, found));
        let forced = forced.filter(|it| check(problem, it).faults.is_empty());
        let mut schedule = forced.unwrap_or_else(|| found.clone());
        if self.with_notice.is_some() {
            whole.match_to_published(&mut schedule);
        }
        schedule
    }
}

/// The schedule in which nothing has changed. It may break rules.
fn as_published(problem: &Problem) -> Schedule {
    let mut schedule = problem.published.clone();
    for (group, index) in schedule.iter_mut().zip(0..) {
        group.continues = Some(index);
    }
    schedule
}

/// For each group of `schedule`, whether it breaks a rule.
fn broken(problem: &Problem, schedule: &Schedule) -> Vec<bool> {
    let mut broken = vec![false; schedule.len()];
    let mut too_many = FxHashSet::default();
    for fault in check(problem, schedule).faults {
        match fault {
            Fault::WrongSize { group, .. }
            | Fault::PersonNotFree { group, .. }
            | Fault::NoPlace { group }
            | Fault::NoHost { group }
            | Fault::PlaceUnavailable { group, .. }
            | Fault::OverCapacity { group, .. }
            | Fault::NotApart { group, .. }
            | Fault::NotTogether { group, .. }
            | Fault::PersonClash {
                groups: [_, group], ..
            }
            | Fault::PlaceClash {
                groups: [_, group], ..
            } => broken[group] = true,
            Fault::TooManyInADay { person, day, .. } => drop(too_many.insert((person, day))),
            _ => {}
        }
    }
    for (group, is_broken) in schedule
        .iter()
        .zip(&mut broken)
        .filter(|_| !too_many.is_empty())
    {
        let day = problem.slots[group.slot].day;
        *is_broken |= group.people.iter().any(|&it| too_many.contains(&(it, day)));
    }
    broken
}

/// The problem in which nobody can be given a seat before `first_open`. A group that is due before
/// then goes ahead without those who cannot come, or is cancelled if that breaks a rule.
fn apply_notice(whole: &Problem, first_open: SlotId) -> Problem {
    let mut problem = whole.clone();
    let is_due = |group: &Group| (whole.now..first_open).contains(&group.slot);
    for group in problem.published.iter_mut().filter(|it| is_due(it)) {
        let slot = group.slot;
        group
            .people
            .retain(|it| !whole.people[it.index()].unavailable.contains(slot));
    }
    let mut broken = broken(&problem, &as_published(&problem)).into_iter();
    problem
        .published
        .retain(|group| !(broken.next() == Some(true) && is_due(group)));
    problem.now = first_open;
    problem
}

/// The published schedule with only those changes of `found` that are forced.
///
/// For each day, people are split into connected components: two are connected if they share a
/// group or a table in either schedule. A component takes its new groups only if one of its old
/// groups breaks a rule, or if one of its people gains a seat.
fn forced_changes(problem: &Problem, found: &Schedule) -> Schedule {
    let published = as_published(problem);
    let broken = broken(problem, &published);
    let mut days = vec![(Vec::new(), Vec::new()); problem.slots.days() as usize];
    let day = |group: &Group| problem.slots[group.slot].day as usize;
    for (group, is_broken) in published.iter().zip(broken) {
        days[day(group)].0.push((group, is_broken));
    }
    for group in found {
        days[day(group)].1.push(group);
    }

    let mut schedule = Vec::new();
    for (old, new) in days {
        let mut components = DisjointSets((0..problem.people.len()).collect());
        let mut gains = vec![0; problem.people.len()];
        let mut tables = FxHashMap::default();
        let old_groups = old.iter().map(|&(group, _)| (group, -1));
        for (group, gain) in old_groups.chain(new.iter().map(|&group| (group, 1))) {
            let mut first = group.people[0];
            if let Some(place) = group.place {
                first = *tables.entry((group.slot, place)).or_insert(first);
            }
            if let Some(continued) = group.continues {
                components.join(first, published[continued as usize].people[0]);
            }
            for &person in &group.people {
                components.join(first, person);
                gains[person.index()] += gain;
            }
        }
        let mut changes = vec![false; problem.people.len()];
        let gainers = (0..gains.len())
            .filter(|&it| gains[it] > 0)
            .map(PersonId::new);
        let in_broken_groups = old.iter().filter(|it| it.1).map(|it| it.0.people[0]);
        for person in gainers.chain(in_broken_groups) {
            changes[components.of(person)] = true;
        }
        let mut takes_new = |group: &Group| changes[components.of(group.people[0])];
        schedule.extend(
            old.iter()
                .map(|it| it.0)
                .filter(|it| !takes_new(it))
                .cloned(),
        );
        schedule.extend(new.into_iter().filter(|it| takes_new(it)).cloned());
    }
    schedule
}

/// A union-find structure over people. Each entry is the index of that person's parent.
struct DisjointSets(Vec<usize>);

impl DisjointSets {
    fn of(&mut self, person: PersonId) -> usize {
        let mut at = person.index();
        while self.0[at] != at {
            self.0[at] = self.0[self.0[at]];
            at = self.0[at];
        }
        at
    }

    fn join(&mut self, one: PersonId, other: PersonId) {
        let (one, other) = (self.of(one), self.of(other));
        self.0[other] = one;
    }
}
