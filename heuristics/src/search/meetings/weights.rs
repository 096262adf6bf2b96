//! Weights that grow on whatever stays wrong, and relax once it is right.

use super::SparseSet;
use crate::engine::UNIT;
use crate::ids::Id;

/// The bits that a weight has below a unit of energy, so that it can creep.
pub(super) const FRACTION: u32 = 10;
/// No weight gains more than this, which keeps every sum of them far inside 64 bits.
const GREATEST: i64 = 1 << 48;

/// How weights follow their rule, period by period.
#[derive(Clone, Copy)]
pub(super) struct Adaptation {
    /// While its rule is broken, a weight gains this share of its least value,
    pub growth: f64,
    /// and this share of what it has already gained.
    pub compounding: f64,
    /// The share of its gain that it always loses.
    pub decay: f64,
    /// The most that it can gain, as a multiple of its least value.
    pub limit: f64,
}

/// One weight for each instance of a rule.
pub(super) struct Weights {
    least: i64,
    gains: Vec<i64>,
    raised: SparseSet<u32>,
    adaptation: Adaptation,
    /// The periods since the gains last decayed.
    periods: i32,
    /// The bits that are dropped to read a weight.
    shift: u32,
    /// How often the weights double to become prohibitive.
    doublings: u32,
}

impl Weights {
    /// `least` is in units of cost.
    pub(super) fn new(count: usize, least: f64, doublings: u32, adaptation: Adaptation) -> Self {
        Self {
            least: (least * (UNIT << FRACTION) as f64) as i64,
            gains: vec![0; count],
            raised: SparseSet::new(count),
            adaptation,
            periods: 0,
            shift: FRACTION,
            doublings,
        }
    }

    pub(super) fn of(&self, index: u32) -> i64 {
        (self.least + self.gains[index as usize]) >> self.shift
    }

    pub(super) fn least(&self) -> i64 {
        self.least >> self.shift
    }

    /// Ends a period, at which these instances were `broken`.
    pub(super) fn adapt(&mut self, broken: &[impl Id]) {
        let (least, adaptation) = (self.least as f64, self.adaptation);
        // Many more weights can be raised than are broken, so they decay several periods at a time.
        self.periods += 1;
        if self.raised.members().len() <= self.periods as usize * (broken.len() + 8) {
            let kept = (1.0 - adaptation.decay).powi(std::mem::take(&mut self.periods));
            self.raised.retain(|index| {
                let gain = &mut self.gains[index as usize];
                *gain = (*gain as f64 * kept) as i64;
                *gain > 0
            });
        }
        let greatest = GREATEST.min((least * adaptation.limit) as i64);
        for index in broken.iter().map(|id| id.position() as u32) {
            let gain = &mut self.gains[index as usize];
            *gain += (least * adaptation.growth + *gain as f64 * adaptation.compounding) as i64;
            *gain = greatest.min(*gain);
            self.raised.set(index, true);
        }
    }

    /// Makes the weights outweigh any gain in cost, until the next reset.
    pub(super) fn turn_prohibitive(&mut self) {
        self.shift = FRACTION - self.doublings;
    }

    pub(super) fn reset(&mut self) {
        self.shift = FRACTION;
        while let Some(index) = self.raised.pop() {
            self.gains[index as usize] = 0;
        }
    }
}
