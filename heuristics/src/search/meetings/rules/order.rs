//! The rule `after`. Each order between two meetings is a constraint, which is broken while the
//! earlier one ends too late.

use crate::search::meetings::{Constraint, Pricing, Rule, Spot, Word};

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn orders(&mut self) {
        if self.layout.orders.is_empty() {
            return;
        }
        let (made, spots) = (self.made, &self.state.spots);
        let new_spot = |meeting| made.shift_of(meeting).map_or(spots[meeting], |it| it.to);
        for shift in made.shifts() {
            for &order in self.layout.orders_of.of(shift.meeting) {
                let [earlier, later] = self.layout.orders[order];
                // If both meetings shift, price the order only once, at the later one.
                if shift.meeting == later || made.shift_of(later).is_none() {
                    let was = (self.rules.penalties).excess(Constraint(Rule::Order, order.0));
                    let is = excess(new_spot(earlier), new_spot(later));
                    self.violate(Rule::Order, order.0, is - was);
                }
            }
        }
    }
}

/// The excess of an order: 8 for an overlap of one slot, and 1 more for each further slot. That
/// gives the search a slope towards the right order.
fn excess(earlier: Spot, later: Spot) -> i32 {
    let overlap = earlier.end.0 as i32 - later.start.0 as i32;
    i32::from(later.is_placed() & (overlap > 0)) * (7 + overlap)
}
