//! Courses: spread over enough days, and kept to one place.

use crate::collections::{Grid, NONE};
use crate::meetings::Problem;

/// How many meetings each course has on each day and in each class of places.
pub(crate) struct Courses {
    on_day: Grid,
    in_class: Grid,
    /// For each course, the days that it is short of, which may be negative, and its places.
    totals: Vec<(i32, u32)>,
    min_days: i64,
    course_places: i64,
}

impl Courses {
    pub(crate) fn new(problem: &Problem, classes: usize) -> Self {
        let count = problem.courses.len();
        Self {
            on_day: Grid::new(count, problem.slots.days() as usize),
            in_class: Grid::new(count, classes),
            totals: problem
                .courses
                .iter()
                .map(|course| (course.min_days as i32, 0))
                .collect(),
            min_days: problem.weights.min_days.into(),
            course_places: problem.weights.course_places.into(),
        }
    }

    /// What all courses cost while nothing is placed.
    pub(crate) fn cost_when_empty(&self) -> i64 {
        self.totals
            .iter()
            .map(|&(short, _)| self.min_days * i64::from(short))
            .sum()
    }

    /// Counts a meeting in or out, and gives the change in cost.
    #[inline(always)]
    pub(crate) fn count(&mut self, course: u32, day: u32, class: u32, sign: i32) -> i64 {
        let totals = &mut self.totals[course as usize];
        let before = *totals;
        let edge = u32::from(sign > 0);
        totals.0 -= sign * i32::from(self.on_day.add(course, day, sign) == edge);
        if class != NONE {
            let change = sign * i32::from(self.in_class.add(course, class, sign) == edge);
            totals.1 = totals.1.wrapping_add_signed(change);
        }
        self.min_days * i64::from(totals.0.max(0) - before.0.max(0))
            + self.course_places * (i64::from(totals.1.max(1)) - i64::from(before.1.max(1)))
    }
}
