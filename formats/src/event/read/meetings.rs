//! Reads `meetings`. Requests share most of these keys.

use std::borrow::Cow;

use convene_heuristics::meetings::{Meeting, Problem};
use convene_heuristics::{PersonId, Span};

use super::drafts::Draft;
use super::places::first_and_others;
use super::{List, Reader, settings};
use crate::decode::document::{Node, Record};
use crate::error::Result;
use crate::event::entry::Entry;
use crate::names::Named;
use crate::{Names, limits};

impl Reader<'_> {
    pub(super) fn draft_meetings<'a>(
        &mut self,
        list: &'a List<'a>,
        problem: &mut Problem,
        drafts: &mut Vec<Draft<'a>>,
    ) -> Result<()> {
        let (is_of_meetings, first) = (list.key == "meetings", drafts.len());
        if is_of_meetings {
            self.refuse_matrix(list)?;
        }
        let mut doubtful = Vec::new();
        self.each(list, limits::MEETINGS, |reader, record| {
            if is_of_meetings {
                reader.look_for_wishes(record, &mut doubtful)?;
            }
            let named = reader.named(record)?;
            drafts.push(reader.draft(record, named, problem)?);
            Ok(())
        })?;
        if is_of_meetings && list.source.is_some() {
            self.note_odd_rows(&drafts[first..]);
        }
        let cure = "write one row for each meeting, or name the sheet under `requests`";
        self.settle_lists(&doubtful, cure)
    }

    /// The people and teams under a record's `people`.
    pub(super) fn named(&mut self, record: &Record) -> Result<Vec<PersonId>> {
        let nodes: Vec<_> = record.all("people").collect();
        if let [node] = nodes[..] {
            self.note_divided_name(record, node);
        }
        Ok(record
            .tolerate(self.people_in(&nodes, nodes.len() > 1))?
            .unwrap_or_default())
    }

    /// Drafts a meeting of the `named` people, with the other keys of `record`.
    pub(super) fn draft<'a>(
        &mut self,
        record: &Record<'a>,
        named: Vec<PersonId>,
        problem: &mut Problem,
    ) -> Result<Draft<'a>> {
        let mut meeting = self.base_meeting(record, named, problem)?;
        self.time_and_place(record, &mut meeting)?;
        let lane = record.tolerate(self.follow_track(record, &mut meeting, problem))?;
        let mut particulars = self.particulars(record)?;
        if lane.is_some() {
            particulars.talk = self.talk(record, meeting.duration)?;
        }
        let repeat = record.read("repeat", |node| node.count(limits::MEETINGS))?;
        let min_days = record.read("min_days", |node| match record.get("repeat") {
            Some(_) => node.count(limits::DAYS),
            None => Err(node
                .error("`min_days` is for a course")
                .cure("Add `repeat`")),
        })?;
        let is_plenary = record.read("plenary", |node| match settings::flag(node)? {
            true if record.get("slot").is_none() => Err(node
                .error("a plenary meeting needs a fixed time")
                .cure("Give it a `slot`")),
            true if (meeting.slot)
                .is_some_and(|it| problem.slots.taken(it, meeting.duration).is_none()) =>
            {
                let error =
                    node.error("this plenary meeting runs into a break or past the last slot");
                Err(error.cure("Give it an earlier `slot` or a shorter `duration`, or add slots"))
            }
            is_plenary => Ok(is_plenary),
        })?;
        Ok(Draft {
            at: record.get("id").map_or(record.at, |id| id.at),
            meeting,
            entry: Entry {
                is_plenary: is_plenary.unwrap_or(false),
                ..Entry::of(record)
            },
            id: record.read("id", Node::name)?.map(Cow::from),
            title: record.read("title", Node::name)?,
            particulars,
            lane: lane.flatten(),
            course: repeat.map(|repeat| (repeat, min_days.unwrap_or(0))),
            after: record.get("after").map(Box::new),
        })
    }

    /// Adds to `problem` the people who have been named for the first time.
    pub(super) fn admit_newcomers(&self, problem: &mut Problem) {
        let usual = &self.event.usual.attendee;
        (problem.people).resize_with(self.event.people.len(), || usual.clone());
    }

    /// Reads what a meeting and a class have in common.
    pub(super) fn base_meeting(
        &mut self,
        record: &Record,
        named: Vec<PersonId>,
        problem: &mut Problem,
    ) -> Result<Meeting> {
        let mut meeting = self.attendance(record, named)?;
        self.admit_newcomers(problem);
        let duration = record.read("duration", |node| match self.span(node)? {
            Span::Slots(0) | Span::Minutes(0) => Err(node.expected("a duration of more than 0")),
            span => Ok(span),
        })?;
        meeting.duration = duration.unwrap_or(meeting.duration);
        record.update([("size", &mut meeting.size)])?;
        meeting.priority = record
            .read("priority", |node| node.positive(limits::NUMBER))?
            .unwrap_or(1);
        Ok(meeting)
    }

    /// Reads when and where a meeting may be.
    fn time_and_place(&mut self, record: &Record, meeting: &mut Meeting) -> Result<()> {
        meeting.within = match (self.covered(record, "within")?, &self.event.open) {
            (Some(within), Some(open)) => {
                self.sets
                    .charge(record.at, within.runs().len() + open.runs().len())?;
                Some(within.intersection(open))
            }
            (within, open) => within.or_else(|| open.clone()),
        };
        let event = &self.event;
        meeting.slot = record.read("slot", |node| {
            let order = || event.timeline.date_order.or_else(|| node.at.date_order());
            node.at.check(
                event
                    .timeline
                    .pinned(node.parse("a slot's number or start", Some)?, &order),
            )
        })?;
        let places = record.read("place", |node| any_of(node, &event.places, "place"))?;
        (meeting.place, meeting.other_places) = first_and_others(places.unwrap_or_default());
        let types = record.read("place_type", |node| {
            any_of(node, &event.place_types, "type of place")
        })?;
        (meeting.place_type, meeting.other_place_types) =
            first_and_others(types.unwrap_or_default());
        let asks_for_one = record.get("place").or(record.get("place_type")).is_some();
        let needs_place = record.read("needs_place", |node| match settings::flag(node)? {
            false if asks_for_one => Err(node
                .error("this meeting needs no place, and yet asks for one")
                .cure("Take out `needs_place`, or `place` and `place_type`")),
            needs_place => Ok(needs_place),
        })?;
        meeting.needs_place = needs_place.unwrap_or(true);
        meeting.setup = record.read("setup", |node| self.pause(node))?.flatten();
        meeting.prefers = self.covered(record, "prefers")?;
        meeting.avoids = self.touched(record, "avoids")?;
        meeting.location = record.read("location", |node| self.known_location(node))?;
        Ok(())
    }

    /// A length in slots or, if slots have times, in minutes.
    pub(super) fn span(&mut self, node: Node) -> Result<Span> {
        let span = node.span()?;
        if matches!(span, Span::Minutes(_)) {
            node.at
                .check(self.event.timeline.need_dates(node.text()?))?;
        }
        self.note_minutes(node, span);
        Ok(span)
    }

    /// Reads a [`Self::span`] that must stay free. A length of zero gives `None`.
    pub(super) fn pause(&mut self, node: Node) -> Result<Option<Span>> {
        Ok(Some(self.span(node)?).filter(|it| !matches!(it, Span::Slots(0) | Span::Minutes(0))))
    }
}

/// Resolves one name, or a list of names, in `names`.
pub(super) fn any_of<Id: Named>(node: Node, names: &Names<Id>, what: &str) -> Result<Vec<Id>> {
    match node.as_text().and_then(|whole| names.find(whole)) {
        Some(one) => Ok(vec![one]),
        None => node
            .items()?
            .into_iter()
            .map(|it| it.one_of(names, what))
            .collect(),
    }
}
