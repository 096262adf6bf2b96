//! Curriculum-based course timetabling: track 3 of the 2007 International Timetabling Competition.
//!
//! The extra columns and sections of the extended format (`.ectt`) are ignored, because they do not
//! affect the competition's cost.

use convene_heuristics::meetings::{Course, Meeting, Place, Problem};
use convene_heuristics::{CourseId, PersonId, SlotId, SlotSet};

use super::{Header, Word, person_without_idle_cost};
use crate::decode::text::Text;
use crate::error::{Result, quote};
use crate::{Event, Names, Timeline, limits};

// The competition's weights.
const OVERFLOW: u32 = 1;
const MIN_DAYS: u32 = 5;
const ISOLATED: u32 = 2;
const COURSE_PLACES: u32 = 1;

/// What the lectures of one course share.
struct Lectures {
    count: u32,
    students: u32,
    people: Vec<PersonId>,
    unavailable: Vec<SlotId>,
}

struct Reader {
    event: Event,
    problem: Problem,
    courses: Vec<Lectures>,
    lectures: u64,
    attendances: u64,
    id_bytes: u64,
}

pub(super) fn read(file: &Text) -> Result<Event> {
    let mut header = Header::default();
    let mut lines = file.content.lines().map(|line| Word::of(file, line));
    let mut section = None;
    for line in lines.by_ref() {
        match line.text.split_once(':') {
            Some((name, "")) if name.eq_ignore_ascii_case("courses") => {
                section = Some(name.to_ascii_uppercase());
                break;
            }
            Some((name, value)) => header.add(name, Word::of(file, value))?,
            None => {}
        }
    }
    let days = header.need("Days")?.count(limits::DAYS)?;
    let per_day = header.need("Periods_per_day")?.count(limits::SLOTS_A_DAY)?;
    let mut reader = Reader::new(Timeline::undated(days.into(), per_day.into())?);
    let (mut curricula, mut constraints) = (0, 0);
    for line in lines.filter(|line| !line.text.is_empty()) {
        if line.text.eq_ignore_ascii_case("END.") {
            break;
        }
        if let Some(name) = line.text.strip_suffix(':') {
            section = Some(name.to_ascii_uppercase());
            continue;
        }
        match section.as_deref() {
            Some("COURSES") => reader.course(line)?,
            Some("ROOMS") => reader.room(line)?,
            Some("CURRICULA") => {
                reader.curriculum(line)?;
                curricula += 1;
            }
            Some("UNAVAILABILITY_CONSTRAINTS") => {
                let [course, day, period] = columns(line, "a course, a day and a period")?;
                let day = day.index("day", 0..=days - 1)?;
                let slot = day * per_day + period.index("period", 0..=per_day - 1)?;
                reader.lectures_of(course)?.unavailable.push(SlotId(slot));
                constraints += 1;
            }
            _ => {}
        }
    }
    header
        .need("Courses")?
        .confirm(reader.courses.len(), "courses")?;
    header
        .need("Rooms")?
        .confirm(reader.problem.places.len(), "rooms")?;
    header.need("Curricula")?.confirm(curricula, "curricula")?;
    let stated = header.get("UnavailabilityConstraints");
    let stated = stated.map_or_else(|| header.need("Constraints"), Ok)?;
    stated.confirm(constraints, "unavailability constraints")?;
    if reader.problem.places.is_empty() {
        return Err(header.need("Rooms")?.error("the event has no rooms"));
    }
    let mut event = reader.finish();
    event.name = header.get("Name").map_or(Ok(""), Word::name)?.into();
    Ok(event)
}

fn columns<'a, const N: usize>(line: Word<'a>, what: &str) -> Result<[Word<'a>; N]> {
    let words: Vec<_> = line.words().take(N).collect();
    let short = |_| line.error(format!("this line needs {what}"));
    words.try_into().map_err(short)
}

impl Reader {
    fn new(timeline: Timeline) -> Self {
        let mut problem = Problem::default();
        problem.slots = timeline.slots().clone();
        problem.weights.overflow = Some(OVERFLOW);
        problem.weights.min_days = MIN_DAYS;
        problem.weights.course_places = COURSE_PLACES;
        let mut event = Event::of_meetings(timeline);
        event.people = Names::case_sensitive();
        event.places = Names::case_sensitive();
        event.meetings = Names::case_sensitive();
        event.courses = Names::case_sensitive();
        Self {
            event,
            problem,
            courses: Vec::new(),
            lectures: 0,
            attendances: 0,
            id_bytes: 0,
        }
    }

    fn course(&mut self, line: Word) -> Result<()> {
        let what = "a course, its teacher, and its numbers of lectures, days and students";
        let [name, teacher, count, min_days, students] = columns(line, what)?;
        self.event
            .courses
            .insert(name.name()?)
            .ok_or_else(|| twice(name))?;
        let count = count.count(limits::MEETINGS)?;
        self.lectures += u64::from(count);
        self.id_bytes += u64::from(count) * name.text.len() as u64;
        self.attendances += u64::from(count);
        let teacher = self.event.people.intern(teacher.name()?);
        self.problem
            .people
            .resize(self.event.people.len(), person_without_idle_cost());
        let mut course = Course::default();
        course.min_days = min_days.count(limits::DAYS)?;
        self.problem.courses.push(course);
        self.courses.push(Lectures {
            count,
            students: students.count(limits::NUMBER)?,
            people: vec![teacher],
            unavailable: Vec::new(),
        });
        self.measure(line)
    }

    fn room(&mut self, line: Word) -> Result<()> {
        let [name, capacity] = columns(line, "a room and its capacity")?;
        self.event
            .places
            .insert(name.name()?)
            .ok_or_else(|| twice(name))?;
        let mut place = Place::default();
        place.capacity = Some(capacity.count(limits::NUMBER)?);
        self.problem.places.push(place);
        self.measure(line)
    }

    fn curriculum(&mut self, line: Word) -> Result<()> {
        let [name, count] = columns(line, "a curriculum and its number of courses")?;
        count.confirm(line.words().count() - 2, "courses on this line")?;
        // A curriculum that has the same name as a teacher must still be a separate person.
        let id = self.event.people.insert_apart(name.name()?);
        let mut person = person_without_idle_cost();
        person.weights.isolated = ISOLATED;
        self.problem.people.push(person);
        for course in line.words().skip(2) {
            let lectures = self.lectures_of(course)?;
            if lectures.people.last() != Some(&id) {
                lectures.people.push(id);
                self.attendances += u64::from(lectures.count);
            }
        }
        self.measure(line)
    }

    fn lectures_of(&mut self, name: Word) -> Result<&mut Lectures> {
        let course = self.event.courses.resolve("course", name.text);
        let course = course.map_err(|error| name.blame(error))?;
        Ok(&mut self.courses[course.index()])
    }

    fn measure(&self, line: Word) -> Result<()> {
        (limits::MEETINGS.check(self.lectures.max(self.courses.len() as u64)))
            .and(limits::ATTENDANCES.check(self.attendances))
            .and(limits::ID_MEGABYTES.check(self.id_bytes >> 20))
            .and(limits::PEOPLE.check(self.problem.people.len()))
            .and(limits::PLACES.check(self.problem.places.len()))
            .map(drop)
            .map_err(|error| line.blame(error))
    }

    fn finish(mut self) -> Event {
        for (course, lectures) in (0..).map(CourseId).zip(self.courses) {
            let unavailable = SlotSet::from_iter(lectures.unavailable);
            let mut meeting = Meeting::new(lectures.people);
            meeting.size = lectures.students;
            meeting.course = Some(course);
            meeting.within =
                (!unavailable.is_empty()).then(|| unavailable.complement(self.problem.slots.len()));
            for number in 1..=lectures.count {
                let id = format!("{}/{number}", &self.event.courses[course]);
                self.event.meetings.intern(&id);
                self.problem.meetings.push(meeting.clone());
            }
        }
        self.event.problem = convene_heuristics::Problem::Meetings(self.problem);
        self.event
    }
}

fn twice(name: Word) -> crate::Error {
    name.error(format!("{} is listed twice", quote(name.text)))
}
