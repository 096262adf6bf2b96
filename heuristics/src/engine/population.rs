//! Population annealing: one worker cools many schedules in turn, and better ones replace worse
//! ones.
//!
//! A timetable's overall structure is fixed while it is still hot, and cooling more slowly hardly
//! improves that structure. So a long cooling is divided among many replicas instead. After each
//! generation, copies of the best replace the worst. Towards the end the population shrinks to one
//! replica, which gets all the remaining moves.

use std::rc::Rc;

use super::CoolingHooks;

const GENERATIONS: usize = 32;
/// The population's size is this factor times the square root of the moves, divided by the
/// problem's size. The root lets a longer cooling give each replica more moves too. Large problems
/// get fewer replicas, because selection cannot combine the good parts of different ones.
const REPLICAS_PER_ROOT: f64 = 0.8;
const MOST_REPLICAS: usize = 48;
/// The population shrinks to one replica between these two points of the cooling's progress.
const SHRINKING: [f64; 2] = [0.5, 0.9];

/// A neighbourhood whose state can be saved and restored.
pub(crate) trait Checkpoint {
    type Replica;

    fn save(&self) -> Self::Replica;

    /// Restores a saved state. The record and the adapted weights stay as they are.
    fn restore(&mut self, replica: &Self::Replica);

    /// An estimate of the current state's energy, by which replicas are ranked.
    fn energy(&self) -> f64;
}

pub(crate) struct Population<N: Checkpoint> {
    /// Each replica with its mean energy in this generation, which is infinite until it has had its
    /// turn.
    replicas: Vec<(Rc<N::Replica>, f64)>,
    first_size: usize,
    generation: usize,
    /// The index of the replica that is being cooled. `energies` has the sum and the count of its
    /// samples.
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

    /// Begins a `generation`: shrinks the population if that is due, and replaces its worst quarter
    /// with copies of its best.
    fn select(&mut self, generation: usize) {
        self.generation = generation;
        self.replicas.sort_by(|a, b| a.1.total_cmp(&b.1));
        let [from, to] = SHRINKING;
        let left = ((to - generation as f64 / GENERATIONS as f64) / (to - from)).clamp(0.0, 1.0);
        let size = (self.first_size as f64).powf(left).round() as usize;
        let copied = (size + 1) / 4;
        self.replicas.truncate(size - copied);
        self.replicas.extend_from_within(..copied);
        // A replica can miss its turn while the worker has lent out its core. It then ranks last.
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
