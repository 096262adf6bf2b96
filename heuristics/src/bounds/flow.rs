//! A minimum-cost circulation, by Goldberg and Tarjan's cost scaling.
//!
//! Each node has a price. A phase pushes flow until no residual arc has a reduced cost below −ε,
//! and the next phase uses a smaller ε. The running time hardly depends on how many different costs
//! there are.

use std::collections::VecDeque;

/// What ε is divided by from one phase to the next.
const SCALING: i64 = 12;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub from: u32,
    pub to: u32,
    pub capacity: u32,
    pub cost: i64,
}

/// One direction of an arc.
#[derive(Clone, Copy, Default)]
struct Residual {
    to: u32,
    room: u32,
    reverse: usize,
    cost: i64,
}

struct Network {
    /// The index of each node's first residual, followed by the end of the last.
    starts: Vec<usize>,
    residuals: Vec<Residual>,
    prices: Vec<i64>,
    excess: Vec<i64>,
}

/// The greatest arc cost for which prices stay within 64 bits. Costs are scaled by the number of
/// nodes, and a price can fall by a few scaled costs for each node.
pub(super) fn greatest_cost(nodes: usize) -> i64 {
    (1 << 60) / (nodes as i64 + 1).pow(2)
}

/// The flow on each of `arcs` in a circulation of least cost.
pub(super) fn cheapest_circulation(nodes: usize, arcs: &[Arc]) -> Vec<u32> {
    let (mut network, backwards) = Network::new(nodes, arcs);
    let mut epsilon = network
        .residuals
        .iter()
        .map(|it| it.cost)
        .max()
        .unwrap_or(0);
    while epsilon > 1 {
        epsilon = (epsilon / SCALING).max(1);
        network.refine(epsilon);
    }
    backwards
        .iter()
        .map(|&it| network.residuals[it].room)
        .collect()
}

impl Network {
    /// Builds the residual network. Also returns the index of each arc's backward residual.
    fn new(nodes: usize, arcs: &[Arc]) -> (Self, Vec<usize>) {
        let mut starts = vec![0; nodes + 1];
        for end in arcs.iter().flat_map(|arc| [arc.from, arc.to]) {
            starts[end as usize + 1] += 1;
        }
        for node in 0..nodes {
            starts[node + 1] += starts[node];
        }
        let (mut next, mut residuals) = (starts.clone(), vec![Residual::default(); 2 * arcs.len()]);
        let backwards = arcs.iter().map(|arc| {
            let [forward, backward] = [arc.from, arc.to].map(|end| {
                next[end as usize] += 1;
                next[end as usize] - 1
            });
            // No simple cycle has this many arcs. So once ε is 1, no cycle of negative cost is
            // left.
            let cost = arc.cost * (nodes as i64 + 1);
            let residual = |to, room, reverse, cost| Residual {
                to,
                room,
                reverse,
                cost,
            };
            residuals[forward] = residual(arc.to, arc.capacity, backward, cost);
            residuals[backward] = residual(arc.from, 0, forward, -cost);
            backward
        });
        let backwards = backwards.collect();
        let network = Self {
            starts,
            residuals,
            prices: vec![0; nodes],
            excess: vec![0; nodes],
        };
        (network, backwards)
    }

    fn is_admissible(&self, from: usize, residual: usize) -> bool {
        let Residual { to, room, cost, .. } = self.residuals[residual];
        room > 0 && cost + self.prices[from] < self.prices[to as usize]
    }

    fn push(&mut self, from: usize, residual: usize, amount: u32) {
        let Residual { to, reverse, .. } = self.residuals[residual];
        self.residuals[residual].room -= amount;
        self.residuals[reverse].room += amount;
        self.excess[from] -= i64::from(amount);
        self.excess[to as usize] += i64::from(amount);
    }

    fn refine(&mut self, epsilon: i64) {
        let nodes = 0..self.prices.len();
        for node in nodes.clone() {
            for residual in self.starts[node]..self.starts[node + 1] {
                if self.is_admissible(node, residual) {
                    self.push(node, residual, self.residuals[residual].room);
                }
            }
        }
        let mut active: VecDeque<_> = nodes.filter(|&node| self.excess[node] > 0).collect();
        let mut current = self.starts.clone();
        while let Some(node) = active.pop_front() {
            while self.excess[node] > 0 {
                let residual = current[node];
                if residual == self.starts[node + 1] {
                    self.relabel(node, epsilon);
                    current[node] = self.starts[node];
                } else if self.is_admissible(node, residual) {
                    let Residual { to, room, .. } = self.residuals[residual];
                    let (to, amount) = (to as usize, self.excess[node].min(room.into()));
                    if (1 - amount..=0).contains(&self.excess[to]) {
                        active.push_back(to);
                    }
                    self.push(node, residual, amount as u32);
                } else {
                    current[node] += 1;
                }
            }
        }
    }

    /// Lowers a node's price until its cheapest residual arc has a reduced cost of −ε.
    fn relabel(&mut self, node: usize, epsilon: i64) {
        let own = &self.residuals[self.starts[node]..self.starts[node + 1]];
        let prices = own
            .iter()
            .filter(|it| it.room > 0)
            .map(|it| self.prices[it.to as usize] - it.cost);
        self.prices[node] = prices.max().expect("an excess can go back the way it came") - epsilon;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Rng;

    #[test]
    fn no_circulation_is_cheaper() {
        for seed in 0..300 {
            let rng = &mut Rng::new(seed, 0);
            let arc = |_| {
                let from = rng.below(4) as u32;
                Arc {
                    from,
                    to: (from + 1 + rng.below(3) as u32) % 4,
                    capacity: 1 + rng.below(2) as u32,
                    cost: rng.below(2000) as i64 - 1200,
                }
            };
            let arcs: Vec<_> = (0..7).map(arc).collect();
            let cost = |flows: &[u32]| {
                let (mut balance, mut cost) = ([0; 4], 0);
                for (arc, &flow) in arcs.iter().zip(flows) {
                    (flow <= arc.capacity).then_some(())?;
                    balance[arc.from as usize] -= i64::from(flow);
                    balance[arc.to as usize] += i64::from(flow);
                    cost += arc.cost * i64::from(flow);
                }
                (balance == [0; 4]).then_some(cost)
            };
            let all = (0..3_u32.pow(7))
                .map(|code| [0, 1, 2, 3, 4, 5, 6].map(|it| code / 3_u32.pow(it) % 3));
            let least = all.filter_map(|flows| cost(&flows)).min();
            assert_eq!(cost(&cheapest_circulation(4, &arcs)), least, "seed {seed}");
        }
    }
}
