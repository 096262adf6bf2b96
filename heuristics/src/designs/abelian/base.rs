//! The base rounds of a symmetric schedule, annealed until no class of pairs meets twice.

use super::symmetry::Symmetry;
use crate::random::Rng;

/// The first and last temperatures of a cooling. A unit is one class of pairs that repeats.
const HOT: f32 = 0.32;
const COLD: f32 = 0.15;
/// The moves at one temperature, which take about a millisecond.
const BATCH: u64 = 4096;

/// A group of a base round. If it has a `twin`, it is *doubled*: it also contains the image of each
/// member under that shift.
#[derive(Clone, Copy, Debug)]
struct Block {
    first: usize,
    members: usize,
    twin: Option<usize>,
}

pub(super) struct Base<'a> {
    symmetry: &'a Symmetry,
    people: usize,
    kept: usize,
    /// The image of each person under each shift that fixes every round. `involutions` lists those
    /// shifts of order 2.
    images: Vec<u16>,
    involutions: Vec<usize>,
    /// The class of each pair. Two pairs are in one class if some shift maps one to the other.
    classes: Vec<u16>,
    /// How many more times each class may meet, in halves. A negative value means that it repeats.
    room: Vec<i32>,
    /// For each base round, one person from each orbit of the subgroup that fixes every round.
    /// `block_of` has their blocks.
    seats: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
    excess: i32,
}

impl<'a> Base<'a> {
    pub(super) fn random(
        symmetry: &'a Symmetry,
        people: usize,
        size: usize,
        rng: &mut Rng,
    ) -> Self {
        let (kept, order) = (symmetry.kept(), symmetry.order());
        let shifted: Vec<u16> = (0..people * order)
            .map(|i| symmetry.shift(i / order, i % order) as u16)
            .collect();
        let (mut classes, mut room) = (vec![u16::MAX; people * people], Vec::new());
        for (a, b) in (0..people).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if classes[a * people + b] == u16::MAX {
                let mut pairs = 0;
                for by in 0..order {
                    let [a, b] = [a, b].map(|person| shifted[person * order + by] as usize);
                    pairs += usize::from(classes[a * people + b] == u16::MAX);
                    classes[a * people + b] = room.len() as u16;
                    classes[b * people + a] = room.len() as u16;
                }
                room.push((2 * pairs / order) as i32);
            }
        }
        let mut base = Self {
            symmetry,
            people,
            kept,
            images: shifted
                .chunks(order)
                .flat_map(|images| &images[..kept])
                .copied()
                .collect(),
            involutions: symmetry.involutions(kept).collect(),
            classes,
            room,
            seats: Vec::new(),
            block_of: Vec::new(),
            blocks: Vec::new(),
            excess: 0,
        };
        for round in 0..symmetry.base_rounds {
            let mut seats: Vec<usize> = (0..people).step_by(kept).collect();
            rng.shuffle(&mut seats);
            let doubled = round < symmetry.doubled_rounds;
            for members in seats.chunks(if doubled { size / 2 } else { size }) {
                let twin = rng.pick(&base.involutions).filter(|_| doubled);
                base.blocks.push(Block {
                    first: base.seats.len(),
                    members: members.len(),
                    twin,
                });
                base.block_of
                    .extend(members.iter().map(|_| base.blocks.len() - 1));
                base.seats.extend(members);
            }
        }
        (0..base.blocks.len()).for_each(|block| base.count_block(block, 1));
        base
    }

    /// Anneals for up to `batches` of [`BATCH`] moves, while `go_on` allows. Returns the least
    /// excess that it reached, and stops as soon as that is 0.
    pub(super) fn anneal(
        &mut self,
        batches: u64,
        rng: &mut Rng,
        mut go_on: impl FnMut(u64) -> bool,
    ) -> i32 {
        let mut least = self.excess;
        for batch in (0..batches).take_while(|_| go_on(BATCH)) {
            let temperature = HOT + (COLD - HOT) * batch as f32 / batches as f32;
            for _ in 0..BATCH {
                if self.excess == 0 {
                    return 0;
                }
                self.try_move(
                    self.excess + (2.0 * temperature * rng.exponential()) as i32,
                    rng,
                );
                least = least.min(self.excess.max(1));
            }
        }
        least.min(self.excess)
    }

    /// Swaps two seats of a round and shifts both people, or gives a block another twin.
    fn try_move(&mut self, limit: i32, rng: &mut Rng) {
        let (kept, per_round) = (self.kept, self.people / self.kept);
        let a = rng.below(self.seats.len());
        let block = self.block_of[a];
        if let Some(twin) = self.blocks[block].twin.filter(|_| rng.percent(25)) {
            self.set_twin(block, self.involutions[rng.below(self.involutions.len())]);
            if self.excess > limit {
                self.set_twin(block, twin);
            }
            return;
        }
        let b = a / per_round * per_round + rng.below(per_round);
        let b = if self.block_of[b] == block { a } else { b };
        let (was_a, was_b) = (self.seats[a], self.seats[b]);
        let mut shifted = |person: usize| self.images[person * kept + rng.below(kept)] as usize;
        let (to_a, to_b) = (shifted(was_b), shifted(was_a));
        self.set_seat(a, to_a);
        if a != b {
            self.set_seat(b, to_b);
        }
        if self.excess > limit {
            self.set_seat(b, was_b);
            if a != b {
                self.set_seat(a, was_a);
            }
        }
    }

    fn set_seat(&mut self, seat: usize, person: usize) {
        let Block { first, members, .. } = self.blocks[self.block_of[seat]];
        self.count_seat(seat, first..first + members, -1);
        self.seats[seat] = person;
        self.count_seat(seat, first..first + members, 1);
    }

    fn set_twin(&mut self, block: usize, twin: usize) {
        self.count_block(block, -1);
        self.blocks[block].twin = Some(twin);
        self.count_block(block, 1);
    }

    fn count_block(&mut self, block: usize, sign: i32) {
        let Block { first, members, .. } = self.blocks[block];
        (first..first + members).for_each(|seat| self.count_seat(seat, first..seat, sign));
    }

    /// Counts the pairs that a seat makes with `others` of its block, and with its own twin.
    fn count_seat(&mut self, seat: usize, others: std::ops::Range<usize>, sign: i32) {
        let person = self.seats[seat];
        let twin = self.blocks[self.block_of[seat]]
            .twin
            .map(|by| self.image(person, by));
        for other in others.filter(|&other| other != seat) {
            self.count_pair(person, self.seats[other], 2 * sign);
            if let Some(twin) = twin {
                self.count_pair(twin, self.seats[other], 2 * sign);
            }
        }
        if let Some(twin) = twin {
            self.count_pair(person, twin, sign);
        }
    }

    #[inline(always)]
    fn count_pair(&mut self, a: usize, b: usize, halves: i32) {
        let room = &mut self.room[self.classes[a * self.people + b] as usize];
        self.excess += (halves - *room).max(0) - (-*room).max(0);
        *room -= halves;
    }

    fn image(&self, person: usize, by: usize) -> usize {
        self.images[person * self.kept + by] as usize
    }

    /// Develops the base rounds into all the rounds of the design, each as a list of groups.
    pub(super) fn develop(&self) -> Vec<Vec<Vec<usize>>> {
        let (symmetry, kept) = (self.symmetry, self.symmetry.kept());
        let mut rounds = vec![Vec::new(); symmetry.base_rounds * symmetry.turns];
        for block in &self.blocks {
            let members = &self.seats[block.first..][..block.members];
            let twins = block
                .twin
                .into_iter()
                .flat_map(|by| members.iter().map(move |&it| self.image(it, by)));
            let group: Vec<usize> = members.iter().copied().chain(twins).collect();
            for by in 0..symmetry.order() {
                let mut image: Vec<usize> = group
                    .iter()
                    .map(|&person| symmetry.shift(person, by))
                    .collect();
                image.sort_unstable();
                let round =
                    &mut rounds[block.first / (self.people / kept) * symmetry.turns + by / kept];
                if !round.contains(&image) {
                    round.push(image);
                }
            }
        }
        rounds
    }
}
