//! Changes to a loaded event, given as JSON in the terms of the event file.

use convene_heuristics::{PersonId, Problem, SlotSet};
use serde_json::Value;

use super::drafts::Draft;
use super::time_sets::{Sense, TimeSets};
use super::{List, Reader};
use crate::decode::document::keys::{self, Keys, Kind};
use crate::decode::document::{Node, Spot, Tree};
use crate::decode::files::Files;
use crate::error::{Error, Result};
use crate::{Event, Timeline};

impl Timeline {
    /// The slots that a time set overlaps, as for `unavailable`. It is a list, or one entry alone.
    ///
    /// # Errors
    ///
    /// If an entry is not a time, or names a slot or a tag that the event lacks.
    pub fn time_set(&self, set: &Value) -> Result<SlotSet, Error> {
        self.read(set, Sense::Touched)
    }

    /// Like [`Self::time_set`], but a slot number means only that slot, even if others overlap it.
    ///
    /// # Errors
    ///
    /// As for [`Self::time_set`].
    pub fn marked_slots(&self, set: &Value) -> Result<SlotSet, Error> {
        self.read(set, Sense::Named)
    }

    fn read(&self, set: &Value, sense: Sense) -> Result<SlotSet> {
        let tree = Tree::from_json(set);
        TimeSets::default().read(self, Node::of_tree(Spot::Request, &tree), sense)
    }
}

impl Event {
    /// The person of this name.
    ///
    /// # Errors
    ///
    /// If there is none. The error suggests the nearest name.
    pub fn find_person(&self, name: &str) -> Result<PersonId, Error> {
        self.people.resolve("person", name)
    }

    /// Adds `slots` to the time in which someone is unavailable, as marked by themselves. A
    /// [`crate::Repair`] does not cancel anyone else's meeting because of such a mark.
    pub fn add_unavailable(&mut self, person: PersonId, slots: &SlotSet) {
        let marked = self.marked.entry(person).or_default();
        *marked = marked.union(slots);
        let unavailable = match &mut self.problem {
            Problem::Meetings(problem) => &mut problem.people[person.index()].unavailable,
            Problem::Groups(problem) => &mut problem.people[person.index()].unavailable,
        };
        *unavailable = unavailable.union(slots);
    }

    /// Adds a list of meetings, as if they stood at the end of `meetings`.
    ///
    /// # Errors
    ///
    /// If the meetings would be invalid in the event file. The event is then unchanged.
    pub fn add_meetings(&mut self, meetings: &Value) -> Result<(), Error> {
        self.add_meetings_up_to(meetings, usize::MAX)
    }

    /// Like [`Self::add_meetings`], but accepts at most `most` meetings.
    ///
    /// # Errors
    ///
    /// Also if there are more than `most`. That is checked before any `repeat` is expanded.
    pub fn add_meetings_up_to(&mut self, meetings: &Value, most: usize) -> Result<(), Error> {
        self.add(meetings, &keys::MEETING, most)
    }

    /// Like [`Self::add_meetings_up_to`], for `requests`. A wish between two people who already
    /// have a request is merged into it.
    ///
    /// # Errors
    ///
    /// As for [`Self::add_meetings_up_to`].
    pub fn add_requests(&mut self, requests: &Value, most: usize) -> Result<(), Error> {
        self.add(requests, &keys::REQUEST, most)
    }

    fn add(&mut self, entries: &Value, keys: &'static Keys, most: usize) -> Result<()> {
        let tree = Tree::from_json(entries);
        let list = List::inline(Node::of_tree(Spot::Request, &tree), keys);
        if list.node.entries().next().is_none() {
            return Ok(());
        }
        let mut event = self.clone();
        let placeholder = Problem::Meetings(convene_heuristics::meetings::Problem::default());
        let Problem::Meetings(mut problem) = std::mem::replace(&mut event.problem, placeholder)
        else {
            return Err(Error::new("a groups event has no meetings"));
        };
        let mut files = Files::default();
        let mut reader = Reader::new(event, Kind::Meetings, &mut files);
        let mut drafts = Vec::new();
        if keys.is_of_a_request() {
            reader.draft_requests(std::slice::from_ref(&list), &mut problem, &mut drafts)?;
        } else {
            reader.draft_meetings(&list, &mut problem, &mut drafts)?;
        }
        if drafts.iter().map(Draft::count).sum::<usize>() > most {
            let most = crate::numbers::number(most as u64);
            return Err(Error::new(format!(
                "this is over the limit of {most} added meetings"
            )));
        }
        reader.add_drafts(drafts, &mut problem)?;
        reader.event.problem = Problem::Meetings(problem);
        reader.drop_withdrawn();
        *self = reader.event;
        Ok(())
    }
}
