//! `timetable`, `closed` and `make_up`: weekly classes, and those of them that must be made up.

use std::ops::Range;

use convene_heuristics::meetings::{Meeting, Problem};
use convene_heuristics::{SlotId, SlotSet, Span};
use jiff::ToSpan;
use jiff::civil::Date;
use rustc_hash::FxHashSet;

use super::drafts::Draft;
use super::slots::{time_of_day, weekdays};
use super::{List, Reader};
use crate::decode::document::{Node, Record, keys};
use crate::error::{Error, Result, quote};
use crate::event::entry;
use crate::event::timeline::Window;
use crate::{Timeline, limits, names};

const DAYS_BEFORE: u32 = 0;
const DAYS_AFTER: u32 = 14;

impl Reader<'_> {
    /// Drafts each class that falls in `closed`. The others keep their people and places busy.
    pub(super) fn draft_make_ups<'a>(
        &mut self,
        top: &Record,
        list: &'a List<'a>,
        closed: &SlotSet,
        problem: &mut Problem,
        drafts: &mut Vec<Draft<'a>>,
    ) -> Result<()> {
        list.node
            .at
            .check(self.event.timeline.need_dates("timetable"))?;
        let windows = self.make_up_windows(top, closed)?;
        let mut people: Vec<Vec<Range<u32>>> = Vec::new();
        let mut places = vec![Vec::new(); problem.places.len()];
        let mut ids = FxHashSet::default();
        self.each(list, limits::MEETINGS, |reader, record| {
            let mut class = reader.gathering(record, problem)?;
            let place = record.read("place", |node| node.one_of(&reader.event.places, "place"))?;
            class.place_type = place.and_then(|place| problem.places[place.index()].place_type);
            let title = record.read("title", Node::name)?;
            let sessions = sessions(&reader.event.timeline, record, &class)?;
            let id = reader.class_id(record, &class, &sessions, &mut ids)?;
            people.resize(problem.people.len(), Vec::new());
            for (day, date, slots) in sessions {
                reader.sets.charge(record.at, class.people.len() + 1)?;
                if closed.overlaps(&slots) {
                    let mut meeting = class.clone();
                    meeting.within = Some(windows[day].clone());
                    let id = Some(format!("{id}@{date}").into());
                    drafts.push(Draft {
                        at: record.at,
                        meeting,
                        digest: entry::digest(record),
                        id,
                        title,
                        course: None,
                        after: None,
                    });
                    limits::MEETINGS.check(drafts.len())?;
                } else {
                    for person in &class.people {
                        people[person.index()].push(slots.clone());
                    }
                    if let Some(place) = place {
                        places[place.index()].push(slots);
                    }
                }
            }
            Ok(())
        })?;
        let (who, what) = (self.event.people.clone(), self.event.places.clone());
        let names = (who.iter().map(|it| it.1)).zip(&mut people);
        for (name, runs) in names.chain(what.iter().map(|it| it.1).zip(&mut places)) {
            self.note_clash(list.node.at, name, runs);
        }
        for (person, runs) in problem.people.iter_mut().zip(people) {
            person.busy = self
                .sets
                .union(top.at, &person.busy, &SlotSet::from_runs(runs))?;
        }
        for (place, runs) in problem.places.iter_mut().zip(places) {
            place.unavailable =
                self.sets
                    .union(top.at, &place.unavailable, &SlotSet::from_runs(runs))?;
        }
        self.note_idle_closures(top)
    }

    /// For each day, the slots in which its classes may be made up.
    fn make_up_windows(&self, top: &Record, closed: &SlotSet) -> Result<Vec<SlotSet>> {
        let (mut before, mut after) = (DAYS_BEFORE, DAYS_AFTER);
        let make_up = top.part("make_up", &keys::MAKE_UP, self.kind)?;
        make_up.update([("days_before", &mut before), ("days_after", &mut after)])?;
        let (slots, dates) = (self.event.timeline.slots(), self.event.timeline.dates());
        let open = closed.complement(slots.len());
        let window = |date: &Date| {
            let first = dates
                .partition_point(|&other| other < date.saturating_sub(i64::from(before).days()));
            let end = dates
                .partition_point(|&other| other <= date.saturating_add(i64::from(after).days()));
            let days = slots.of_day(first as u32).start..slots.of_day(end as u32 - 1).end;
            SlotSet::from_runs([days]).intersection(&open)
        };
        Ok(dates.iter().map(window).collect())
    }

    /// A class's id, which other rows may share on other weekdays. `taken` holds those so far.
    fn class_id(
        &self,
        record: &Record,
        class: &Meeting,
        sessions: &[Session],
        taken: &mut FxHashSet<(String, i8)>,
    ) -> Result<String> {
        let weekdays: FxHashSet<_> = sessions
            .iter()
            .map(|(_, date, _)| date.weekday().to_monday_zero_offset())
            .collect();
        let mut claim = |id: &str| {
            let keys = weekdays.iter().map(|&weekday| (names::fold(id), weekday));
            let is_free = keys.clone().all(|key| !taken.contains(&key));
            taken.extend(keys.filter(|_| is_free));
            is_free
        };
        let (id, node) = match record.get("id") {
            Some(node) => (node.name()?.to_owned(), node),
            None => (
                self.default_id(&class.people, record.read("title", Node::name)?),
                record.need("at")?,
            ),
        };
        // The time tells apart two classes of the same people on one day, whatever the rows' order.
        let timed = || {
            Ok::<_, Error>(format!(
                "{id} {}",
                time_of_day(node)?.start_on(Date::ZERO).strftime("%H:%M")
            ))
        };
        if claim(&id) {
            Ok(id)
        } else if record.get("id").is_none() && claim(&timed()?) {
            timed()
        } else {
            let error = node.error(format!(
                "the class {} is on this weekday already",
                quote(&id)
            ));
            Err(error.cure("Give each of a day's classes its own `id`"))
        }
    }

    /// A holiday that was left out of `slots` has no classes to make up, which is seldom meant.
    fn note_idle_closures(&mut self, top: &Record) -> Result<()> {
        let entries = top
            .get("closed")
            .map(super::time_sets::entries)
            .transpose()?
            .unwrap_or_default();
        for entry in entries {
            if self
                .sets
                .read(
                    &self.event.timeline,
                    entry,
                    super::time_sets::Sense::Touched,
                )?
                .is_empty()
            {
                self.note(
                    entry.at,
                    format!(
                        "{} has no slots, and so no classes to make up",
                        quote(entry.text()?)
                    ),
                );
                break;
            }
        }
        Ok(())
    }
}

/// A day's index, its date, and the slots that a class takes on it.
type Session = (usize, Date, Range<u32>);

fn sessions(timeline: &Timeline, record: &Record, class: &Meeting) -> Result<Vec<Session>> {
    let (days, at) = (weekdays(record.need("weekday")?)?, record.need("at")?);
    let clock = time_of_day(at)?;
    let dates = timeline.dates().iter().copied().enumerate();
    let dates: Vec<_> = dates
        .filter(|&(_, date)| days.iter().any(|day| day.matches(date)))
        .collect();
    let starts: Vec<_> = dates
        .iter()
        .map(|&(_, date)| timeline.window_on(date, clock))
        .collect();
    let fit = |start| {
        let first = timeline.starting_with(start).next()?;
        timeline.slots().taken(SlotId(first), class.duration)
    };
    // On a day with other slots than usual, it takes those that its usual time overlaps.
    let minutes = match (starts.iter().find_map(fit), class.duration) {
        _ if starts.is_empty() => return Ok(Vec::new()),
        (Some(usual), _) => timeline.window_of(&usual).count() as i64,
        (None, _)
            if starts
                .iter()
                .all(|start| timeline.starting_with(start).is_empty()) =>
        {
            return Err(at.at.blame(timeline.no_start(at.text()?, &starts)));
        }
        (None, Span::Minutes(minutes)) => minutes.into(),
        (None, Span::Slots(_)) => {
            return Err(at
                .error("this class runs into a break or past the end of the day")
                .cure("Check its `duration`"));
        }
    };
    let sessions = dates
        .iter()
        .zip(&starts)
        .filter_map(|(&(day, date), start)| {
            let overlapped = || {
                timeline
                    .touched(vec![Window {
                        end: start.start + minutes,
                        ..*start
                    }])
                    .runs()
                    .first()
                    .cloned()
            };
            Some((day, date, fit(start).or_else(overlapped)?))
        });
    Ok(sessions.collect())
}
