//! `place_change`: two meetings next to each other in different places.

use crate::meetings::search::{Layout, Move, Neighbours, Pricing, State, Word};

pub(super) fn neighbours<W: Word>(layout: &Layout<W>) -> Neighbours {
    let minds = layout.personal(false, |person| person.weights.place_change > 0);
    Neighbours::new(layout, 1, minds)
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn place_changes(&mut self) {
        let (state, rules, made) = (self.state, self.rules, self.made);
        (rules.place_change).each_pair(state, made, |person, [earlier, later], sign| {
            let weights = &state.layout.problem.people[person.index()].weights;
            let changes = i32::from(earlier.1.class != later.1.class);
            self.charge(weights.place_change, sign * changes);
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
    neighbours.each_pair(state, made, |_, [earlier, later], sign| {
        more += sign * i32::from(earlier.1.class != later.1.class);
    });
    more
}
