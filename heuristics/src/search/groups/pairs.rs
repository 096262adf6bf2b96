//! How often each two people meet.

use crate::groups::Problem;

/// Meetings before the event count up to this many, so that no count can overflow.
const MOST_EARLIER: u16 = u16::MAX / 4;

pub(crate) struct Pairs {
    people: usize,
    /// Both halves are kept, so that all of one person's counts are in one row.
    counts: Vec<u16>,
    /// How often each person sits with someone whom they have already met.
    repeats: Vec<u32>,
    pub unmet: i64,
    /// The sum of everyone's repeats squared, and of every pair's.
    pub unevenness: i64,
    pub repeat_squares: i64,
}

impl Pairs {
    pub(crate) fn new(problem: &Problem) -> Self {
        let people = problem.people.len();
        let mut counts = vec![0; people * people];
        let (mut unmet, mut squares) = ((people * people.saturating_sub(1)) as i64, 0);
        for group in &problem.met {
            for (a, b) in group.iter().flat_map(|a| group.iter().map(move |b| (a, b))) {
                let count = &mut counts[a.index() * people + b.index()];
                if a != b && *count < MOST_EARLIER {
                    unmet -= i64::from(*count == 0);
                    squares += (2 * i64::from(*count) - 1).max(0);
                    *count += 1;
                }
            }
        }
        Self {
            people,
            counts,
            repeats: vec![0; people],
            unmet: unmet / 2,
            unevenness: 0,
            repeat_squares: squares / 2,
        }
    }

    #[inline(always)]
    pub(crate) fn row(&self, person: u32) -> &[u16] {
        &self.counts[person as usize * self.people..][..self.people]
    }

    /// Has `person` join or leave `others`, of whom they are not one.
    #[inline(always)]
    pub(crate) fn change(&mut self, person: u32, others: &[u32], sign: i16) {
        for &other in others {
            let (a, b) = (person as usize, other as usize);
            let before = self.counts[a * self.people + b];
            let after = before.wrapping_add_signed(sign);
            self.counts[a * self.people + b] = after;
            self.counts[b * self.people + a] = after;
            if before.min(after) == 0 {
                self.unmet -= i64::from(sign);
            } else {
                self.repeat_squares += i64::from(sign) * (2 * i64::from(before.min(after)) - 1);
                for one in [a, b] {
                    self.unevenness += step(&mut self.repeats[one], sign);
                }
            }
        }
    }

    /// The pairs gained if `joins` took the seat of `leaves` among `members`. Either may be nobody.
    #[inline(always)]
    pub(crate) fn gain(&self, members: &[u32], leaves: Option<u32>, joins: Option<u32>) -> i64 {
        let with_count = |person: u32, count: u16| {
            let row = self.row(person);
            let counts = |&other: &u32| {
                i64::from(Some(other) != leaves) & i64::from(row[other as usize] == count)
            };
            members.iter().map(counts).sum::<i64>()
        };
        joins.map_or(0, |person| with_count(person, 0))
            - leaves.map_or(0, |person| with_count(person, 1))
    }

    /// Ranks the members of `here` by the pairs gained if they swapped with `person` of `there`.
    #[inline(always)]
    pub(crate) fn merit(&self, person: u32, member: u32, here: &[u32], there: &[u32]) -> i32 {
        let row = self.row(member);
        let with_count = |others: &[u32], count: u16| -> i32 {
            others
                .iter()
                .map(|&other| i32::from(row[other as usize] == count))
                .sum()
        };
        with_count(there, 0) - with_count(here, 1) - 2 * with_count(&[person], 0)
    }

    /// Whether `person` meets any of `members` more than once.
    #[inline(always)]
    pub(crate) fn repeats_among(&self, person: u32, members: &[u32]) -> bool {
        let row = self.row(person);
        members.iter().any(|&other| row[other as usize] > 1)
    }
}

/// Adds `sign` to `count`, and gives the change in its square.
#[inline(always)]
pub(super) fn step(count: &mut u32, sign: i16) -> i64 {
    let change = 2 * i64::from(*count) * i64::from(sign) + 1;
    *count = count.wrapping_add_signed(sign.into());
    change
}
