//! How often, and how soon, the same two people meet again.

use super::{Numbered, memberships};
use crate::PersonId;
use crate::groups::Problem;
use crate::lists::Lists;

pub(super) struct Repeats {
    /// The sum over all pairs of their repeats squared. A repeat is any meeting after a pair's
    /// first.
    pub(super) squares: u64,
    /// The fewest slots between two consecutive meetings of a pair, counting only repeats that have
    /// not begun.
    pub(super) shortest_gap: Option<u64>,
}

/// Counts the repeats. `seats` lists each person's groups in order of time, as indices into
/// `groups`.
pub(super) fn count(problem: &Problem, groups: &[Numbered], seats: &Lists<usize>) -> Repeats {
    let mut repeats = Repeats {
        squares: 0,
        shortest_gap: None,
    };
    let (earlier, times) = (
        memberships(problem, problem.met.iter()),
        problem.times_met(),
    );
    // For each partner: the last person who was found to meet them, how often, and when. An entry
    // for an earlier person is stale, so the table needs no clearing.
    let mut company = vec![(usize::MAX, 0_u64, 0_i64); problem.people.len()];
    for (index, agenda) in seats.iter() {
        let before = (earlier.of(index).iter()).map(|&set| (times[set], &problem.met[set]));
        let during = (agenda.iter().map(|&at| groups[at].1))
            .map(|group| (i64::from(group.slot.0), &group.people));
        for (time, people) in before.chain(during) {
            for other in people.iter().filter(|&&it| it < PersonId::new(index)) {
                let (by, count, last) = company[other.index()];
                let count = if by == index { count } else { 0 };
                if count > 0 {
                    repeats.squares += count.pow(2) - (count - 1).pow(2);
                    let gap = (time >= i64::from(problem.now.0)).then(|| time.abs_diff(last));
                    repeats.shortest_gap = repeats.shortest_gap.into_iter().chain(gap).min();
                }
                company[other.index()] = (index, count + 1, time);
            }
        }
    }
    repeats
}
