//! The costs `min_days` and `course_places`: a course should spread over enough days, and keep to
//! one place.

use crate::collections::Grid;
use crate::search::meetings::{ClassId, IdVec, Layout, Move, Pricing, Shift, Spot, Word};
use crate::{CourseId, MeetingId};

/// How many meetings each course has on each day, or in each class of places.
struct Spread {
    counts: Grid<u32, CourseId>,
    /// How many of each course's counts are not 0.
    distinct: IdVec<CourseId, i32>,
}

pub(crate) struct Courses {
    /// Each meeting's course. It is empty if there are no courses.
    course_of: Vec<Option<CourseId>>,
    days: Spread,
    classes: Spread,
}

impl Courses {
    pub(super) fn new<W: Word>(layout: &Layout<W>) -> Self {
        let (meetings, count) = (&layout.problem.meetings, layout.problem.courses.len());
        let spread = |columns| Spread {
            counts: Grid::new(count, columns),
            distinct: IdVec::filled(count, 0),
        };
        let course_of = meetings.iter().filter(|_| count > 0).map(|it| it.course);
        let mut courses = Self {
            course_of: course_of.collect(),
            days: spread(layout.calendar.days() as usize),
            classes: spread(layout.classes.all.len()),
        };
        for &(meeting, spot) in &layout.frozen {
            courses.count(layout, meeting, spot, 1);
        }
        courses
    }

    pub(crate) fn of(&self, meeting: MeetingId) -> Option<CourseId> {
        *self.course_of.get(meeting.index())?
    }

    /// Estimates the change in a course's cost if only this meeting moves between two days.
    /// `changes_place` says whether it also loses its room.
    #[inline(always)]
    pub(crate) fn estimate<W: Word>(
        &self,
        layout: &Layout<W>,
        meeting: MeetingId,
        [from, to]: [u32; 2],
        changes_place: bool,
    ) -> i64 {
        let Some(course) = self.of(meeting) else {
            return 0;
        };
        let (weights, min_days) = (
            &layout.problem.weights,
            layout.problem.courses[course.index()].min_days as i32,
        );
        let was = self.days.distinct[course];
        let is = was
            + growth((Some(from), Some(to)), |day| {
                self.days.counts.get(course, day) as i32
            });
        let splits = changes_place
            && self.classes.distinct[course] == 1
            && layout.courses.of(course).len() > 1;
        i64::from(weights.min_days) * i64::from(was.min(min_days) - is.min(min_days))
            + i64::from(weights.course_places) * i64::from(splits)
    }

    pub(super) fn apply<W: Word>(&mut self, layout: &Layout<W>, made: &Move<W>) {
        if !self.course_of.is_empty() {
            for shift in made.shifts() {
                self.count(layout, shift.meeting, shift.from, -1);
                self.count(layout, shift.meeting, shift.to, 1);
            }
        }
    }

    fn count<W: Word>(&mut self, layout: &Layout<W>, meeting: MeetingId, spot: Spot, sign: i32) {
        if let Some(course) = self.of(meeting) {
            self.days.count(course, day(layout, spot), sign);
            self.classes.count(course, class(spot), sign);
        }
    }
}

impl<W: Word> Pricing<'_, '_, W> {
    #[inline(always)]
    pub(super) fn courses(&mut self) {
        let (layout, courses, shifts) = (self.layout, &self.rules.courses, self.made.shifts());
        if courses.course_of.is_empty() {
            return;
        }
        // Few moves shift two meetings of one course. A 64-bit filter of courses rules out most
        // such cases cheaply.
        let bit = |shift: &Shift| {
            courses
                .of(shift.meeting)
                .map_or(0, |it| 1_u64 << (it.0 % 64))
        };
        let (mut seen, mut repeated) = (0, 0);
        for own in shifts.iter().map(bit) {
            (seen, repeated) = (seen | own, repeated | seen & own);
        }
        let weights = &layout.problem.weights;
        for (position, shift) in shifts.iter().enumerate() {
            let Some(course) = courses.of(shift.meeting) else {
                continue;
            };
            let is_sibling = |other: &&Shift| courses.of(other.meeting) == Some(course);
            // A course is priced once, at its first shift.
            let mut later = &shifts[..0];
            if repeated & bit(shift) != 0 {
                if shifts[..position].iter().any(|other| is_sibling(&other)) {
                    continue;
                }
                later = &shifts[position + 1..];
            }
            let rest = later.iter().filter(is_sibling);
            let min_days = layout.problem.courses[course.index()].min_days as i32;
            let (was, is) = (courses.days).change(course, shift, &rest, |at| day(layout, at));
            self.charge(weights.min_days, was.min(min_days) - is.min(min_days));
            let (was, is) = courses.classes.change(course, shift, &rest, class);
            self.charge(weights.course_places, is.max(1) - was.max(1));
        }
    }
}

fn day<W: Word>(layout: &Layout<W>, spot: Spot) -> Option<u32> {
    Some(layout.calendar.day(spot.start)).filter(|_| spot.is_placed())
}

fn class(spot: Spot) -> Option<u32> {
    (spot.class != ClassId::NO_PLACE).then_some(spot.class.0)
}

impl Spread {
    fn count(&mut self, course: CourseId, column: Option<u32>, sign: i32) {
        if let Some(column) = column {
            let count = self.counts.add(course, column, sign);
            self.distinct[course] += sign * i32::from(count == u32::from(sign > 0));
        }
    }

    /// How many distinct days or classes a course uses, before and after its `first` shift and the
    /// `rest`.
    #[inline(always)]
    fn change<'s>(
        &self,
        course: CourseId,
        first: &'s Shift,
        rest: &(impl Iterator<Item = &'s Shift> + Clone),
        column: impl Fn(Spot) -> Option<u32>,
    ) -> (i32, i32) {
        let step = |shift: &Shift| (column(shift.from), column(shift.to));
        let count = |column| self.counts.get(course, column) as i32;
        let mut distinct = self.distinct[course] + growth(step(first), count);
        for (done, shift) in rest.clone().enumerate() {
            let earlier = rest.clone().take(done).chain([first]).map(step);
            distinct += growth(step(shift), |column| {
                let is = |end| i32::from(end == Some(column));
                let changes = earlier.clone().map(|(from, to)| is(to) - is(from));
                count(column) + changes.sum::<i32>()
            });
        }
        (self.distinct[course], distinct)
    }
}

/// The change in the number of columns in use when a meeting moves from one column to another.
#[inline(always)]
fn growth((from, to): (Option<u32>, Option<u32>), count: impl Fn(u32) -> i32) -> i32 {
    let opens = to.is_some_and(|to| count(to) == 0);
    let closes = from.is_some_and(|from| count(from) == 1);
    i32::from(from != to) * (i32::from(opens) - i32::from(closes))
}
