//! Adding up what a move would change. Each rule's file adds its own method to [`Pricing`].

use super::clash::Visit;
use super::idle::Periods;
use super::tallies::Tally;
use crate::engine::UNIT;
use crate::search::meetings::{
    CellId, Constraint, Layout, Move, Phase, ResourceId, Rule, Rules, State, Word,
};

/// Everything that a move would change. The rules record their findings here, so that making the
/// move need not compute them again.
#[derive(Default)]
pub(crate) struct Price {
    /// The change in cost. `energy` also includes penalties, rents and guides.
    pub cost: i64,
    pub energy: i64,
    /// The change in each constraint's excess. `illegality` sums those of the hard rules.
    pub violations: Vec<(Constraint, i32)>,
    pub(super) illegality: i64,
    /// The change in the summed priority of left-out meetings. `cancelled` is the change in how
    /// many of them are published.
    pub(super) unplaced: i64,
    pub(super) cancelled: i64,
    pub(super) places_or_leaves_out: bool,
    /// Whether the move places or leaves out any meeting, including requests.
    pub(super) changes_what_is_held: bool,
    /// The change in the costs `declined` and `shortfall`. `uneven` is the change in how unevenly
    /// requests are granted.
    pub(super) stake: i64,
    pub(super) uneven: i64,
    pub(super) tallies: Vec<(ResourceId, Tally)>,
    pub(super) visits: Vec<Visit>,
    /// The agendas whose number of idle periods changes.
    pub(super) periods: Vec<Periods>,
    /// The changes in the loads of pools, with one entry for each cell.
    pub(super) loads: Vec<(CellId, i32)>,
}

pub(crate) struct Pricing<'s, 'a, W> {
    pub(super) layout: &'a Layout<'a, W>,
    pub(super) state: &'s State<'a, W>,
    pub(super) rules: &'s Rules<'a, W>,
    pub(super) made: &'s Move<W>,
    pub(super) price: &'s mut Price,
}

impl<'s, 'a, W: Word> Pricing<'s, 'a, W> {
    #[inline(always)]
    pub(crate) fn new(
        state: &'s State<'a, W>,
        rules: &'s Rules<'a, W>,
        made: &'s Move<W>,
        price: &'s mut Price,
    ) -> Self {
        (price.cost, price.energy, price.illegality) = (0, 0, 0);
        (price.unplaced, price.cancelled, price.places_or_leaves_out) = (0, 0, false);
        (price.stake, price.uneven, price.changes_what_is_held) = (0, 0, false);
        price.tallies.clear();
        price.visits.clear();
        price.violations.clear();
        price.periods.clear();
        price.loads.clear();
        Self {
            layout: state.layout,
            state,
            rules,
            made,
            price,
        }
    }

    /// Returns the move's change in energy, or `None` if that is above `limit` or the phase forbids
    /// the move.
    ///
    /// Rules between two meetings are the slowest to price, so a move that is already over the
    /// limit is dropped before them. This can miss a move that would have repaired such a rule by
    /// chance. It is not done for a move that `mends` a rule on purpose.
    #[inline(always)]
    pub(crate) fn energy(mut self, limit: i64, mends: bool) -> Option<i64> {
        for change in self.made.changes() {
            let (cost, energy, periods) = self.rules.price_agenda(self.layout, change);
            self.price.cost += cost;
            self.price.energy += energy;
            self.price.periods.extend(periods);
        }
        self.overflow();
        self.moved();
        self.courses();
        self.place_changes();
        self.own_preferences();
        self.clashes();
        self.fairness();
        self.rules_of_one_meeting();
        if !mends && self.price.energy > limit {
            return None;
        }
        self.rules_of_two_meetings();
        let is_allowed = match self.rules.phase {
            Phase::PlaceAll => true,
            Phase::Polish => {
                let stays_legal = self.rules.is_legal() && self.price.illegality == 0;
                !self.price.places_or_leaves_out && (self.price.stake == 0 || stays_legal)
            }
            Phase::Grant => !self.price.places_or_leaves_out,
            Phase::Exchange | Phase::Choose | Phase::Reconsider => self.price.illegality <= 0,
        };
        (is_allowed && self.price.energy <= limit).then_some(self.price.energy)
    }

    /// Whether the move would increase the total excess of the hard rules. Afterwards the price
    /// lists the violations.
    pub(crate) fn breaks_a_rule(mut self) -> bool {
        self.rules_of_one_meeting();
        self.rules_of_two_meetings();
        self.price.illegality > 0
    }

    #[inline(always)]
    fn rules_of_one_meeting(&mut self) {
        self.availability();
        self.limits();
        self.gaps();
        self.left_out();
        self.tallies();
        self.windows();
        self.pools();
    }

    #[inline(always)]
    fn rules_of_two_meetings(&mut self) {
        self.orders();
        self.travel();
    }

    /// Adds `count` times a weight to the cost.
    pub(super) fn charge(&mut self, weight: u32, count: i32) {
        let cost = i64::from(weight) * i64::from(count);
        self.price.cost += cost;
        self.price.energy += UNIT * cost;
    }

    /// Records a change in a constraint's excess, and charges its penalty.
    #[inline(always)]
    pub(super) fn violate(&mut self, rule: Rule, index: u32, change: i32) {
        if change != 0 {
            let constraint = Constraint(rule, index);
            self.price.energy += self.rules.penalties.weight(constraint) * i64::from(change);
            self.price.illegality += i64::from(change) * i64::from(rule.is_hard());
            self.price.violations.push((constraint, change));
        }
    }
}
