//! How often each two people meet.

use crate::groups::Problem;

/// A pair's meetings before the event are capped at this, so that no count can overflow.
const MOST_EARLIER: u16 = u16::MAX / 4;

pub(crate) struct Pairs {
    people: usize,
    /// How often each pair meets, as a full symmetric matrix, so that one person's counts are
    /// contiguous.
    counts: Vec<u16>,
    /// How often each person sits with someone whom they have already met.
    repeats: Vec<u32>,
    pub unmet: i64,
    /// The sum over people of their repeats squared. `repeat_squares` is the same sum over pairs.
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

    /// Counts `person` as joining `others`, or with a `sign` of -1 as leaving them. `others` must
    /// not include the person.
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

    /// How many more pairs would have met if `joins` replaced `leaves` among `members`. Either may
    /// be `None`.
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

    /// How many pairs would be gained if `member` of the table `here` swapped with `person` of the
    /// table `there`. Terms that are the same for every member are left out, so this serves only
    /// for ranking.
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
