//! `was` and `withdrawn`: people who have changed their name, or are not coming.

use convene_heuristics::{PersonId, Problem, SlotSet};

use super::Reader;
use crate::decode::document::{Node, Record};
use crate::error::{Result, quote};
use crate::event::poll::Mark;

/// Each earlier name, with whose it was. They are entered once all of today's names are known.
pub(super) type FormerNames<'a> = Vec<(PersonId, Node<'a>)>;

impl Reader<'_> {
    /// Adds the person of a record, with their standing.
    pub(super) fn enrol_listed<'a>(
        &mut self,
        record: &Record<'a>,
        former: &mut FormerNames<'a>,
    ) -> Result<()> {
        let person = self.enrol(record.need("name")?)?;
        for node in record.all("was") {
            // A comma is too often part of a name, as in `Acme, Inc.`, to divide two of them.
            let names = match node.as_text() {
                Some(_) => node.split(&[';', '\n'])?,
                None => node.entries().collect(),
            };
            former.extend(names.into_iter().map(|name| (person, name)));
        }
        let is_so = |text| match Mark::parse(text)? {
            Mark::Yes => Some(true),
            Mark::No => Some(false),
            Mark::IfNeedBe | Mark::Unanswered => None,
        };
        if record.read("withdrawn", |node| node.parse("yes or no", is_so))? == Some(true) {
            self.event.withdrawn.push(person);
        }
        Ok(())
    }

    pub(super) fn enter_former_names(&mut self, former: FormerNames) -> Result<()> {
        for (person, node) in former {
            let (people, name) = (&mut self.event.people, node.name()?);
            match people.find(name) {
                None => people.add_former(person, name),
                Some(same) if same == person => {}
                Some(other) => {
                    let (name, other) = (quote(name), quote(&people[other]));
                    let error = node.error(format!("the name {name} still stands for {other}"));
                    return Err(error.cure("Take it out of `was`, or remove that person"));
                }
            }
        }
        Ok(())
    }

    /// Takes out what those who have withdrawn were to attend. They stay among the people, so that
    /// other rows may go on naming them.
    pub(super) fn drop_withdrawn(&mut self) {
        let event = &mut self.event;
        if event.withdrawn.is_empty() {
            return;
        }
        match &mut event.problem {
            Problem::Meetings(problem) => {
                let is_gone = |person| event.withdrawn.binary_search(person).is_ok();
                let meetings = problem.meetings.iter();
                let drops: Vec<_> = meetings.map(|it| it.people.iter().any(is_gone)).collect();
                event.retain_meetings(|meeting| !drops[meeting.index()]);
            }
            Problem::Groups(problem) => {
                for person in &event.withdrawn {
                    let person = &mut problem.people[person.index()];
                    person.unavailable = SlotSet::default().complement(problem.slots.len());
                }
                // Whoever was to attend only with them is free to attend without.
                for party in &mut problem.together {
                    party.retain(|person| event.withdrawn.binary_search(person).is_err());
                }
            }
        }
    }
}
