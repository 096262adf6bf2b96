//! The spread of people's idle periods, kept as a histogram.

use crate::meetings::Problem;

#[derive(Clone, Debug)]
pub(crate) struct Fairness {
    limit: usize,
    periods: Vec<u32>,
    /// How many people have each number of idle periods.
    people: Vec<u32>,
    /// No more periods than this have been seen since [`Self::trim`].
    top: usize,
    /// Somebody can have no more periods than this, so the least is never above it.
    highest_floor: usize,
}

impl Fairness {
    /// Nobody idle, where the problem limits the spread. `meetings` counts those of a person.
    pub(super) fn new(problem: &Problem, meetings: impl Fn(u32) -> usize) -> Option<Self> {
        let mut people = vec![0; problem.slots.len() + 1];
        people[0] = problem.people.len() as u32;
        let most = (0..).zip(&problem.people).map(|(index, person)| {
            if person.busy.is_empty() {
                meetings(index).saturating_sub(1)
            } else {
                2 * meetings(index)
            }
        });
        Some(Self {
            limit: problem.fairness? as usize,
            periods: vec![0; problem.people.len()],
            people,
            top: 0,
            highest_floor: most.min()?,
        })
    }

    #[inline(always)]
    pub(super) fn add(&mut self, person: u32, change: i32) {
        let periods = &mut self.periods[person as usize];
        self.people[*periods as usize] -= 1;
        *periods = periods.wrapping_add_signed(change);
        self.people[*periods as usize] += 1;
        self.top = self.top.max(*periods as usize);
    }

    #[inline(always)]
    pub(super) fn trim(&mut self) {
        while self.top > 0 && self.people[self.top] == 0 {
            self.top -= 1;
        }
    }

    /// The most idle periods that are fair beside the least that anyone has.
    pub(super) fn ceiling(&self) -> i32 {
        (self.least() + self.limit).min(self.people.len()) as i32
    }

    /// How far the spread exceeds the limit, just after [`Self::trim`].
    #[inline(always)]
    pub(super) fn spread_excess(&self) -> u32 {
        self.top.saturating_sub(self.least() + self.limit) as u32
    }

    #[inline(always)]
    fn least(&self) -> usize {
        self.people.iter().position(|&count| count > 0).unwrap_or(0)
    }

    /// How far the spread exceeds the limit, and how many periods would have to come or go to end
    /// that. The second has a slope where the first is flat.
    #[inline(always)]
    pub(super) fn excess(&self) -> (u32, u32) {
        if self.top <= self.limit {
            (0, 0)
        } else {
            self.measure()
        }
    }

    fn measure(&self) -> (u32, u32) {
        let people = &self.people[..=self.top];
        let least = self.least();
        let most = people.iter().rposition(|&count| count > 0).unwrap_or(0);
        if most - least <= self.limit {
            return (0, 0);
        }
        let outside = |floor: usize| {
            let distance =
                |k: usize| floor.saturating_sub(k) + k.saturating_sub(floor + self.limit);
            (least..=most)
                .map(|k| people[k] * distance(k) as u32)
                .sum::<u32>()
        };
        let floors = least..=(most - self.limit).min(self.highest_floor).max(least);
        (
            (most - least - self.limit) as u32,
            floors.map(outside).min().unwrap_or(0),
        )
    }
}
