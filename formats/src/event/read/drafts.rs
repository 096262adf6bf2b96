//! Turns drafts, which are meetings as they are written, into meetings with ids. All drafts are
//! collected first. Courses can then be counted before they are expanded, generated ids can avoid
//! the given ones, and `after` can refer to a later meeting.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use convene_heuristics::meetings::{Course, Meeting, Problem};
use convene_heuristics::{CourseId, MeetingId, PersonId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use crate::decode::document::{Node, Spot};
use crate::error::{Error, Faults, Result, quote};
use crate::event::entry::{Entry, Naming};
use crate::event::precedence;
use crate::{Particulars, limits, names};

/// A meeting or a course as it is written.
pub(super) struct Draft<'a> {
    pub(super) at: Spot<'a>,
    pub(super) meeting: Meeting,
    /// The meeting's entry, whose `naming` is filled in later.
    pub(super) entry: Entry,
    pub(super) id: Option<Cow<'a, str>>,
    pub(super) title: Option<&'a str>,
    pub(super) particulars: Particulars,
    /// The pseudo-person who stands for the meeting's track. It is not part of a generated id.
    pub(super) lane: Option<PersonId>,
    /// Its `repeat` and its `min_days`.
    pub(super) course: Option<(u32, u32)>,
    pub(super) after: Option<Box<Node<'a>>>,
}

impl Draft<'_> {
    /// The number of meetings that the draft expands to.
    pub(super) fn count(&self) -> usize {
        self.course.map_or(1, |(repeat, _)| repeat as usize)
    }
}

impl Reader<'_> {
    /// Appends the drafts to `problem`: gives them ids, expands courses, and resolves `after`.
    pub(super) fn add_drafts(&mut self, drafts: Vec<Draft>, problem: &mut Problem) -> Result<()> {
        problem.meetings.reserve(self.measure(&drafts, problem)?);
        let makes_up_ids = drafts.iter().any(|draft| draft.id.is_none());
        let given = drafts
            .iter()
            .filter_map(|draft| draft.id.as_deref().filter(|_| makes_up_ids));
        let mut ids = Ids {
            given: given.map(names::fold).collect(),
            repeats: FxHashMap::default(),
        };
        let (mut links, mut faults) = (Vec::new(), Faults::default());
        for mut draft in drafts {
            let (first, after, at) = (problem.meetings.len(), draft.after.take(), draft.at);
            faults.keep(at.check(self.add(draft, &mut ids, problem)))?;
            links.extend(after.map(|after| (first..problem.meetings.len(), *after)));
        }
        faults.keep(self.link(&links, problem))?;
        faults.finish()
    }

    /// Checks the drafts against the limits, and returns the number of meetings that they expand
    /// to.
    fn measure(&self, drafts: &[Draft], problem: &Problem) -> Result<usize> {
        let mut attendances: usize = problem
            .meetings
            .iter()
            .map(|meeting| meeting.people.len())
            .sum();
        let (mut count, mut bytes, mut text) = (0, 0, 0);
        let (mut plenaries, mut windows) = (0_usize, 0);
        // A result repeats a place's text with each meeting there.
        let of_places = self.event.of_places.values().map(Particulars::size);
        let of_place = of_places.sum::<usize>() / self.event.places.len().max(1);
        for draft @ Draft {
            at, meeting, id, ..
        } in drafts
        {
            let repeat = draft.count();
            let names = meeting
                .parties()
                .map(|person| self.event.people[person].len());
            count += repeat;
            attendances += repeat
                * (meeting.people.len() + meeting.candidates().count() + meeting.optional.len());
            bytes += repeat * id.as_ref().map_or_else(|| names.sum(), |id| id.len());
            at.check(limits::MEETINGS.check(problem.meetings.len() + count))?;
            at.check(limits::ATTENDANCES.check(attendances))?;
            at.check(limits::ID_MEGABYTES.check(bytes >> 20))?;
            text += repeat * (draft.particulars.size() + of_place);
            at.check(limits::TEXT_MEGABYTES.check(text >> 20))?;
            // Each plenary meeting may cut each window in two.
            plenaries += usize::from(draft.entry.is_plenary);
            windows += usize::from(meeting.within.is_some());
            at.check(limits::STRETCHES.check(plenaries.saturating_mul(windows)))?;
        }
        Ok(count)
    }

    fn add(&mut self, draft: Draft, ids: &mut Ids, problem: &mut Problem) -> Result<()> {
        let Draft {
            at,
            mut meeting,
            entry,
            id,
            title,
            particulars,
            lane,
            course,
            ..
        } = draft;
        // The meetings of a benchmark file have no entries.
        self.event
            .entries
            .resize(problem.meetings.len(), Entry::default());
        let mut naming = Naming::Given;
        let id = id.unwrap_or_else(|| {
            let usual = self.default_id(&meeting.parties().collect::<Vec<_>>(), title);
            let numbered = ids.instead_of(&usual, &self.event);
            if let (Some(id), None, None, 2) = (&numbered, title, course, meeting.people.len()) {
                self.note_same_pair(at, id);
            }
            naming = numbered
                .as_ref()
                .map_or(Naming::MadeUp, |_| Naming::Numbered);
            if let Some(first) = numbered
                .as_ref()
                .and_then(|_| self.event.meetings.find(&usual))
                && let first @ Naming::MadeUp = &mut self.event.entries[first.index()].naming
            {
                *first = Naming::Numbered;
            }
            numbered.unwrap_or(usual).into()
        });
        meeting.people.extend(lane);
        let taken = |id: &str| {
            Error::new(format!("the id {} is repeated", quote(id)))
                .cure("Give each meeting its own")
        };
        let event = &mut self.event;
        let first = problem.meetings.len();
        if let Some((repeat, min_days)) = course {
            let is_free = event.meetings.find(&id).is_none();
            meeting.course = Some(
                event
                    .courses
                    .insert(&id)
                    .filter(|_| is_free)
                    .ok_or_else(|| taken(&id))?,
            );
            let mut course = Course::default();
            course.min_days = min_days;
            problem.courses.push(course);
            for id in (1..=repeat).map(|number| format!("{id}/{number}")) {
                event.meetings.insert(&id).ok_or_else(|| taken(&id))?;
                problem.meetings.push(meeting.clone());
            }
        } else {
            let is_free = event.courses.is_empty() || event.courses.find(&id).is_none();
            event
                .meetings
                .insert(&id)
                .filter(|_| is_free)
                .ok_or_else(|| taken(&id))?;
            problem.meetings.push(meeting);
        }
        event
            .entries
            .resize(problem.meetings.len(), Entry { naming, ..entry });
        let own = (first..problem.meetings.len()).map(MeetingId::new);
        if particulars.size() > 0 {
            (event.of_meetings).extend(own.clone().map(|meeting| (meeting, particulars.clone())));
        }
        if let Some(title) = title.map(Arc::<str>::from) {
            event
                .titles
                .extend(own.map(|meeting| (meeting, title.clone())));
        }
        Ok(())
    }

    /// An id that does not depend on the order of rows or of names.
    pub(super) fn default_id(&self, people: &[PersonId], title: Option<&str>) -> String {
        if people.is_empty() {
            title.unwrap_or("meeting").to_owned()
        } else {
            id_of_people(people.iter().map(|&person| &self.event.people[person]))
        }
    }

    /// Resolves each `after`, which is given for a range of meetings.
    fn link(&self, links: &[(Range<usize>, Node)], problem: &mut Problem) -> Result<()> {
        let (ids, courses) = (&self.event.meetings, &self.event.courses);
        let mut occurrences: FxHashMap<CourseId, Vec<MeetingId>> = FxHashMap::default();
        for (index, meeting) in problem
            .meetings
            .iter()
            .enumerate()
            .filter(|_| !links.is_empty())
        {
            if let Some(course) = meeting.course {
                occurrences
                    .entry(course)
                    .or_default()
                    .push(MeetingId::new(index));
            }
        }
        let (mut count, mut faults) = (0, Faults::default());
        for &(ref later, node) in links {
            let is_one = |id| ids.find(id).is_some() || courses.find(id).is_some();
            let items = if node.as_text().is_some_and(is_one) {
                vec![node]
            } else {
                node.items()?
            };
            let mut earlier = Vec::new();
            for item in items {
                let before = earlier.len();
                if let Some(course) = courses.find(item.parse("the id of a meeting", Some)?) {
                    earlier.extend(occurrences.get(&course).into_iter().flatten());
                } else {
                    let id = item.at.check(ids.resolve("meeting", item.text()?));
                    earlier.extend(faults.keep(id)?);
                }
                count += (earlier.len() - before) * later.len().max(1);
                item.at.check(limits::LINKS.check(count))?;
            }
            earlier.sort_unstable();
            earlier.dedup();
            for meeting in &mut problem.meetings[later.clone()] {
                meeting.after.clone_from(&earlier);
            }
        }
        faults.finish()?;
        let Some((meeting, error)) = precedence::cycle(&problem.meetings, ids) else {
            return Ok(());
        };
        let link = links
            .iter()
            .find(|(later, _)| later.contains(&meeting.index()));
        Err(link.map_or(Spot::Request, |(_, node)| node.at).blame(error))
    }
}

/// The id that is generated for a meeting of these people.
pub(crate) fn id_of_people<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut names: Vec<_> = names.collect();
    names.sort_by_cached_key(|name| names::fold(name));
    names.join(" + ")
}

/// The state for generating unique ids.
struct Ids {
    /// The folded ids that the organiser gave.
    given: FxHashSet<String>,
    /// The last number that was appended to each repeated id.
    repeats: FxHashMap<String, u32>,
}

impl Ids {
    /// If `id` is taken, the first that is free of `id #2`, `id #3` and so on.
    fn instead_of(&mut self, id: &str, event: &crate::Event) -> Option<String> {
        let is_free = |id: &str| {
            event.meetings.find(id).is_none()
                && (event.courses.is_empty() || event.courses.find(id).is_none())
                && (self.given.is_empty() || !self.given.contains(&names::fold(id)))
        };
        if is_free(id) {
            return None;
        }
        let number = self.repeats.entry(id.to_owned()).or_insert(1);
        loop {
            *number += 1;
            let numbered = format!("{id} #{number}");
            if is_free(&numbered) {
                return Some(numbered);
            }
        }
    }
}
