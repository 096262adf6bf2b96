//! The cost `place_change`: two adjacent meetings of a person in different places.

use super::neighbours::Placed;
use crate::search::meetings::{Layout, Move, Neighbours, Pricing, State, Word};

/// Finds adjacent meetings. Two meetings also count as adjacent across a rest, which has at most
/// `widest_rest` slots.
pub(super) fn neighbours<W: Word>(layout: &Layout<W>, widest_rest: u32) -> Neighbours {
    let minds = layout.personal(false, |person| person.weights.place_change > 0);
    Neighbours::new(layout, 1 + widest_rest, minds)
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn place_changes(&mut self) {
        let (state, rules, made) = (self.state, self.rules, self.made);
        (rules.place_change).each_pair(state, made, |person, [earlier, later], sign| {
            let (own, between) = (
                state.layout.person(person),
                earlier.1.end.0..later.1.start.0,
            );
            let is_a_rest = |gap| {
                between.end <= state.layout.problem.slots.after(between.start, gap)
                    && !own.busy.overlaps(&between)
            };
            if between.is_empty() || own.gap.is_some_and(is_a_rest) {
                self.charge(
                    own.weights.place_change,
                    sign * changes(state.layout, [earlier, later]),
                );
            }
        });
    }
}

/// How many more changes of class there are between `neighbours` after a move.
pub(crate) fn more_place_changes<W: Word>(
    neighbours: &Neighbours,
    state: &State<W>,
    made: &Move<W>,
) -> i32 {
    let mut more = 0;
    neighbours.each_pair(state, made, |_, pair, sign| {
        more += sign * changes(state.layout, pair);
    });
    more
}

fn changes<W: Word>(layout: &Layout<W>, pair: [Placed; 2]) -> i32 {
    i32::from(
        pair[0].1.class != pair[1].1.class
            && pair.iter().all(|it| layout.meeting(it.0).needs_place),
    )
}
