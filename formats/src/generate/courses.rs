//! A week of courses in curricula.

use convene_heuristics::{SlotId, SlotSet};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

use super::{Generated, require, seeded_rng, undated};
use crate::decode::document::emit::{self, list, map};
use crate::error::{Error, Result};
use crate::limits;

const CAPACITIES: [u32; 6] = [30, 40, 60, 90, 150, 300];

/// A curriculum picks its courses from this many adjacent ones, which stand for a department.
const DEPARTMENT: usize = 12;

/// The share of teachers who cannot teach on some day.
const RESTRICTED: f64 = 0.3;

/// Courses with the rules and weights of the 2007 International Timetabling Competition, drawn
/// from a hidden timetable so that all of them fit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Courses {
    /// The lectures of all courses together.
    pub lectures: u32,
    /// The number of rooms.
    pub rooms: u32,
    /// The number of curricula.
    pub curricula: u32,
    /// The number of days.
    pub days: u32,
    /// The slots of each day.
    pub per_day: u32,
    /// The seed of the random choices.
    pub seed: u64,
}

impl Default for Courses {
    fn default() -> Self {
        Self {
            lectures: 200,
            rooms: 10,
            curricula: 25,
            days: 5,
            per_day: 6,
            seed: 1,
        }
    }
}

/// A course in the hidden timetable.
struct Course {
    slots: SlotSet,
    size: u32,
    people: Vec<String>,
}

impl Courses {
    /// Makes the event.
    ///
    /// # Errors
    ///
    /// If it would be over a limit, or the lectures cannot fit.
    pub fn generate(&self) -> Result<Generated, Error> {
        let Self {
            lectures,
            rooms,
            curricula,
            days,
            per_day,
            ..
        } = *self;
        limits::MEETINGS
            .check(lectures)
            .and(limits::PLACES.check(rooms))?;
        let mut yaml = undated("Course timetable", days, per_day)?;
        let slots = days * per_day;
        require(
            (1..=rooms * slots).contains(&lectures),
            "there must be from 1 lecture to one for each room and slot",
        )?;

        let mut rng = seeded_rng(self.seed);
        let capacities: Vec<u32> = CAPACITIES
            .into_iter()
            .cycle()
            .take(rooms as usize)
            .collect();
        let mut courses = self.hidden_timetable(&capacities, &mut rng);
        let mut people = self.teachers(&mut courses, &mut rng);
        limits::PEOPLE.check(people.len() as u64 + u64::from(curricula))?;
        for number in 1..=curricula {
            let first = rng.random_range(0..=courses.len().saturating_sub(DEPARTMENT));
            let mut department: Vec<_> = courses[first..].iter_mut().take(DEPARTMENT).collect();
            department.shuffle(&mut rng);
            let (name, mut taken) = (format!("Curriculum {number}"), SlotSet::default());
            let fitting = department
                .into_iter()
                .filter(|course| claim(&mut taken, course));
            for course in fitting.take(rng.random_range(3..=6)) {
                course.people.push(name.clone());
            }
            people.push(format!("{{name: {name}, weights: {{isolated: 2}}}}"));
        }

        yaml.line("weights: {idle_period: 0, overflow: 1, min_days: 5, course_places: 1}");
        yaml.list(
            "places",
            (1..)
                .zip(&capacities)
                .map(|(room, seats)| format!("{{name: Room {room}, capacity: {seats}}}")),
        );
        yaml.list("people", people);
        let entry = |(number, course): (u32, &Course)| {
            let (people, size, repeat) = (list(&course.people), course.size, course.slots.len());
            let min_days = repeat.min(days as usize - 1).clamp(1, 3);
            format!(
                "{{id: C{number}, people: {people}, size: {size}, \
                 repeat: {repeat}, min_days: {min_days}}}"
            )
        };
        yaml.list("meetings", (1..).zip(&courses).map(entry));
        let count = courses.len();
        let summary = format!(
            "{lectures} lectures of {count} courses in {curricula} curricula, \
             in {rooms} rooms and {slots} slots"
        );
        Ok(Generated::new(summary, &yaml))
    }

    /// Fills each room's share of the slots with courses that it can seat.
    fn hidden_timetable(&self, capacities: &[u32], rng: &mut impl Rng) -> Vec<Course> {
        let mut slots: Vec<_> = (0..self.days * self.per_day).map(SlotId).collect();
        let mut courses = Vec::new();
        for (room, &seats) in (0..).zip(capacities) {
            let share = self.lectures / self.rooms + u32::from(room < self.lectures % self.rooms);
            let mut free = &*slots.partial_shuffle(rng, share as usize).0;
            while !free.is_empty() {
                let own;
                (own, free) = free.split_at(
                    free.len()
                        .min(*[1, 2, 2, 3, 3, 4].choose(rng).unwrap_or(&1)),
                );
                let size = rng.random_range(seats / 2..=seats);
                courses.push(Course {
                    slots: own.iter().copied().collect(),
                    size,
                    people: Vec::new(),
                });
            }
        }
        courses.shuffle(rng);
        courses
    }

    /// Assigns up to three adjacent courses to each teacher, and returns the teachers' entries.
    fn teachers(&self, mut courses: &mut [Course], rng: &mut impl Rng) -> Vec<String> {
        let mut teachers = Vec::new();
        while !courses.is_empty() {
            let (name, mut taken) = (
                format!("Teacher {}", teachers.len() + 1),
                SlotSet::default(),
            );
            let load = courses
                .iter()
                .take(3)
                .take_while(|course| claim(&mut taken, course))
                .count();
            let own;
            (own, courses) = courses.split_at_mut(load);
            for course in own {
                course.people.push(name.clone());
            }
            let day = rng.random_range(0..self.days);
            let day = day * self.per_day..(day + 1) * self.per_day;
            let is_away = rng.random_bool(RESTRICTED) && !taken.overlaps(&day);
            let away = is_away.then(|| emit::slots(&SlotSet::from_runs([day])));
            teachers.push(map([("name", Some(name)), ("unavailable", away)]));
        }
        teachers
    }
}

/// Adds a course's slots to `taken` and returns true, unless any of them is taken already.
fn claim(taken: &mut SlotSet, course: &Course) -> bool {
    let is_free = taken.intersection(&course.slots).is_empty();
    if is_free {
        *taken = taken.union(&course.slots);
    }
    is_free
}
