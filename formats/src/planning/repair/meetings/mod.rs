//! The repair of a meetings event.

mod conflicts;
mod costs;
mod damage;
mod forced;
mod free_time;
mod mover;

use convene_heuristics::meetings::{
    Candidates, Placement, Problem, Published, Schedule, Weights, check,
};
use convene_heuristics::{MeetingId, SlotId};

use crate::event::subset::Subset;
use crate::{Planning, Report};
pub(super) use damage::{Damage, Role};
pub(in crate::planning) use mover::Mover;

/// What a repair may change, and the problem that follows from that.
#[derive(Debug)]
pub(super) struct Scope {
    damage: Damage,
    /// The whole problem with the meetings that are due within the notice frozen. It is `None` if
    /// no slot lies within the notice.
    with_notice: Option<Problem>,
    narrowed: Option<Narrowed>,
    /// For each meeting, whether its cost has risen, so that it may move just to lower that. `None`
    /// means that any meeting may.
    costlier: Option<Vec<bool>>,
    /// By how much the earlier schedule exceeded `fairness`. A repair need do no better.
    unfairness: u64,
    needs_search: bool,
}

/// The problem that is searched, when it differs from the event's own.
#[derive(Debug)]
struct Narrowed {
    problem: convene_heuristics::Problem,
    subset: Subset,
    /// Whether a lower bound for this problem also holds for the event.
    keeps_bounds: bool,
}

impl Narrowed {
    /// `problem` without the meetings that are `left_out`, and with `surcharge` added to the cost
    /// of each move. The `yielding` meetings get the lowest priority, so that nothing is gained by
    /// cancelling another for their sake. The `granted` requests become mandatory meetings.
    fn new(
        problem: &Problem,
        left_out: &[bool],
        [yielding, granted]: [&[MeetingId]; 2],
        surcharge: u32,
    ) -> Self {
        let (mut problem, least) = (problem.clone(), least_priority(problem));
        for request in granted {
            problem.meetings[request.index()].value = None;
        }
        for meeting in yielding {
            problem.meetings[meeting.index()].priority = least;
        }
        for weight in [&mut problem.weights.moved, &mut problem.weights.moved_place] {
            *weight = weight.saturating_add(surcharge).min(Weights::MAX);
        }
        Self {
            subset: Subset::cut(&mut problem, |it| !left_out[it.index()]),
            problem: convene_heuristics::Problem::Meetings(problem),
            keeps_bounds: surcharge == 0 && granted.is_empty() && !left_out.contains(&true),
        }
    }

    fn meetings(&self) -> &Problem {
        match &self.problem {
            convene_heuristics::Problem::Meetings(problem) => problem,
            convene_heuristics::Problem::Groups(_) => {
                unreachable!("it is made from a meetings problem")
            }
        }
    }
}

impl Scope {
    pub(super) fn new(planning: &Planning, whole: &Problem, earlier: &Report) -> Self {
        let moved = planning.desk.pending_moves(planning.event());
        let mut damage = Damage::assess(planning.event(), whole, earlier, &moved);
        damage.replace_picks(whole);
        let with_notice = (planning.first_open > whole.now)
            .then(|| apply_notice(whole, &mut damage.kept, planning.first_open));
        let problem = with_notice.as_ref().unwrap_or(whole);
        let is_free_to_move = whole.weights.moved == 0;
        let costlier = (!is_free_to_move).then(|| costs::costlier(whole, earlier));
        let left_out = if planning.is_afresh {
            vec![false; whole.meetings.len()]
        } else {
            damage.left_out_of_search(problem)
        };
        let may_improve = costlier.as_ref().is_none_or(|it| it.contains(&true));
        let surcharge = if may_improve {
            0
        } else {
            costs::surcharge(whole, earlier)
        };
        let yielding = if planning.is_afresh {
            Vec::new()
        } else {
            outranking_marked(whole, &damage)
        };
        let is_granted = |it: &MeetingId| {
            whole.meetings[it.index()].is_request() && !left_out[it.index()] && !planning.is_afresh
        };
        let granted: Vec<_> = (0..left_out.len())
            .map(MeetingId::new)
            .filter(is_granted)
            .collect();
        let is_whole = with_notice.is_none()
            && granted.is_empty()
            && surcharge == 0
            && yielding.is_empty()
            && !left_out.contains(&true);
        Self {
            needs_search: may_improve || has_work(problem, &damage, &left_out, earlier.unfairness),
            narrowed: (!is_whole)
                .then(|| Narrowed::new(problem, &left_out, [&yielding, &granted], surcharge)),
            unfairness: earlier.unfairness,
            with_notice,
            costlier,
            damage,
        }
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

    /// Converts a schedule of the event into one of the problem that is searched.
    pub(super) fn narrow(&self, whole: &Problem, all: &Schedule) -> Schedule {
        let narrowed = self.narrowed.as_ref();
        narrowed.map_or_else(
            || all.clone(),
            |it| it.subset.narrow([whole, it.meetings()], all),
        )
    }

    /// The schedule in which nothing moves, and free time goes to the waiting list.
    pub(super) fn undisturbed(&self, whole: &Problem) -> Schedule {
        let mut schedule = self.damage.kept.clone();
        free_time::fill(
            self.with_notice.as_ref().unwrap_or(whole),
            &mut schedule,
            |_| true,
        );
        schedule
    }

    /// Converts the schedule that the search has `found` into one of the event. Unforced changes
    /// are dropped, and free time goes to the waiting list.
    pub(super) fn finish(&self, whole: &Problem, found: &Schedule) -> Schedule {
        if !self.needs_search {
            return self.undisturbed(whole);
        }
        let problem = self.with_notice.as_ref().unwrap_or(whole);
        let mut schedule = found.clone();
        if let Some(narrowed) = &self.narrowed {
            schedule = vec![None; whole.meetings.len()];
            narrowed
                .subset
                .write_back([whole, narrowed.meetings()], found, &mut schedule);
        }
        let unfairness = |schedule: &Schedule| check(problem, schedule).score.unfairness;
        if let Some(costlier) = &self.costlier
            && let Some(forced) = forced::changes(problem, &self.damage, costlier, &schedule)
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

fn least_priority(problem: &Problem) -> u32 {
    problem
        .meetings
        .iter()
        .map(|it| it.priority)
        .min()
        .unwrap_or(1)
}

/// The meetings that a mark has displaced, and that have more than the lowest priority.
fn outranking_marked(problem: &Problem, damage: &Damage) -> Vec<MeetingId> {
    let least = least_priority(problem);
    let outranks =
        |&it: &usize| damage.roles[it] == Role::Marked && problem.meetings[it].priority > least;
    (0..damage.roles.len())
        .filter(outranks)
        .map(MeetingId::new)
        .collect()
}

/// Whether any meeting needs a time, or the schedule has become less fair than the earlier
/// `unfairness`.
fn has_work(problem: &Problem, damage: &Damage, left_out: &[bool], unfairness: u64) -> bool {
    let Damage { kept, roles } = damage;
    // A displaced meeting leaves gaps in other people's days, which are no reason to move anyone.
    let is_less_fair = || {
        problem.fairness.is_some()
            && !roles
                .iter()
                .any(|role| matches!(role, Role::Marked | Role::Displaced))
            && check(problem, kept).score.unfairness > unfairness
    };
    (0..roles.len()).any(|it| kept[it].is_none() && !left_out[it]) || is_less_fair()
}

/// The problem in which nothing may start before `first_open`, and the `kept` meetings before then
/// are frozen. A meeting that is due before then and has lost only its place is put back into
/// `kept` in another place, if one is free.
fn apply_notice(whole: &Problem, kept: &mut Schedule, first_open: SlotId) -> Problem {
    // A meeting's kept slot differs from its published one if it was moved at the desk.
    let held = kept.clone();
    let due_at = |meeting: MeetingId| {
        let published_slot = whole.meetings[meeting.index()]
            .published
            .and_then(|it| it.slot);
        let slots = [held[meeting.index()].map(|at| at.slot), published_slot];
        slots
            .into_iter()
            .flatten()
            .find(|it| (whole.now..first_open).contains(it))
    };
    let due = (0..whole.meetings.len())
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
        let wanted = &mut problem.meetings[meeting.index()];
        (wanted.slot, wanted.value) = (due_at(meeting), None);
    }
    free_time::fill(&problem, kept, may_stay);
    let candidates = Candidates::new(whole);
    for meeting in due {
        let index = meeting.index();
        let (wanted, original) = (&mut problem.meetings[index], &whole.meetings[index]);
        (wanted.slot, wanted.value) = (original.slot, original.value);
        wanted.published = Some(published(kept[index]));
        wanted.published_picks = candidates.picked(kept, meeting).into();
    }
    problem.now = first_open;
    problem
}

fn published(at: Option<Placement>) -> Published {
    Published {
        slot: at.map(|at| at.slot),
        place: at.and_then(|at| at.place),
    }
}
