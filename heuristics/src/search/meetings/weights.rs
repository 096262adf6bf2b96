//! Adaptive penalty weights, which grow while a constraint is broken and decay once it holds.

use super::SparseSet;
use crate::engine::UNIT;
use crate::ids::Id;

/// The fractional bits of a weight, which let it change by less than one unit of energy.
pub(super) const FRACTION: u32 = 10;
/// The cap on a weight's gain, which keeps every sum of weights well within 64 bits.
const GREATEST: i64 = 1 << 48;

/// How weights change in each period. A weight is a base value plus a *gain*.
#[derive(Clone, Copy)]
pub(super) struct Adaptation {
    /// While its constraint is broken, a weight gains this share of its base value.
    pub growth: f64,
    /// While its constraint is broken, a weight also gains this share of its current gain.
    pub compounding: f64,
    /// The share of its gain that a weight loses in every period.
    pub decay: f64,
    /// The greatest gain, as a multiple of the base value.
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
    /// How many times the weights are doubled to become prohibitive.
    doublings: u32,
}

impl Weights {
    /// Creates `count` weights with the base value `least`, in units of cost.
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

    /// Ends a period in which these constraints were `broken`.
    pub(super) fn adapt(&mut self, broken: &[impl Id]) {
        let (least, adaptation) = (self.least as f64, self.adaptation);
        // Far more weights can be raised than are broken. To keep this step cheap, they decay for
        // several periods at once.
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
