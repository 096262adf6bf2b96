//! `meetings`: the keys of each one.

use std::borrow::Cow;

use convene_heuristics::Span;
use convene_heuristics::meetings::{Meeting, Problem};

use super::drafts::Draft;
use super::{List, Reader};
use crate::decode::document::{Node, Record};
use crate::error::Result;
use crate::event::entry;
use crate::limits;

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
            let mut meeting = reader.gathering(record, problem)?;
            reader.bind(record, &mut meeting)?;
            let repeat = record.read("repeat", |node| node.count(limits::MEETINGS))?;
            let min_days = record.read("min_days", |node| match record.get("repeat") {
                Some(_) => node.count(limits::DAYS),
                None => Err(node
                    .error("`min_days` is for a course")
                    .cure("Add `repeat`")),
            })?;
            drafts.push(Draft {
                at: record.get("id").map_or(record.at, |id| id.at),
                meeting,
                digest: entry::digest(record),
                id: record.read("id", Node::name)?.map(Cow::from),
                title: record.read("title", Node::name)?,
                course: repeat.map(|repeat| (repeat, min_days.unwrap_or(0))),
                after: record.get("after").map(Box::new),
            });
            Ok(())
        })?;
        if is_of_meetings && list.source.is_some() {
            self.note_odd_rows(&drafts[first..]);
        }
        self.settle_lists(&doubtful)
    }

    /// Reads what a meeting and a class have in common.
    pub(super) fn gathering(&mut self, record: &Record, problem: &mut Problem) -> Result<Meeting> {
        let nodes: Vec<_> = record.all("people").collect();
        let people = record.tolerate(self.people_in(&nodes, nodes.len() > 1))?;
        let mut meeting = Meeting::new(people.unwrap_or_default());
        if let Some(newcomer) = &self.event.newcomer {
            problem
                .people
                .resize(self.event.people.len(), newcomer.clone());
        }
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
    fn bind(&mut self, record: &Record, meeting: &mut Meeting) -> Result<()> {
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
        meeting.place = record.read("place", |node| node.one_of(&event.places, "place"))?;
        meeting.place_type = record.read("place_type", |node| {
            node.one_of(&event.place_types, "type of place")
        })?;
        meeting.location = record.read("location", |node| self.site(node))?;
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
}
