//! The flow relaxation for requests: the best choice if only the number that each person and the
//! places can take mattered.
//!
//! A unit of flow is a granted request, and runs from one of its people to the other. If the people
//! do not fall into two sides, each person appears on both, and a request may be granted by halves.
//! A request of more than two people counts only for the two with the least room.
//!
//! No schedule can gain more than the flow, and the search starts from the flow's choice.

use super::{Budget, Windows, room};
use crate::arithmetic::gcd;
use crate::bounds::flow::{self, Arc};
use crate::lists::Lists;
use crate::meetings::{Person, Problem};
use crate::{MeetingId, PersonId};

const SOURCE: u32 = 0;
const SINK: u32 = 1;

/// What the flow maximises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// The reduction in `declined` and `shortfall`, with ties broken by an even share.
    Cost,
    Value,
}

#[derive(Default)]
pub(super) struct Choice {
    /// An upper bound on what a complete schedule gains by granting requests that have not begun.
    pub(super) gain: u64,
    /// A lower bound on `declined` and `shortfall` if none of those requests were granted.
    pub(super) stake: u64,
    pub(super) favoured: Vec<MeetingId>,
}

struct Graph<'a> {
    problem: &'a Problem,
    aim: Aim,
    /// Each request that could be granted, with its two people. The index after the last person is
    /// a dummy for a missing one.
    edges: Vec<(MeetingId, [usize; 2])>,
    /// The edges at each person. `room` says how many of them can be granted.
    incident: Lists<usize>,
    room: Vec<usize>,
    /// The most meetings that each person could have apart from their edges.
    others: Vec<usize>,
    /// How many requests the places have room for.
    seats: usize,
}

pub(super) fn choose(windows: &Windows, aim: Aim, budget: &Budget) -> Choice {
    let problem = windows.problem;
    if !problem.has_requests() && problem.people.iter().all(|it| it.min_meetings == 0) {
        return Choice::default();
    }
    let graph = Graph::new(windows, aim, budget);
    let sides = graph.sides();
    let (gain, halves) = graph.flow(sides.as_deref());
    let open = (0..problem.meetings.len())
        .map(MeetingId::new)
        .filter(|&it| problem.frozen(it).is_none());
    let shortfalls = (problem.people.iter().zip(&graph.others)).map(|(own, &others)| {
        (others..own.min_meetings as usize)
            .map(|has| relief(own, has))
            .sum::<u64>()
    });
    Choice {
        gain,
        stake: open.map(|it| graph.gain(it)).chain(shortfalls).sum(),
        favoured: graph.round(halves),
    }
}

/// How much one more meeting lowers the shortfall cost of someone who `has` this many.
fn relief(own: &Person, has: usize) -> u64 {
    u64::from(own.weights.shortfall) * u64::from(own.min_meetings).saturating_sub(has as u64)
}

impl<'a> Graph<'a> {
    fn new(windows: &Windows<'a>, aim: Aim, budget: &Budget) -> Self {
        let (problem, nobody) = (windows.problem, windows.problem.people.len());
        let meetings = || (0..).map(MeetingId).zip(&problem.meetings);
        let is_open = |it: MeetingId| !windows.of(it).is_empty();
        let parties =
            meetings().flat_map(|(id, it)| it.parties().map(move |party| (party.index(), id)));
        let agendas = Lists::new(nobody, parties);
        let room: Vec<_> = (0..nobody)
            .map(|it| room::of_person(windows, &agendas, PersonId::new(it), budget))
            .collect();
        let (mut edges, mut others, mut ends) = (Vec::new(), vec![0; nobody], Vec::new());
        for (id, meeting) in meetings().filter(|it| is_open(it.0) || windows.is_held(it.0)) {
            ends.clear();
            ends.extend(meeting.parties().map(PersonId::index));
            if !windows.is_held(id) {
                ends.sort_by_key(|&it| room[it] * 1024 / agendas.of(it).len());
                let mut tightest = ends.drain(..ends.len().min(2));
                edges.push((id, [(); 2].map(|()| tightest.next().unwrap_or(nobody))));
            }
            match problem.frozen(id) {
                Some(_) => ends.extend(meeting.published_picks.iter().map(|it| it.index())),
                None => ends.extend(meeting.candidates().map(PersonId::index)),
            }
            for &end in &ends {
                others[end] += 1;
            }
        }
        let requests: Vec<_> = edges.iter().map(|it| it.0).collect();
        let incident = edges
            .iter()
            .enumerate()
            .flat_map(|(edge, it)| it.1.map(|end| (end, edge)));
        Self {
            problem,
            aim,
            seats: room::of_places(windows, &requests, budget)
                .map_or(edges.len(), |it| it.min(edges.len())),
            incident: Lists::new(nobody + 1, incident),
            edges,
            room,
            others,
        }
    }

    fn gain(&self, request: MeetingId) -> u64 {
        let weight = if self.aim == Aim::Cost {
            self.problem.weights.declined
        } else {
            1
        };
        u64::from(weight) * u64::from(self.problem.meetings[request.index()].value.unwrap_or(0))
    }

    fn other_end(&self, edge: usize, end: usize) -> usize {
        let [a, b] = self.edges[edge].1;
        a + b - end
    }

    /// Each person's side, if the graph is bipartite.
    fn sides(&self) -> Option<Vec<bool>> {
        let nobody = self.room.len();
        let mut sides = vec![None; nobody];
        for first in 0..nobody {
            let mut pending = Vec::from_iter(sides[first].is_none().then_some((first, false)));
            while let Some((person, side)) = pending.pop() {
                if let Some(known) = sides[person].replace(side) {
                    (known == side).then_some(())?;
                    continue;
                }
                let edges = self.incident.of(person).iter();
                let others = edges.map(|&it| self.other_end(it, person));
                pending.extend(others.filter(|&it| it != nobody).map(|it| (it, !side)));
            }
        }
        sides.into_iter().collect()
    }

    /// Returns the greatest gain, and for each edge how many halves are granted: 0, 1 or 2.
    fn flow(&self, sides: Option<&[bool]>) -> (u64, Vec<u32>) {
        let (nobody, copies) = (self.room.len(), if sides.is_some() { 1 } else { 2 });
        let node = |person: usize, side: bool| 2 + 2 * person as u32 + u32::from(side);
        // Each arc is stored with its gain. Its cost is only its unevenness, until `most_gain`
        // combines the two.
        let mut arcs = Vec::new();
        let mut add = |[from, to]: [u32; 2], capacity: usize, gain: u64, cost: usize| {
            let (capacity, cost) = (capacity as u32, cost as i64);
            arcs.push((
                Arc {
                    from,
                    to,
                    capacity,
                    cost,
                },
                gain,
            ));
        };
        for &(request, [a, b]) in &self.edges {
            let is_reversed = sides.is_some_and(|sides| sides.get(a) == Some(&true));
            for [a, b] in [[a, b], [b, a]]
                .into_iter()
                .skip(is_reversed.into())
                .take(copies)
            {
                add([node(a, false), node(b, true)], 1, self.gain(request), 0);
            }
        }
        let outer = |person, side| {
            if side {
                [node(person, side), SINK]
            } else {
                [SOURCE, node(person, side)]
            }
        };
        for side in [false, true] {
            add(outer(nobody, side), copies * self.edges.len(), 0, 0);
            for person in (0..nobody).filter(|&it| sides.is_none_or(|sides| sides[it] == side)) {
                let room = self.room[person].min(self.incident.of(person).len());
                if self.aim == Aim::Value {
                    add(outer(person, side), room, 0, 0);
                    continue;
                }
                for granted in 0..room {
                    let relief =
                        relief(&self.problem.people[person], self.others[person] + granted);
                    add(outer(person, side), 1, relief, 2 * granted + 1);
                }
            }
        }
        add([SINK, SOURCE], copies * self.seats, 0, 0);
        let (gain, flows) = most_gain(node(nobody, true) as usize + 1, &arcs);
        let halves = flows
            .chunks(copies)
            .take(self.edges.len())
            .map(|it| it[0] + it[copies - 1]);
        (gain / copies as u64, halves.collect())
    }

    /// Rounds the flow to whole requests. It grants those with both halves, and every other one
    /// along each trail of single halves.
    fn round(&self, mut halves: Vec<u32>) -> Vec<MeetingId> {
        let mut untried: Vec<_> = self.incident.iter().map(|it| it.1.iter()).collect();
        // Start trails first from people with an odd number of single halves. Such a trail ends at
        // another of them, and both have room to round up.
        for from_the_odd in [true, false] {
            for (first, own) in self.incident.iter() {
                if from_the_odd && own.iter().filter(|&&it| halves[it] == 1).count() % 2 == 0 {
                    continue;
                }
                let (mut person, mut grants) = (first, false);
                while let Some(&edge) = untried[person].find(|&&it| halves[it] == 1) {
                    halves[edge] = 2 * u32::from(grants);
                    (person, grants) = (self.other_end(edge, person), !grants);
                }
            }
        }
        let granted = self.edges.iter().zip(halves).filter(|it| it.1 == 2);
        granted.map(|(edge, _)| edge.0).collect()
    }
}

/// Finds the circulation with the most gain, and among those the least cost. Gains are rounded up
/// if their range is too wide for 64-bit prices.
fn most_gain(nodes: usize, arcs: &[(Arc, u64)]) -> (u64, Vec<u32>) {
    // This factor makes a unit of gain outweigh the cost of any cycle. Only arcs at the source and
    // the sink have a cost, and a cycle passes each of the two once.
    let outweighing = 2 * arcs.iter().map(|it| it.0.cost).max().unwrap_or(0) + 1;
    let levels = (flow::greatest_cost(nodes) / outweighing).max(1) as u64;
    let common = arcs.iter().map(|it| it.1).fold(0, gcd).max(1);
    let unit = common
        * arcs
            .iter()
            .map(|it| it.1 / common)
            .max()
            .unwrap_or(0)
            .div_ceil(levels)
            .max(1);
    let priced = arcs.iter().map(|&(arc, gain)| Arc {
        cost: arc.cost - outweighing * gain.div_ceil(unit) as i64,
        ..arc
    });
    let flows = flow::cheapest_circulation(nodes, &priced.collect::<Vec<_>>());
    let gains = arcs
        .iter()
        .zip(&flows)
        .map(|(it, &flow)| it.1.next_multiple_of(unit) * u64::from(flow));
    (gains.sum(), flows)
}
