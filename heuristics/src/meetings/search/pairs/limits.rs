//! `max_per_day` and `max_in_a_row`, as a count of the meetings that go beyond them.

use crate::collections::Word;
use crate::meetings::Problem;

pub(crate) struct Limits<W> {
    /// Each person's most in a day and in a row.
    most: Vec<(u32, u32)>,
    /// The slots that follow the one before with no break.
    follow_on: W,
}

impl<W: Word> Limits<W> {
    /// `None` if nobody has a limit.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let limits = || {
            problem
                .people
                .iter()
                .map(|it| (it.max_per_day, it.max_in_a_row))
        };
        let most = |limit: Option<u32>| limit.unwrap_or(u32::MAX);
        let follow_on = problem
            .slots
            .ids()
            .filter(|&slot| problem.slots.follows_on(slot));
        limits().any(|own| own != (None, None)).then(|| Self {
            most: limits().map(|(day, row)| (most(day), most(row))).collect(),
            follow_on: follow_on.fold(W::ZERO, |mask, slot| mask | W::ONE << slot.0),
        })
    }

    /// How far the `used` slots of one day go beyond a person's limits.
    #[inline(always)]
    pub(super) fn excess(&self, person: u32, used: W) -> i32 {
        let (per_day, in_a_row) = self.most[person as usize];
        let mut excess = used.count().saturating_sub(per_day);
        if used.count() > in_a_row {
            let late = |late: W, _| used & late << 1 & self.follow_on;
            excess += (0..in_a_row).fold(used, late).count();
        }
        excess as i32
    }
}
