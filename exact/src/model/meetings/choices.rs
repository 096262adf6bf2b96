//! The variables of the meetings model: every start and pool that a meeting's own rules allow.

use std::collections::HashSet;
use std::ops::Range;

use convene_heuristics::meetings::{Candidates, Placement, Problem, Schedule};
use convene_heuristics::{MeetingId, PersonId, PlaceId, SlotId};

use super::{Pools, attendance};
use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Unbuilt};

/// One time at which a meeting can be.
#[derive(Clone)]
pub(super) struct Start {
    pub(super) slots: Range<u32>,
    pub(super) lit: Lit,
    /// Whether the meeting takes this start or an earlier one.
    pub(super) by_then: Lit,
    /// The choice of each pool that the meeting can be in at this start.
    pub(super) pools: Vec<(Option<usize>, Lit)>,
    pub(super) frozen: bool,
}

pub(crate) struct Choices<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) pools: Pools,
    /// Each meeting's starts, in order. The first of a run of [twins](super::twins) holds the
    /// starts of all of them.
    pub(super) starts: Vec<Vec<Start>>,
    /// Whether each meeting is held. `picks` says whether each of its candidates is picked.
    pub(super) held: Vec<Lit>,
    pub(super) picks: Vec<Vec<Lit>>,
    /// For each person, the first slot after their frozen meetings. `places_from` is the same for
    /// places.
    people_from: Vec<u32>,
    places_from: Vec<u32>,
    /// See [`Self::is_dense`].
    pub(super) dense: bool,
}

impl<'a> Choices<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        pools: Pools,
        circuit: &mut Circuit,
        allowance: Allowance,
    ) -> Result<Self, Unbuilt> {
        let count = problem.meetings.len();
        let mut choices = Self {
            problem,
            pools,
            starts: vec![Vec::new(); count],
            held: vec![Lit::TRUE; count],
            picks: vec![Vec::new(); count],
            people_from: vec![0; problem.people.len()],
            places_from: vec![0; problem.places.len()],
            dense: Self::is_dense(problem),
        };
        let ids = (0..count).map(MeetingId::new);
        ids.clone().for_each(|id| choices.freeze(id));
        for id in ids.filter(|&it| problem.frozen(it).is_none()) {
            allowance.go_on(circuit)?;
            let twins = choices.pools.twins[id.index()].clone();
            if twins.len() > 1 {
                if twins.start == id.index() {
                    choices.starts[id.index()] =
                        choose_several(&choices.ways(id), twins.len(), circuit);
                }
                continue;
            }
            let is_request = problem.meetings[id.index()].is_request();
            let starts = choose(&choices.ways(id), is_request, circuit);
            let any = starts.last().map_or(Lit::FALSE, |it| it.by_then);
            if is_request {
                choices.held[id.index()] = any;
            } else {
                circuit.clause([any]);
            }
            choices.starts[id.index()] = starts;
            choices.picks[id.index()] =
                attendance::picks(problem, id, choices.held[id.index()], circuit);
        }
        Ok(choices)
    }

    /// Gives a meeting its one start, if it has begun.
    fn freeze(&mut self, id: MeetingId) {
        let (problem, meeting) = (self.problem, &self.problem.meetings[id.index()]);
        let Some((slots, place)) = problem
            .frozen(id)
            .and_then(|at| Some((problem.taken(id, at.slot)?, at.place)))
        else {
            return;
        };
        for person in meeting.people.iter().chain(&meeting.published_picks) {
            self.people_from[person.index()] = slots.end.max(self.people_from[person.index()]);
        }
        if let Some(place) = place {
            self.places_from[place.index()] = slots.end.max(self.places_from[place.index()]);
        }
        self.starts[id.index()].push(Start {
            slots,
            lit: Lit::TRUE,
            by_then: Lit::TRUE,
            pools: vec![(self.pools.of(place), Lit::TRUE)],
            frozen: true,
        });
    }

    pub(super) fn is_free(&self, person: PersonId, slots: &Range<u32>) -> bool {
        let own = &self.problem.people[person.index()];
        self.people_from[person.index()] <= slots.start
            && !own.unavailable.overlaps(slots)
            && !own.busy.overlaps(slots)
    }

    /// The slots and the pool of each way to hold a meeting that has not begun.
    fn ways(&self, id: MeetingId) -> Vec<(Range<u32>, Option<usize>)> {
        let (problem, meeting) = (self.problem, &self.problem.meetings[id.index()]);
        let within = problem.within(meeting);
        let times = (problem.slots.ids().skip(problem.now.index()))
            .filter(|&start| meeting.slot.is_none_or(|pin| pin == start))
            .filter_map(|start| problem.slots.taken(start, meeting.duration))
            .filter(|slots| within.as_ref().is_none_or(|within| within.covers(slots)))
            .filter(|slots| meeting.people.iter().all(|&it| self.is_free(it, slots)));
        let mut ways = Vec::new();
        for slots in times {
            let is_open = |place: PlaceId| {
                self.places_from[place.index()]
                    <= problem.claims_from(id, SlotId(slots.start), place).0
                    && !problem.places[place.index()].unavailable.overlaps(&slots)
            };
            let suiting = self.pools.suiting[id.index()].iter().copied();
            let open = suiting.filter(|&pool| self.pools.sample(pool).is_none_or(is_open));
            ways.extend(open.map(|pool| (slots.clone(), pool)));
        }
        ways
    }

    /// The first slot in which a meeting from `start` needs a place of `pool`.
    pub(super) fn claims_from(&self, meeting: usize, start: SlotId, pool: Option<usize>) -> SlotId {
        (self.pools.sample(pool)).map_or(start, |it| {
            self.problem.claims_from(MeetingId::new(meeting), start, it)
        })
    }

    /// Whether the people who have meetings spend at least half of the event in them. A constraint
    /// on each person's total slots then helps a SAT solver, and otherwise slows it down.
    fn is_dense(problem: &Problem) -> bool {
        let seats: Vec<_> = problem.meetings.iter().flat_map(|it| &it.people).collect();
        2 * seats.len() >= seats.iter().collect::<HashSet<_>>().len() * problem.slots.len()
    }

    pub(crate) fn chosen(&self, schedule: &Schedule) -> Option<Vec<Lit>> {
        let (candidates, mut chosen) = (Candidates::new(self.problem), Vec::new());
        for (index, meeting) in self.problem.meetings.iter().enumerate() {
            let Some(at) = schedule[index] else {
                meeting.is_request().then_some(())?;
                continue;
            };
            let start = self.starts[self.pools.twins[index].start]
                .iter()
                .find(|start| start.slots.start == at.slot.0)?;
            chosen.push(
                start
                    .pools
                    .iter()
                    .find(|it| it.0 == self.pools.of(at.place))?
                    .1,
            );
            let picks = self.picks[index]
                .iter()
                .zip(candidates.entries(MeetingId::new(index)));
            chosen.extend(picks.filter_map(|(&lit, entry)| schedule.get(entry)?.and(Some(lit))));
        }
        Some(chosen)
    }

    /// The schedule that `values` stand for. Each pool's places are assigned in order of time, and
    /// so never run out.
    pub(crate) fn schedule(&self, values: &[bool]) -> Schedule {
        let problem = self.problem;
        let ids = (0..problem.meetings.len()).map(MeetingId::new);
        let mut schedule: Schedule = ids.map(|meeting| problem.frozen(meeting)).collect();
        let (candidates, mut chosen) = (Candidates::new(problem), Vec::new());
        schedule.resize(candidates.schedule_len(), None);
        for (index, starts) in self.starts.iter().enumerate() {
            for (lit, entry) in self.picks[index]
                .iter()
                .zip(candidates.entries(MeetingId::new(index)))
            {
                schedule[entry] = Candidates::PICKED.filter(|_| lit.holds(values));
            }
            let taken = starts
                .iter()
                .filter(|it| !it.frozen && it.lit.holds(values));
            for (index, start) in (index..).zip(taken) {
                let (slot, published) =
                    (SlotId(start.slots.start), problem.meetings[index].published);
                let own = published
                    .filter(|it| it.slot == Some(slot))
                    .and_then(|it| it.place);
                for &(pool, _) in start.pools.iter().filter(|it| it.1.holds(values)) {
                    let own = own.filter(|_| self.pools.of(own) == pool);
                    chosen.push((
                        self.claims_from(index, slot, pool),
                        own,
                        index,
                        start.slots.clone(),
                        pool,
                    ));
                }
            }
        }
        chosen.sort_unstable_by_key(|&(claimed, own, index, ..)| (claimed, own.is_none(), index));
        let mut free_from = vec![0; problem.places.len()];
        let mut last_place = vec![None; problem.people.len()];
        for (claimed, own, index, Range { start, end }, pool) in chosen {
            let people = &problem.meetings[index].people;
            let members = pool.map_or(&[][..], |pool| &self.pools.members[pool]);
            let kept = people
                .iter()
                .filter_map(|person| last_place[person.index()]);
            let place = (own.into_iter().chain(kept).chain(members.iter().copied())).find(
                |&it: &PlaceId| {
                    self.pools.of(Some(it)) == pool && free_from[it.index()] <= claimed.0
                },
            );
            if let Some(place) = place {
                free_from[place.index()] = end;
            }
            for person in people {
                last_place[person.index()] = place;
            }
            schedule[index] = Some(Placement {
                slot: SlotId(start),
                place,
            });
        }
        schedule
    }
}

/// Creates a choice for each of the `ways` to hold a meeting, of which at most one may be taken.
fn choose(
    ways: &[(Range<u32>, Option<usize>)],
    is_request: bool,
    circuit: &mut Circuit,
) -> Vec<Start> {
    let (mut starts, mut by_then) = (Vec::new(), Lit::FALSE);
    for same_time in ways.chunk_by(|a, b| a.0 == b.0) {
        let choice = |way: &(_, _)| {
            (
                way.1,
                if ways.len() == 1 && !is_request {
                    Lit::TRUE
                } else {
                    circuit.choice()
                },
            )
        };
        let pools: Vec<_> = same_time.iter().map(choice).collect();
        let lit = circuit.one(pools.iter().map(|it| it.1));
        by_then = circuit.one([by_then, lit]);
        starts.push(Start {
            slots: same_time[0].0.clone(),
            lit,
            by_then,
            pools,
            frozen: false,
        });
    }
    starts
}

/// Like [`choose`], for `count` twins, which together take exactly `count` starts.
fn choose_several(
    ways: &[(Range<u32>, Option<usize>)],
    count: usize,
    circuit: &mut Circuit,
) -> Vec<Start> {
    let (mut starts, mut by_then) = (Vec::new(), Lit::FALSE);
    for same_time in ways.chunk_by(|a, b| a.0 == b.0) {
        for mut start in choose(same_time, true, circuit) {
            by_then = circuit.any([by_then, start.lit]);
            start.by_then = by_then;
            starts.push(start);
        }
    }
    circuit.require(starts.iter().map(|it| it.lit), count..=count);
    starts
}
