//! Forces one meeting into a slot, and finds new times for the meetings in its way.
//!
//! For each slot that is tried, a few dozen related meetings are searched while all others stay
//! fixed. The search is limited by moves and not by time, so it is repeatable and its work does not
//! grow with the event.

use convene_heuristics::meetings::{Candidates, Meeting, Problem, Schedule, Weights, check};
use convene_heuristics::{MeetingId, Options, PlaceId, Score, SlotId, SlotSet};

use super::{conflicts, free_time, published};
use crate::planning::parallel;

/// The most meetings that may give way. This covers the agendas of two attendees and of a few of
/// their partners. A wider change would be hard to explain at the desk.
const MOVABLE: usize = 80;

/// The most meetings that may give way only because they occupy a suitable place in the slot.
const NEIGHBOURS: usize = 6;

/// The search's moves for each meeting that may give way.
const MOVES: u64 = 250;

/// In an event with this many meetings or more, a search makes at most [`MOVES_IF_LARGE`] moves.
/// Moves are slower when there are many places, and the alternatives must be ready within a second.
const LARGE: usize = 2000;
const MOVES_IF_LARGE: u64 = 5000;

/// Added to the cost of moving a meeting, so that fewer changes beat any saving in other costs.
const MOVE_SURCHARGE: u32 = 1000;

/// The same for changing only its place.
const PLACE_SURCHARGE: u32 = 200;

/// The priority of the moved meeting. It outweighs all movable meetings together, but no fixed one.
const PRIORITY: u32 = Weights::MAX / 2;

/// The most slots that are tried in which other meetings would have to give way.
const CROWDED_SLOTS: usize = 16;

/// The number of slots tried is this budget divided by the number of meetings, because each try
/// takes a run of the checker.
const SLOT_BUDGET: usize = 300_000;
const FEWEST_SLOTS_TRIED: usize = 24;
const MOST_SLOTS_TRIED: usize = 400;

/// Works out the schedules that result from moving one meeting.
pub(in crate::planning) struct Mover<'a> {
    problem: &'a Problem,
    /// A legal schedule.
    base: Schedule,
    pub(in crate::planning) meeting: MeetingId,
    /// No other meeting may be moved to a slot before this one.
    first_open: SlotId,
    agendas: Vec<Vec<MeetingId>>,
}

impl<'a> Mover<'a> {
    pub(in crate::planning) fn new(
        problem: &'a Problem,
        base: Schedule,
        meeting: MeetingId,
        first_open: SlotId,
    ) -> Self {
        Self {
            problem,
            agendas: conflicts::by_person(problem, &base),
            base,
            meeting,
            first_open: first_open.max(problem.now),
        }
    }

    /// The `count` best schedules that have the meeting at another time, best first.
    /// [`Self::finish`] has been applied to each.
    pub(in crate::planning) fn best(&self, count: usize) -> Vec<Schedule> {
        let home = self.base[self.meeting.index()].map(|at| at.slot);
        let slots = self.problem.slots.ids();
        let mut slots: Vec<_> = slots
            .filter(|&it| Some(it) != home && self.is_open(it))
            .collect();
        let distance = |slot: SlotId| slot.0.abs_diff(home.unwrap_or(self.problem.now).0);
        slots.sort_by_cached_key(|&it| (self.in_the_way(it).len(), distance(it)));
        let affordable = SLOT_BUDGET / self.problem.meetings.len();
        slots.truncate(affordable.clamp(FEWEST_SLOTS_TRIED, MOST_SLOTS_TRIED));

        let (mut found, mut crowded) = (Vec::new(), Vec::new());
        let alone = parallel::map(&slots, |&slot| self.alone_to(slot, None));
        for (slot, alone) in slots.into_iter().zip(alone) {
            match alone {
                Some(scored) => found.push(scored),
                None => crowded.push(slot),
            }
        }
        if found.len() < count {
            crowded.truncate(CROWDED_SLOTS);
            let tried = parallel::map(&crowded, |&slot| self.with_others_to(slot, None));
            found.extend(tried.into_iter().flatten());
            found.retain(|(_, schedule)| self.needless_losses(schedule).is_empty());
        }
        found.sort_by_cached_key(|(score, schedule)| self.rank(*score, schedule));
        found.truncate(count);
        let mut finished = parallel::map(&found, |(_, it)| self.finish(it.clone()));
        finished.sort_by_cached_key(|it| self.rank(check(self.problem, it).score, it));
        finished
    }

    /// The sort key of a schedule: cancellations, then unfairness, then cost, then the number of
    /// changes.
    fn rank(&self, score: Score, schedule: &Schedule) -> impl Ord + use<> {
        let candidates = Candidates::new(self.problem);
        let changes = self
            .all()
            .filter(|&it| !candidates.agree(it, &self.base, schedule));
        (
            self.losses(schedule).count(),
            score.unfairness,
            score.cost,
            changes.count(),
        )
    }

    /// A legal schedule that has the meeting in `slot`, and in `place` if that is given.
    pub(in crate::planning) fn to(&self, slot: SlotId, place: Option<PlaceId>) -> Option<Schedule> {
        let attempt = |place| {
            let found = self
                .alone_to(slot, place)
                .or_else(|| self.with_others_to(slot, place));
            found.map(|(_, schedule)| schedule)
        };
        // Asking for the place that the meeting would get anyway must give the same schedule.
        let is_there = |it: &Schedule| it[self.meeting.index()].is_some_and(|at| at.place == place);
        match attempt(None) {
            free if place.is_none() => free,
            free => free.filter(is_there).or_else(|| attempt(place)),
        }
    }

    /// The meetings that `schedule` cancels, if the moved meeting was already placed. Only an
    /// unplaced meeting may take another's time.
    pub(in crate::planning) fn needless_losses(&self, schedule: &Schedule) -> Vec<MeetingId> {
        let was_placed = self.base[self.meeting.index()].is_some();
        self.losses(schedule).filter(|_| was_placed).collect()
    }

    fn losses<'s>(&'s self, schedule: &'s Schedule) -> impl Iterator<Item = MeetingId> + 's {
        let is_lost =
            |it: &MeetingId| self.base[it.index()].is_some() && schedule[it.index()].is_none();
        self.all().filter(is_lost)
    }

    fn all(&self) -> impl Iterator<Item = MeetingId> + Clone + use<> {
        (0..self.problem.meetings.len()).map(MeetingId::new)
    }

    /// Gives any time that has become free to the waiting list, as the next repair would.
    pub(in crate::planning) fn finish(&self, mut schedule: Schedule) -> Schedule {
        if schedule[..self.problem.meetings.len()].contains(&None) {
            let mut problem = self.problem.clone();
            problem.now = self.first_open;
            let candidates = Candidates::new(self.problem);
            for (id, meeting) in self.all().zip(&mut problem.meetings) {
                if schedule[id.index()].is_some() || meeting.published.is_some() {
                    meeting.published = Some(published(schedule[id.index()]));
                    meeting.published_picks = candidates.picked(&schedule, id).into();
                }
            }
            free_time::fill(&problem, &mut schedule, |_| true);
        }
        schedule
    }

    /// The problem with the meeting pinned to `slot` and `place`, and a schedule of only the
    /// meetings that cannot give way.
    pub(in crate::planning) fn alone(
        &self,
        slot: SlotId,
        place: Option<PlaceId>,
    ) -> (Problem, Schedule) {
        let (mut problem, mut schedule) = (self.problem.clone(), self.base.clone());
        for meeting in self
            .all()
            .filter(|&it| it == self.meeting || self.may_give_way(it))
        {
            schedule[meeting.index()] = None;
        }
        pin(&mut problem.meetings[self.meeting.index()], slot, place);
        (problem, schedule)
    }

    /// Whether the meeting's own window and its people's time allow it to start in `slot`.
    fn is_open(&self, slot: SlotId) -> bool {
        let wanted = &self.problem.meetings[self.meeting.index()];
        let taken = self.problem.taken(self.meeting, slot);
        taken
            .filter(|_| slot >= self.problem.now)
            .is_some_and(|taken| {
                let mut people = wanted.parties().map(|it| &self.problem.people[it.index()]);
                wanted.within.as_ref().is_none_or(|it| it.covers(&taken))
                    && people
                        .all(|it| !it.unavailable.overlaps(&taken) && !it.busy.overlaps(&taken))
            })
    }

    fn may_give_way(&self, meeting: MeetingId) -> bool {
        self.base[meeting.index()].is_some_and(|at| at.slot >= self.problem.now)
            && self.problem.meetings[meeting.index()].slot.is_none()
    }

    /// Whether `other` is placed during the time that the meeting would take from `slot`.
    fn overlaps(&self, other: MeetingId, slot: SlotId) -> bool {
        let theirs = self.base[other.index()].and_then(|at| self.problem.taken(other, at.slot));
        let both = theirs.zip(self.problem.taken(self.meeting, slot));
        other != self.meeting && both.is_some_and(|(a, b)| a.start < b.end && b.start < a.end)
    }

    /// The meetings of those who attend `meeting`, or could be picked for it.
    fn sharing(&self, meeting: MeetingId) -> impl Iterator<Item = MeetingId> {
        let wanted = &self.problem.meetings[meeting.index()];
        let people = wanted.parties().chain(wanted.candidates());
        people.flat_map(|it| &self.agendas[it.index()]).copied()
    }

    /// The meetings of its attendees that it would overlap if it started in `slot`.
    fn in_the_way(&self, slot: SlotId) -> Vec<MeetingId> {
        let people = self.problem.meetings[self.meeting.index()].people.iter();
        let theirs = people.flat_map(|it| &self.agendas[it.index()]).copied();
        theirs.filter(|&it| self.overlaps(it, slot)).collect()
    }

    /// Tries the slot without moving any other meeting.
    fn alone_to(&self, slot: SlotId, place: Option<PlaceId>) -> Option<(Score, Schedule)> {
        let is_free = self.in_the_way(slot).is_empty();
        is_free.then(|| self.search(slot, place, vec![self.meeting]))?
    }

    /// Tries the slot with related meetings free to move. They are gathered breadth first, starting
    /// from those in the way.
    fn with_others_to(&self, slot: SlotId, place: Option<PlaceId>) -> Option<(Score, Schedule)> {
        let wanted = &self.problem.meetings[self.meeting.index()];
        let all = self.all();
        let mut then: Vec<_> = all.clone().filter(|&it| self.overlaps(it, slot)).collect();
        let suitable = convene_heuristics::meetings::Suitable::new(self.problem)
            .places(self.meeting)
            .1;
        let suits = |it: PlaceId| place.map_or_else(|| suitable.contains(&it), |place| place == it);
        then.retain(|it| {
            self.base[it.index()]
                .and_then(|at| at.place)
                .is_some_and(suits)
        });
        then.retain(|&it| self.may_give_way(it));
        then.truncate(NEIGHBOURS);
        let is_linked = |it: &MeetingId| {
            wanted.after.contains(it)
                || self.problem.meetings[it.index()]
                    .after
                    .contains(&self.meeting)
        };

        let mut movable = vec![self.meeting];
        let admit = |movable: &mut Vec<_>, it| {
            if movable.len() < MOVABLE && self.may_give_way(it) && !movable.contains(&it) {
                movable.push(it);
            }
        };
        // A meeting that is due within the notice stays put, unless it is directly in the way.
        let is_later =
            |it: &MeetingId| self.base[it.index()].is_some_and(|at| at.slot >= self.first_open);
        let first = self
            .sharing(self.meeting)
            .filter(|&it| self.overlaps(it, slot))
            .chain(all.filter(is_linked));
        first.chain(then).for_each(|it| admit(&mut movable, it));
        for next in 0..MOVABLE {
            if let Some(&meeting) = movable.get(next) {
                self.sharing(meeting)
                    .filter(is_later)
                    .for_each(|it| admit(&mut movable, it));
            }
        }
        self.search(slot, place, movable)
    }

    /// Searches with only the `movable` meetings free. Returns the result if it places the meeting
    /// and passes the checker.
    fn search(
        &self,
        slot: SlotId,
        place: Option<PlaceId>,
        mut movable: Vec<MeetingId>,
    ) -> Option<(Score, Schedule)> {
        movable.sort_unstable();
        let mut schedule = self.base.clone();
        for meeting in &movable {
            schedule[meeting.index()] = None;
        }
        let (mut own, subset) = free_time::subproblem(self.problem, &schedule, &movable);
        let weights = &mut own.weights;
        weights.moved = (weights.moved + MOVE_SURCHARGE).min(Weights::MAX);
        weights.moved_place = (weights.moved_place + PLACE_SURCHARGE).min(Weights::MAX);
        let candidates = Candidates::new(self.problem);
        let open = SlotSet::from_runs(Some(self.first_open.0..own.slots.len() as u32));
        for (wanted, &meeting) in own.meetings.iter_mut().zip(subset.former()) {
            let at = self.base[meeting.index()];
            wanted.value = None;
            if meeting == self.meeting {
                pin(wanted, slot, place);
                wanted.priority = PRIORITY;
            } else if movable.binary_search(&meeting).is_ok() && self.first_open > own.now {
                let taken = at.and_then(|at| self.problem.taken(meeting, at.slot));
                let allowed = open.union(&SlotSet::from_runs(taken));
                wanted.within = Some(
                    wanted
                        .within
                        .as_ref()
                        .unwrap_or(&allowed)
                        .intersection(&allowed),
                );
            }
            if self.problem.frozen(meeting).is_none() {
                wanted.published = at.map(|at| published(Some(at)));
                wanted.published_picks = at
                    .map(|_| candidates.picked(&self.base, meeting).into())
                    .unwrap_or_default();
            }
        }
        let mut start = subset.narrow([self.problem, &own], &self.base);
        start[subset.id_of(self.meeting)?.index()] = None;
        let mut options = Options::default();
        (options.threads, options.moves) = (1, Some(MOVES * (movable.len() as u64 + 1)));
        if self.base.len() >= LARGE {
            options.moves = options.moves.min(Some(MOVES_IF_LARGE));
        }
        options.start = Some(convene_heuristics::Schedule::Meetings(start));
        let ((own, found), mut all) = (free_time::search(own, &options), schedule.clone());
        subset.write_back([self.problem, &own], &found, &mut all);
        for &meeting in &movable {
            candidates.copy(meeting, &all, &mut schedule);
        }
        schedule[self.meeting.index()]?;
        let verdict = check(self.problem, &schedule);
        verdict
            .faults
            .is_empty()
            .then_some((verdict.score, schedule))
    }
}

fn pin(meeting: &mut Meeting, slot: SlotId, place: Option<PlaceId>) {
    meeting.slot = Some(slot);
    if place.is_some() {
        (meeting.place, meeting.other_places) = (place, Box::default());
    }
}
