//! The repair of a meetings event.

mod conflicts;
mod damage;
mod forced;
mod free_time;
mod wishes;

use convene_heuristics::meetings::{Problem, Published, Schedule, Weights, check};
use convene_heuristics::{MeetingId, SlotId};

use crate::subset::Subset;
use crate::{Planning, Report};
pub(super) use damage::{Damage, Role};

/// What a repair may change, and the problem that follows from that.
#[derive(Debug)]
pub(super) struct Scope {
    damage: Damage,
    /// The whole problem with all that is due within the notice frozen, if any slot is.
    with_notice: Option<Problem>,
    narrowed: Option<Narrowed>,
    /// The kept meetings that may move for their own sake, or `None` if any may.
    restless: Option<Vec<bool>>,
    /// By how much the earlier schedule exceeded `fairness`. A repair need do no better.
    unfairness: u64,
    needs_search: bool,
}

/// A problem that differs from the event's own.
#[derive(Debug)]
struct Narrowed {
    problem: convene_heuristics::Problem,
    subset: Subset,
    /// Whether a lower bound on its cost is one on the event's.
    keeps_bounds: bool,
}

impl Scope {
    pub(super) fn new(planning: &Planning, whole: &Problem, earlier: &Report) -> Self {
        let mut damage = Damage::assess(planning.event(), whole, earlier);
        let with_notice = (planning.first_open > whole.now)
            .then(|| give_notice(whole, &mut damage.kept, planning.first_open));
        let problem = with_notice.as_ref().unwrap_or(whole);
        let is_free_to_move = whole.weights.moved == 0;
        let restless = (!is_free_to_move).then(|| wishes::restless(whole, earlier));
        let mut scope = Self {
            narrowed: None,
            restless,
            unfairness: earlier.unfairness,
            needs_search: true,
            with_notice: None,
            damage,
        };
        let left_out = if planning.is_afresh {
            vec![false; whole.meetings.len()]
        } else {
            scope.damage.beyond_search(problem)
        };
        scope.needs_search = scope.has_work(problem, &left_out);
        let surcharge = match &scope.restless {
            Some(restless) if !restless.contains(&true) => wishes::surcharge(whole, earlier),
            _ => 0,
        };
        let yields = |it: &Role| *it == Role::Marked && !planning.is_afresh;
        let least = whole
            .meetings
            .iter()
            .map(|it| it.priority)
            .min()
            .unwrap_or(1);
        let roles = || whole.meetings.iter().zip(&scope.damage.roles);
        let lowers_priorities = roles().any(|(it, role)| yields(role) && it.priority > least);
        let keeps_bounds = surcharge == 0 && !left_out.contains(&true);
        if !keeps_bounds || lowers_priorities || with_notice.is_some() {
            let mut problem = problem.clone();
            // With the least priority, cancelling another meeting for its sake gains nothing.
            for (meeting, role) in problem.meetings.iter_mut().zip(&scope.damage.roles) {
                if yields(role) {
                    meeting.priority = least;
                }
            }
            for weight in [&mut problem.weights.moved, &mut problem.weights.moved_place] {
                *weight = weight.saturating_add(surcharge).min(Weights::MAX);
            }
            scope.narrowed = Some(Narrowed {
                subset: Subset::cut(&mut problem, |it| !left_out[it.index()]),
                problem: convene_heuristics::Problem::Meetings(problem),
                keeps_bounds,
            });
        }
        Self {
            with_notice,
            ..scope
        }
    }

    /// Whether there is a meeting to find a time for, a wish to grant, or fairness to restore.
    fn has_work(&self, problem: &Problem, left_out: &[bool]) -> bool {
        let Damage { kept, roles } = &self.damage;
        let is_wanted = |index: usize| kept[index].is_none() && !left_out[index];
        // A no-show leaves gaps in other people's days, and those alone move nobody.
        let is_less_fair = || {
            problem.fairness.is_some()
                && !roles
                    .iter()
                    .any(|role| matches!(role, Role::Marked | Role::Displaced))
                && check(problem, kept).score.unfairness > self.unfairness
        };
        self.restless.as_ref().is_none_or(|it| it.contains(&true))
            || (0..kept.len()).any(is_wanted)
            || is_less_fair()
    }

    pub(super) fn needs_search(&self) -> bool {
        self.needs_search
    }

    pub(super) fn narrowed(&self) -> Option<&convene_heuristics::Problem> {
        self.narrowed.as_ref().map(|it| &it.problem)
    }

    pub(super) fn keeps_bounds(&self) -> bool {
        self.narrowed.as_ref().is_none_or(|it| it.keeps_bounds)
    }

    /// A schedule of the event as one of the problem that is searched.
    pub(super) fn narrow(&self, all: &Schedule) -> Schedule {
        let narrowed = self.narrowed.as_ref();
        narrowed.map_or_else(|| all.clone(), |it| it.subset.select(all))
    }

    /// The schedule in which nothing moves, and the waiting list has what is free.
    pub(super) fn undisturbed(&self, whole: &Problem) -> Schedule {
        let mut schedule = self.damage.kept.clone();
        free_time::fill(
            self.with_notice.as_ref().unwrap_or(whole),
            &mut schedule,
            |_| true,
        );
        schedule
    }

    /// The event's schedule, from one that the search has `found`.
    pub(super) fn finish(&self, whole: &Problem, found: &Schedule) -> Schedule {
        if !self.needs_search {
            return self.undisturbed(whole);
        }
        let problem = self.with_notice.as_ref().unwrap_or(whole);
        let mut schedule = found.clone();
        if let Some(narrowed) = &self.narrowed {
            schedule = vec![None; whole.meetings.len()];
            narrowed.subset.write_back(found, &mut schedule);
        }
        let unfairness = |schedule: &Schedule| check(problem, schedule).score.unfairness;
        if let Some(restless) = &self.restless
            && let Some(forced) = forced::changes(problem, &self.damage, restless, &schedule)
            && forced != schedule
            && (problem.fairness.is_none()
                || unfairness(&forced) <= self.unfairness.max(unfairness(&schedule)))
        {
            schedule = forced;
        }
        free_time::fill(problem, &mut schedule, |_| true);
        schedule
    }
}

/// The problem in which nothing may start before `first_open`, and the `kept` meetings before it
/// are frozen. One that is due before then and has lost only its place gets another, if one is free.
fn give_notice(whole: &Problem, kept: &mut Schedule, first_open: SlotId) -> Problem {
    let due_at = |meeting: MeetingId| {
        let slot = whole.meetings[meeting.index()].published?.slot?;
        (whole.now..first_open).contains(&slot).then_some(slot)
    };
    let due = (0..kept.len())
        .map(MeetingId::new)
        .filter(|&it| due_at(it).is_some());
    let mut problem = whole.clone();
    let may_stay = |it: MeetingId| {
        due_at(it).is_some()
            && whole.meetings[it.index()]
                .slot
                .is_none_or(|pin| Some(pin) == due_at(it))
    };
    for meeting in due.clone().filter(|&it| may_stay(it)) {
        problem.meetings[meeting.index()].slot = due_at(meeting);
    }
    free_time::fill(&problem, kept, may_stay);
    for index in due.map(MeetingId::index) {
        problem.meetings[index].slot = whole.meetings[index].slot;
        problem.meetings[index].published = Some(Published {
            slot: kept[index].map(|at| at.slot),
            place: kept[index].and_then(|at| at.place),
        });
    }
    problem.now = first_open;
    problem
}
