//! Dividing people into groups as near to the preferred size as they can be.

use super::Problem;

/// People in groups whose sizes differ by one at most.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Division {
    pub people: u64,
    pub groups: u64,
}

impl Division {
    /// The division of `people` into at most `groups` groups whose sizes are nearest to
    /// `preferred`. A legal division must exist.
    pub(crate) fn nearest(problem: &Problem, preferred: u32, people: u64, groups: u64) -> Self {
        let fewest = people.div_ceil(problem.max_size.max(1).into());
        let most = groups.min(people / u64::from(problem.min_size.max(1)));
        let below = people / u64::from(preferred.max(1));
        let [fewer, more] = [below, below + 1].map(|groups| Self {
            people,
            groups: groups.max(fewest).min(most),
        });
        std::cmp::min_by_key(fewer, more, |it| it.distance(preferred))
    }

    pub(crate) fn largest(self) -> u64 {
        self.people.div_ceil(self.groups.max(1))
    }

    /// What it adds to the `deviation` and `oversized` of a [`Sizing`](super::Sizing).
    pub(crate) fn distance(self, preferred: u32) -> (u64, u64) {
        let preferred = u64::from(preferred);
        (
            self.sum(|size| size.abs_diff(preferred).pow(2)),
            self.sum(|size| u64::from(size > preferred)),
        )
    }

    /// Sums `of_size` over the sizes of its groups.
    pub(crate) fn sum(self, of_size: impl Fn(u64) -> u64) -> u64 {
        let Some(size) = self.people.checked_div(self.groups) else {
            return 0;
        };
        let larger = self.people % self.groups;
        larger * of_size(size + 1) + (self.groups - larger) * of_size(size)
    }
}
