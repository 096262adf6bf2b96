//! Where each meeting can go, by the rules that it can break alone.

use std::collections::HashSet;
use std::ops::Range;

use convene_heuristics::meetings::{Placement, Problem, Schedule};
use convene_heuristics::{MeetingId, PlaceId, SlotId};

use super::Pools;
use crate::circuit::{Circuit, Lit};
use crate::model::{Allowance, Unbuilt};

/// One time at which a meeting can be.
pub(super) struct Start {
    pub(super) slots: Range<u32>,
    pub(super) lit: Lit,
    /// Whether it takes this start or an earlier one.
    pub(super) by_then: Lit,
    /// The choice of each pool that it can then be in.
    pub(super) pools: Vec<(Option<usize>, Lit)>,
    pub(super) frozen: bool,
}

pub(crate) struct Choices<'a> {
    pub(super) problem: &'a Problem,
    pub(crate) pools: Pools,
    /// Each meeting's starts, in order.
    pub(super) starts: Vec<Vec<Start>>,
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
        let mut starts: Vec<Vec<Start>> = Vec::new();
        // The first slot that the past leaves to each person and place.
        let mut people_from = vec![problem.now.0; problem.people.len()];
        let mut places_from = vec![problem.now.0; problem.places.len()];
        for (index, meeting) in problem.meetings.iter().enumerate() {
            let id = MeetingId::new(index);
            let frozen = problem
                .frozen(id)
                .and_then(|at| Some((problem.taken(id, at.slot)?, at.place)));
            starts.push(Vec::from_iter(frozen.map(|(slots, place)| {
                for person in &meeting.people {
                    people_from[person.index()] = slots.end.max(people_from[person.index()]);
                }
                if let Some(place) = place {
                    places_from[place.index()] = slots.end.max(places_from[place.index()]);
                }
                let pools = vec![(pools.of(place), Lit::TRUE)];
                Start {
                    slots,
                    lit: Lit::TRUE,
                    by_then: Lit::TRUE,
                    pools,
                    frozen: true,
                }
            })));
        }
        for (index, meeting) in problem.meetings.iter().enumerate() {
            if !starts[index].is_empty() {
                continue;
            }
            allowance.go_on(circuit)?;
            let allowed = |slots: &Range<u32>| {
                meeting
                    .within
                    .as_ref()
                    .is_none_or(|within| within.covers(slots))
                    && meeting.people.iter().all(|person| {
                        let own = &problem.people[person.index()];
                        people_from[person.index()] <= slots.start
                            && !own.unavailable.overlaps(slots)
                            && !own.busy.overlaps(slots)
                    })
            };
            let is_open = |place: PlaceId, slots: &Range<u32>| {
                places_from[place.index()] <= slots.start
                    && !problem.places[place.index()].unavailable.overlaps(slots)
            };
            let times = (problem.slots.ids().skip(problem.now.index()))
                .filter(|&start| meeting.slot.is_none_or(|pin| pin == start))
                .filter_map(|start| problem.slots.taken(start, meeting.duration));
            let mut ways = Vec::new();
            for slots in times.filter(allowed) {
                let open = |&pool: &_| pools.sample(pool).is_none_or(|it| is_open(it, &slots));
                let open = pools.suiting[index].iter().copied().filter(open);
                ways.extend(open.map(|pool| (slots.clone(), pool)));
            }
            starts[index] = choose(&ways, circuit);
        }
        Ok(Self {
            problem,
            pools,
            starts,
            dense: Self::is_dense(problem),
        })
    }

    /// Whether those who have meetings spend half of the event in them, or more. A SAT solver then
    /// gains from counting each person's slots. Otherwise that count slows it down.
    fn is_dense(problem: &Problem) -> bool {
        let seats: Vec<_> = problem.meetings.iter().flat_map(|it| &it.people).collect();
        2 * seats.len() >= seats.iter().collect::<HashSet<_>>().len() * problem.slots.len()
    }

    pub(crate) fn chosen(&self, schedule: &Schedule) -> Option<Vec<Lit>> {
        let choice = |(starts, at): (&Vec<Start>, &Option<Placement>)| {
            let at = (*at)?;
            let start = starts.iter().find(|start| start.slots.start == at.slot.0)?;
            Some(
                start
                    .pools
                    .iter()
                    .find(|it| it.0 == self.pools.of(at.place))?
                    .1,
            )
        };
        self.starts.iter().zip(schedule).map(choice).collect()
    }

    /// Deals out each pool's places in order of time, which never runs out of them.
    pub(crate) fn schedule(&self, values: &[bool]) -> Schedule {
        let problem = self.problem;
        let ids = (0..problem.meetings.len()).map(MeetingId::new);
        let mut schedule: Schedule = ids.map(|meeting| problem.frozen(meeting)).collect();
        let mut chosen = Vec::new();
        for (index, starts) in self.starts.iter().enumerate() {
            for start in starts.iter().filter(|start| !start.frozen) {
                let (slot, published) =
                    (SlotId(start.slots.start), problem.meetings[index].published);
                let own = published
                    .filter(|it| it.slot == Some(slot))
                    .and_then(|it| it.place);
                for &(pool, _) in start.pools.iter().filter(|it| it.1.holds(values)) {
                    let own = own.filter(|_| self.pools.of(own) == pool);
                    chosen.push((slot, own, index, start.slots.end, pool));
                }
            }
        }
        chosen.sort_unstable_by_key(|&(slot, own, index, ..)| (slot, own.is_none(), index));
        let mut free_from = vec![0; problem.places.len()];
        let mut last_place = vec![None; problem.people.len()];
        for (slot, own, index, end, pool) in chosen {
            let people = &problem.meetings[index].people;
            let members = pool.map_or(&[][..], |pool| &self.pools.members[pool]);
            let kept = people
                .iter()
                .filter_map(|person| last_place[person.index()]);
            let place = (own.into_iter().chain(kept).chain(members.iter().copied())).find(
                |&it: &PlaceId| self.pools.of(Some(it)) == pool && free_from[it.index()] <= slot.0,
            );
            if let Some(place) = place {
                free_from[place.index()] = end;
            }
            for person in people {
                last_place[person.index()] = place;
            }
            schedule[index] = Some(Placement { slot, place });
        }
        schedule
    }
}

/// Makes a choice of each way to hold a meeting, of which exactly one is taken.
fn choose(ways: &[(Range<u32>, Option<usize>)], circuit: &mut Circuit) -> Vec<Start> {
    let (mut starts, mut by_then) = (Vec::new(), Lit::FALSE);
    for same_time in ways.chunk_by(|a, b| a.0 == b.0) {
        let choice = |way: &(_, _)| {
            (
                way.1,
                if ways.len() == 1 {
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
    circuit.clause([by_then]);
    starts
}
