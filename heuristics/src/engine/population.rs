//! Population annealing: one worker cools many schedules in turn, and the better replace the worse.
//!
//! A timetable settles into one of many shapes while it is still hot, and a slower cooling hardly
//! makes that a better one. So a long cooling is spent on many replicas instead. After each
//! generation the worst give way to copies of the best, and toward the end the population dwindles
//! to the one that gets the last polish.

use std::rc::Rc;

use super::CoolingHooks;

const GENERATIONS: usize = 32;
/// A population grows with the square root of the moves, so that each replica gets more too. It
/// shrinks with the size of the problem, whose parts cannot be chosen among one by one.
const REPLICAS_PER_ROOT: f64 = 0.8;
const MOST_REPLICAS: usize = 48;
/// It dwindles between these two points of the cooling.
const SHRINKING: [f64; 2] = [0.5, 0.9];

/// A neighbourhood whose state can be put aside and taken up again.
pub(crate) trait Checkpoint {
    type Replica;

    fn save(&self) -> Self::Replica;

    /// Changes the state, and keeps the record and what the weights have learnt.
    fn restore(&mut self, replica: &Self::Replica);

    /// About the energy of the state.
    fn energy(&self) -> f64;
}

pub(crate) struct Population<N: Checkpoint> {
    /// Each with its mean energy over its turn in this generation, if it has had one.
    replicas: Vec<(Rc<N::Replica>, f64)>,
    first_size: usize,
    generation: usize,
    /// The replica that is in the space, with the sum and the number of its energies so far.
    current: usize,
    energies: (f64, f64),
}

impl<N: Checkpoint> Population<N> {
    pub(crate) fn new() -> Self {
        Self {
            replicas: Vec::new(),
            first_size: 0,
            generation: 0,
            current: 0,
            energies: (0.0, 0.0),
        }
    }

    fn put_aside(&mut self, space: &N) {
        let (sum, count) = std::mem::take(&mut self.energies);
        self.replicas[self.current] = (Rc::new(space.save()), sum / count);
    }

    /// Begins a `generation`, in which the best quarter has taken the place of the worst.
    fn select(&mut self, generation: usize) {
        self.generation = generation;
        self.replicas.sort_by(|a, b| a.1.total_cmp(&b.1));
        let [from, to] = SHRINKING;
        let left = ((to - generation as f64 / GENERATIONS as f64) / (to - from)).clamp(0.0, 1.0);
        let size = (self.first_size as f64).powf(left).round() as usize;
        let copied = (size + 1) / 4;
        self.replicas.truncate(size - copied);
        self.replicas.extend_from_within(..copied);
        // One that misses its turn, while the worker has lent its core, ranks last.
        for replica in &mut self.replicas {
            replica.1 = f64::INFINITY;
        }
    }
}

impl<N: Checkpoint> CoolingHooks<N> for Population<N> {
    fn begin_cooling(&mut self, space: &N, size: usize, moves: f64) {
        let wanted = REPLICAS_PER_ROOT * moves.sqrt() / size.max(1) as f64;
        let first_size = (wanted as usize).clamp(1, MOST_REPLICAS);
        let replicas = vec![(Rc::new(space.save()), f64::INFINITY); first_size];
        *self = Self {
            replicas,
            first_size,
            ..Self::new()
        };
    }

    fn before_batch(&mut self, space: &mut N, done: f64) -> f64 {
        if self.replicas.len() < 2 || done >= 1.0 {
            return done;
        }
        self.energies = (self.energies.0 + space.energy(), self.energies.1 + 1.0);
        let generations = done * GENERATIONS as f64;
        let turns = |size: usize| generations.fract() * size as f64;
        let is_next = generations as usize > self.generation;
        if is_next || turns(self.replicas.len()) as usize > self.current {
            self.put_aside(space);
            if is_next {
                self.select(generations as usize);
            }
            self.current = turns(self.replicas.len()) as usize;
            space.restore(&self.replicas[self.current].0);
        }
        (generations.floor() + turns(self.replicas.len()).fract()) / GENERATIONS as f64
    }
}

#[cfg(test)]
mod tests;
