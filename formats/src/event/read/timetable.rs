//! `timetable`, `closed` and `make_up`: weekly classes, and those of them that must be made up.

use std::collections::BTreeMap;
use std::ops::Range;

use convene_heuristics::meetings::{Meeting, Problem, Suitable};
use convene_heuristics::{MeetingId, PlaceId, SlotId, SlotSet};
use jiff::ToSpan;
use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::closures::Struck;
use super::drafts::Draft;
use super::sessions::{Session, Sessions, sessions};
use super::slots::time_of_day;
use super::{List, Reader};
use crate::decode::document::{Node, Record, Spot, keys};
use crate::error::{Error, Result, quote};
use crate::event::entry::{Entry, MakeUp};
use crate::{Class, limits, names};

/// The defaults of `days_before` and `days_after`.
const USUAL_DAYS: [u32; 2] = [0, 14];

/// The default of `other_time`. A move saves each attendee at most two idle periods, so this
/// outweighs those of a class that lists dozens of people.
const OTHER_TIME: u32 = 100;

/// How many of a class's earlier make-ups each one is linked to. Their order then holds even if
/// several in a row are left out.
const LINKED: usize = 8;

/// The dates that each class is made up for, by its id.
pub(super) type Series = BTreeMap<String, Vec<Date>>;

/// Waives `other_time` for each make-up that no suitable place could hold at its usual time. No
/// schedule avoids that cost, and the bounds would miss it.
pub(super) fn waive_impossible_times(problem: &mut Problem) {
    let mut suitable = None;
    let meetings = (0..).map(MeetingId).zip(&problem.meetings);
    let impossible = meetings.filter_map(|(id, meeting)| {
        let usual = meeting.not_preferred.and(meeting.prefers.as_ref())?;
        let is_free = |place: &PlaceId| {
            let unavailable = &problem.places[place.index()].unavailable;
            !usual.runs().iter().any(|run| unavailable.overlaps(run))
        };
        let suitable = suitable.get_or_insert_with(|| Suitable::new(problem));
        (!suitable.places(id).1.iter().any(is_free)).then_some(id)
    });
    for id in impossible.collect::<Vec<_>>() {
        let meeting = &mut problem.meetings[id.index()];
        (meeting.prefers, meeting.not_preferred) = (None, None);
    }
}

impl Reader<'_> {
    /// Drafts a make-up for each session that falls in the `closed` of the event, of its place or
    /// of one of its people. The other sessions make their people and place busy.
    pub(super) fn draft_make_ups<'a>(
        &mut self,
        top: &Record,
        lists: &'a [List<'a>],
        closed: &SlotSet,
        problem: &mut Problem,
        drafts: &mut Vec<Draft<'a>>,
    ) -> Result<Series> {
        let list = &lists[0];
        list.node
            .at
            .check(self.event.timeline.need_dates("timetable"))?;
        let (days, other_time) = self.make_up_settings(top)?;
        let windows = self.make_up_windows(days, closed);
        let mut struck = Struck::default();
        let mut people: Vec<Vec<Range<u32>>> = Vec::new();
        let mut places = vec![Vec::new(); problem.places.len()];
        let (mut ids, mut series) = (FxHashMap::default(), Series::new());
        let mut doubtful = Vec::new();
        self.each_of_all(lists, limits::MEETINGS, |reader, record| {
            doubtful.extend(reader.possible_lists(record));
            let named = reader.named(record)?;
            let mut class = reader.base_meeting(record, reader.members_of(&named), problem)?;
            let place = record.read("place", |node| node.one_of(&reader.event.places, "place"))?;
            class.place_type = place.and_then(|place| problem.places[place.index()].place_type);
            let title = record.read("title", Node::name)?;
            let particulars = reader.particulars(record)?;
            let sessions = sessions(&reader.event.timeline, record, &class)?;
            let id = reader.class_id(record, &class, &sessions.all, &mut ids)?;
            reader.note_off_slots(record.at, &id, &sessions);
            let sized_by = place.filter(|_| record.get("size").is_none());
            let entry = Entry {
                make_up: Some(MakeUp { sized_by }),
                ..Entry::of_class(record, Some(days).filter(|&it| it != USUAL_DAYS))
            };
            people.resize(problem.people.len(), Vec::new());
            let mut regular = Vec::new();
            for (day, date, slots) in sessions.all {
                reader.sets.charge(record.at, class.people.len() + 1)?;
                let loss = struck.loss((closed, &reader.closures), (&class, place), &slots);
                if !loss.of_time && !loss.of_place {
                    regular.push(slots);
                    continue;
                }
                let mut meeting = class.clone();
                meeting.within = Some(windows[day].clone());
                if !loss.of_time {
                    meeting.prefers = Some(SlotSet::from_runs([slots]));
                    meeting.not_preferred = Some(other_time);
                }
                series.entry(id.clone()).or_default().push(date);
                drafts.push(Draft {
                    lane: None,
                    at: record.at,
                    meeting,
                    entry,
                    id: Some(format!("{id}@{date}").into()),
                    title,
                    particulars: particulars.clone(),
                    course: None,
                    after: None,
                });
                limits::MEETINGS.check(drafts.len())?;
            }
            reader.note_unavailable(record.at, &id, (&class, place), &regular, problem);
            for person in &class.people {
                people[person.index()].extend_from_slice(&regular);
            }
            if let Some(place) = place {
                places[place.index()].extend_from_slice(&regular);
            }
            reader.event.classes.push(Class {
                id,
                title: title.map(str::to_owned),
                people: class.people,
                place,
                sessions: regular,
                particulars,
            });
            Ok(())
        })?;
        self.settle_lists(&doubtful, "divide them by semicolons")?;
        self.book_sessions(top, list, people, places, problem)?;
        self.note_closures_without_slots(top);
        self.note_closures_without_classes(list.node.at, closed, &struck);
        Ok(series)
    }

    /// Makes people busy and places unavailable during their regular sessions, which `people` and
    /// `places` list for each of them. It also warns of sessions that clash.
    fn book_sessions(
        &mut self,
        top: &Record,
        list: &List,
        mut people: Vec<Vec<Range<u32>>>,
        mut places: Vec<Vec<Range<u32>>>,
        problem: &mut Problem,
    ) -> Result<()> {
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
        Ok(())
    }

    /// Puts the make-ups of each class in the order of the dates that they are for.
    pub(super) fn keep_in_order(&self, series: Series, problem: &mut Problem) {
        for (id, mut dates) in series {
            dates.sort_unstable();
            let own = dates
                .iter()
                .filter_map(|date| self.event.meetings.find(&format!("{id}@{date}")));
            let own: Vec<_> = own.collect();
            for (position, meeting) in own.iter().enumerate() {
                let after = &mut problem.meetings[meeting.index()].after;
                after.extend(&own[position.saturating_sub(LINKED)..position]);
                after.sort_unstable();
            }
        }
    }

    /// Warns of a class that has no slots, or does not start with one. Either may be a typo.
    fn note_off_slots(&mut self, at: Spot, id: &str, sessions: &Sessions) {
        let remark = match sessions.all.first() {
            None => "lies outside the slots, so it is passed over and never made up. Check its \
                     day, time and dates, or add slots for it"
                .to_owned(),
            Some((.., slots)) if sessions.is_between_slots => format!(
                "starts when no slot does, so it counts and is shown as the slots that it \
                 overlaps, such as {}",
                self.event.timeline.label(SlotId(slots.start))
            ),
            Some(_) => return,
        };
        self.note(at, format!("the class {} {remark}", quote(id)));
    }

    /// Warns of a session whose place or person is `unavailable`. It is not made up, since only
    /// `closed` causes that.
    fn note_unavailable(
        &mut self,
        at: Spot,
        id: &str,
        (class, place): (&Meeting, Option<PlaceId>),
        held: &[Range<u32>],
        problem: &Problem,
    ) {
        let people = class.people.iter().map(|&it| {
            (
                &self.event.people[it],
                &problem.people[it.index()].unavailable,
            )
        });
        let mut all = people.chain(place.map(|it| {
            (
                &self.event.places[it],
                &problem.places[it.index()].unavailable,
            )
        }));
        let Some((name, slots)) =
            all.find_map(|(name, away)| Some((name, held.iter().find(|it| away.overlaps(it))?)))
        else {
            return;
        };
        let (id, name, time) = (
            quote(id),
            quote(name),
            self.event.timeline.label(SlotId(slots.start)),
        );
        self.note(at, format!("the class {id} stays on {time}, when {name} is not available. To have it made up, put that time under `closed` for {name}"));
    }

    /// Reads `make_up`: the days before and after, and `other_time`.
    fn make_up_settings(&self, top: &Record) -> Result<([u32; 2], u32)> {
        let ([mut before, mut after], mut other_time) = (USUAL_DAYS, OTHER_TIME);
        top.part("make_up", &keys::MAKE_UP, self.kind)?.update([
            ("days_before", &mut before),
            ("days_after", &mut after),
            ("other_time", &mut other_time),
        ])?;
        Ok(([before, after], other_time))
    }

    /// For each day, the slots in which its classes may be made up.
    fn make_up_windows(&self, [before, after]: [u32; 2], closed: &SlotSet) -> Vec<SlotSet> {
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
        dates.iter().map(window).collect()
    }

    /// Chooses a class's id. Rows may share an id if their dates differ, so `taken` holds the dates
    /// of each id so far.
    fn class_id(
        &self,
        record: &Record,
        class: &Meeting,
        sessions: &[Session],
        taken: &mut FxHashMap<String, FxHashSet<Date>>,
    ) -> Result<String> {
        let mut claim = |id: &str| {
            let (dates, taken) = (
                sessions.iter().map(|it| it.1),
                taken.entry(names::fold(id)).or_default(),
            );
            let is_free = dates.clone().all(|date| !taken.contains(&date));
            taken.extend(dates.filter(|_| is_free));
            is_free
        };
        let (id, node) = match record.get("id") {
            Some(node) => (node.name()?.to_owned(), node),
            None => (
                self.default_id(&class.people, record.read("title", Node::name)?),
                record.need("at")?,
            ),
        };
        // Appending the time distinguishes two classes of the same people on one day.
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
}
