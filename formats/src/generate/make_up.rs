//! A term with a weekly timetable and holidays.

use jiff::ToSpan;
use jiff::civil::{Date, date};
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use rustc_hash::FxHashSet;

use super::{Generated, require, seeded_rng};
use crate::decode::document::emit::{Yaml, list};
use crate::error::{Error, Result};
use crate::limits;

const FIRST_MONDAY: Date = date(2030, 2, 4);
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const ROOM_TYPES: [&str; 4] = ["hall", "classroom", "lab", "studio"];

/// Teaching starts at 08:00, and lasts at most 15 hours a day.
const OPENS: u32 = 8 * 60;
const OPEN_MINUTES: u32 = 15 * 60;

/// A university's term, in which each year has lectures together and each of its groups has
/// classes of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MakeUp {
    /// The weeks of the term.
    pub weeks: u32,
    /// The teaching days of each week.
    pub days: u32,
    /// The slots of each day.
    pub per_day: u32,
    /// The number of rooms.
    pub rooms: u32,
    /// The number of types of room. The first is for lectures.
    pub room_types: u32,
    /// The number of teachers.
    pub staff: u32,
    /// The number of year groups.
    pub years: u32,
    /// The tutorial groups of each year.
    pub groups: u32,
    /// The number of days that are closed.
    pub holidays: u32,
    /// The seed of the random choices.
    pub seed: u64,
}

impl Default for MakeUp {
    fn default() -> Self {
        Self {
            weeks: 15,
            days: 6,
            per_day: 5,
            rooms: 200,
            room_types: 4,
            staff: 60,
            years: 10,
            groups: 20,
            holidays: 5,
            seed: 1,
        }
    }
}

/// The weekly timetable, so far.
#[derive(Default)]
struct Week {
    classes: Vec<String>,
    /// The pairs of teacher and slot, and of room and slot, that are taken.
    teachers: FxHashSet<(u32, u32)>,
    rooms: FxHashSet<(u32, u32)>,
    /// Teachers take classes in turn.
    next_teacher: u32,
}

impl MakeUp {
    /// Makes the event.
    ///
    /// # Errors
    ///
    /// If it would be over a limit, or lacks something that a term needs.
    pub fn generate(&self) -> Result<Generated, Error> {
        let Self {
            weeks,
            days,
            per_day,
            rooms,
            room_types,
            staff,
            years,
            groups,
            holidays,
            ..
        } = *self;
        require((1..=7).contains(&days), "a week has from 1 to 7 days")?;
        let counts = [weeks, per_day, room_types, staff, years, groups];
        require(
            !counts.contains(&0),
            "it needs weeks, slots, room types, staff, years and groups",
        )?;
        require(rooms >= room_types, "each type needs a room")?;
        let term = limits::DAYS.check(u64::from(weeks) * u64::from(days))?;
        require(holidays < term, "the term must be longer than its holidays")?;
        limits::SLOTS_A_DAY
            .check(per_day)
            .and(limits::PLACES.check(rooms))?;
        let students = u64::from(years) * u64::from(groups);
        limits::PEOPLE.check(students + u64::from(staff))?;
        limits::STRETCHES.check(students * u64::from(term * per_day))?;

        let mut rng = seeded_rng(self.seed);
        let day = |index: u32| FIRST_MONDAY + i64::from(index / days * 7 + index % days).days();
        // No holiday falls in the last two weeks, which would leave too little time to make up its
        // classes.
        let mut early: Vec<u32> = (0..term.saturating_sub(2 * days).max(holidays)).collect();
        let (closed, _) = early.partial_shuffle(&mut rng, holidays as usize);
        closed.sort_unstable();

        let mut yaml = Yaml::default();
        yaml.line("name: Make-up classes");
        let (last, weekdays) = (day(term - 1), list(&WEEKDAYS[..days as usize]));
        let (from, to, minutes) = (self.clock(0), self.clock(per_day), self.minutes());
        yaml.list(
            "slots",
            [format!(
                "{{dates: {FIRST_MONDAY}..{last}, weekdays: {weekdays}, \
             from: \"{from}\", to: \"{to}\", minutes: {minutes}}}"
            )],
        );
        yaml.line(format_args!(
            "closed: {}",
            list(closed.iter().map(|&index| day(index)))
        ));
        yaml.list(
            "places",
            (0..rooms).map(|room| {
                let index = room % room_types;
                let kind = ROOM_TYPES
                    .get(index as usize)
                    .map_or(format!("type {}", index + 1), |&kind| kind.into());
                format!("{{name: Room {}, type: {kind}}}", room + 1)
            }),
        );
        let teachers: Vec<_> = (1..=staff)
            .map(|number| self.teacher(number, &mut rng))
            .collect();
        yaml.list(
            "people",
            teachers
                .into_iter()
                .chain((1..=years).flat_map(|year| self.groups_of(year))),
        );
        let classes = self.timetable(&mut rng);
        let summary = format!(
            "{} classes a week for {weeks} weeks, with {holidays} holidays",
            classes.len()
        );
        yaml.list("timetable", classes);
        Ok(Generated::new(summary, &yaml))
    }

    fn minutes(&self) -> u32 {
        (OPEN_MINUTES / self.per_day).min(90)
    }

    /// When a day's slot starts.
    fn clock(&self, slot: u32) -> String {
        let minute = OPENS + slot * self.minutes();
        format!("{:02}:{:02}", minute / 60, minute % 60)
    }

    fn groups_of(&self, year: u32) -> impl Iterator<Item = String> + use<> {
        (1..=self.groups).map(move |group| format!("Y{year} G{group}"))
    }

    fn teacher(&self, number: u32, rng: &mut impl Rng) -> String {
        let mut weekday = || WEEKDAYS[rng.random_range(0..self.days as usize)];
        let (prefers, off) = (list([weekday(), weekday(), weekday()]), weekday());
        let (from, to) = (self.clock(self.per_day - 1), self.clock(self.per_day));
        format!(
            "{{name: Teacher {number}, prefers: {prefers}, \
             avoids: [\"{from}-{to}\"], days_off: [{off}]}}"
        )
    }

    /// Each year spends a fifth of the week's slots in lectures, and its groups have their classes
    /// within another two fifths. There are enough classes to fill half of the staff's week.
    fn timetable(&self, rng: &mut impl Rng) -> Vec<String> {
        let mut slots: Vec<u32> = (0..self.days * self.per_day).collect();
        let lectures = slots.len().div_ceil(5);
        let spare =
            (self.staff as usize * slots.len() / 2).saturating_sub(self.years as usize * lectures);
        let classes = (spare / (self.years * self.groups) as usize).clamp(1, 2 * lectures);
        let mut week = Week::default();
        for year in 1..=self.years {
            slots.shuffle(rng);
            let (together, rest) = slots.split_at_mut(lectures);
            let everyone: Vec<_> = self.groups_of(year).collect();
            for (number, &slot) in (1..).zip(&*together) {
                self.book(
                    &mut week,
                    &format!("Y{year} lecture {number}"),
                    &everyone,
                    slot,
                    0,
                );
            }
            let count = rest.len().min(2 * lectures);
            for group in &everyone {
                let (own, _) = rest[..count].partial_shuffle(rng, classes);
                for (number, &slot) in (1..).zip(&*own) {
                    let kind = (1 + number % (self.room_types - 1).max(1)) % self.room_types;
                    self.book(
                        &mut week,
                        &format!("{group} class {number}"),
                        std::slice::from_ref(group),
                        slot,
                        kind,
                    );
                }
            }
        }
        week.classes
    }

    /// Adds a class, if a teacher and a room of its `kind` are free.
    fn book(&self, week: &mut Week, id: &str, groups: &[String], slot: u32, kind: u32) {
        let mut rooms = (kind..self.rooms).step_by(self.room_types as usize);
        let mut teachers = (0..self.staff).map(|turn| (week.next_teacher + turn) % self.staff);
        let room = rooms.find(|&room| !week.rooms.contains(&(room, slot)));
        let teacher = teachers.find(|&teacher| !week.teachers.contains(&(teacher, slot)));
        let (Some(room), Some(teacher)) = (room, teacher) else {
            return;
        };
        week.rooms.insert((room, slot));
        week.teachers.insert((teacher, slot));
        week.next_teacher = teacher + 1;
        let people = list(
            [&format!("Teacher {}", teacher + 1)]
                .into_iter()
                .chain(groups),
        );
        let (weekday, at) = (
            WEEKDAYS[(slot / self.per_day) as usize],
            self.clock(slot % self.per_day),
        );
        week.classes.push(format!(
            "{{id: {id}, people: {people}, weekday: {weekday}, at: \"{at}\", place: Room {}}}",
            room + 1
        ));
    }
}
