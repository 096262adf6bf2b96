//! The random choices that both generators make.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{PersonId, Slot, SlotSet, Slots};

pub(super) struct Sampler(Pcg64);

impl Sampler {
    pub(super) fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    pub(super) fn range(&mut self, range: RangeInclusive<u32>) -> u32 {
        self.0.random_range(range)
    }

    pub(super) fn index(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub(super) fn one_in(&mut self, count: u32) -> bool {
        self.0.random_ratio(1, count)
    }

    /// Switches a rule on in one event out of three, and then gives it to each of `items` with a
    /// chance of one half.
    pub(super) fn rule<T>(&mut self, items: &mut [T], mut give: impl FnMut(&mut Self, &mut T)) {
        if self.one_in(3) {
            for item in items {
                if self.one_in(2) {
                    give(self, item);
                }
            }
        }
    }

    /// A random set that has each slot with a chance of `quarters` in four.
    pub(super) fn set(&mut self, slots: &Slots, quarters: u32) -> SlotSet {
        slots
            .ids()
            .filter(|_| self.range(1..=4) <= quarters)
            .collect()
    }

    /// At most `count` different people among the first `of`.
    pub(super) fn people(&mut self, of: usize, count: u32) -> Vec<PersonId> {
        let mut people: Vec<_> = (0..of).map(PersonId::new).collect();
        people.shuffle(&mut self.0);
        people.truncate(count as usize);
        people
    }

    /// `count` slots over up to three days, which may be uneven, have breaks and pauses and, if
    /// allowed, overlap.
    pub(super) fn slots(&mut self, count: u32, may_overlap: bool) -> Slots {
        let days = self.range(
            1..=if may_overlap {
                3
            } else {
                count.div_ceil(3).min(3)
            },
        );
        let days = days
            .min(count)
            .max(count.div_ceil(Slots::MAX_PER_DAY as u32));
        let (uneven, breaks) = (self.one_in(3), self.one_in(3));
        let pauses = breaks && !may_overlap && self.one_in(2);
        let mut slots: Vec<Slot> = Vec::new();
        for day in (0..count).map(|index| index * days / count) {
            let start = match slots.last().filter(|last| last.day == day) {
                None => day * 10_000,
                Some(last) if may_overlap && self.one_in(3) => last.start + 5,
                Some(last) if breaks && self.one_in(3) => last.end + 15,
                Some(last) => last.end,
            };
            let length = if uneven { self.range(1..=3) * 10 } else { 20 };
            slots.push(Slot {
                after_pause: pauses && self.one_in(2),
                ..Slot::new(day, start, start + length)
            });
        }
        Slots::new(slots).expect("they are in order")
    }
}
