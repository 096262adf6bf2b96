use super::*;

/// A state that is nothing but its energy.
struct Level(u32);

impl Checkpoint for Level {
    type Replica = u32;

    fn save(&self) -> u32 {
        self.0
    }

    fn restore(&mut self, replica: &u32) {
        self.0 = *replica;
    }

    fn energy(&self) -> f64 {
        self.0.into()
    }
}

#[test]
fn each_replica_is_cooled_through_each_generation_and_the_best_is_left() {
    const BATCHES: usize = 8 * 10 * GENERATIONS;
    let (mut space, mut population) = (Level(0), Population::new());
    population.begin_cooling(&space, 1, 100.0);
    let levels = [5, 9, 7, 3, 8, 4, 6, 9];
    assert_eq!(population.replicas.len(), levels.len());
    for batch in 0..BATCHES {
        let done = (batch as f64 + 0.5) / BATCHES as f64;
        let cooled = population.before_batch(&mut space, done);
        let generation = (done * GENERATIONS as f64).floor();
        assert_eq!(
            (cooled * GENERATIONS as f64).floor() as usize,
            generation as usize
        );
        if let Some(&level) = levels.get(batch / 10) {
            let within = (batch % 10) as f64 / 10.0 + 0.05;
            assert!((cooled * GENERATIONS as f64 - within).abs() < 1e-9);
            space.0 = level;
        }
    }
    assert_eq!((population.replicas.len(), space.0), (1, 3));
}
